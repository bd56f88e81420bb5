#version 450 core
// Makes the quads of the smooth contour.

#include "outline/curves/contour.glsl"
#include "outline/curves/place.glsl"
