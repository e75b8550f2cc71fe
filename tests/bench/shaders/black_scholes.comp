// Transcendental functions.
#version 460
layout(local_size_x = 128) in;
layout(binding = 0) readonly buffer Prices { float prices[]; };
layout(binding = 1) readonly buffer Times { float times[]; };
layout(binding = 2) writeonly buffer Calls { float calls[]; };

float normal_cdf(float x)
{
    float k = 1 / (1 + 0.2316419 * abs(x));
    float tail = 0.39894228 * exp(-0.5 * x * x) * k *
                 (0.31938153 + k * (-0.35656378 + k * (1.7814779 + k * (-1.821256 + k * 1.3302744))));
    return x > 0 ? 1 - tail : tail;
}

void main()
{
    uint i = gl_GlobalInvocationID.x;
    float price = 0.5 + prices[i], years = 0.25 + times[i];
    float spread = 0.3 * sqrt(years), d = (log(price) + 0.065 * years) / spread;
    calls[i] = price * normal_cdf(d) - exp(-0.02 * years) * normal_cdf(d - spread);
}
