"""tools/layers.py, on small trees with planted faults."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import tap

TOOL = Path(__file__).parents[2] / "tools/layers.py"


def check(files):
    with tempfile.TemporaryDirectory() as root:
        for name, includes in files.items():
            path = Path(root, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text("".join(f"#include {include}\n" for include in includes))
        run = subprocess.run([sys.executable, TOOL, root], capture_output=True, text=True)
    return run.returncode, run.stderr


class LayersTest(unittest.TestCase):
    def assert_fault(self, files, text):
        status, output = check(files)
        self.assertEqual(status, 1)
        self.assertIn(text, output)

    def test_includes_that_point_down_pass(self):
        self.assertEqual(check({
            "runtime/base/math.h": ["<math.h>"],
            "runtime/base/math.c": ['"runtime/base/math.h"'],
            "src/device/a.c": ['"runtime/base/math.h"', '"src/generated.h"'],
            "shader_compiler/llvm/core/a.h": ["<llvm-c/Core.h>"],
        }), (0, ""))

    def test_an_include_that_points_up_fails_however_it_is_spelt(self):
        for spelling in ('"src/device/a.h"', "<src/device/a.h>", '"../../src/device/a.h"'):
            self.assert_fault({"runtime/base/b.c": ["<stdio.h>", spelling], "src/device/a.h": []},
                              f"runtime/base/b.c:2: {spelling[1:-1]} lies above")

    def test_rooms_of_one_layer_have_an_order_too(self):
        self.assert_fault({"src/object/a.h": ['"src/device/b.h"'], "src/device/b.h": []},
                          "lies above src/object/")

    def test_the_layers_may_not_include_tests(self):
        self.assert_fault({"icd/a.c": ['"tests/b.h"'], "tests/b.h": []}, "lies above icd/")

    def test_a_circle_through_sources_fails(self):
        self.assert_fault({
            "src/sync/a.h": [], "src/sync/a.c": ['"src/sync/b.h"'],
            "src/sync/b.h": ['"c.h"'],
            "src/sync/c.h": [], "src/sync/c.c": ['"src/sync/a.h"'],
        }, "src/sync/b -> src/sync/c")

    def test_a_new_folder_must_be_given_a_place(self):
        self.assert_fault({"runtime/attic/a.c": []}, "runtime/attic/ has no place")

    def test_only_the_back_end_sees_llvm(self):
        self.assert_fault({"shader_compiler/ir/a.c": ["<llvm-c/Core.h>"]}, "is LLVM's")


if __name__ == "__main__":
    tap.main()
