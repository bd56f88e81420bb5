// The smooth contour, where the interpolated normal is perpendicular to the direction to the eye.

#include "outline/curves/face.glsl"

// Returns whether the curve crosses a face, and gives the ends of that piece in local space.
bool find_curve(uint index, out vec3 ends[2]) {
    Face face = read_face(index);
    vec3 weights[2];
    bool is_found = find_zero_crossing(face.facings, weights);
    ends = vec3[](face.positions * weights[0], face.positions * weights[1]);
    return is_found;
}
