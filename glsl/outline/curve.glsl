// Lines that run across faces, where a value that is known at their corners is zero. All is in local space.
// src/outline/lines/smooth/curves.rs is the same on the CPU, and says more.

#include "common/transform.glsl"

uniform usamplerBuffer faces;
// Two texels for each vertex: its position, and its smoothed normal.
uniform samplerBuffer points;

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

// Returns whether the face has a piece of the curve.
bool find_curve(uint index, out vec3 ends[2]) {
#ifdef INSTANCING
    instance = int(index / faces_an_instance);
    index %= faces_an_instance;
#endif
    ivec3 vertices = ivec3(texelFetch(faces, int(index)).xyz);
    vec3 local_eye = inverse(mat3(judged_from_local)) * (judging_eye.xyz - judging_eye.w * judged_from_local[3].xyz);

    mat3 positions;
    vec3 values;
    for (int i = 0; i < 3; i++) {
        positions[i] = texelFetch(points, 2 * vertices[i]).xyz;
        vec3 normal = texelFetch(points, 2 * vertices[i] + 1).xyz;
        vec3 to_eye = direction_of(local_eye - judging_eye.w * positions[i]);
        values[i] = dot(normal, to_eye);
    }
    vec3 weights[2];
    bool is_found = find_zero_crossing(values, weights);
    ends = vec3[](positions * weights[0], positions * weights[1]);
    return is_found;
}
