#version 450 core
// Shows the fragments that voxel/original/count.frag would count. src/voxel/original/probe.rs reads them.

#include "voxel/original/fragment.glsl"

out vec4 color;

void main() {
    // Shading by slope tells a face apart from its neighbours.
    vec3 normal = cross(dFdx(fragment.in_world), dFdy(fragment.in_world));
    float facing = abs(normal[fragment.best_camera]) / max(length(normal), 1e-30);
    color = vec4(float(fragment.best_camera) / 255.0, float(is_outside_box()), facing, 1.0);
}
