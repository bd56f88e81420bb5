// The inputs that voxel/cell.vert passes to a fragment of a cell's cube, and their lighting.

#include "common/lighting.glsl"
#include "common/transform.glsl"

in Cell {
    vec3 in_cell;
    flat vec3 centre;
    flat vec3 normal;
    flat vec3 color;
} fragment;

vec3 lit(vec3 in_cell, vec3 local_normal) {
    vec3 normal = direction_of(view_from_local_normal * local_normal);
    return phong(fragment.color, normal, direction_to_eye(view_position(fragment.centre + in_cell)));
}
