#version 450 core
// Makes the buffers that passes read from what a technique has drawn. A technique's rows run from the top down, and
// a pass's from the bottom up, as is usual in OpenGL.

#include "common/transform.glsl"

// The picture, with premultiplied alpha.
uniform sampler2D picture;
uniform sampler2D depths;
// Whether the technique has drawn the outputs of pass/buffers.glsl.
uniform bool has_surfaces;
uniform sampler2D surfaces;
uniform bool has_ids;
uniform bool are_ids_from_the_bottom;
uniform usampler2D ids;

uniform mat4 view_from_clip;
// The distances in view space at which depth_buffer is 0 and 1.
uniform vec2 depth_range;
// The length of one unit of view space, in the model's units.
uniform float model_units;

layout(location = 0) out vec4 color;
layout(location = 1) out float depth;
layout(location = 2) out float view_distance;
layout(location = 3) out vec4 normal;
layout(location = 4) out uint id;
layout(location = 5) out float id_as_float;

const uint NO_ID = 0xFFFFFFFFu;
#define INFINITY uintBitsToFloat(0x7F800000u)

// The position in view space that the depth buffer has at a pixel, and in w whether it has one.
vec4 position_at(ivec2 pixel) {
    bool is_outside = any(lessThan(pixel, ivec2(0))) || any(greaterThanEqual(pixel, ivec2(picture_size)));
    float stored = is_outside ? 0.0 : texelFetch(depths, pixel, 0).r;
    vec4 position = view_from_clip * vec4(clip_of_pixel(vec2(pixel) + 0.5).xy, stored, 1.0);
    return vec4(position.xyz / position.w, float(stored > 0.0));
}

// The surface's slope along `stride`. It is taken on the side where depth changes less, so as not to cross an outline.
vec3 slope_at(ivec2 pixel, ivec2 stride) {
    vec3 here = position_at(pixel).xyz;
    vec4 before = position_at(pixel - stride);
    vec4 after = position_at(pixel + stride);
    if (before.w + after.w == 0.0) {
        return vec3(stride.x, -stride.y, 0.0);
    }
    bool is_after_better = before.w == 0.0 || (after.w > 0.0 && abs(after.z - here.z) < abs(before.z - here.z));
    return direction_of(is_after_better ? after.xyz - here : here - before.xyz);
}

vec4 surface_from_depths(ivec2 pixel) {
    vec4 position = position_at(pixel);
    if (position.w == 0.0) {
        return vec4(0.0, 0.0, 0.0, INFINITY);
    }
    vec3 across = slope_at(pixel, ivec2(1, 0));
    vec3 up = slope_at(pixel, ivec2(0, -1));
    return vec4(direction_of(cross(across, up)), -position.z);
}

void main() {
    ivec2 from_the_bottom = ivec2(gl_FragCoord.xy);
    ivec2 pixel = ivec2(from_the_bottom.x, int(picture_size.y) - 1 - from_the_bottom.y);
    color = texelFetch(picture, pixel, 0);
    if (color.a > 0.0) {
        color.rgb /= color.a;
    }

    vec4 surface = has_surfaces ? texelFetch(surfaces, pixel, 0) : surface_from_depths(pixel);
    depth = clamp((surface.w - depth_range.x) / (depth_range.y - depth_range.x), 0.0, 1.0);
    view_distance = surface.w * model_units;
    normal = vec4(surface.xyz, float(!isinf(surface.w)));
    id = has_ids ? texelFetch(ids, are_ids_from_the_bottom ? from_the_bottom : pixel, 0).r : NO_ID;
    id_as_float = id == NO_ID ? -1.0 : float(id);
}
