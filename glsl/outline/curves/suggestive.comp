#version 450 core
// Picks the faces that suggestive contours cross.

#include "outline/curves/suggestive.glsl"
#include "outline/curves/pick.glsl"
