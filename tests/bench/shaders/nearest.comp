// The eight nearest points, kept sorted in a private array.
#version 460
layout(local_size_x = 64) in;
layout(binding = 0) readonly buffer Points { vec2 points[]; };
layout(binding = 1) readonly buffer Queries { vec2 queries[]; };
layout(binding = 2) writeonly buffer Out { float distances[]; };
const int K = 8;

void main()
{
    vec2 query = queries[gl_GlobalInvocationID.x];
    float best[K];
    for (int i = 0; i < K; i++)
        best[i] = 9;
    for (int point = 0; point < points.length(); point++) {
        vec2 toward = points[point] - query;
        float distance = dot(toward, toward);
        if (distance >= best[K - 1])
            continue;
        int i = K - 1;
        for (; i > 0 && best[i - 1] > distance; i--)
            best[i] = best[i - 1];
        best[i] = distance;
    }
    for (int i = 0; i < K; i++)
        distances[gl_GlobalInvocationID.x * K + i] = best[i];
}
