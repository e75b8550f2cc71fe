// The workgroup size, an array's length and a branch come from specialisation constants.
//> spirv("1.6")
//> buffer(0, f32([0] * 24))
//> specialize(0, u32([12]))
//> specialize(1, u32([5]))
//> specialize(2, u32([1]))
//> specialize(3, f64([0.25]))
//> dispatch(2)
//> expect(0, f32(i % 11 * 0.25 + 3 for i in range(24)))
layout(local_size_x_id = 0) in;
layout(constant_id = 1) const uint HALF = 1;
layout(constant_id = 2) const bool SCALED = false;
layout(constant_id = 3) const double SCALE = 9;
layout(constant_id = 4) const int UNSET = 3;
const uint LENGTH = HALF > 4 ? HALF * 2 + 1 : 1;
layout(binding = 0) buffer A { float a[]; };

void main()
{
    float table[LENGTH];
    for (uint i = 0; i < LENGTH; i++)
        table[i] = SCALED ? float(i * SCALE) : i;
    a[gl_GlobalInvocationID.x] = table[gl_GlobalInvocationID.x % LENGTH] + UNSET;
}
