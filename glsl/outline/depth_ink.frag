#version 450 core
// The last pass of the `depth` method. It combines the row distances down each column into the Euclidean distance to
// the nearest depth jump, and draws the pixels within half a line's width of one.

uniform sampler2D row_distances;
uniform float half_width;
uniform vec4 line_color;

out vec4 color;

void main() {
    int reach = int(half_width);
    float nearest = 255.0;
    for (int offset = -reach; offset <= reach; offset++) {
        ivec2 pixel = clamp(ivec2(gl_FragCoord.xy) + ivec2(0, offset), ivec2(0), textureSize(row_distances, 0) - 1);
        nearest = min(nearest, length(vec2(255.0 * texelFetch(row_distances, pixel, 0).r, offset)));
    }
    // The marked pixels' centres are already half a pixel from the jump.
    color = line_color * clamp(half_width - nearest, 0.0, 1.0);
}
