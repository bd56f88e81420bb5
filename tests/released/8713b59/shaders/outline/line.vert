#version 450 core
// Makes a quad around each picked edge.

#include "outline/edge.glsl"
#include "outline/quad_around.glsl"

uniform usamplerBuffer picked;

void main() {
    Edge edge = read_edge(texelFetch(picked, gl_VertexID / 6).x);
    place_quad(edge.ends, valley_depth_of(edge));
}
