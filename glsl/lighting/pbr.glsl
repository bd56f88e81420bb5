// glTF's metallic-roughness model (glTF 2.0, appendix B), in linear light. src/scene/lighting/pbr.rs has the same
// formulas, with their sources.

#include "common/lighting.glsl"
#include "common/paint.glsl"
#include "common/srgb.glsl"
#include "common/surface_point.glsl"
#include "common/transform.glsl"
#include "lighting/environment.glsl"
#include "lighting/finish.glsl"
#include "lighting/incoming.glsl"

// The parameters of the model at a point.
struct Brdf {
    vec3 diffuse;
    // The share of the light that is mirrored head-on, and at a grazing angle.
    vec3 head_on;
    vec3 grazing;
    float roughness;
    vec3 normal;
    vec3 to_eye;
    float facing_eye;
};

// One direction's part of Smith's shadowing and masking, divided by twice its cosine.
float smith_visibility(float alpha_squared, float cosine) {
    return 1.0 / (cosine + sqrt(alpha_squared + (1.0 - alpha_squared) * cosine * cosine));
}

// Pi times the BRDF, times the cosine of the light's angle.
vec3 reflected_key_light(Brdf brdf, vec3 to_light) {
    const float LEAST_ROUGHNESS = 0.04;
    float alpha_squared = pow(max(brdf.roughness, LEAST_ROUGHNESS), 4.0);
    vec3 halfway = direction_of(to_light + brdf.to_eye);
    float facing_light = max(dot(brdf.normal, to_light), 0.0);

    // The GGX distribution of the microfacets' normals.
    vec3 tilt = cross(brdf.normal, halfway);
    float spread = dot(tilt, tilt) * (1.0 - alpha_squared) + alpha_squared;
    float distribution = alpha_squared / (spread * spread);

    float visibility = smith_visibility(alpha_squared, facing_light) * smith_visibility(alpha_squared, brdf.facing_eye);
    vec3 fresnel = mix(brdf.head_on, brdf.grazing, pow(clamp(1.0 - dot(halfway, brdf.to_eye), 1e-6, 1.0), 5.0));
    return ((1.0 - fresnel) * brdf.diffuse + fresnel * distribution * visibility) * facing_light;
}

// The environment's light: what the microfacets mirror once, what they mirror repeatedly, and what the base scatters.
vec3 reflected_environment(Brdf brdf) {
    vec2 shares = mirrored_shares(brdf.facing_eye, brdf.roughness);
    vec3 once = brdf.head_on * shares.x + brdf.grazing * shares.y;
    vec3 kept = mix(brdf.head_on, brdf.grazing, 1.0 / 21.0) * (1.0 - shares.x - shares.y);
    vec3 repeatedly = once * kept / (1.0 - kept);
    vec3 scattered = repeatedly + brdf.diffuse * (1.0 - once - repeatedly);

    // A rough surface's lobe leans from the mirror's direction towards the normal.
    vec3 lobe = mix(reflect(-brdf.to_eye, brdf.normal), brdf.normal, brdf.roughness * brdf.roughness);
    return once * blurred_environment(lobe, brdf.roughness) + scattered * diffuse_environment(brdf.normal);
}

// Khronos's PBR Neutral tone mapping.
vec3 neutral_tone(vec3 radiance) {
    const float KNEE = 0.76;
    const float ROOM = 1.0 - KNEE;
    const float DESATURATION = 0.15;
    float least = min(min(radiance.r, radiance.g), min(radiance.b, 0.08));
    vec3 color = radiance - (least - 6.25 * least * least);
    float peak = max(max(color.r, color.g), max(color.b, KNEE));
    float new_peak = 1.0 - ROOM * ROOM / (peak + ROOM - KNEE);
    float whiteness = 1.0 - 1.0 / (DESATURATION * (peak - new_peak) + 1.0);
    return mix(color * new_peak / peak, vec3(new_peak), whiteness);
}

// The colour of a point with this base colour and shading normal. Both colours are sRGB.
vec3 pbr_of_point(SurfacePoint point, vec3 color, vec3 normal) {
    vec3 base = srgb_to_linear(color);
    float metallic = metallic_of_point(point);
    // No real dielectric is under 2%, so less than that is taken to mean that the surface has no shine.
    float shine = min(50.0 * max(finish_reflectance.r, max(finish_reflectance.g, finish_reflectance.b)), 1.0);
    vec3 to_eye = direction_to_eye(point.position);
    Brdf brdf = Brdf(base * (1.0 - metallic), mix(finish_reflectance, base, metallic), vec3(mix(shine, 1.0, metallic)),
        roughness_of_point(point), normal, to_eye, clamp(dot(normal, to_eye), 1e-4, 1.0));

    IncomingLight light = incoming_light(point.position);
    vec3 radiance = reflected_key_light(brdf, light_direction) * light.key;
    if (has_environment) {
        radiance += reflected_environment(brdf) * light.exposure * exposure_of_point(point);
    }
    radiance += srgb_to_linear(with_emission(vec3(0.0), uv_of_point(point, emission_map_is_on_second_uv)));
    return material_is_unlit ? color : srgb_from_linear(neutral_tone(radiance));
}
