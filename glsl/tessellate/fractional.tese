#version 450 core
// The shared surfaces with fractional spacing. Spacing is fixed at compile time, so each kind has a file.

layout(triangles, fractional_odd_spacing, ccw) in;

#include "tessellate/evaluate.glsl"
