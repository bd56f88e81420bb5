#version 450 core
// Two-sided Phong under a wireframe, with the report's constants.

#include "common/lighting.glsl"

in Fragment {
    vec3 position;
    vec3 normal;
    noperspective vec3 edge_distances;
} fragment;

uniform vec3 base_color;
// The light's position, in view space.
uniform vec3 light_position;
uniform bool has_wireframe;

out vec4 color;

const float AMBIENT = 0.1;
const float SPECULAR = 0.95;
const float SHININESS = 100.0;
const vec3 WIRE_COLOR = vec3(0.05, 0.0, 0.05);
// The wire's half-width, in pixels. The wire fades from one pixel within this to one pixel beyond it.
const float WIRE_WIDTH = 0.1;

vec3 lit(vec3 normal) {
    vec3 to_light = normalize(light_position - fragment.position);
    vec3 to_eye = normalize(-fragment.position);
    return AMBIENT + base_color * max(dot(to_light, normal), 0.0) + SPECULAR * highlight(normal, to_light, to_eye, SHININESS);
}

float wire_weight() {
    float nearest = min(fragment.edge_distances.x, min(fragment.edge_distances.y, fragment.edge_distances.z));
    float into_fade = max(nearest - (WIRE_WIDTH - 1.0), 0.0);
    return into_fade < 2.0 ? exp2(-2.0 * into_fade * into_fade) : 0.0;
}

void main() {
    // The normal is flipped if its z is negative. In perspective such a surface can still be seen from the front, and
    // gets a seam.
    vec3 surface = lit(fragment.normal.z > 0.0 ? fragment.normal : -fragment.normal);
    color = vec4(has_wireframe ? mix(surface, WIRE_COLOR, wire_weight()) : surface, 1.0);
}
