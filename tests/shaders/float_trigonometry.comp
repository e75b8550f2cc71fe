// Within the absolute error that Vulkan allows sine and cosine.
//> values = [(i - 31.5) / 10.1 for i in range(64)]
//> buffer(0, f32(values))
//> buffer(1, f32([0] * 64 * 8))
//> expect(1, f32(flat([math.sin(x), math.cos(x), math.tan(x / 3), math.asin(x / 4), math.acos(x / 4),
//>                     math.atan(x), math.atan2(x, 1 - x), math.tanh(x)] for x in values)), tolerance=2**-10)
layout(local_size_x = 64) in;
layout(binding = 0) buffer A { float a[]; };
layout(binding = 1) buffer B { float b[][8]; };

void main()
{
    float x = a[gl_GlobalInvocationID.x];
    b[gl_GlobalInvocationID.x] = float[](sin(x), cos(x), tan(x / 3), asin(x / 4), acos(x / 4), atan(x), atan(x, 1 - x), tanh(x));
}
