#version 450 core
// Picks the faces that the smooth contour crosses.

#include "outline/curves/contour.glsl"
#include "outline/curves/pick.glsl"
