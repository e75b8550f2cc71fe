// Each type computes at its own precision.
//> buffer(0, f16(i / 4 for i in range(40)))
//> buffer(1, f64(1 + i * 2**-40 for i in range(40)))
//> expect(0, f16(i * i / 16 for i in range(40)))
//> expect(1, f64(3 * (1 + i * 2**-40) + i / 4 + 2**33 for i in range(40)))
layout(local_size_x = 40) in;
layout(binding = 0) buffer A { float16_t a[]; };
layout(binding = 1) buffer B { double b[]; };

void main()
{
    uint i = gl_GlobalInvocationID.x;
    precise double sum = 3 * b[i] + double(a[i]) + double(1ul << 33);
    b[i] = sum;
    a[i] *= a[i];
}
