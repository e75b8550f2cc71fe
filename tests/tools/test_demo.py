"""The demo, as a user runs it. The argument is its path."""

import os
import re
import struct
import subprocess
import sys
import tempfile
import unittest
import zlib
from pathlib import Path

import tap


def read_png(path):
    """Returns its size and its filtered rows."""
    data = path.read_bytes()
    position, compressed = 8, b""
    while position < len(data):
        size, kind = struct.unpack_from(">I4s", data, position)
        if kind == b"IDAT":
            compressed += data[position + 8:position + 8 + size]
        position += size + 12
    return struct.unpack_from(">II", data, 16), zlib.decompress(compressed)


class DemoTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def demo(self, *arguments, status=0, **options):
        done = subprocess.run([os.path.abspath(sys.argv[1]), *arguments], cwd=self.folder,
                              env={**os.environ, **options}, text=True, capture_output=True,
                              check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def test_all_three_ways_give_the_same_pixels(self):
        pictures = []
        for way in [], ["--ext"], ["--direct"]:
            done = self.demo("--size=500x283", *way)
            self.assertEqual(done.stderr, "")
            self.assertRegex(done.stdout, r"^device: +Tuff.*\nsequences: 576 .*\ntime: .* ms\n")
            counts = re.search(r"(\d+) cheap, (\d+) costly", done.stdout).groups()
            self.assertGreater(min(map(int, counts)), 100)
            pictures.append(read_png(self.folder / "tuff-demo.png"))
        size, rows = pictures[0]
        self.assertEqual(size, (500, 283))
        self.assertGreater(len(set(rows)), 200)
        self.assertTrue(pictures[0] == pictures[1] == pictures[2])

    def test_the_pixels_do_not_depend_on_the_tier_the_cpu_or_the_threads(self):
        pictures = set()
        for mode in "auto", "first", "never":
            for isa, threads in ("native", "3"), ("sse4.2", "1"):
                self.demo("--size=300x200", TUFF_COMPILE=mode, TUFF_ISA=isa, TUFF_THREADS=threads)
                pictures.add(read_png(self.folder / "tuff-demo.png"))
        self.assertEqual(len(pictures), 1)

    def test_bad_arguments_are_explained(self):
        for size in "0x5", "12", "5x5x5", "99999x1":
            self.assertIn("WIDTHxHEIGHT", self.demo("--size", size, status=2).stderr)
        self.assertIn("cannot save", self.demo("--size=1x1", "-o", "no/a.png", status=1).stderr)


if __name__ == "__main__":
    tap.main()
