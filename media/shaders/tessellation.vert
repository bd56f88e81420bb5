#version 400 core
// A model that is subdivided and displaced. This stage passes the corners on; tessellation.tese projects them.

in vec3 aPos;
in vec3 aNormal;
in vec2 aTexCoords;

out Corner {
    vec3 position;
    vec3 normal;
    vec2 uv;
} corner;

void main() {
    corner.position = aPos;
    corner.normal = aNormal;
    corner.uv = aTexCoords;
}
