// The light that arrives at a point, and the shadings that multiply sRGB levels by it. src/scene/lighting/ has the same
// on the CPU.
//
// The program defines WITH_LIGHTS, WITH_SHADOWS and WITH_OCCLUSION only for a picture that needs them.

#include "common/lighting.glsl"
#include "common/paint.glsl"
#include "common/surface_point.glsl"
#include "common/transform.glsl"
#include "lighting/occlusion.glsl"
#include "lighting/shadow.glsl"

#ifdef WITH_LIGHTS
// The key light's colour times its strength.
uniform vec3 key_light_color;
// Whether flat shading is lit by the key light, and not from the eye.
uniform bool key_lights_flat_shading;
uniform bool material_is_unlit;
#else
const vec3 key_light_color = vec3(1.0);
const bool key_lights_flat_shading = false;
const bool material_is_unlit = false;
#endif

struct IncomingLight {
    // The key light's colour, darkened by its shadow and by occlusion.
    vec3 key;
    // The factor by which occlusion darkens the surrounding light.
    float exposure;
};

// The unit normal of the triangle that a point lies on, on the viewer's side.
vec3 face_normal_at(vec3 position) {
    vec3 normal = direction_of(cross(direction_of(dFdx(position)), direction_of(dFdy(position))));
    return dot(normal, direction_to_eye(position)) < 0.0 ? -normal : normal;
}

IncomingLight incoming_light(vec3 position) {
    IncomingLight light = IncomingLight(key_light_color, 1.0);
#ifdef WITH_SHADOWS
    light.key *= unshadowed_share(position, face_normal_at(position), light_direction);
#endif
#ifdef WITH_OCCLUSION
    // In linear light, occlusion multiplies the key light once and the surrounding light twice. An sRGB level is about
    // the root of its light.
    float share = unoccluded_share(position, face_normal_at(position));
#ifndef WITH_PBR
    share = sqrt(share);
#endif
    light.key *= share;
    light.exposure = share * share;
#endif
    return light;
}

// Phong's lighting and the emission, for a point with this base colour and shading normal.
vec3 phong_of_point(SurfacePoint point, vec3 color, vec3 normal) {
    vec3 to_eye = direction_to_eye(point.position);
    vec3 lit = phong(color, normal, to_eye);
#ifdef WITH_LIGHTS
    IncomingLight light = incoming_light(point.position);
    vec3 from_around = color * (light_terms.x + light_fill * max(dot(normal, to_eye), 0.0));
    lit = from_around * light.exposure + (lit - from_around) * light.key;
#endif
    return material_is_unlit ? color : with_emission(lit, uv_of_point(point, emission_map_is_on_second_uv));
}

// A colour that has the share `from_key` of the key light, and `ambient` besides.
vec3 banded_color(vec3 position, vec3 color, float ambient, float from_key) {
    IncomingLight light = incoming_light(position);
    return material_is_unlit ? color : color * (ambient * light.exposure + from_key * light.key);
}
