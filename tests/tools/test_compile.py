"""The offline compiler. The arguments are its path and glslang's."""

import struct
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
COPY = """#version 460
#extension GL_EXT_buffer_reference : require
layout(local_size_x = 64) in;
%s
void main() {
    %s
    uint i = gl_GlobalInvocationID.x;
    y.v[i].x = x.v[i].x;
    y.v[i].y = x.v[i].y;
}
"""


def op(code, *operands):
    return [len(operands) + 1 << 16 | code, *operands]


# A store to a buffer whose set and binding come from a decoration group.
MAIN, GROUP, BLOCK, BUFFER, VOID, FUNCTION, UINT, ZERO, TO_BLOCK, TO_UINT, LABEL, PLACE, END = \
    range(1, 14)
GROUPS = [
    0x07230203, 0x10000, 0, END, 0,
    *op(17, 1), *op(14, 0, 1),  # Capability Shader, MemoryModel
    *op(15, 5, MAIN, int.from_bytes(b"main", "little"), 0), *op(16, MAIN, 17, 1, 1, 1),
    *op(71, GROUP, 34, 0), *op(71, GROUP, 33, 1),  # DescriptorSet, Binding
    *op(73, GROUP), *op(74, GROUP, BUFFER),  # DecorationGroup, GroupDecorate
    *op(71, BLOCK, 3), *op(72, BLOCK, 0, 35, 0),  # BufferBlock, Offset
    *op(19, VOID), *op(33, FUNCTION, VOID), *op(21, UINT, 32, 0), *op(43, UINT, ZERO, 0),
    *op(30, BLOCK, UINT), *op(32, TO_BLOCK, 2, BLOCK), *op(32, TO_UINT, 2, UINT),
    *op(59, TO_BLOCK, BUFFER, 2),  # Variable
    *op(54, VOID, MAIN, 0, FUNCTION), *op(248, LABEL),
    *op(65, TO_UINT, PLACE, BUFFER, ZERO), *op(62, PLACE, ZERO),  # AccessChain, Store
    *op(253), *op(56),
]


class CompileTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.module = Path(folder.name) / "shader.spv"
        self.write_glsl(SOURCE)

    def write_glsl(self, text, *options):
        source = self.module.with_suffix(".comp")
        source.write_text(text, encoding="utf-8")
        subprocess.run([sys.argv[2], "--quiet", "-V", "-g", *options, "-o", self.module, source],
                       check=True)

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

    def test_a_promise_not_to_alias_lets_loads_pass_stores(self):
        buffers = ("layout(binding = 0) {} buffer X {{ uvec2 v[]; }} x;"
                   "layout(binding = 1) buffer Y {{ uvec2 v[]; }} y;")
        addresses = ("layout(buffer_reference) {} buffer X {{ uvec2 v[]; }};"
                     "layout(buffer_reference) buffer Y {{ uvec2 v[]; }};"
                     "layout(push_constant) uniform P {{ X x; Y y; }};")
        for declarations, locals_, width in [
            (buffers.format("readonly"), "", 2),
            (buffers.format("restrict"), "", 2),
            (buffers.format(""), "", 1),
            (addresses.format("restrict"), "", 2),
            (addresses.format("readonly"), "restrict X x = x; restrict Y y = y;", 2),
            (addresses.format("readonly"), "X x = x; Y y = y;", 1),
        ]:
            self.write_glsl(COPY % (declarations, locals_))
            self.assertIn(f"load of {width} x 32", self.compile(), declarations + locals_)

    def test_a_large_value_is_copied_by_loops_unless_little_of_it_is_used(self):
        start = ("#version 450\nstruct Q { uint v[600]; };"
                 "layout(binding = 0) buffer B { uint n; Q q[]; };"
                 "void main() { Q x = q[gl_GlobalInvocationID.x];")
        self.write_glsl(start + "x.v[n]++; q[0] = x; }", "--target-env", "vulkan1.2")
        self.assertLess(self.compile("--ir").count("\n"), 200)
        self.write_glsl(start + "n = x.v[7]; }", "--target-env", "vulkan1.2")
        self.assertNotIn("loop", self.compile("--ir"))

    def test_it_finds_bindings_in_decoration_groups(self):
        self.module.write_bytes(struct.pack(f"{len(GROUPS)}I", *GROUPS))
        self.assertIn("buffer store of 1 x 32 bits: scalar", self.compile("--strict"))

    def test_it_lists_each_stage(self):
        self.assertIn("space=private", self.compile("--ir=input"))
        self.assertNotIn("space=private", self.compile("--ir"))
        self.assertIn("space=private", self.compile("--ir", "--skip", "promote"))
        self.assertIn("# fold\n", self.compile("--ir=fold"))
        self.assertIn("define i32 @tuff_shader", self.compile("--llvm"))
        self.assertIn("tuff_shader:", self.compile("--asm"))

    def test_bad_input_is_explained(self):
        self.assertIn("--ir does not take", self.compile("--ir=nothing", status=2))
        self.assertIn('no compute entry point named "x"', self.compile("--entry=x", status=1))
        self.module.write_bytes(self.module.read_bytes()[:30])
        self.assertIn("shader.spv: ", self.compile(status=1))


if __name__ == "__main__":
    tap.main()
