#version 450 core
// Shades the remeshed solid, and cuts it open. It is closed, so whoever sees the back of a face is looking through the
// cut at solid material. Painting those in one flat colour caps the cut.

#include "common/lighting.glsl"
#include "common/transform.glsl"

// All that is on the positive side of this plane is cut away.
uniform vec4 cut_plane;
uniform vec4 solid_color;
uniform vec4 cut_color;

in vec3 in_cells;
in vec3 in_view;

out vec4 color;

void main() {
    // Derivatives are undefined once a neighbouring fragment is discarded.
    vec3 normal = direction_of(cross(direction_of(dFdx(in_view)), direction_of(dFdy(in_view))));
    if (dot(cut_plane, vec4(in_cells, 1.0)) > 0.0) {
        discard;
    }
    vec3 to_eye = direction_to_eye(in_view);
    vec3 lit = phong(solid_color.rgb, dot(normal, to_eye) < 0.0 ? -normal : normal, to_eye);
    color = gl_FrontFacing ? vec4(lit, 1.0) : cut_color;
}
