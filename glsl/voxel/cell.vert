#version 450 core
// Draws one instance for each cell: the three faces of its cube that the eye can see. Local space is in cells.

#include "common/transform.glsl"

layout(location = 0) in ivec3 cell;
// The cell's colour. Alpha is its ambient occlusion: how much of the sky it sees (src/voxel/openness.rs).
layout(location = 1) in vec4 color;

// The eye in local space, as a homogeneous point.
uniform vec4 local_eye;

out Cell {
    // The position relative to the cell's centre, from -0.5 to 0.5.
    vec3 in_cell;
    flat vec3 centre;
    flat vec3 normal;
    flat vec3 color;
} fragment;

void main() {
    // Each face is two triangles, with the corners 0 1 2 and 2 1 3. 0xDA4 holds those at two bits each.
    int axis = gl_VertexID / 6;
    int corner = 0xDA4 >> 2 * (gl_VertexID % 6) & 3;
    vec3 square = vec3(1, corner & 1, corner >> 1);
    vec3 centre = vec3(cell) + 0.5;
    vec3 towards_eye = mix(vec3(-1.0), vec3(1.0), greaterThanEqual(local_eye.xyz - centre * local_eye.w, vec3(0.0)));

    fragment.in_cell = towards_eye * ((axis == 0 ? square : axis == 1 ? square.zxy : square.yzx) - 0.5);
    fragment.centre = centre;
    fragment.normal = towards_eye * vec3(equal(ivec3(axis), ivec3(0, 1, 2)));
    fragment.color = color.rgb * mix(0.3, 1.0, color.a * color.a);
    gl_Position = clip_from_local * vec4(centre + fragment.in_cell, 1.0);
}
