#version 330 core
// A lit model. Rastrum fills these attributes and uniforms by their names, with the file's own coordinates.

in vec3 aPos;
in vec3 aNormal;
in vec2 aTexCoords;

uniform mat4 model;
uniform mat4 view;
uniform mat4 projection;
uniform mat3 normalMatrix;

out vec3 world_position;
out vec3 world_normal;
out vec2 uv;

void main() {
    world_position = vec3(model * vec4(aPos, 1.0));
    world_normal = normalMatrix * aNormal;
    uv = aTexCoords;
    gl_Position = projection * view * vec4(world_position, 1.0);
}
