#version 450 core
// The mesh itself, to be laid over its voxels like tinted glass.

#include "common/surface.glsl"

const float OPACITY = 0.5;

out vec4 color;

void main() {
    color = OPACITY * vec4(phong(vec3(0.3, 0.8, 1.0), surface_normal(), direction_to_eye(surface.position)), 1.0);
}
