// A patch of a Catmull-Clark surface: its control points, and the tables of its sides
// (src/tessellate/subdivision/patches/).

// One of the sixteen control points, in local space. They come in four rows, from (u, v) = (0, 0) on.
struct ControlPoint {
    vec3 position;
    // Only an irregular patch has normals. Each of its points is a copy of the nearest corner's limit point.
    vec3 normal;
    vec2 uv;
    vec3 color;
    // The second texture coordinates, and the alpha.
    vec3 extras;
};

// Three texels for each patch. The first has the curve of each side, counter-clockwise from v = 0. If a side borders on
// two smaller patches, that is the curve of its first half, and the second texel has the other half's. The third has
// the colour of the patch's kind, and whether it is irregular.
uniform usamplerBuffer patch_table;
// Four texels for each curve: its Bezier points. The first one's w is the curve's share of an edge of the cage, and the
// second one's the most segments that it may get.
uniform samplerBuffer curve_table;

const uint NO_CURVE = 0xFFFFFFFFu;

uvec4 curves_of(int patch_number, int which_half) {
    return texelFetch(patch_table, 3 * patch_number + which_half);
}

vec4 kind_of(int patch_number) {
    return uintBitsToFloat(texelFetch(patch_table, 3 * patch_number + 2));
}

// The lowest bit of a side's curve says that the side runs against it.
bool is_reversed(uint curve) {
    return (curve & 1u) == 1u;
}

vec4 bezier_point(uint curve, int index) {
    return texelFetch(curve_table, 4 * int(curve >> 1) + index);
}
