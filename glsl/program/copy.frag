#version 450 core
// Turns what a user's program has drawn, in OpenGL's own conventions, into a picture in Rastrum's: the top row first,
// and depth reversed. Whatever was drawn is opaque, as it would be in a window.

uniform int samples;
// The first two are read if there is one sample a pixel, and the others if there are more.
uniform sampler2D colors;
uniform sampler2D depths;
uniform sampler2DMS sampled_colors;
uniform sampler2DMS sampled_depths;

uniform vec2 picture_size;
uniform vec4 background;
// Whether passes will read the result. It then needs its depths, and keeps colours outside 0 to 1.
uniform bool has_buffers;

out vec4 color;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.x, picture_size.y - gl_FragCoord.y);
    color = vec4(0.0);
    for (int i = 0; i < samples; i++) {
        vec3 drawn = (samples > 1 ? texelFetch(sampled_colors, pixel, i) : texelFetch(colors, pixel, 0)).rgb;
        float depth = (samples > 1 ? texelFetch(sampled_depths, pixel, i) : texelFetch(depths, pixel, 0)).r;
        vec4 opaque = vec4(has_buffers ? drawn : clamp(drawn, 0.0, 1.0), 1.0);
        color += (depth < 1.0 ? opaque : background) / float(samples);
    }
    gl_FragDepth = has_buffers ? 1.0 - texelFetch(depths, pixel, 0).r : 0.0;
}
