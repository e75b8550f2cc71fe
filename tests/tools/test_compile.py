"""The offline compiler. The arguments are its path and glslang's."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import tap

SOURCE = """#version 460
layout(local_size_x = 64) in;
layout(constant_id = 3) const uint STEP = 1;
layout(binding = 0) buffer A { uint a[]; };
layout(binding = 1) readonly buffer B { uint b[]; };
void main() {
    uint index = b[gl_GlobalInvocationID.x * STEP];
    uint value = b[index];
    a[gl_GlobalInvocationID.x] = value + b[0];
}
"""


class CompileTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.module = Path(folder.name) / "shader.spv"
        source = self.module.with_suffix(".comp")
        source.write_text(SOURCE, encoding="utf-8")
        subprocess.run([sys.argv[2], "--quiet", "-V", "-g", "-o", self.module, source], check=True)

    def compile(self, *arguments, status=0):
        done = subprocess.run([sys.argv[1], *arguments, self.module], text=True,
                              capture_output=True, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done.stderr if status else done.stdout

    def test_it_says_how_each_access_is_done_and_why(self):
        self.assertRegex(self.compile(),
                         "line 7: buffer load .*: vector.*\n"
                         "line 8: buffer load .*: gather, because .* read from memory\n"
                         "line 9: buffer load .*: scalar\n"
                         "line 9: buffer store .*: vector")
        self.assertRegex(self.compile("--spec", "3=100"), "line 7: buffer load .*: strided")

    def test_it_lists_each_stage(self):
        self.assertIn("space=private", self.compile("--ir=input"))
        self.assertNotIn("space=private", self.compile("--ir"))
        self.assertIn("space=private", self.compile("--ir", "--skip", "promote"))
        self.assertIn("# fold\n", self.compile("--ir=fold"))
        self.assertIn("define void @tuff_shader", self.compile("--llvm"))
        self.assertIn("tuff_shader:", self.compile("--asm"))

    def test_bad_input_is_explained(self):
        self.assertIn("--ir does not take", self.compile("--ir=nothing", status=2))
        self.assertIn('no compute entry point named "x"', self.compile("--entry=x", status=1))
        self.module.write_bytes(self.module.read_bytes()[:30])
        self.assertIn("shader.spv: ", self.compile(status=1))


if __name__ == "__main__":
    tap.main()
