//> buffer(0, f32([3, 0, 4, 0, 0, 1, 0, 0]))
//> buffer(1, f32([0] * 18))
//> expect(1, f32([5, 26**0.5, 25, 0.6, 0, 0.8, -4, 0, 3, 3, 0, 4, -3, 0, -4, 0.15625, 3.25, 1]), tolerance=1e-6)
layout(local_size_x = 1) in;
layout(binding = 0) buffer A { vec3 a, up; };
layout(binding = 1, scalar) buffer B { vec3 b[6]; };

void main()
{
    b = vec3[](vec3(length(a), distance(a, up), dot(a, a)), normalize(a), cross(a, up), reflect(a, up),
               faceforward(a, up, up), vec3(smoothstep(0, a.z, up.y), mix(a.x, a.z, 0.25), mod(a.z, a.x)));
}
