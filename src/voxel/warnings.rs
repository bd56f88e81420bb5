//! What is doubtful about a grid or a distance field of a scene.

use crate::Scene;

/// The warning for a result that depends on the inside of a mesh that is not closed. A two-sided bowl has no open edge,
/// but the solid that it stands for has a rim.
pub fn of_open_surface(open_edges: usize, rim_edges: usize) -> Option<String> {
    let count = if open_edges > 0 {
        open_edges
    } else {
        rim_edges
    };
    (count > 0).then(|| {
        format!("the mesh is not closed: it has {count} open edges, so its winding number decided what is inside")
    })
}

/// The warning for distances to a mesh whose textures cut holes in it.
pub fn of_cut_outs(scene: &Scene) -> Option<String> {
    for instance in scene.instances() {
        for (_, material) in scene.mesh_of(instance).parts() {
            let paint = scene.paint(instance, material);
            if paint.may_have_holes() && !paint.is_absent() {
                return Some("distances are measured to whole triangles, as if their textures had no cut-outs".into());
            }
        }
    }
    None
}
