#version 450 core
// The second pass of the `depth` method. It writes the distance in pixels to the nearest jump in the same row, divided
// by 255.

uniform sampler2D jumps;
uniform float half_width;

out vec4 row_distance;

void main() {
    int reach = int(half_width);
    int nearest = 255;
    for (int offset = -reach; offset <= reach; offset++) {
        ivec2 pixel = clamp(ivec2(gl_FragCoord.xy) + ivec2(offset, 0), ivec2(0), textureSize(jumps, 0) - 1);
        if (texelFetch(jumps, pixel, 0).r > 0.5) {
            nearest = min(nearest, abs(offset));
        }
    }
    row_distance = vec4(float(nearest) / 255.0);
}
