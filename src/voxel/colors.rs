//! The colour of each cell. A surface cell takes the colour of the nearest triangle that touches it, at the point
//! closest to its centre. A cell that no triangle touches, or whose centre lies in another part than that triangle's,
//! takes the colour of the part that contains it.

use std::ops::Range;

use fearless_simd::{Level, dispatch};
use glam::{DVec3, IVec3, UVec3, Vec3};
use rayon::prelude::*;

use super::bands::in_bands;
use super::grid::Grid;
use super::inside::owners::Owners;
use super::layout::GridLayout;
use super::settings::{Fill, Method};
use super::surface::{cpu, lattice};
use crate::base::bits::set_bits;
use crate::mesh::area_normal;
use crate::mesh::search::nearest_point;
use crate::mesh::topology::TriangleRole;
use crate::scene::paint::{Maps, PaintedTriangle, SurfaceSample};
use crate::scene::solids::{PlacedHull, Solids};
use crate::{Color, Progress, Repair, Scene};

/// The colours of cells whose triangle is projected along x, y and z.
pub const AXIS_COLORS: [Color; 3] = [
    Color::rgb(235, 90, 80),
    Color::rgb(110, 200, 90),
    Color::rgb(90, 140, 245),
];

pub struct CellColors {
    /// The sort key and the colour of each surface cell, sorted by key. A uniform colour is stored as a single entry.
    cells: Vec<(u64, Color)>,
    /// The parts that contain the interior cells, with their colours.
    owners: Owners,
}

/// The colour that a triangle proposes for a cell that it touches.
struct ColorCandidate {
    color: Color,
    /// Whether this colour is used only if the cell has no other.
    is_fallback: bool,
}

/// A sort key that orders cells by x, then y, then z. Each coordinate has 14 bits.
fn sort_key(cell: UVec3) -> u64 {
    (u64::from(cell.x) << 28) | (u64::from(cell.y) << 14) | u64::from(cell.z)
}

impl CellColors {
    pub fn plain(color: Color) -> Self {
        Self {
            cells: vec![(0, color)],
            owners: Owners::default(),
        }
    }

    /// Colours the cells from the scene's textures, vertex colours and materials.
    pub fn of_materials(scene: &Scene, grid: &Grid) -> Self {
        let first = scene.color_at(0, Vec3::X);
        let is_plain = scene.instances.iter().all(|instance| {
            let mesh = scene.mesh_of(instance);
            mesh.colors.is_empty()
                && mesh
                    .parts()
                    .map(|(_, material)| scene.paint(instance, material))
                    .all(|paint| {
                        paint.maps().next().is_none()
                            && paint.emission == Vec3::ZERO
                            && paint.color == first
                    })
        });
        if is_plain {
            return Self::plain(Color::from_vec3(first));
        }

        let layout = &grid.layout;
        let owners = match grid.made_with.fill {
            Fill::Surface => Owners::default(),
            Fill::Solid | Fill::Inside => {
                Owners::new(scene, &Solids::new(scene, grid.made_with.repair), layout)
            }
        };
        let roles = triangle_roles(scene, grid);
        scene.make_mipmaps(Maps::ColorAndEmission);
        let mut colors = Self::new(scene, layout, |cell, triangle, corners, weights| {
            let index = scene.instance_of(triangle);
            let instance = &scene.instances[index];
            let in_mesh = (triangle - instance.first_triangle) as usize;
            let role = roles[instance.mesh]
                .get(in_mesh)
                .copied()
                .unwrap_or_default();
            let spot = spot_for(
                cell,
                &scene.painted(triangle),
                corners,
                weights,
                grid.made_with.method,
            );
            let mut color = Color::from_vec3(scene.color_around(triangle, spot));
            if let Some(hull) = role.skin_of
                && let Some(owner) = owners.at(cell)
            {
                let own = PlacedHull {
                    instance: index as u32,
                    hull,
                };
                if owner.hull.is_some_and(|hull| hull != own) {
                    color = owner.color;
                }
            }
            ColorCandidate {
                color,
                is_fallback: role.is_inner_side,
            }
        });
        colors.owners = owners;
        colors
    }

    pub fn of_dominant_axes(scene: &Scene, layout: &GridLayout) -> Self {
        Self::new(scene, layout, |_, _, corners, _| ColorCandidate {
            color: AXIS_COLORS[area_normal(corners).abs().max_position()],
            is_fallback: false,
        })
    }

    /// Gives each surface cell the colour of its nearest triangle. `candidate_for` takes a cell, a triangle's index,
    /// its corners in cells, and the barycentric coordinates of its closest point to the cell's centre.
    fn new(
        scene: &Scene,
        layout: &GridLayout,
        candidate_for: impl Fn(UVec3, u32, [DVec3; 3], DVec3) -> ColorCandidate + Sync,
    ) -> Self {
        // Candidates sort by cell, then with fallback colours last, and then by their distance in 16 bits.
        const RANK_BITS: u32 = 17;
        let level = Level::new();
        let last_cell = layout.dims.as_ivec3() - 1;
        let candidates =
            |piece: &lattice::TrianglePiece, band: Range<u32>, found: &mut Vec<(u64, [u8; 4])>| {
                let region = [
                    IVec3::X * band.start as i32,
                    last_cell.with_x(band.end as i32 - 1),
                ];
                let corners = scene
                    .world_corners(piece.triangle)
                    .map(|corner| layout.in_cells(corner));
                let mut add = |first: IVec3, cells: u8| {
                    for cell in
                        set_bits(cells.into()).map(|bit| first.as_uvec3() + UVec3::Z * bit as u32)
                    {
                        let (weights, distance) = nearest_point(corners, cell.as_dvec3() + 0.5);
                        let candidate = candidate_for(cell, piece.triangle, corners, weights);
                        let rank = (u64::from(candidate.is_fallback) << 16)
                            | u64::from((distance * 30_000.0) as u16);
                        found.push(((sort_key(cell) << RANK_BITS) | rank, candidate.color.0));
                    }
                };
                dispatch!(level, simd => cpu::touched_cells(simd, piece, region, &mut add));
            };
        let keep_best = |found: &mut Vec<(u64, [u8; 4])>| {
            found.par_sort_unstable();
            found.dedup_by_key(|(key, _)| *key >> RANK_BITS);
        };
        let mut found = Vec::new();
        for round in lattice::rounds(scene) {
            let has_earlier_rounds = !found.is_empty();
            let pieces = lattice::pieces(scene, round, layout);
            let take = |_, mut in_band| {
                keep_best(&mut in_band);
                found.append(&mut in_band);
            };
            Progress::unwatched(|progress| {
                in_bands(
                    layout.dims.x,
                    || pieces.par_iter().flatten(),
                    candidates,
                    take,
                    progress,
                )
            });
            if has_earlier_rounds {
                keep_best(&mut found);
            }
        }
        if found.is_empty() {
            Self::plain(Color::from_vec3(scene.color_at(0, Vec3::X)))
        } else {
            Self {
                cells: found
                    .into_iter()
                    .map(|(key, color)| (key >> RANK_BITS, Color(color)))
                    .collect(),
                owners: Owners::default(),
            }
        }
    }

    pub fn at(&self, cell: UVec3) -> Color {
        let after = self
            .cells
            .partition_point(|(known, _)| *known <= sort_key(cell));
        let (last_touched, color) = self.cells[after.saturating_sub(1)];
        if last_touched == sort_key(cell) {
            return color;
        }
        // Where a row entered the mesh through a hole, its cells have no owner, and repeat the colour of the last
        // surface cell.
        self.owners.at(cell).map_or(color, |owner| owner.color)
    }

    pub fn all(&self) -> impl Iterator<Item = Color> {
        let touched = self.cells.iter().map(|(_, color)| *color);
        touched.chain(self.owners.colors())
    }
}

/// The point and the filter footprint at which a triangle's colour is sampled for a cell. `corners` are in cells, and
/// `nearest` holds the barycentric coordinates of the closest point to the cell's centre.
fn spot_for(
    cell: UVec3,
    painted: &PaintedTriangle,
    corners: [DVec3; 3],
    nearest: DVec3,
    method: Method,
) -> SurfaceSample {
    let nearest = nearest.as_vec3();
    if painted.paint.may_have_holes() {
        // A texture's colour is arbitrary inside its cut-outs, so it must be neither sampled nor filtered there.
        let in_eighth = |eighth: u32| {
            let offset = UVec3::new(eighth & 1, (eighth >> 1) & 1, eighth >> 2).as_dvec3();
            nearest_point(corners, cell.as_dvec3() + 0.25 + offset / 2.0)
                .0
                .as_vec3()
        };
        let mut candidates = [nearest].into_iter().chain((0..8).map(in_eighth));
        return SurfaceSample::point(
            candidates
                .find(|&weights| !painted.has_hole_at(weights))
                .unwrap_or(nearest),
        );
    }
    if method != Method::Exact || painted.paint.maps().next().is_none() {
        return SurfaceSample::point(nearest);
    }
    // The filter reaches one step to either side, so steps of half a cell average over a whole cell.
    let [a, b, c] = corners;
    let normal = area_normal(corners);
    let gradients =
        [(c - a).cross(normal), normal.cross(b - a)].map(|across| across / normal.length_squared());
    let step_along = |direction: DVec3| {
        let [of_b, of_c] = gradients.map(|gradient| 0.5 * gradient.dot(direction) as f32);
        Vec3::new(-of_b - of_c, of_b, of_c)
    };
    let (across, down) = normal.normalize_or(DVec3::Z).any_orthonormal_pair();
    SurfaceSample {
        weights: nearest,
        steps: [step_along(across), step_along(down)],
    }
}

/// The role of each triangle, by mesh. A mesh's list is empty without repair, and also for a surface-only grid if it
/// has no two-sided faces, which saves building its edges.
fn triangle_roles(scene: &Scene, grid: &Grid) -> Vec<Vec<TriangleRole>> {
    let repair = grid.made_with.repair;
    let is_filled = grid.made_with.fill != Fill::Surface;
    let mut by_mesh = Vec::new();
    for mesh in &scene.meshes {
        let mut roles = Vec::new();
        if repair == Repair::On && (is_filled || mesh.two_sided(repair).is_some()) {
            roles = mesh
                .enclosure()
                .triangle_roles(mesh.topology(repair), mesh.triangles.len());
        }
        by_mesh.push(roles);
    }
    by_mesh
}
