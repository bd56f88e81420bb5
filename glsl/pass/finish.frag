#version 450 core
// Turns the last pass's result into the picture: from the top row down, and with premultiplied alpha.

uniform sampler2D result;
uniform bool is_see_through;

out vec4 color;

void main() {
    ivec2 pixel = ivec2(gl_FragCoord.x, float(textureSize(result, 0).y) - gl_FragCoord.y);
    vec4 straight = clamp(texelFetch(result, pixel, 0), 0.0, 1.0);
    color = vec4(straight.rgb, 1.0) * (is_see_through ? straight.a : 1.0);
}
