//! The part of a mesh that lies behind a plane, with its materials and its vertices' attributes.

use std::collections::HashMap;

use crate::Mesh;
use crate::mesh::VertexExtras;

/// The part of a mesh at which `heights`, one for each vertex, are negative. It is `None` if there is none.
pub fn clipped(mesh: &Mesh, heights: &[f64]) -> Option<Mesh> {
    let mut part = Mesh {
        name: mesh.name.clone(),
        origin: mesh.origin,
        positions: mesh.positions.clone(),
        normals: mesh.normals.clone(),
        missing_normals: mesh.missing_normals,
        uvs: mesh.uvs.clone(),
        colors: mesh.colors.clone(),
        extras: mesh.extras.clone(),
        mixing: mesh.mixing,
        materials: mesh.materials.clone(),
        ..Mesh::default()
    };
    let is_kept = |vertex: u32| heights[vertex as usize] < 0.0;
    let mut on_edges: HashMap<[u32; 2], u32> = HashMap::new();
    for (triangles, material) in mesh.parts() {
        let first_triangle = part.triangles.len();
        for &[a, b, c] in &mesh.triangles[triangles.start as usize..triangles.end as usize] {
            let mut ring = [0; 4];
            let mut count = 0;
            for [from, to] in [[a, b], [b, c], [c, a]] {
                if is_kept(from) {
                    ring[count] = from;
                    count += 1;
                }
                if is_kept(from) != is_kept(to) {
                    let ends = if is_kept(from) {
                        [from, to]
                    } else {
                        [to, from]
                    };
                    let [low, high] = ends.map(|end| heights[end as usize]);
                    ring[count] = *on_edges.entry(ends).or_insert_with(|| {
                        add_between(&mut part, ends, (low / (low - high)) as f32)
                    });
                    count += 1;
                }
            }
            part.triangles
                .extend((2..count).map(|corner| [ring[0], ring[corner - 1], ring[corner]]));
        }
        if part.triangles.len() > first_triangle {
            part.use_material(first_triangle, material);
        }
    }
    (!part.triangles.is_empty()).then(|| part.with_bounds())
}

/// Adds a vertex at a share of the way between two others, and returns its index.
fn add_between(mesh: &mut Mesh, ends: [u32; 2], share: f32) -> u32 {
    fn push<T: Copy>(values: &mut Vec<T>, [from, to]: [u32; 2], blend: impl Fn(T, T) -> T) {
        if !values.is_empty() {
            values.push(blend(values[from as usize], values[to as usize]));
        }
    }
    // This form keeps a coordinate that both ends share exactly as it is.
    push(&mut mesh.positions, ends, |from, to| {
        from + share * (to - from)
    });
    push(&mut mesh.normals, ends, |from, to| from.lerp(to, share));
    push(&mut mesh.uvs, ends, |from, to| from.lerp(to, share));
    push(&mut mesh.colors, ends, |from, to| from.lerp(to, share));
    push(&mut mesh.extras, ends, |from, to| VertexExtras {
        second_uv: from.second_uv.lerp(to.second_uv, share),
        alpha: from.alpha + share * (to.alpha - from.alpha),
    });
    mesh.positions.len() as u32 - 1
}
