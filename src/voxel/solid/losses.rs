//! What is too fine for the lattice, and so is missing from a remeshed solid: thin parts, narrow gaps and sheets.
//!
//! A face that crosses a lattice edge head-on should have the inside at one end and the outside at the other. Where
//! both ends have the same sign, a ray along the face's normal measures the part or the gap that the samples have
//! missed.

use glam::{DVec3, IVec3, UVec3};
use rayon::prelude::*;

use super::lattice::Lattice;
use super::signs::Signs;
use crate::Bounds;
use crate::base::limits::{EXPORT_TRIANGLES, GRID_SIDE};
use crate::mesh::area_normal;
use crate::mesh::search::line_hit;
use crate::voxel::inside::body::Body;
use crate::voxel::inside::crossings::each_hit_along;

/// Of more suspects than this, of either sign, an even sample is measured.
const MOST_MEASURED: usize = 4096;

/// Two faces bound a thin part if the cosine between them is over this, which is within 25°. Blunter wedges are edges,
/// which dual contouring restores.
const FACING: f64 = 0.9;
/// Faces this parallel have a true thickness between them, where a wedge tapers to nothing.
const PARALLEL: f64 = 0.9999;

/// A wedge is mentioned only if it is too thin at this many points, which are about a cell apart.
const LEAST_TAPERING: usize = 4;

/// Sheets are mentioned if they are over this share of the area. Less is found along the rims of any hole.
const LEAST_SHEETS: f64 = 0.005;

pub struct Losses<'a> {
    pub body: &'a Body,
    pub signs: &'a Signs,
    pub lattice: &'a Lattice,
    /// How far apart two faces may be and still count as touching, in cells.
    pub slack: f64,
}

/// A point on a triangle whose two sides the samples do not tell apart.
#[derive(Clone, Copy)]
struct Suspect {
    point: DVec3,
    normal: DVec3,
    /// The area that the point stands for.
    area: f64,
    /// The sign of the samples there.
    is_inside: bool,
}

enum Loss {
    Thin(Thickness),
    Sheet { area: f64 },
}

/// The thickness of a part or a gap at one point, in cells.
#[derive(Clone, Copy)]
struct Thickness {
    cells: f64,
    point: DVec3,
    /// Whether this is the thickness of a plate or a wire, and not of a wedge.
    is_even: bool,
}

impl Thickness {
    /// A cell size at which a ball of this diameter holds a sample wherever it lies, even after rounding to two digits.
    fn cell_to_keep(self) -> f64 {
        0.95 * self.cells / 3f64.sqrt()
    }
}

/// The place to tell the user of: the thinnest even one, or else the median, since no cell is fine enough for all of a
/// wedge.
fn telling(mut found: Vec<Thickness>) -> Option<Thickness> {
    found.sort_by(|a, b| a.cells.total_cmp(&b.cells));
    let median = found
        .get(found.len() / 2)
        .filter(|_| found.len() >= LEAST_TAPERING);
    let thinnest_even = found.iter().find(|place| place.is_even);
    thinnest_even
        .into_iter()
        .chain(median)
        .min_by(|a, b| a.cells.total_cmp(&b.cells))
        .copied()
}

impl Losses<'_> {
    /// The warnings for a solid that is grown by `offset` cells. `triangles` are the mesh's, in lattice space.
    pub fn warnings(&self, triangles: &[[DVec3; 3]], offset: f64) -> Vec<String> {
        self.body.tree();
        let suspects = triangles
            .par_iter()
            .flat_map_iter(|&corners| self.suspects_on(corners));
        let (in_gaps, in_parts): (Vec<Suspect>, Vec<Suspect>) =
            suspects.partition(|suspect| suspect.is_inside);
        let mut warnings = Vec::new();

        let area: f64 = triangles
            .iter()
            .map(|&corners| area_normal(corners).length() / 2.0)
            .sum();
        let finest = self.finest_cell(area);

        let (mut parts, sheet_area) = self.measure(&in_parts);
        for part in &mut parts {
            part.cells += 2.0 * offset;
        }
        parts.retain(|part| offset >= 0.0 && part.cells < 1.0);
        if let Some(part) = telling(parts) {
            let advice = self.advice(part, finest);
            warnings.push(format!(
                "parts that are thinner than a cell are lost or get holes, such as {advice}"
            ));
        }
        if offset == 0.0 {
            // A gap that no grid can keep is a crack, which is better closed.
            let (mut gaps, _) = self.measure(&in_gaps);
            gaps.retain(|gap| gap.cell_to_keep() >= finest);
            if let Some(gap) = telling(gaps) {
                let advice = self.advice(gap, finest);
                warnings.push(format!(
                    "gaps that are narrower than a cell are closed, such as {advice}"
                ));
            }
        }
        if sheet_area > LEAST_SHEETS * area {
            warnings.push(format!(
                "{:.0}% of the mesh is sheets that enclose nothing, and is left out; --unsigned with --offset thickens them",
                (100.0 * sheet_area / area).clamp(1.0, 100.0)
            ));
        }
        warnings
    }

    /// The smallest cell that the limits allow for a surface of this area, in present cells.
    fn finest_cell(&self, area: f64) -> f64 {
        const TRIANGLES_A_CELL: f64 = 3.5;
        let by_triangles = (TRIANGLES_A_CELL * area / EXPORT_TRIANGLES.most as f64).sqrt();
        by_triangles.max(f64::from(self.lattice.dims.max_element()) / GRID_SIDE.most as f64)
    }

    /// Names a thin place, and the flag that keeps it.
    fn advice(&self, place: Thickness, finest: f64) -> String {
        let voxel_size = self.lattice.voxel_size;
        let length = |cells: f64| rounded(cells * voxel_size, cells * voxel_size);
        let [x, y, z] = self
            .lattice
            .in_world(place.point)
            .to_array()
            .map(|coordinate| rounded(coordinate, voxel_size));
        let flag = if place.cell_to_keep() >= finest {
            format!("--voxel-size {}", length(place.cell_to_keep()))
        } else {
            format!("no grid is fine enough, but --offset {}", length(1.0))
        };
        format!(
            "one of {} at ({x}, {y}, {z}); {flag} keeps them",
            length(place.cells)
        )
    }

    fn suspects_on(&self, corners: [DVec3; 3]) -> Vec<Suspect> {
        let mut suspects = Vec::new();
        let Some(normal) = area_normal(corners).try_normalize() else {
            return suspects;
        };
        let walls = self.lattice.walls();
        let axis = normal.abs().max_position();
        let mut is_hit = false;
        each_hit_along(axis, corners, self.lattice.dims, |point| {
            is_hit = true;
            let low = point.as_uvec3();
            let is_inside = self.signs.is_inside(low);
            if walls.distance_to(point) == 0.0
                && is_inside == self.signs.is_inside(low + UVec3::AXES[axis])
            {
                suspects.push(Suspect {
                    point,
                    normal,
                    area: 1.0 / normal[axis].abs(),
                    is_inside,
                });
            }
        });
        // A wire or a speck can lie between all the rays.
        let point = corners.iter().sum::<DVec3>() / 3.0;
        if !is_hit && walls.distance_to(point) == 0.0 && !self.has_inside_within(point, 1) {
            suspects.push(Suspect {
                point,
                normal,
                area: 0.0,
                is_inside: false,
            });
        }
        suspects
    }

    /// Whether any sample is inside that is at most `reach` from a point along each axis.
    fn has_inside_within(&self, point: DVec3, reach: i32) -> bool {
        let low = (point.as_ivec3() + 1 - reach).max(IVec3::ZERO).as_uvec3();
        let high = (point.as_ivec3() + reach).as_uvec3();
        self.signs.is_any_inside(low, high)
    }

    /// The thin places among some suspects, and the area of the sheets.
    fn measure(&self, suspects: &[Suspect]) -> (Vec<Thickness>, f64) {
        let stride = suspects.len().div_ceil(MOST_MEASURED).max(1);
        let losses: Vec<Loss> = suspects
            .par_iter()
            .step_by(stride)
            .filter_map(|suspect| self.loss_at(suspect))
            .collect();
        let mut thin = Vec::new();
        let mut sheet_area = 0.0;
        for loss in losses {
            match loss {
                Loss::Thin(thickness) => thin.push(thickness),
                Loss::Sheet { area } => sheet_area += area * stride as f64,
            }
        }
        (thin, sheet_area)
    }

    fn loss_at(&self, suspect: &Suspect) -> Option<Loss> {
        let Suspect {
            point,
            normal,
            area,
            is_inside,
        } = *suspect;
        let step = 2.0 * self.slack;
        let is_missed = |point: DVec3| self.body.contains(point) != is_inside;
        let sheet = (!is_inside).then_some(Loss::Sheet { area });
        let direction = match [normal, -normal].map(|side| is_missed(point + step * side)) {
            [true, false] => normal,
            [false, true] => -normal,
            [false, false] => return sheet,
            [true, true] => return None,
        };
        let Some((distance, far_normal)) = self.first_face(point + step * direction, direction)
        else {
            // A bent sheet has a sliver of inside behind it, which ends at a membrane.
            return sheet.filter(|_| !is_missed(point + direction));
        };
        let cosine = far_normal.dot(direction).abs();
        let ends_there = !is_missed(point + (distance + 2.0 * step) * direction);
        let is_apart = !is_inside && !self.has_inside_within(point, 2);
        (ends_there && (cosine > FACING || is_apart)).then_some(Loss::Thin(Thickness {
            cells: distance + step,
            point,
            is_even: cosine > PARALLEL || is_apart,
        }))
    }

    /// The distance to the first face within a cell along a ray, and that face's normal.
    fn first_face(&self, origin: DVec3, direction: DVec3) -> Option<(f64, DVec3)> {
        let mut first = None;
        let to_box = |bounds: Bounds| bounds.entered_by(origin, direction);
        self.body
            .tree()
            .search_nearest(1.0, &to_box, &mut |face, least| {
                let corners = self.body.faces[face as usize];
                match line_hit(corners, origin, direction) {
                    Some((_, distance)) if (0.0..least).contains(&distance) => {
                        first = Some((distance, area_normal(corners).normalize_or_zero()));
                        distance
                    }
                    _ => least,
                }
            });
        first
    }
}

/// A number, to the decimals that give `scale` two digits.
pub fn rounded(number: f64, scale: f64) -> String {
    let decimals = (1.0 - scale.log10().floor()).max(0.0) as usize;
    format!("{number:.decimals$}")
}
