// In a scene with many instances, those of a mesh are drawn together. Their matrices then come from a table
// (src/gpu/scene/instances.rs), and the macros below stand in for the uniforms of the same names.
//
// The program defines INSTANCING only while none of its other files is edited, so you can ignore all of this.

// The instance's index within the current draw. Every stage but the fragment shader has to set it before it uses the
// macros below.
#if defined(FRAGMENT_STAGE)
flat in int instance;
#elif defined(VERTEX_STAGE) || defined(GEOMETRY_STAGE)
flat out int instance;
#else
int instance;
#endif

uniform int first_instance;
uniform usamplerBuffer placements;
// The same table for the view that picks silhouettes and tessellation levels, which may be a frozen camera's.
uniform usamplerBuffer judged_placements;

const int TEXELS_A_ROW = 13;

uvec4 word_of(usamplerBuffer table, int column) {
    return texelFetch(table, TEXELS_A_ROW * (first_instance + instance) + column);
}

vec4 vector_of(usamplerBuffer table, int column) {
    return uintBitsToFloat(word_of(table, column));
}

mat4 matrix_of(usamplerBuffer table, int column) {
    return mat4(vector_of(table, column), vector_of(table, column + 1), vector_of(table, column + 2),
        vector_of(table, column + 3));
}

#define clip_from_local matrix_of(placements, 0)
#define view_from_local matrix_of(placements, 4)
#define view_from_local_normal mat3(matrix_of(placements, 8))
#define instance_color vector_of(placements, 11)
#define first_triangle_of_mesh word_of(placements, 12).x

#define judged_clip_from_local matrix_of(judged_placements, 0)
#define judged_from_local matrix_of(judged_placements, 4)
#define judged_from_local_normal mat3(matrix_of(judged_placements, 8))
