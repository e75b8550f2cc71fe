"""An installed and moved Tuff. The arguments are the build folder and the demo."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import tap


class InstallTest(unittest.TestCase):
    def test_the_manifest_finds_the_library_after_a_move(self):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            subprocess.run(["meson", "install", "-C", sys.argv[1], "--no-rebuild", "--quiet",
                            "--destdir", folder / "stage"], check=True)
            moved = (folder / "stage").rename(folder / "moved")
            [manifest] = moved.glob("**/vulkan/icd.d/*.json")
            self.assertEqual(len(list(moved.glob("**/bin/tuff-compile"))), 1)
            drivers = dict.fromkeys(["VK_DRIVER_FILES", "VK_ICD_FILENAMES"], str(manifest))
            done = subprocess.run([os.path.abspath(sys.argv[2]), "--size=32x32"], cwd=folder,
                                  env={**os.environ, **drivers, "LD_DEBUG": "files",
                                       "TUFF_COMPILE": "first"}, text=True,
                                  capture_output=True, check=True)
            self.assertRegex(done.stdout, "device: +Tuff")
            self.assertRegex(done.stderr, f"calling init: {moved}/.*libvulkan_tuff.so")
            if any(Path(sys.argv[1]).glob("libLLVM-tuff-*.so")):
                self.assertRegex(done.stderr, f"calling init: {moved}/.*libLLVM-tuff")


if __name__ == "__main__":
    tap.main()
