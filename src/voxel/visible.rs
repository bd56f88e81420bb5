//! The triangles that distances are measured to.

use crate::base::error::require;
use crate::base::memory;
use crate::{Result, Scene};

/// The indices of a scene's triangles, but for those whose material is fully transparent. It fails unless there is room
/// for `bytes_each` more for each of them.
pub fn triangles(scene: &Scene, bytes_each: usize) -> Result<Vec<u32>> {
    let count = scene.triangle_count() as usize;
    memory::require(
        count as u64 * bytes_each as u64,
        "the triangles that distances are measured from",
    )?;
    let mut seen = memory::try_with_capacity(count, "the numbers of the triangles")?;
    for instance in &scene.instances {
        for (triangles, material) in scene.mesh_of(instance).parts() {
            if !scene.paint(instance, material).is_absent() {
                seen.extend(triangles.map(|triangle| instance.first_triangle + triangle));
            }
        }
    }
    require!(
        !seen.is_empty(),
        "every material is fully transparent, so there is no surface to measure from"
    );
    Ok(seen)
}
