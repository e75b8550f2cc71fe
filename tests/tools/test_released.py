"""The driver and its tools still offer all that tests/released.txt lists.

The arguments are vk.xml, the manifest, and the tools. With --list before the first two, this prints
the driver's lines for that file instead."""

import operator
import os
import subprocess
import sys
import unittest
from pathlib import Path

import tap
from offer import Driver

TESTS = Path(__file__).resolve().parents[1]
HOLDS = {">=": operator.ge, "<=": operator.le, "has": lambda now, then: now & then == then}


def released(kind):
    lines = (TESTS / "released.txt").read_text().splitlines()
    return [line.split()[1:] for line in lines if line.startswith(kind + " ")]


def number(text):
    return float(text) if "." in text or "e-" in text else int(text, 0)


def open_driver(arguments):
    return Driver(Path(arguments[0]), Path(arguments[1]))


def warnings_with(settings):
    return subprocess.run([sys.executable, __file__, "--open", *sys.argv[1:3]], text=True,
                          env={**os.environ, **settings}, capture_output=True, check=True).stderr


class ReleasedTest(unittest.TestCase):
    def test_the_device_offers_no_less(self):
        offer = {(kind, name): value for kind, name, _, value in open_driver(sys.argv[1:]).offer()}
        for kind in ("version", "extension", "feature", "limit", "format", "family"):
            self.assertTrue(released(kind), kind)
            broken = [f"{name} {rule} {then}, but it is {offer.get((kind, name), 'gone')}"
                      for name, rule, then in released(kind)
                      if (kind, name) not in offer
                      or not HOLDS[rule](offer[kind, name], number(then))]
            self.assertEqual(broken, [], kind)

    def test_every_option_takes_its_values(self):
        self.assertIn("ignoring", warnings_with({"TUFF_ISA": "nonsense"}))
        options = released("option")
        for turn in range(max(map(len, options)) - 1):
            settings = {name: values[turn % len(values)] for name, *values in options}
            self.assertNotIn("ignor", warnings_with(settings), settings)

    def test_every_tool_has_its_flags(self):
        tools = {Path(path).name: path for path in sys.argv[3:]}
        for name, *flags in released("tool"):
            if name in tools:  # the demo is optional
                done = subprocess.run([tools[name], "--help"], capture_output=True, text=True)
                for flag in flags:
                    self.assertRegex(done.stdout + done.stderr, flag + r"(?![\w-])", name)


if __name__ == "__main__":
    if sys.argv[1] == "--list":
        for kind, name, rule, value in open_driver(sys.argv[2:]).offer():
            if value:
                print(kind, name, rule, hex(value) if rule == "has" else value)
    elif sys.argv[1] == "--open":
        Driver(None, Path(sys.argv[3]))
    else:
        tap.main()
