#version 450 core
// Picks the faces with the smooth contour.

#include "outline/curves/contour.glsl"
#include "outline/curves/pick.glsl"
