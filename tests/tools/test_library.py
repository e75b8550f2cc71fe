"""The built library and its manifest, whose path is the argument."""

import json
import subprocess
import sys
import unittest
from pathlib import Path

import tap


class LibraryTest(unittest.TestCase):
    def test_it_exports_only_the_loaders_functions(self):
        manifest = Path(sys.argv[1])
        library = manifest.parent / json.loads(manifest.read_text())["ICD"]["library_path"]
        symbols = subprocess.check_output(
            ["nm", "--dynamic", "--defined-only", "--format=just-symbols", library], text=True)
        self.assertEqual(sorted(symbols.split()), [
            "vk_icdGetInstanceProcAddr", "vk_icdGetPhysicalDeviceProcAddr",
            "vk_icdNegotiateLoaderICDInterfaceVersion"])


if __name__ == "__main__":
    tap.main()
