// A triangle's normal. src/mesh/mod.rs has the same rule on the CPU.

// A triangle is degenerate, and has no normal, if its height is at most this fraction of its longest side. A test for
// exactly zero would fail: with fused multiply-add, the cross product of parallel sides keeps a rounding error.
const float THINNEST = 1e-6;

// The unit normal of a triangle, given two edge vectors that start at one corner. It is zero for a degenerate triangle.
vec3 triangle_normal(vec3 first, vec3 second) {
    // The edges are scaled first, so that the products of a tiny triangle do not underflow.
    float longest = max(max(length(first), length(second)), max(distance(first, second), 1e-18));
    vec3 normal = cross(first / longest, second / longest);
    float height = length(normal);
    return height > THINNEST ? normal / height : vec3(0.0);
}
