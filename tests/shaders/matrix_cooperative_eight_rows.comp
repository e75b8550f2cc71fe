// 8×16×16 in int8 into int32, with A and the result stored by columns.
//> a, b = [x - 128 for x in noise(128, 256, seed=1)], [x - 128 for x in noise(256, 256, seed=2)]
//> buffer(0, i8(a + b))
//> buffer(1, i32(range(128)))
//> specialize(0, u32([S]))
//> expect(1, i32(y * 16 + x + sum(a[k * 8 + y] * b[k * 16 + x] for k in range(16)) for x in range(16) for y in range(8)))
#extension GL_KHR_cooperative_matrix : require
#extension GL_KHR_memory_scope_semantics : require
layout(local_size_x_id = 0) in;
layout(binding = 0) buffer In { int8_t inputs[]; };
layout(binding = 1) buffer Out { int outputs[]; };

void main()
{
    coopmat<int8_t, gl_ScopeSubgroup, 8, 16, gl_MatrixUseA> a;
    coopmat<int8_t, gl_ScopeSubgroup, 16, 16, gl_MatrixUseB> b;
    coopmat<int, gl_ScopeSubgroup, 8, 16, gl_MatrixUseAccumulator> c;
    coopMatLoad(a, inputs, 0, 8, gl_CooperativeMatrixLayoutColumnMajor);
    coopMatLoad(b, inputs, 128, 16, gl_CooperativeMatrixLayoutRowMajor);
    coopMatLoad(c, outputs, 0, 16, gl_CooperativeMatrixLayoutRowMajor);
    barrier();
    coopMatStore(coopMatMulAdd(a, b, c), outputs, 0, 8, gl_CooperativeMatrixLayoutColumnMajor);
}
