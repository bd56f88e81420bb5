// How the material of the mesh part that is being drawn reflects light (`Finish` in src/mesh/material.rs).

#include "common/paint.glsl"
#include "common/surface_point.glsl"

uniform float finish_metallic;
uniform float finish_roughness;
// The share of head-on light that a dielectric mirrors.
uniform vec3 finish_reflectance;
uniform float finish_occlusion_strength;

struct FinishMapping {
    bool is_used;
    bool is_on_second_uv;
    mat3 map_from_uv;
};

uniform FinishMapping metallic_mapping;
uniform FinishMapping roughness_mapping;
uniform FinishMapping occlusion_mapping;
uniform sampler2D metallic_texture;
uniform sampler2D roughness_texture;
uniform sampler2D occlusion_texture;

vec3 finish_texel(sampler2D map, FinishMapping mapping, SurfacePoint point) {
    if (!mapping.is_used) {
        return vec3(1.0);
    }
    vec2 uv = uv_of_point(point, mapping.is_on_second_uv);
    return texture(map, from_top_left(place_in_map(mapping.map_from_uv, uv))).rgb;
}

float metallic_of_point(SurfacePoint point) {
    return finish_metallic * finish_texel(metallic_texture, metallic_mapping, point).b;
}

float roughness_of_point(SurfacePoint point) {
    return finish_roughness * finish_texel(roughness_texture, roughness_mapping, point).g;
}

// The share of the surrounding light that the occlusion map lets reach the point.
float exposure_of_point(SurfacePoint point) {
    return mix(1.0, finish_texel(occlusion_texture, occlusion_mapping, point).r, finish_occlusion_strength);
}
