//> buffer(0, f32([2, 0, 1, 1, 3, 0, 0, 1, 4]))
//> buffer(1, f32([0] * 22))
//> expect(1, f32([1, 0, 0, 0, 1, 0, 0, 0, 1, 25, 4, 9, 13, 5, 7, 14, 2, 0, 1, 4, 0, 2]), tolerance=1e-6)
layout(local_size_x = 1) in;
layout(binding = 0, scalar) buffer A { mat3 m; };
layout(binding = 1, scalar) buffer B { mat3 identity; float volume; vec3 right, left; mat2x3 outer; };

void main()
{
    identity = transpose(m * inverse(m));
    volume = determinant(m);
    right = m * vec3(1, 2, 3);
    left = vec3(1, 2, 3) * m;
    outer = outerProduct(m[0], vec2(1, 2));
}
