// What a masked softmax leans on.
//> buffer(0, f32([-math.inf, -200, 200, math.nan]))
//> buffer(1, f32([9] * 8))
//> expect(1, f32([0, 0, 1, -1, -200, 1, 1, 0]))
layout(local_size_x = 1) in;
layout(binding = 0) buffer A { float minus_infinity, low, high, nan; };
layout(binding = 1) buffer B { float b[8]; };

void main()
{
    b = float[](exp(minus_infinity), exp(low), tanh(high), tanh(low), max(minus_infinity, low),
                float(isinf(minus_infinity)), float(isnan(nan)), float(isnan(high)));
}
