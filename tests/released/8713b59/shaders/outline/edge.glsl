// The record of an edge, and the rule that says which edges are lines. src/outline/lines/edges.rs
// is the same on the CPU.

#include "common/transform.glsl"
#include "common/triangle.glsl"
#include "common/vertices.glsl"

// An edge's two ends and the far corners of two of its faces. The top two bits of the last say what
// the edge is whatever the view.
uniform usamplerBuffer edges;

const uint BOUNDARY = 1u;
const uint JUNCTION = 2u;
const uint SILHOUETTE = 4u;
const uint CREASE = 8u;
const uint MATERIAL_BORDER = 16u;

struct Edge {
    // In local space.
    vec3 ends[2];
    uint fixed_kind;
    // The rest is in view space. The faces' normals are wound alike, and zero if they have no area.
    vec3 normals[2];
    vec3 to_second_apex;
    // How far each face is turned towards the eye.
    vec2 facings;
};

#ifdef INSTANCING
// The edges of a draw's instances are numbered through, one instance after another.
uniform uint edges_an_instance;
#endif

Edge read_edge(uint index) {
#ifdef INSTANCING
    instance = int(index / edges_an_instance);
    index %= edges_an_instance;
#endif
    uvec4 record = texelFetch(edges, int(index));
    Edge edge;
    edge.ends[0] = vertex_position(record.x);
    edge.ends[1] = vertex_position(record.y);
    edge.fixed_kind = (record.w >> 30) == 3u ? MATERIAL_BORDER : record.w >> 30;

    mat3 linear = mat3(view_from_local);
    vec3 along = linear * (edge.ends[1] - edge.ends[0]);
    edge.to_second_apex = linear * (vertex_position(record.w & 0x3FFFFFFFu) - edge.ends[0]);
    edge.normals[0] = triangle_normal(along, linear * (vertex_position(record.z) - edge.ends[0]));
    edge.normals[1] = triangle_normal(edge.to_second_apex, along);

    // To the eye, and 1 long along the direction of view.
    vec3 start = view_position(edge.ends[0]);
    vec3 to_eye = eye.w == 1.0 ? -start / max(abs(start.z), 1e-9) : eye.xyz;
    edge.facings = vec2(dot(edge.normals[0], to_eye), dot(edge.normals[1], to_eye));
    return edge;
}

bool has_two_faces(Edge edge) {
    return edge.fixed_kind != BOUNDARY && edge.normals[0] != vec3(0.0) && edge.normals[1] != vec3(0.0);
}

// A face that is exactly edge-on differs from both a front and a back.
bool is_silhouette(Edge edge) {
    return has_two_faces(edge) && sign(edge.facings.x) != sign(edge.facings.y);
}

uint kinds_of(Edge edge, float least_smooth_cosine) {
    bool is_crease = has_two_faces(edge) && dot(edge.normals[0], edge.normals[1]) < least_smooth_cosine;
    return edge.fixed_kind | (is_silhouette(edge) ? SILHOUETTE : 0u) | (is_crease ? CREASE : 0u);
}

// If both faces are nearer than the edge, by how many pixel widths they can be at the pixels next to it.
float valley_depth_of(Edge edge) {
    bool is_valley = !is_silhouette(edge) && dot(edge.normals[0], edge.to_second_apex) * edge.facings.x > 0.0;
    vec2 slopes = vec2(length(edge.normals[0].xy), length(edge.normals[1].xy)) / max(abs(edge.facings), 1e-6);
    return is_valley ? 1.5 * min(slopes.x, slopes.y) : 0.0;
}
