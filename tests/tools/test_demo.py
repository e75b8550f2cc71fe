"""The demos, as a user runs them. The arguments are their paths."""

import os
import re
import struct
import subprocess
import sys
import tempfile
import time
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


class ProgramTest(unittest.TestCase):
    ARGUMENT = None

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def demo(self, *arguments, status=0, **options):
        done = subprocess.run([os.path.abspath(sys.argv[self.ARGUMENT]), *arguments],
                              cwd=self.folder, env={**os.environ, "DISPLAY": "", **options},
                              text=True, capture_output=True, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done


class DemoTest(ProgramTest):
    ARGUMENT = 1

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
                self.demo("--size=120x80", TUFF_COMPILE=mode, TUFF_ISA=isa, TUFF_THREADS=threads)
                pictures.add(read_png(self.folder / "tuff-demo.png"))
        self.assertEqual(len(pictures), 1)

    def test_bad_arguments_are_explained(self):
        for size in "0x5", "12", "5x5x5", "99999x1":
            self.assertIn("WIDTHxHEIGHT", self.demo("--size", size, status=2).stderr)
        self.assertIn("cannot save", self.demo("--size=1x1", "-o", "no/a.png", status=1).stderr)


class DrawsDemoTest(ProgramTest):
    ARGUMENT = 2

    def draw(self, *arguments, **options):
        """Returns the picture, and the number of sequences of each material."""
        done = self.demo("--size=160x90", *arguments, **{"TUFF_COMPILE": "never", **options})
        self.assertEqual(done.stderr, "")
        counts = re.search(r"(\d+) rock, (\d+) ice, (\d+) gold, (\d+) lava", done.stdout).groups()
        return read_png(self.folder / "tuff-demo-draws.png"), list(map(int, counts))

    def test_all_three_ways_give_the_same_pixels(self):
        (size, rows), counts = drawn = self.draw("--direct")
        self.assertEqual(size, (160, 90))
        self.assertGreater(len(set(rows)), 200)
        self.assertGreater(min(counts), 100)
        self.assertTrue(self.draw(TUFF_THREADS="3", TUFF_HIDE="VK_EXT_device_generated_commands")
                        == drawn)
        self.assertTrue(self.draw("--ext", TUFF_ISA="sse4.2", TUFF_SCHEDULE="reverse") == drawn)
        self.assertFalse(self.draw("--direct", "--time=5")[0] == (size, rows))

    def test_culling_drops_most_objects_and_changes_no_pixel(self):
        picture, counts = self.draw("--ext", "--time=500")
        whole_picture, whole_counts = self.draw("--ext", "--time=500", "--no-culling")
        self.assertLess(2 * sum(counts), sum(whole_counts))
        self.assertTrue(picture == whole_picture)

    def start(self, *command, **options):
        process = subprocess.Popen(command, env={**os.environ, **options}, stdout=subprocess.PIPE)
        self.addCleanup(process.communicate)
        self.addCleanup(process.terminate)
        return process

    def test_it_shows_a_window(self):
        server = self.start("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-extension",
                            "GLX", "-screen", "0", "64x36x24", "-fbdir", self.folder)
        options = {"DISPLAY": f":{int(server.stdout.readline())}", "TUFF_COMPILE": "never"}

        def count_colours():
            screen = (self.folder / "Xvfb_screen0").read_bytes()[-64 * 36 * 4:]
            return len(set(memoryview(screen).cast("I")))

        self.assertLess(count_colours(), 10)
        demo = self.start(sys.argv[self.ARGUMENT], "--size=64x36", "--window", **options)
        while count_colours() < 500:
            self.assertIsNone(demo.poll())
            time.sleep(0.02)
        demo.terminate()

        done = self.demo("--size=64x36", "--frames=2", **options)
        self.assertEqual(done.stderr, "")
        self.assertIn("frames:    2\n", done.stdout)

    def test_bad_arguments_are_explained(self):
        for argument in "--time=soon", "--time=nan", "--frames=0":
            self.assertIn("wants a number", self.demo(argument, status=2).stderr)
        self.assertIn("needs an X server", self.demo("--window", status=1).stderr)
        self.assertIn("cannot save", self.demo("--size=1x1", "-o", "no/a.png", status=1).stderr)


if __name__ == "__main__":
    tap.main()
