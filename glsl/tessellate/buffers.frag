#version 450 core
// Fills the buffers with the tessellated patches. It follows the evaluation shader, with no geometry shader between.

#include "pass/buffers.glsl"
#include "common/opacity.glsl"
#include "common/transform.glsl"

in vec3 point_position;
in vec3 point_normal;
in vec2 point_uv;
#ifdef PATCH_EXTRAS
in vec3 point_extras;
#else
const vec3 point_extras = vec3(0.0, 0.0, 1.0);
#endif

#ifndef INSTANCING
uniform uint first_triangle_of_mesh;
#endif
// The index in the mesh of the draw's first patch.
uniform uint first_primitive;

void main() {
    vec3 normal = direction_of(view_from_local_normal * point_normal) * (gl_FrontFacing ? 1.0 : -1.0);
    id = first_triangle_of_mesh + first_primitive + uint(gl_PrimitiveID);
    normal_and_distance = with_opacity(vec4(normal, distance_at(gl_FragCoord.z)), point_uv, point_extras.z);
}
