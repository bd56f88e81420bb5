#version 450 core
// Opens a candidate quad. The test looks at the normals' z alone, as the report's does, and so is
// right only for a parallel projection.

#include "common/transform.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
// The normals of the edge's two faces, or zero on the side of the quad that never moves.
layout(location = 2) in vec3 first_face;
layout(location = 3) in vec3 second_face;

uniform mat4 clip_from_view;
#ifndef INSTANCING
// Transforms normals into the view whose silhouettes are drawn, which may be a frozen one.
uniform mat3 judged_from_local_normal;
#endif
// The line's width in view space.
uniform float width;
uniform float boundary_marker;

void main() {
#ifdef INSTANCING
    instance = gl_InstanceID;
#endif
    float first = (judged_from_local_normal * first_face).z;
    float second = (judged_from_local_normal * second_face).z;
    bool opens = first * second < 0.0 || first_face.x == boundary_marker;
    vec3 offset = opens ? width * direction_of(view_from_local_normal * normal) : vec3(0.0);
    gl_Position = clip_from_local * vec4(position, 1.0) + clip_from_view * vec4(offset, 0.0);
}
