"""The built library and its manifest, whose path is the argument."""

import json
import subprocess
import sys
import unittest
from pathlib import Path

import tap


def library():
    manifest = Path(sys.argv[1])
    return manifest.parent / json.loads(manifest.read_text())["ICD"]["library_path"]


class LibraryTest(unittest.TestCase):
    def test_it_links_no_window_system(self):
        headers = subprocess.check_output(["objdump", "--private-headers", library()], text=True)
        self.assertRegex(headers, r"NEEDED +libc\.so")
        self.assertNotRegex(headers, r"NEEDED +lib(xcb|X11|wayland)")

    def test_it_exports_only_the_loaders_functions(self):
        symbols = subprocess.check_output(
            ["nm", "--dynamic", "--defined-only", "--format=just-symbols", library()], text=True)
        self.assertEqual(sorted(symbols.split()), [
            "vk_icdGetInstanceProcAddr", "vk_icdGetPhysicalDeviceProcAddr",
            "vk_icdNegotiateLoaderICDInterfaceVersion"])


if __name__ == "__main__":
    tap.main()
