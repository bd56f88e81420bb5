//! The colour of each cell: that of the nearest triangle that touches it, at the nearest point. A cell
//! that none touches takes the colour of the last one before it on its row.

use fearless_simd::{Level, dispatch};
use glam::{DVec3, IVec3, UVec3, Vec3};
use rayon::prelude::*;

use super::layout::GridLayout;
use super::surface::{cpu, lattice};
use crate::base::bits::set_bits;
use crate::mesh::area_normal;
use crate::mesh::nearest::nearest_point;
use crate::{Color, Scene};

/// Of cells that were seen along x, y and z.
pub const AXIS_COLORS: [Color; 3] = [
    Color::rgb(235, 90, 80),
    Color::rgb(110, 200, 90),
    Color::rgb(90, 140, 245),
];

pub struct CellColors {
    /// Sorted by cell. One entry stands for all.
    cells: Vec<(u64, Color)>,
}

fn order(cell: UVec3) -> u64 {
    (u64::from(cell.x) << 28) | (u64::from(cell.y) << 14) | u64::from(cell.z)
}

impl CellColors {
    pub fn plain(color: Color) -> Self {
        Self {
            cells: vec![(0, color)],
        }
    }

    /// From the textures, the vertex colours and the materials.
    pub fn of_materials(scene: &Scene, layout: &GridLayout) -> Self {
        let first = scene.color_at(0, Vec3::X);
        let is_plain = scene.instances.iter().all(|instance| {
            let mesh = scene.mesh_of(instance);
            mesh.colors.is_empty()
                && mesh
                    .parts()
                    .map(|(_, material)| scene.paint(instance, material))
                    .all(|paint| paint.texture.is_none() && paint.color == first)
        });
        if is_plain {
            Self::plain(Color::from_vec3(first))
        } else {
            Self::new(scene, layout, |triangle, _, weights| {
                Color::from_vec3(scene.color_at(triangle, weights.as_vec3()))
            })
        }
    }

    pub fn of_dominant_axes(scene: &Scene, layout: &GridLayout) -> Self {
        Self::new(scene, layout, |_, corners, _| {
            AXIS_COLORS[area_normal(corners).abs().max_position()]
        })
    }

    fn new(
        scene: &Scene,
        layout: &GridLayout,
        color: impl Fn(u32, [DVec3; 3], DVec3) -> Color + Sync,
    ) -> Self {
        const DISTANCE_BITS: u32 = 16;
        let level = Level::new();
        let region = [IVec3::ZERO, layout.dims.as_ivec3() - 1];
        let candidates = |mut found: Vec<(u64, [u8; 4])>, piece: lattice::TrianglePiece| {
            let corners = scene
                .world_corners(piece.triangle)
                .map(|corner| layout.in_cells(corner));
            let mut add = |first: IVec3, cells: u8| {
                for cell in
                    set_bits(cells.into()).map(|bit| first.as_uvec3() + UVec3::Z * bit as u32)
                {
                    let (weights, distance) = nearest_point(corners, cell.as_dvec3() + 0.5);
                    found.push((
                        (order(cell) << DISTANCE_BITS) | u64::from((distance * 30_000.0) as u16),
                        color(piece.triangle, corners, weights).0,
                    ));
                }
            };
            dispatch!(level, simd => cpu::touched_cells(simd, &piece, region, &mut add));
            found
        };
        let mut found = lattice::pieces(scene, layout)
            .into_par_iter()
            .flatten()
            .fold(Vec::new, candidates)
            .collect::<Vec<_>>()
            .concat();
        found.par_sort_unstable();
        found.dedup_by_key(|(key, _)| *key >> DISTANCE_BITS);
        if found.is_empty() {
            Self::plain(Color::from_vec3(scene.color_at(0, Vec3::X)))
        } else {
            Self {
                cells: found
                    .into_iter()
                    .map(|(key, color)| (key >> DISTANCE_BITS, Color(color)))
                    .collect(),
            }
        }
    }

    pub fn at(&self, cell: UVec3) -> Color {
        self.cells[self
            .cells
            .partition_point(|(known, _)| *known <= order(cell))
            .saturating_sub(1)]
        .1
    }

    pub fn all(&self) -> impl Iterator<Item = Color> {
        self.cells.iter().map(|(_, color)| *color)
    }
}
