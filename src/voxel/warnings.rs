//! What is doubtful about a grid or a distance field of a scene.

use crate::{Repair, Scene};

/// The warning for a result that depends on the inside of a mesh that is not closed.
pub fn of_open_surface(scene: &Scene, repair: Repair) -> Option<String> {
    let open = scene.open_edges(repair);
    (open > 0).then(|| {
        format!("the mesh is not closed: it has {open} open edges, so its inside was decided by a vote of three axes")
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
