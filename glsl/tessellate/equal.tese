#version 450 core
// The shared surfaces with equal spacing. Spacing is fixed at compile time, so each kind has a file.

layout(triangles, equal_spacing, ccw) in;

#include "tessellate/evaluate.glsl"
