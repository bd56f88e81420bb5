#version 330 core
// Blinn-Phong lighting, in world space.

in vec3 world_position;
in vec3 world_normal;
in vec2 uv;

// These are filled by their names. The texture is the material's, or else its plain colour.
uniform vec3 lightPos;
uniform vec3 viewPos;
uniform sampler2D texture_diffuse1;

// Any other uniform gets a control in the window, and can be set with --uniform gloss=0.8.
uniform float gloss = 0.3;

out vec4 color;

void main() {
    vec3 normal = normalize(gl_FrontFacing ? world_normal : -world_normal);
    vec3 to_light = normalize(lightPos - world_position);
    vec3 halfway = normalize(to_light + normalize(viewPos - world_position));
    float diffuse = max(dot(normal, to_light), 0.0);
    float highlight = pow(max(dot(normal, halfway), 0.0), 80.0);
    color = vec4(texture(texture_diffuse1, uv).rgb * (0.25 + 0.75 * diffuse) + gloss * highlight, 1.0);
}
