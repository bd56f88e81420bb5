// The key light's shadow, from a depth map that the CPU has drawn. src/raster/lighting/shadow_map.rs explains the lift
// that keeps surfaces from shadowing themselves.

#ifdef WITH_SHADOWS

// Each texel's distance from the light.
uniform sampler2D key_shadow_map;
// The transform to a column and a row of the map, and such a distance.
uniform mat4 shadow_map_from_view;
// The side of a texel in view space, and a further lift in texels.
uniform float shadow_texel;
uniform float shadow_slack;

// The share of the light at a point of the map's space: a smooth mean of 3x3 depth tests.
float light_in_shadow_map(vec3 point) {
    vec2 place = clamp(point.xy, vec2(1.5), vec2(textureSize(key_shadow_map, 0)) - 1.5);
    vec2 past = fract(place);
    vec2 before = 1.0 - past;
    vec2 weights[3] = vec2[](0.5 * before * before, before * past + 0.5, 0.5 * past * past);
    float shadow = 0.0;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++) {
            float depth = texelFetch(key_shadow_map, ivec2(place) + ivec2(column, row) - 1, 0).r;
            shadow += float(point.z > depth) * weights[column].x * weights[row].y;
        }
    }
    return max(1.0 - shadow, 0.0);
}

// The share of the key light that reaches a point. `face_normal` is the unit normal of its triangle.
float unshadowed_share(vec3 position, vec3 face_normal, vec3 to_light) {
    const float FILTER_REACH = 2.2;
    const float LEAST_LIFT = 0.25;
    const float LONGEST_FACET = 0.15;
    float cosine = dot(face_normal, to_light);
    float sine = sqrt(max(1.0 - cosine * cosine, 0.0));
    float lift = (sine * FILTER_REACH + LEAST_LIFT + shadow_slack) * shadow_texel + max(-cosine, 0.0) * LONGEST_FACET;
    return light_in_shadow_map((shadow_map_from_view * vec4(position + lift * face_normal, 1.0)).xyz);
}

#endif
