#version 450 core
// Darkens the background where a floor under the model would have its shadow and its occlusion. The CPU has worked out
// the occlusion, in src/raster/lighting/floor.rs.

#include "common/transform.glsl"
#include "lighting/rays.glsl"
#include "lighting/shadow.glsl"

// The transform to a column and a row of `floor_occlusion`, and a height over the floor.
uniform mat4 floor_from_view;
uniform sampler2D floor_occlusion;
// How much of the background a full shadow takes away, and full occlusion.
uniform float shadow_darkness;
const float OCCLUSION_DARKNESS = 0.75;

out vec4 color;

vec3 on_floor(vec3 position) {
    return (floor_from_view * vec4(position, 1.0)).xyz;
}

void main() {
    vec3 start = point_at_place(gl_FragCoord.xy, 0.0);
    vec3 ahead = point_at_place(gl_FragCoord.xy, 1.0);
    float height = on_floor(start).z;
    float fall = height - on_floor(ahead).z;
    // The floor is seen only from above. A parallel view has no eye that it could be behind.
    bool is_seen = fall > 1e-6 && (height > 0.0 || eye.w == 0.0);
    vec3 position = mix(start, ahead, is_seen ? height / fall : 0.0);

    float light = 1.0;
#ifdef WITH_OCCLUSION
    vec2 place = (on_floor(position).xy + 0.5) / vec2(textureSize(floor_occlusion, 0));
    light *= 1.0 - OCCLUSION_DARKNESS * textureLod(floor_occlusion, clamp(place, 0.0, 1.0), 0.0).r;
#endif
#ifdef WITH_SHADOWS
    // Whatever the map has at this place is above the floor, and so nearer to the light.
    vec2 in_map = (shadow_map_from_view * vec4(position, 1.0)).xy;
    light *= 1.0 - shadow_darkness * (1.0 - light_in_shadow_map(vec3(in_map, 3e38)));
#endif
    color = vec4(0.0, 0.0, 0.0, is_seen ? 1.0 - light : 0.0);
}
