#version 450 core
// Shades the source mesh, which is drawn over its voxels like tinted glass.

#include "common/extras.glsl"
#include "common/opacity.glsl"
#include "common/surface.glsl"

const float OPACITY = 0.5;

out vec4 color;

void main() {
    vec3 lit = phong(vec3(0.3, 0.8, 1.0), surface_normal(), direction_to_eye(surface.position));
    Extras extras = extras_at(texelFetch(triangles, int(triangle_in_mesh())).xyz, surface.position);
    color = with_opacity(OPACITY * vec4(lit, 1.0), surface.uv, extras.alpha);
}
