// Where each new vertex goes: a subroutine for each --surface. Add one, and it appears in the window.
//
// w holds a vertex's barycentric coordinates. On an edge, one of them is 0 and the other two are the same for both
// patches, though swapped. Each sum below is `precise`, and adds its terms in pairs that may be swapped, so both
// patches get the same bits.

#include "common/transform.glsl"
#include "tessellate/corner.glsl"

in Corner corners[];

// The new vertex, in local space. An export records the first four outputs, and follows gl_Position if that
// lies elsewhere.
out vec3 point_position;
out vec3 point_normal;
out vec2 point_uv;
out vec3 point_color;
out float point_level;
#ifdef PATCH_EXTRAS
out vec3 point_extras;
out vec4 point_tangent;
#endif

#ifdef INSTANCING
in int corner_instance[];
out int point_instance;
#endif

struct Point {
    vec3 position;
    vec3 normal;
};

vec3 blend(vec3 w, vec3 a, vec3 b, vec3 c) {
    precise vec3 sum = w.x * a + w.y * b + w.z * c;
    return sum;
}

vec3 in_triangle(vec3 w) {
    return blend(w, corners[0].position, corners[1].position, corners[2].position);
}

Point on_sphere(vec3 direction) {
    precise vec3 squares = direction * direction;
    precise vec3 position = direction / sqrt(squares.x + squares.y + squares.z);
    return Point(position, position);
}

// The point of an octant at these angles, in radians. The second corner is the pole, and longitude runs from the third
// corner to the first.
Point at_angles(float longitude, float latitude) {
    return on_sphere(in_triangle(vec3(cos(latitude) * sin(longitude), sin(latitude), cos(latitude) * cos(longitude))));
}

// The offset of `to` from the tangent plane that passes through `from` with this normal.
vec3 rise(vec3 from, vec3 to, vec3 normal) {
    precise vec3 terms = (to - from) * normal;
    precise vec3 offset = (terms.x + terms.y + terms.z) * normal;
    return offset;
}

// The weighted sum of rise() at the two ends of the edge from a corner to the next.
vec3 bend(Corner from, Corner to, float at_from, float at_to) {
    precise vec3 sum = at_from * rise(from.position, to.position, from.next_edge_normal)
        + at_to * rise(to.position, from.position, to.previous_edge_normal);
    return sum;
}

// The normal halfway along an edge: the mean normal, mirrored in the plane perpendicular to the edge, so that
// inflections show.
vec3 middle_normal(Corner from, Corner to) {
    precise vec3 mirrored = reflect(from.normal + to.normal, direction_of(to.position - from.position));
    return direction_of(mirrored);
}

subroutine Point Surface(vec3 w);
subroutine uniform Surface evaluate;

subroutine(Surface) Point evaluate_flat(vec3 w) {
    vec3 a = corners[0].position;
    return Point(in_triangle(w), direction_of(cross(corners[1].position - a, corners[2].position - a)));
}

subroutine(Surface) Point evaluate_normalized(vec3 w) {
    return on_sphere(in_triangle(w));
}

// The report's third pass. The argument of asin passes 1 well before the far edge, and all that is left of each row
// then piles up on that edge.
subroutine(Surface) Point evaluate_angles(vec3 w) {
    float latitude = atan(w.y, max(1.0 - w.y, 1e-4));
    return at_angles(asin(min(w.x / max(1.0 - sin(latitude), 1e-9), 1.0)), latitude);
}

// Longitude comes from the position within the row, as latitude does from the row. On the patch's edges this equals
// `normalized`, which is used there: neighbours then meet bit for bit, and the pole needs no angle.
subroutine(Surface) Point evaluate_polar(vec3 w) {
    if (min(w.x, min(w.y, w.z)) == 0.0) {
        return on_sphere(in_triangle(w));
    }
    return at_angles(atan(w.x, w.z), atan(w.y, w.x + w.z));
}

// Vlachos, Peters, Boyd and Mitchell, "Curved PN Triangles", 2001. Their cubic is the flat triangle
// minus the rises of its six edge control points, with a quarter of each at the central control point.
subroutine(Surface) Point evaluate_pn(vec3 w) {
    precise vec3 pairs = w * w.yzx;
    precise vec3 at_from = w + 0.5 * w.zxy;
    precise vec3 at_to = w.yzx + 0.5 * w.zxy;
    precise vec3 position = in_triangle(w) - blend(pairs,
        bend(corners[0], corners[1], at_from.x, at_to.x),
        bend(corners[1], corners[2], at_from.y, at_to.y),
        bend(corners[2], corners[0], at_from.z, at_to.z));
    precise vec3 normal = blend(w * w, corners[0].normal, corners[1].normal, corners[2].normal) + blend(pairs,
        middle_normal(corners[0], corners[1]), middle_normal(corners[1], corners[2]), middle_normal(corners[2], corners[0]));
    return Point(position, direction_of(normal));
}

// Boubekeur and Alexa, "Phong Tessellation", 2008, with their shape factor of 3/4.
subroutine(Surface) Point evaluate_phong(vec3 w) {
    precise vec3 position = in_triangle(w) - blend(w * w.yzx,
        bend(corners[0], corners[1], 0.75, 0.75),
        bend(corners[1], corners[2], 0.75, 0.75),
        bend(corners[2], corners[0], 0.75, 0.75));
    return Point(position, direction_of(blend(w, corners[0].normal, corners[1].normal, corners[2].normal)));
}

void main() {
#ifdef INSTANCING
    instance = corner_instance[0];
    point_instance = instance;
#endif
    vec3 w = gl_TessCoord;
    Point point = evaluate(w);
    point_position = point.position;
    point_normal = point.normal;
    point_uv = blend(w, corners[0].uv.xyy, corners[1].uv.xyy, corners[2].uv.xyy).xy;
    point_color = blend(w, corners[0].color, corners[1].color, corners[2].color);
    point_level = gl_TessLevelInner[0];
#ifdef PATCH_EXTRAS
    point_extras = blend(w, corners[0].extras, corners[1].extras, corners[2].extras);
    point_tangent = mat3x4(corners[0].tangent, corners[1].tangent, corners[2].tangent) * w;
#endif
    precise vec4 clip = clip_from_local * vec4(point.position, 1.0);
    gl_Position = clip;
}
