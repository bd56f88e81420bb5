#version 330 core
// A pass runs once for each pixel of the finished picture. This one inks the jumps in depth, with Sobel's operator.

// The pixel's place, from (0, 0) at the bottom left to (1, 1) at the top right.
in vec2 uv;

// The picture so far. There are also normal_buffer, distance_buffer and id_buffer, and `uniform float time`.
uniform sampler2D color_buffer;
// 0 in front of the model, and 1 behind it.
uniform sampler2D depth_buffer;
uniform vec2 resolution;

// Any other uniform gets a control in the window, and can be set with --uniform least_jump=0.02.
uniform float least_jump = 0.08;
uniform vec3 ink = vec3(0.1, 0.4, 1.0);

out vec4 color;

void main() {
    vec2 gradient = vec2(0.0);
    for (int y = -1; y <= 1; y++) {
        for (int x = -1; x <= 1; x++) {
            float depth = texture(depth_buffer, uv + vec2(x, y) / resolution).r;
            gradient += depth * vec2(x * (2 - abs(y)), y * (2 - abs(x)));
        }
    }
    float edge = smoothstep(least_jump, 2.0 * least_jump, length(gradient));
    color = mix(texture(color_buffer, uv), vec4(ink, 1.0), edge);
}
