// Curves that run across faces, along the zero set of a value that is interpolated from their corners. All positions
// are in local space. src/outline/lines/smooth/curves.rs is the same on the CPU, and explains the method.

#include "common/transform.glsl"

uniform usamplerBuffer faces;
// Two texels for each vertex: its position, and its smoothed normal.
uniform samplerBuffer points;

// The homogeneous eye of the view whose lines are drawn, in that view's space. The view may be a frozen one.
uniform vec4 judging_eye;
#ifdef INSTANCING
// The number of faces in one instance. Indices run through all of a draw's instances, one after another.
uniform uint faces_an_instance;
#else
uniform mat4 judged_from_local;
#endif

// Finds the barycentric coordinates of the two points on a face's sides where the interpolated value is zero. Returns
// whether the value changes sign.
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

// A face of the smooth surface. Each matrix has a column for each corner.
struct Face {
    ivec3 vertices;
    mat3 positions;
    mat3 normals;
    mat3 to_eye;
    // At each corner, the cosine of the angle between the normal and the direction to the eye.
    vec3 facings;
};

Face read_face(uint index) {
#ifdef INSTANCING
    instance = int(index / faces_an_instance);
    index %= faces_an_instance;
#endif
    vec3 local_eye = inverse(mat3(judged_from_local)) * (judging_eye.xyz - judging_eye.w * judged_from_local[3].xyz);
    Face face;
    face.vertices = ivec3(texelFetch(faces, int(index)).xyz);
    for (int i = 0; i < 3; i++) {
        face.positions[i] = texelFetch(points, 2 * face.vertices[i]).xyz;
        face.normals[i] = texelFetch(points, 2 * face.vertices[i] + 1).xyz;
        face.to_eye[i] = direction_of(local_eye - judging_eye.w * face.positions[i]);
        face.facings[i] = dot(face.normals[i], face.to_eye[i]);
    }
    return face;
}
