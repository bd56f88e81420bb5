#version 450 core
// Picks the faces with suggestive contours.

#include "outline/curves/suggestive.glsl"
#include "outline/curves/pick.glsl"
