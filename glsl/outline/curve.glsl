// Lines that run across faces, where a value that is known at their corners is zero. All is in local space.
// src/outline/lines/smooth/curves.rs is the same on the CPU, and says more.

#include "common/clip.glsl"
#include "common/transform.glsl"

uniform usamplerBuffer faces;
// Two texels for each vertex: its position, and its smoothed normal.
uniform samplerBuffer points;

// If not, the curve is the smooth contour.
uniform bool is_suggestive;
// Four matrices for each vertex: how its normal turns, and how that changes along x, y and z.
uniform samplerBuffer curvatures;
uniform float threshold;
const float MOST_FACING = 0.95;

// Of the view whose lines are wanted, which may be a frozen one.
uniform vec4 judging_eye;
#ifdef INSTANCING
// The faces of a draw's instances are numbered through, one instance after another.
uniform uint faces_an_instance;
#else
uniform mat4 judged_from_local;
#endif

// The corners' weights at the two points where a value is zero on the sides of a face.
bool find_zero_crossing(vec3 values, out vec3 weights[2]) {
    bvec3 is_positive = greaterThan(values, vec3(0.0));
    // One corner is alone on its side of zero.
    vec3 lone = is_positive.y == is_positive.z ? vec3(1, 0, 0) : is_positive.x == is_positive.z ? vec3(0, 1, 0) : vec3(0, 0, 1);
    vec3 others[2] = vec3[](lone.zxy, lone.yzx);
    float own = dot(lone, values);
    for (int end = 0; end < 2; end++) {
        weights[end] = mix(lone, others[end], own / (own - dot(others[end], values)));
    }
    return any(is_positive) && !all(is_positive);
}

mat3 curvature_matrix(int vertex, int which) {
    int first = 12 * vertex + 3 * which;
    return mat3(texelFetch(curvatures, first).xyz, texelFetch(curvatures, first + 1).xyz, texelFetch(curvatures, first + 2).xyz);
}

// How fast the radial curvature rises along `radial`, where it is zero.
float rise_at(int vertex, vec3 normal, vec3 radial, float facing) {
    vec3 direction = direction_of(radial);
    mat3 derivative = curvature_matrix(vertex, 1) * radial.x + curvature_matrix(vertex, 2) * radial.y
        + curvature_matrix(vertex, 3) * radial.z;
    float twist = dot(cross(normal, direction), curvature_matrix(vertex, 0) * direction);
    return dot(direction, derivative * direction) - 2.0 * facing * twist * twist;
}

// Returns whether the face has a piece of the curve.
bool find_curve(uint index, out vec3 ends[2]) {
#ifdef INSTANCING
    instance = int(index / faces_an_instance);
    index %= faces_an_instance;
#endif
    ivec3 vertices = ivec3(texelFetch(faces, int(index)).xyz);
    vec3 local_eye = inverse(mat3(judged_from_local)) * (judging_eye.xyz - judging_eye.w * judged_from_local[3].xyz);

    mat3 positions;
    vec3 facings;
    vec3 radial_curvatures = vec3(0.0);
    vec3 rises = vec3(0.0);
    for (int i = 0; i < 3; i++) {
        positions[i] = texelFetch(points, 2 * vertices[i]).xyz;
        vec3 normal = texelFetch(points, 2 * vertices[i] + 1).xyz;
        vec3 to_eye = direction_of(local_eye - judging_eye.w * positions[i]);
        facings[i] = dot(normal, to_eye);
        if (is_suggestive) {
            vec3 radial = to_eye - facings[i] * normal;
            radial_curvatures[i] = dot(radial, curvature_matrix(vertices[i], 0) * radial);
            rises[i] = rise_at(vertices[i], normal, radial, facings[i]);
        }
    }
    vec3 weights[2];
    bool is_found = find_zero_crossing(is_suggestive ? radial_curvatures : facings, weights);

    vec2 kept = vec2(0.0, 1.0);
    if (is_suggestive) {
        vec3 conditions[3] = vec3[](facings, MOST_FACING - facings, rises - threshold * facings);
        for (int i = 0; i < 3; i++) {
            keep_positive(kept, dot(conditions[i], weights[0]), dot(conditions[i], weights[1]));
        }
    }
    ends = vec3[](positions * mix(weights[0], weights[1], kept.x), positions * mix(weights[0], weights[1], kept.y));
    return is_found && kept.x <= kept.y;
}
