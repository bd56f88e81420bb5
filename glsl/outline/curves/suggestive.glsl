// Suggestive contours, where the radial curvature is zero and increasing towards the eye.

#include "common/clip.glsl"
#include "outline/curves/face.glsl"

// Four matrices for each vertex: the shape operator, and its derivatives along x, y and z.
uniform samplerBuffer curvatures;
uniform float threshold;

const float MOST_FACING = 0.95;

mat3 curvature_matrix(int vertex, int which) {
    int first = 12 * vertex + 3 * which;
    return mat3(texelFetch(curvatures, first).xyz, texelFetch(curvatures, first + 1).xyz, texelFetch(curvatures, first + 2).xyz);
}

// The derivative of the radial curvature along `radial`, valid where that curvature is zero.
float rise_at(int vertex, vec3 normal, vec3 radial, float facing) {
    vec3 direction = direction_of(radial);
    mat3 derivative = curvature_matrix(vertex, 1) * radial.x + curvature_matrix(vertex, 2) * radial.y
        + curvature_matrix(vertex, 3) * radial.z;
    float twist = dot(cross(normal, direction), curvature_matrix(vertex, 0) * direction);
    return dot(direction, derivative * direction) - 2.0 * facing * twist * twist;
}

// Returns whether the curve crosses a face, and gives the ends of that piece in local space.
bool find_curve(uint index, out vec3 ends[2]) {
    Face face = read_face(index);
    vec3 radial_curvatures;
    vec3 rises;
    for (int i = 0; i < 3; i++) {
        vec3 radial = face.to_eye[i] - face.facings[i] * face.normals[i];
        radial_curvatures[i] = dot(radial, curvature_matrix(face.vertices[i], 0) * radial);
        rises[i] = rise_at(face.vertices[i], face.normals[i], radial, face.facings[i]);
    }
    vec3 weights[2];
    bool is_found = find_zero_crossing(radial_curvatures, weights);

    vec2 kept = vec2(0.0, 1.0);
    vec3 conditions[3] = vec3[](face.facings, MOST_FACING - face.facings, rises - threshold * face.facings);
    for (int i = 0; i < 3; i++) {
        keep_positive(kept, dot(conditions[i], weights[0]), dot(conditions[i], weights[1]));
    }
    for (int end = 0; end < 2; end++) {
        ends[end] = face.positions * mix(weights[0], weights[1], kept[end]);
    }
    return is_found && kept.x <= kept.y;
}
