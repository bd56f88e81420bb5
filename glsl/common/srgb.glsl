// Conversion between linear light and the sRGB encoding that pictures hold, as in src/picture/srgb.rs.

vec3 srgb_from_linear(vec3 light) {
    vec3 curved = 1.055 * pow(max(light, 0.0031308), vec3(1.0 / 2.4)) - 0.055;
    return mix(curved, 12.92 * light, lessThanEqual(light, vec3(0.0031308)));
}

vec3 srgb_to_linear(vec3 levels) {
    vec3 curved = pow((max(levels, 0.04045) + 0.055) / 1.055, vec3(2.4));
    return mix(curved, levels / 12.92, lessThanEqual(levels, vec3(0.04045)));
}
