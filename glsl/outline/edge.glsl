// The record of an edge, and the rule that says which edges are lines. src/outline/lines/edges.rs
// is the same on the CPU.

#include "common/transform.glsl"
#include "common/triangle.glsl"
#include "common/vertices.glsl"

// Four vertex indices for each edge: its two ends, and the far corners of two of its faces. The top two bits of the
// last index hold the edge's view-independent kind.
uniform usamplerBuffer edges;

const uint BOUNDARY = 1u;
const uint JUNCTION = 2u;
const uint SILHOUETTE = 4u;
const uint CREASE = 8u;
const uint MATERIAL_BORDER = 16u;

// A face counts as edge-on if the volume that two of its sides span with the vector to the eye is at most this fraction
// of the product of their lengths. Where multiply and add are fused, rounding leaves up to that much of a true zero.
const float EDGE_ON = 3e-7;

struct Edge {
    // The edge's ends in local space.
    vec3 ends[2];
    uint fixed_kind;
    // The remaining fields are in view space. The normals are consistently wound, and zero for a face without area.
    vec3 normals[2];
    vec3 to_second_apex;
    // The dot product of each face's normal with the vector to the eye, or exactly 0 if the face is edge-on.
    vec2 facings;
};

#ifdef INSTANCING
// The number of edges in one instance. Indices run through all of a draw's instances, one after another.
uniform uint edges_an_instance;
#endif

// The dot product of a face's unit normal with the vector to the eye. `first` and `second` are two of the face's sides.
float facing_of(vec3 normal, vec3 first, vec3 second, vec3 to_eye) {
    float facing = dot(normal, to_eye);
    float sine = length(cross(direction_of(first), direction_of(second)));
    return abs(facing) * sine <= EDGE_ON * length(to_eye) ? 0.0 : facing;
}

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
    vec3 to_first_apex = linear * (vertex_position(record.z) - edge.ends[0]);
    edge.to_second_apex = linear * (vertex_position(record.w & 0x3FFFFFFFu) - edge.ends[0]);
    edge.normals[0] = triangle_normal(along, to_first_apex);
    edge.normals[1] = triangle_normal(edge.to_second_apex, along);

    // The vector to the eye, scaled so that its component along the view direction has length 1.
    vec3 start = view_position(edge.ends[0]);
    vec3 to_eye = eye.w == 1.0 ? -start / max(abs(start.z), 1e-9) : eye.xyz;
    edge.facings.x = facing_of(edge.normals[0], along, to_first_apex, to_eye);
    edge.facings.y = facing_of(edge.normals[1], along, edge.to_second_apex, to_eye);
    return edge;
}

bool has_two_faces(Edge edge) {
    return edge.fixed_kind != BOUNDARY && edge.normals[0] != vec3(0.0) && edge.normals[1] != vec3(0.0);
}

// A face that is edge-on makes a silhouette with both a front face and a back face.
bool is_silhouette(Edge edge) {
    return has_two_faces(edge) && sign(edge.facings.x) != sign(edge.facings.y);
}

uint kinds_of(Edge edge, float least_smooth_cosine) {
    bool is_crease = has_two_faces(edge) && dot(edge.normals[0], edge.normals[1]) < least_smooth_cosine;
    return edge.fixed_kind | (is_silhouette(edge) ? SILHOUETTE : 0u) | (is_crease ? CREASE : 0u);
}

// An edge lies in a valley if both its faces are nearer than it is. Returns how much nearer they can be at the
// neighbouring pixels, in pixel widths, or 0 if there is no valley.
float valley_depth_of(Edge edge) {
    bool is_valley = !is_silhouette(edge) && dot(edge.normals[0], edge.to_second_apex) * edge.facings.x > 0.0;
    vec2 slopes = vec2(length(edge.normals[0].xy), length(edge.normals[1].xy)) / max(abs(edge.facings), 1e-6);
    return is_valley ? 1.5 * min(slopes.x, slopes.y) : 0.0;
}
