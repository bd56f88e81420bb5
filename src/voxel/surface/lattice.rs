//! Prepares triangles for exact arithmetic. Their vertices are snapped to a fixed-point *lattice* of 1/256 of a cell,
//! which moves a surface by 0.004 of a cell at most. After that, the CPU and the GPU both decide in integers. Large
//! triangles are first cut into *pieces*, so that 32 bits are enough and no piece takes long.

use glam::{DVec3, IVec3, Vec3};
use rayon::prelude::*;

use super::holes;
use super::polygon::{PIECE_CELLS, clipped, cut_up, fan};
use crate::scene::Instance;
use crate::voxel::layout::GridLayout;
use crate::{Bounds, Scene};

/// The number of fractional bits in a lattice coordinate. It must match `voxel/lattice.glsl`.
pub const CELL_BITS: i32 = 8;
/// The side of a cell, in lattice steps.
pub const CELL: i32 = 1 << CELL_BITS;

#[derive(Clone, Copy)]
pub struct TrianglePiece {
    /// The corners, in lattice steps from the grid's low corner.
    pub corners: [IVec3; 3],
    /// The index of the scene's triangle that this piece was cut from.
    pub triangle: u32,
}

impl TrianglePiece {
    /// The first and the last cell of the piece's bounding box. They may be outside the grid.
    #[inline(always)]
    pub fn cells(&self) -> [IVec3; 2] {
        let [a, b, c] = self.corners;
        [a.min(b).min(c) >> CELL_BITS, a.max(b).max(c) >> CELL_BITS]
    }
}

/// The scene's instances in *rounds*: runs whose pieces are made, used and dropped together. So a mesh that is placed a
/// thousand times is never in memory a thousand times.
pub fn rounds(scene: &Scene) -> Vec<&[Instance]> {
    const TRIANGLES_A_ROUND: u32 = 1 << 20;
    let round_of = |instance: &Instance| instance.first_triangle / TRIANGLES_A_ROUND;
    scene
        .instances
        .chunk_by(|a, b| round_of(a) == round_of(b))
        .collect()
}

/// The triangles of one of the [`rounds`] as snapped pieces, in the batches in which the threads made them.
pub fn pieces(scene: &Scene, round: &[Instance], layout: &GridLayout) -> Vec<Vec<TrianglePiece>> {
    const BATCH: usize = 1 << 12;
    let lattice = Lattice::new(layout);
    let of_instance = |instance: &Instance| {
        let mesh = scene.mesh_of(instance);
        let in_cells = |position: Vec3| {
            layout.in_cells(
                instance
                    .world_from_mesh
                    .transform_point3(mesh.origin + position.as_dvec3()),
            )
        };
        let has_holes = mesh
            .parts()
            .any(|(_, material)| scene.paint(instance, material).may_have_holes());
        let snapped: Vec<IVec3> = mesh
            .positions
            .par_iter()
            .with_min_len(BATCH)
            .map(|&position| lattice.snap(in_cells(position)))
            .collect();
        let batches = mesh
            .triangles
            .par_chunks(BATCH)
            .enumerate()
            .map(|(batch, triangles)| {
                let mut pieces = Vec::with_capacity(triangles.len());
                for (index, &[a, b, c]) in (batch * BATCH..).zip(triangles) {
                    let corners = [
                        snapped[a as usize],
                        snapped[b as usize],
                        snapped[c as usize],
                    ];
                    let piece = TrianglePiece {
                        corners,
                        triangle: instance.first_triangle + index as u32,
                    };
                    let trimmed = || {
                        let painted = scene.painted_in(instance, index as u32);
                        holes::trimmed(&painted, mesh.corners(index).map(in_cells), layout)
                    };
                    if has_holes && let Some(parts) = trimmed() {
                        for part in parts {
                            lattice.cut(part, piece.triangle, &mut pieces);
                        }
                    } else if lattice.can_keep(&piece) {
                        pieces.push(piece);
                    } else {
                        lattice.cut(
                            mesh.corners(index).map(in_cells),
                            piece.triangle,
                            &mut pieces,
                        );
                    }
                }
                pieces
            });
        batches.collect::<Vec<_>>()
    };
    round.par_iter().flat_map_iter(of_instance).collect()
}

struct Lattice {
    /// The clip box, in cells: the grid with a margin of one cell. Clipping to it changes nothing inside the grid.
    clip_box: Bounds,
    dims: IVec3,
    /// The high corner of the grid without its padding, in lattice steps.
    high_faces: IVec3,
}

impl Lattice {
    fn new(layout: &GridLayout) -> Self {
        Self {
            clip_box: Bounds {
                low: DVec3::NEG_ONE,
                high: layout.dims.as_dvec3() + 1.0,
            },
            dims: layout.dims.as_ivec3(),
            high_faces: (layout.dims - layout.padding).as_ivec3() * CELL,
        }
    }

    /// Rounds a point in grid space to the lattice, after clamping it to the clip box.
    #[inline]
    fn snap(&self, point: DVec3) -> IVec3 {
        // Adding this leaves a double's nearest integer in its low bits.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let sum = point.max(self.clip_box.low).min(self.clip_box.high) * f64::from(CELL) + ROUNDER;
        let snapped = IVec3::new(
            sum.x.to_bits() as i32,
            sum.y.to_bits() as i32,
            sum.z.to_bits() as i32,
        );
        // The last cells before the padding include their high faces too, so that the padding stays empty.
        snapped - IVec3::from(snapped.cmpeq(self.high_faces))
    }

    /// Whether a piece needs no cutting: it is small enough, and does not reach the sides of the clip box.
    #[inline]
    fn can_keep(
        &self,
        TrianglePiece {
            corners: [a, b, c], ..
        }: &TrianglePiece,
    ) -> bool {
        let low = a.min(*b).min(*c);
        let high = a.max(*b).max(*c);
        (high - low).max_element() <= PIECE_CELLS as i32 * CELL
            && low.min_element() > -CELL
            && (high - self.dims * CELL).max_element() < CELL
    }

    fn cut(&self, corners: [DVec3; 3], triangle: u32, pieces: &mut Vec<TrianglePiece>) {
        let bounds = Bounds::around(corners);
        let Bounds { low, high } = self.clip_box;
        if bounds.size().is_finite() && bounds.low.cmple(high).all() && bounds.high.cmpge(low).all()
        {
            cut_up(clipped(corners, self.clip_box), &mut |polygon| {
                pieces.extend(fan(polygon).map(|corners| TrianglePiece {
                    corners: corners.map(|corner| self.snap(corner)),
                    triangle,
                }));
            });
        }
    }
}
