#version 400 core
// A model that is subdivided and displaced. This stage passes the corners on; tessellation.tese projects them.

in vec3 aPos;
in vec3 aNormal;

out Corner {
    vec3 position;
    vec3 normal;
} corner;

void main() {
    corner.position = aPos;
    corner.normal = aNormal;
}
