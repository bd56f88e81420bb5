#version 450 core
// Draws a cell as a particle, by intersecting the view ray with the sphere inside the cell's cube.

#include "voxel/cell.glsl"

uniform vec4 local_eye;

out vec4 color;

void main() {
    vec3 ray = direction_of((fragment.centre + fragment.in_cell) * local_eye.w - local_eye.xyz);
    vec3 nearest = fragment.in_cell - dot(fragment.in_cell, ray) * ray;
    float inside = 0.25 - dot(nearest, nearest);
    if (inside < 0.0) {
        discard;
    }
    vec3 hit = nearest - sqrt(inside) * ray;
    vec4 clip = clip_from_local * vec4(fragment.centre + hit, 1.0);
    gl_FragDepth = clip.z / clip.w;
    color = vec4(lit(hit, hit), 1.0);
}
