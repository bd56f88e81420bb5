// Conversion between places in the picture and points in view space. A place is in pixels from the top left corner,
// like gl_FragCoord.

#include "common/transform.glsl"

uniform vec2 rays_principal_point;
uniform vec2 rays_focal_lengths;

// The depth of a pixel that shows nothing.
const float DEPTH_OF_NOTHING = 1e9;

// `depth` is the distance from the eye along the direction of view.
vec3 point_at_place(vec2 place, float depth) {
    vec2 offset = (place - rays_principal_point) / rays_focal_lengths * mix(1.0, depth, eye.w == 1.0);
    return vec3(offset.x, -offset.y, -depth);
}

vec2 place_of_point(vec3 point) {
    return rays_principal_point + rays_focal_lengths * vec2(point.x, -point.y) / mix(1.0, -point.z, eye.w == 1.0);
}

bool is_in_picture(ivec2 pixel) {
    return all(greaterThanEqual(pixel, ivec2(0))) && all(lessThan(pixel, ivec2(picture_size)));
}

// texelFetch() is undefined beyond a texture's edge.
ivec2 nearest_in_picture(ivec2 pixel) {
    return clamp(pixel, ivec2(0), ivec2(picture_size) - 1);
}
