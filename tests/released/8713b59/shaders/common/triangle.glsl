// A triangle's normal. src/mesh/mod.rs has the same rule on the CPU.

// A triangle has none if its height is at most this share of its longest side. An exact zero will not
// do: a GPU that fuses multiply and add leaves a little of the cross product of parallel sides.
const float THINNEST = 1e-6;

// From two sides that start at one corner. It has length 1, or is zero if the triangle has no area.
vec3 triangle_normal(vec3 first, vec3 second) {
    // Scaled first, so that the squares of a tiny triangle do not vanish.
    float longest = max(max(length(first), length(second)), max(distance(first, second), 1e-18));
    vec3 normal = cross(first / longest, second / longest);
    float height = length(normal);
    return height > THINNEST ? normal / height : vec3(0.0);
}
