#version 400 core
// Places each new vertex. With `layout(quads) in`, Rastrum would send patches of four corners.

layout(triangles, equal_spacing, ccw) in;

in Corner {
    vec3 position;
    vec3 normal;
} corner[];

// These are filled by their names. modelSize is the longest side of the model's box, and time counts seconds.
uniform mat4 modelView;
uniform mat4 projection;
uniform float modelSize;
uniform float time;

// The height of the ripples, as a fraction of the model's size.
uniform float amplitude = 0.006;

out vec3 view_position;

void main() {
    vec3 w = gl_TessCoord;
    vec3 position = w.x * corner[0].position + w.y * corner[1].position + w.z * corner[2].position;
    vec3 normal = normalize(w.x * corner[0].normal + w.y * corner[1].normal + w.z * corner[2].normal);
    position += amplitude * modelSize * sin(120.0 * position.y / modelSize + 3.0 * time) * normal;
    view_position = vec3(modelView * vec4(position, 1.0));
    gl_Position = projection * vec4(view_position, 1.0);
}
