#version 450 core
// Spacing is fixed when a shader is compiled, so each kind has a file. The surfaces are shared.

layout(triangles, equal_spacing, ccw) in;

#include "tessellate/evaluate.glsl"
