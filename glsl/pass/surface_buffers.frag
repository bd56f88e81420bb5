#version 450 core
// Fills the buffers with a mesh's triangles.

#include "pass/buffers.glsl"
#include "common/extras.glsl"
#include "common/opacity.glsl"
#include "common/surface.glsl"

#ifndef INSTANCING
uniform uint first_triangle_of_mesh;
#endif

void main() {
    Extras extras = extras_at(texelFetch(triangles, int(triangle_in_mesh())).xyz, surface.position);
    id = first_triangle_of_mesh + triangle_in_mesh();
    normal_and_distance = with_opacity(vec4(surface_normal(), -surface.position.z), surface.uv, extras.alpha);
}
