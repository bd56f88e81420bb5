// Vertex shader code that places a screen-space quad around a line, with room for its round caps.

#include "common/clip.glsl"
#include "common/transform.glsl"

// The line's width: in pixels if width_is_in_pixels, and otherwise in view space.
uniform float width;
uniform bool width_is_in_pixels;
uniform float most_pixels;

// The values at the two ends of the line's spine. Positions, depths and widths are linear in screen space.
out Line {
    flat vec4 pixels;
    flat vec2 depths;
    flat vec2 widths;
    flat float valley_depth;
} line;

// Clips a line in clip space, and returns whether any of it is left. This comes before the division by w, so an end
// behind the eye does no harm.
bool clip(inout vec4 start, inout vec4 end) {
    vec2 kept = vec2(0.0, 1.0);
    vec2 margin = 1.0 + (most_pixels + 4.0) / picture_size;
    keep_positive(kept, start.z, end.z);
    keep_positive(kept, start.w - start.z, end.w - end.z);
    for (int axis = 0; axis < 2; axis++) {
        keep_positive(kept, margin[axis] * start.w - start[axis], margin[axis] * end.w - end[axis]);
        keep_positive(kept, margin[axis] * start.w + start[axis], margin[axis] * end.w + end[axis]);
    }
    vec4 first = mix(start, end, kept.x);
    end = mix(start, end, kept.y);
    start = first;
    return kept.x <= kept.y && start.w > 0.0 && end.w > 0.0;
}

// Places one of the six vertices of a line's quad. The ends are in local space.
void place_quad(vec3 ends[2], float valley_depth) {
    vec4 start = clip_from_local * vec4(ends[0], 1.0);
    vec4 end = clip_from_local * vec4(ends[1], 1.0);
    bool is_in_view = clip(start, end);
    if (!is_in_view) {
        start = end = vec4(0.0, 0.0, 0.0, 1.0);
    }
    vec2 w = vec2(start.w, end.w);
    line.pixels = vec4(pixel_of(start), pixel_of(end));
    line.depths = vec2(start.z, end.z) / w;
    line.widths = width_is_in_pixels ? vec2(width) : min(width * pixels_per_unit / w, most_pixels);
    line.valley_depth = valley_depth;

    // Corners 0 1 2 and 2 1 3: bit 1 picks the end, and bit 0 the side.
    int corner = 0xDA4 >> 2 * (gl_VertexID % 6) & 3;
    vec2 run = line.pixels.zw - line.pixels.xy;
    vec2 along = dot(run, run) > 1e-8 ? normalize(run) : vec2(1.0, 0.0);
    vec2 outward = (corner >= 2 ? along : -along) + vec2(-along.y, along.x) * float(2 * (corner & 1) - 1);
    float reach = is_in_view ? 0.5 * max(line.widths.x, line.widths.y) + 0.5 : 0.0;
    gl_Position = clip_of_pixel((corner >= 2 ? line.pixels.zw : line.pixels.xy) + reach * outward);
}
