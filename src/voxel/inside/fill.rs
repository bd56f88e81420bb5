//! Solid voxelization: finding the cells whose centres are inside the mesh. Where the mesh has holes, a centre is
//! inside if the size of its generalized winding number exceeds a half. Otherwise that number is whole, and rays count
//! it.

use glam::{DVec3, UVec3};
use rayon::prelude::*;

use super::crossings::Rays;
use super::membranes::membrane_crossings;
use super::rim_tree::RimTree;
use super::vote::Voters;
use crate::base::progress::Progress;
use crate::mesh::topology::Analysis;
use crate::scene::solids::Solids;
use crate::voxel::grid::Grid;
use crate::voxel::layout::GridLayout;
use crate::voxel::warnings;
use crate::{Repair, Result, Scene};

/// An open mesh is moved by this much, in cells, so that no ray meets a rim exactly. The crossings and the rim term
/// might put such a ray on different sides of it.
pub const NUDGE: DVec3 = DVec3::new(-0.618_034e-7, -1.732_051e-7, 0.0);

/// Fills the cells whose centres are inside the scene. `grid` must be empty.
pub fn fill_inside(scene: &Scene, grid: &mut Grid, progress: &Progress) -> Result<()> {
    let inside = Inside::new(scene, grid.layout, grid.made_with.repair, progress)?;
    progress.begin("filling", grid.dims().x as usize);
    inside.fill(0, &mut grid.words, progress)?;
    grid.warning_of_inside = inside.warning;
    Ok(())
}

/// Where the rays along z are inside. `faces` and `rims` lie in the grid, with the cells' centres at integer
/// coordinates, and no ray may meet a rim exactly.
pub fn rays_along_z<Faces: ParallelIterator<Item = [DVec3; 3]>>(
    faces: impl Fn() -> Faces,
    rims: Option<&RimTree>,
    dims: UVec3,
    progress: &Progress,
) -> Result<Rays> {
    match rims {
        Some(rims) => Rays::cast_with(
            faces,
            dims,
            &membrane_crossings(rims, dims, progress)?,
            progress,
        ),
        None => Rays::cast_closed(faces, dims, progress),
    }
}

/// Where a grid's rows of centres enter and leave the solids. Its memory grows with the surface's area, not with the
/// grid's volume.
pub struct Inside {
    layout: GridLayout,
    method: Method,
    /// The warning that the mesh is not closed.
    pub warning: Option<String>,
}

enum Method {
    Vote(Box<Voters>),
    /// The rays along z, which cross the holes' membranes as well as the mesh.
    WindingNumber(Rays),
}

impl Inside {
    pub fn new(
        scene: &Scene,
        layout: GridLayout,
        repair: Repair,
        progress: &Progress,
    ) -> Result<Self> {
        scene.analyse_with_progress(repair, Analysis::Enclosure, progress)?;
        let solids = Solids::new(scene, repair);
        let rims = solids.rims();
        let rim_edges: usize = rims.iter().map(Vec::len).sum();
        // Subtracting a half puts the cells' centres at integer coordinates.
        let in_cells = |point: DVec3| layout.in_cells(point) - 0.5 + NUDGE;
        let method = if let Some(rims) = RimTree::placed(rims, in_cells) {
            let faces = || solids.faces().map(|face| face.corners.map(in_cells));
            Method::WindingNumber(rays_along_z(faces, Some(&rims), layout.dims, progress)?)
        } else {
            Method::Vote(Box::new(Voters::new(&solids, layout, progress)?))
        };
        Ok(Self {
            layout,
            method,
            warning: warnings::of_open_surface(scene.open_edges(repair), rim_edges),
        })
    }

    /// Sets the bits of the inside cells in `words`, which holds whole, empty slices of a grid from x = `first_x` on.
    /// Each slice is one step of `progress`.
    pub fn fill(&self, first_x: usize, words: &mut [u64], progress: &Progress) -> Result<()> {
        let rays = match &self.method {
            Method::Vote(voters) => return voters.fill(first_x, words, progress),
            Method::WindingNumber(rays) => rays,
        };
        let slices = words
            .par_chunks_mut(self.layout.words_a_slice())
            .enumerate();
        slices.try_for_each(|(index, slice)| {
            rays.fill_slice(first_x + index, slice, self.layout.words_a_row());
            progress.step()
        })
    }
}
