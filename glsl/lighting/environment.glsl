// Lookups in the table that holds the environment: nine blurs of it, as octahedral maps, and the share of the light
// that a rough mirror reflects. src/scene/lighting/environment/atlas.rs makes it.

uniform bool has_environment;
uniform sampler2D environment_atlas;
uniform mat3 atlas_from_view;

// The left column, the top row and the side of each square.
const vec3 ATLAS_SQUARES[10] = vec3[](
    vec3(0.0, 0.0, 512.0), vec3(0.0, 512.0, 129.0), vec3(129.0, 512.0, 65.0), vec3(194.0, 512.0, 33.0),
    vec3(227.0, 512.0, 33.0), vec3(260.0, 512.0, 33.0), vec3(293.0, 512.0, 33.0), vec3(326.0, 512.0, 33.0),
    vec3(359.0, 512.0, 33.0), vec3(392.0, 512.0, 33.0));
const int ROUGHEST_SQUARE = 8;
const int SQUARE_OF_SHARES = 9;

// The value at a place from 0 to 1. It stays a little within the square, so that rounding lets in none of the next.
vec3 in_atlas_square(int index, vec2 place) {
    vec3 square = ATLAS_SQUARES[index];
    vec2 texel = square.xy + clamp(place, 0.001, 0.999) * (square.z - 1.0) + 0.5;
    return textureLod(environment_atlas, texel / vec2(textureSize(environment_atlas, 0)), 0.0).rgb;
}

// The place of a direction in view space in an octahedral map.
vec2 octahedral_place(vec3 in_view) {
    vec3 direction = atlas_from_view * in_view;
    vec3 point = direction / max(abs(direction.x) + abs(direction.y) + abs(direction.z), 1e-20);
    vec2 outwards = mix(vec2(1.0), vec2(-1.0), lessThan(point.xy, vec2(0.0)));
    return 0.5 * (point.xy + outwards * max(-point.z, 0.0)) + 0.5;
}

// The radiance around a direction, as a mirror of this roughness blurs it.
vec3 blurred_environment(vec3 direction, float roughness) {
    vec2 place = octahedral_place(direction);
    float level = clamp(roughness, 0.0, 1.0) * float(ROUGHEST_SQUARE);
    int sharper = min(int(level), ROUGHEST_SQUARE - 1);
    return mix(in_atlas_square(sharper, place), in_atlas_square(sharper + 1, place), level - float(sharper));
}

// What a matte white surface with this normal sends back.
vec3 diffuse_environment(vec3 normal) {
    return in_atlas_square(ROUGHEST_SQUARE, octahedral_place(normal));
}

// The factors of the reflectances head-on and at a grazing angle.
vec2 mirrored_shares(float facing_eye, float roughness) {
    return in_atlas_square(SQUARE_OF_SHARES, vec2(facing_eye, roughness)).xy;
}
