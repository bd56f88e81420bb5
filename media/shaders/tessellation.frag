#version 400 core
// Lights each small triangle by its own normal, so that the shading follows whatever moved the vertices.

in vec3 view_position;

// This is filled with the material's colour.
uniform vec3 objectColor;

out vec4 color;

void main() {
    vec3 normal = normalize(cross(dFdx(view_position), dFdy(view_position)));
    float diffuse = max(dot(normal, vec3(-0.36, 0.48, 0.8)), 0.0);
    color = vec4(objectColor * (0.2 + 0.8 * diffuse), 1.0);
}
