// Phong's model, with a white key light that is fixed to the viewer and a weak one at the eye. The
// CPU renderers have the same formula, and the values, in src/scene/lighting.rs.

uniform vec3 light_direction;
// Ambient, diffuse, specular and shininess.
uniform vec4 light_terms;
uniform float light_fill;

// pow() is undefined for a negative base.
float highlight(vec3 normal, vec3 to_light, vec3 to_eye, float shininess) {
    float alignment = dot(reflect(-to_light, normal), to_eye);
    return alignment > 0.0 && dot(normal, to_light) > 0.0 ? pow(alignment, shininess) : 0.0;
}

// The normal is on the viewer's side of the surface.
vec3 phong(vec3 color, vec3 normal, vec3 to_eye) {
    float facing = max(dot(normal, light_direction), 0.0);
    return color * (light_terms.x + light_terms.y * facing + light_fill * max(dot(normal, to_eye), 0.0))
        + light_terms.z * highlight(normal, light_direction, to_eye, light_terms.w);
}
