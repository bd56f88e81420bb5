// The smooth contour, where the normal is square to the way to the eye.

#include "outline/curves/face.glsl"

// Returns whether the face has a piece of the curve.
bool find_curve(uint index, out vec3 ends[2]) {
    Face face = read_face(index);
    vec3 weights[2];
    bool is_found = find_zero_crossing(face.facings, weights);
    ends = vec3[](face.positions * weights[0], face.positions * weights[1]);
    return is_found;
}
