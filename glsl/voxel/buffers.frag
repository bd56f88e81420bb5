#version 450 core
// Fills the buffers with a grid's cells. A cell's id is its index in the grid's array, in which z runs fastest.

#include "pass/buffers.glsl"
#include "voxel/cell.glsl"

uniform ivec3 grid_dims;
uniform vec4 local_eye;
uniform bool is_sphere;

void main() {
    vec3 hit = fragment.in_cell;
    vec3 normal = fragment.normal;
    if (is_sphere) {
        // The same intersection as in voxel/sphere.frag.
        vec3 ray = direction_of((fragment.centre + hit) * local_eye.w - local_eye.xyz);
        vec3 nearest = hit - dot(hit, ray) * ray;
        float inside = 0.25 - dot(nearest, nearest);
        if (inside < 0.0) {
            discard;
        }
        hit = nearest - sqrt(inside) * ray;
        normal = hit;
    }
    vec4 clip = clip_from_local * vec4(fragment.centre + hit, 1.0);
    gl_FragDepth = clip.z / clip.w;

    uvec3 cell = uvec3(fragment.centre);
    id = (cell.x * uint(grid_dims.y) + cell.y) * uint(grid_dims.z) + cell.z;
    normal_and_distance = vec4(direction_of(view_from_local_normal * normal), -view_position(fragment.centre + hit).z);
}
