#version 450 core
// The report's two-sided Phong lighting. It does not normalise the vectors that it interpolates or looks up, and its
// ambient light ignores the texture.

#include "common/lighting.glsl"
#include "common/material.glsl"
#include "common/opacity.glsl"
#include "common/paint.glsl"
#include "outline/grazing.glsl"

const float AMBIENT = 0.2;
const float SPECULAR = 0.8;
const float SHININESS = 100.0;

in Lit {
    vec3 to_light;
    vec3 to_eye;
    vec2 uv;
    vec3 color;
} lit;

out vec4 color;

void main() {
    vec3 normal = mapped_normal(lit.uv) * (gl_FrontFacing ? 1.0 : -1.0);
    vec3 diffuse = with_vertex_color(material_color(lit.uv), lit.color) * max(dot(lit.to_light, normal), 0.0);
    vec3 shaded = AMBIENT + diffuse + SPECULAR * highlight(normal, lit.to_light, lit.to_eye, SHININESS);
    vec4 inked = with_grazing_lines(vec4(min(with_emission(shaded, lit.uv), 1.0), 1.0), lit.to_eye.z);
    color = with_opacity(inked, lit.uv, 1.0);
}
