// Coordinate spaces, and the transforms between them.
//
// Local space is a mesh's own, moved to the origin and scaled to a size near 1. View space has the
// eye at its origin, looking along -z. Depth is reversed: z/w is 1 on the near plane and 0 on the far.

#ifdef INSTANCING
#include "common/instancing.glsl"
#else
uniform mat4 clip_from_local;
uniform mat4 view_from_local;
uniform mat3 view_from_local_normal;
#endif

// The eye in view space, as a homogeneous point. In a parallel projection it is infinitely far back, and w is 0.
uniform vec4 eye;
uniform vec2 picture_size;
// The distances of the near and far planes from the eye.
uniform vec2 clip_distances;
// How many pixels a length of 1 in view space takes up where w is 1.
uniform float pixels_per_unit;

// normalize() is undefined for the zero vector.
vec3 direction_of(vec3 v) {
    float squared = dot(v, v);
    return squared > 0.0 ? v * inversesqrt(squared) : vec3(0.0);
}

vec3 view_position(vec3 local_position) {
    return (view_from_local * vec4(local_position, 1.0)).xyz;
}

vec3 direction_to_eye(vec3 position) {
    return direction_of(eye.xyz - position * eye.w);
}

// Converts a depth (z/w) to the distance from the eye along the direction of view.
float distance_at(float depth) {
    float near = clip_distances.x;
    float far = clip_distances.y;
    return eye.w == 1.0 ? near * far / (near + depth * (far - near)) : far - depth * (far - near);
}

// The width in view space of a pixel at this distance.
float pixel_width_at(float view_distance) {
    return mix(1.0, view_distance, eye.w) / pixels_per_unit;
}

// Converts a position in clip space to pixels, measured from the top left corner like gl_FragCoord.
vec2 pixel_of(vec4 clip) {
    return (vec2(clip.x, -clip.y) / clip.w + 1.0) * 0.5 * picture_size;
}

vec4 clip_of_pixel(vec2 pixel) {
    vec2 unit = 2.0 * pixel / picture_size - 1.0;
    return vec4(unit.x, -unit.y, 0.5, 1.0);
}
