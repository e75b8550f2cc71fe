// 16×16×16 in f16 into f32, with B stored by columns, and an operation on each element.
//> a, b = noise(256, 7, seed=1), noise(256, 7, seed=2)
//> buffer(0, f16(a + b))
//> buffer(1, f32([1] * 256))
//> specialize(0, u32([S]))
//> expect(1, f32(2 * (1 + sum(a[y * 16 + k] * b[x * 16 + k] for k in range(16))) + 3 for y in range(16) for x in range(16)))
#extension GL_KHR_cooperative_matrix : require
#extension GL_KHR_memory_scope_semantics : require
layout(local_size_x_id = 0) in;
layout(binding = 0) buffer In { float16_t inputs[]; };
layout(binding = 1) buffer Out { float outputs[]; };

void main()
{
    coopmat<float16_t, gl_ScopeSubgroup, 16, 16, gl_MatrixUseA> a;
    coopmat<float16_t, gl_ScopeSubgroup, 16, 16, gl_MatrixUseB> b;
    coopmat<float, gl_ScopeSubgroup, 16, 16, gl_MatrixUseAccumulator> c;
    coopMatLoad(a, inputs, 0, 16, gl_CooperativeMatrixLayoutRowMajor);
    coopMatLoad(b, inputs, 256, 16, gl_CooperativeMatrixLayoutColumnMajor);
    coopMatLoad(c, outputs, 0, 16, gl_CooperativeMatrixLayoutRowMajor);
    c = coopMatMulAdd(a, b, c) * 2.0;
    for (int i = 0; i < c.length(); i++)
        c[i] += 3;
    coopMatStore(c, outputs, 0, 16, gl_CooperativeMatrixLayoutRowMajor);
}
