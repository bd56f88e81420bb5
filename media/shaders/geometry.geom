#version 330 core
// Passes each triangle on, and adds a line along its normal. A geometry shader makes only one kind of primitive, so the
// line is a thin strip. With `layout(triangles_adjacency) in`, Rastrum would send each triangle's neighbours too.

layout(triangles) in;
layout(triangle_strip, max_vertices = 7) out;

in vec3 view_normal[];

// These are filled by their names. modelSize is the longest side of the model's box.
uniform mat4 projection;
uniform vec2 resolution;
uniform float modelSize;

// The lines' length, as a fraction of the model's size.
uniform float line_length = 0.03;

out vec3 shade;

void emit(vec4 clip, vec3 color) {
    gl_Position = clip;
    shade = color;
    EmitVertex();
}

void main() {
    vec3 middle = vec3(0.0);
    vec3 normal = vec3(0.0);
    for (int i = 0; i < 3; i++) {
        emit(projection * gl_in[i].gl_Position, vec3(0.25 + 0.6 * abs(view_normal[i].z)));
        middle += gl_in[i].gl_Position.xyz / 3.0;
        normal += view_normal[i];
    }
    EndPrimitive();

    vec4 foot = projection * vec4(middle, 1.0);
    vec4 tip = projection * vec4(middle + line_length * modelSize * normalize(normal), 1.0);
    vec2 along = normalize((tip.xy / tip.w - foot.xy / foot.w) * resolution);
    // Half a pixel to either side, in clip space.
    vec4 side = vec4(vec2(-along.y, along.x) / resolution, 0.0, 0.0);
    emit(foot - side * foot.w, vec3(0.9, 0.3, 0.0));
    emit(foot + side * foot.w, vec3(0.9, 0.3, 0.0));
    emit(tip - side * tip.w, vec3(1.0, 0.9, 0.2));
    emit(tip + side * tip.w, vec3(1.0, 0.9, 0.2));
    EndPrimitive();
}
