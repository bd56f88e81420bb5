#version 450 core
// Makes the quads of suggestive contours.

#include "outline/curves/suggestive.glsl"
#include "outline/curves/place.glsl"
