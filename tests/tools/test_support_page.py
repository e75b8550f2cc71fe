"""The support page, against the generator whose path is the argument."""

import subprocess
import sys
import unittest
from pathlib import Path

import tap


class SupportPageTest(unittest.TestCase):
    def test_the_page_is_current(self):
        page = Path(__file__).resolve().parents[2] / "docs/support.md"
        self.assertEqual(page.read_text(), subprocess.check_output([sys.argv[1]], text=True),
                         "run: build/tuff-support-page > docs/support.md")


if __name__ == "__main__":
    tap.main()
