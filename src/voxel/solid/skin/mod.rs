//! The *skin*: the boundary of the solid, as loose triangles. It is made of the pieces of faces that have the inside on
//! one side and the outside on the other, and of the membranes across holes.
//!
//! ```text
//!   ┌───────┐                ┌───────┐
//!   │    ┌──┼───┐            │       └───┐
//!   └────┼──┘   │     ▶      └────┐      │
//!        └──  ──┘                 └──────┘
//! ```

mod cuts;

use glam::DVec3;
use rayon::prelude::*;

use self::cuts::Cuts;
use super::lattice::Lattice;
use super::signs::Signs;
use super::{boundary, contour};
use crate::base::error::require;
use crate::mesh::area_normal;
use crate::mesh::search::nearest_point;
use crate::voxel::inside::body::Body;
use crate::voxel::settings::Settings;
use crate::voxel::surface::polygon::{clipped_to_side, fan};
use crate::{Bounds, Progress, Result, Scene};

/// Where a membrane may meet a face, the face is halved until its pieces are this small, in cells.
const SMALLEST_AT_MEMBRANE: f64 = 0.5;

#[derive(Default)]
pub struct Skin {
    /// The corners are counter-clockwise when seen from outside.
    pub triangles: Vec<[DVec3; 3]>,
    /// For each of them but the membranes', which come last, the scene's triangle that it is a piece of.
    pub sources: Vec<u32>,
}

impl Skin {
    /// The skin without its membranes. It may be empty.
    pub fn of_faces(
        scene: &Scene,
        body: &Body,
        lattice: &Lattice,
        progress: &Progress,
    ) -> Result<Self> {
        const FACES_A_TASK: usize = 256;
        body.tree();
        let sorter = Sorter {
            body,
            slack: scene.slack() / lattice.voxel_size,
            walls: lattice.walls(),
            progress,
        };
        progress.begin("finding the skin", body.faces.len());
        let of_task = |first: usize| {
            let mut skin = Self::default();
            let mut near = Vec::new();
            for face in first..body.faces.len().min(first + FACES_A_TASK) {
                sorter.add_exposed(face, &mut near, &mut skin.triangles);
                skin.sources
                    .resize(skin.triangles.len(), body.triangles[face]);
                progress.step()?;
            }
            Ok(skin)
        };
        let tasks = (0..body.faces.len()).into_par_iter().step_by(FACES_A_TASK);
        let mut skin = Self::default();
        for part in tasks.map(of_task).collect::<Result<Vec<_>>>()? {
            skin.triangles.extend(part.triangles);
            skin.sources.extend(part.sources);
        }
        Ok(skin)
    }

    /// The skin of a scene's body, in lattice space. Only the membranes depend on the lattice.
    pub fn new(scene: &Scene, body: &Body, lattice: &Lattice, progress: &Progress) -> Result<Self> {
        let mut skin = Self::of_faces(scene, body, lattice, progress)?;
        if body.rims.is_some() {
            let signs = Signs::of_body(body, lattice.dims, progress)?;
            let edges = boundary::crossed_edges(body, &signs, lattice, progress)?;
            skin.triangles.extend(contour::membranes(&edges));
        }
        require!(
            !skin.triangles.is_empty(),
            "the mesh encloses nothing, so it has no skin; --remesh with --unsigned and --offset thickens a sheet"
        );
        Ok(skin)
    }

    /// A scene's skin in world coordinates, with membranes as fine as the grid of `settings`.
    pub fn in_world(scene: &Scene, settings: &Settings, progress: &Progress) -> Result<Self> {
        let lattice = Lattice::new(settings, scene.bounds(), 0.0)?;
        let body = Body::new(
            scene,
            settings.repair,
            |point| lattice.place(point),
            progress,
        )?;
        let mut skin = Self::new(scene, &body, &lattice, progress)?;
        for corner in skin.triangles.as_flattened_mut() {
            *corner = lattice.in_world(*corner);
        }
        Ok(skin)
    }
}

/// Tells the exposed pieces of faces from the buried ones.
struct Sorter<'a> {
    body: &'a Body,
    slack: f64,
    walls: Bounds,
    progress: &'a Progress,
}

/// On which side of a piece the outside is.
#[derive(Clone, Copy, PartialEq)]
enum Exposure {
    Front,
    Back,
    /// On both or on neither, or else another face already stands for this piece.
    None,
}

/// A face that is being sorted.
struct Face<'a> {
    index: usize,
    normal: DVec3,
    /// The other faces whose boxes reach it.
    near: &'a [u32],
}

impl Sorter<'_> {
    /// Adds the exposed pieces of a face to `triangles`. `near` is scratch space.
    fn add_exposed(&self, index: usize, near: &mut Vec<u32>, triangles: &mut Vec<[DVec3; 3]>) {
        let faces = &self.body.faces;
        let corners = faces[index];
        let Some(normal) = area_normal(corners).try_normalize() else {
            return;
        };
        // Searching around a slightly smaller face spares each triangle of a fan from finding all the others.
        let centroid = corners.iter().sum::<DVec3>() / 3.0;
        let smaller = corners.map(|corner| corner.lerp(centroid, 1e-4));
        let reach = Bounds::around(smaller).grown(self.slack);
        near.clear();
        self.body
            .tree()
            .near_triangle(smaller, self.slack, |other| {
                if other as usize != index && Bounds::around(faces[other as usize]).overlaps(reach)
                {
                    near.push(other);
                }
            });
        let mut cuts = Cuts::new(corners, normal, self.slack);
        for &other in &*near {
            cuts.add(faces[other as usize]);
        }
        let face = Face {
            index,
            normal,
            near,
        };
        cuts.each_piece(&mut |piece| {
            if let Some(exposure) = self.exposure_or_parts(&face, piece, triangles) {
                add_piece(piece, exposure, triangles);
            }
        });
    }

    /// A piece's exposure, if that is the same all over. If a membrane divides the piece, its exposed parts are added
    /// to `triangles` instead.
    fn exposure_or_parts(
        &self,
        face: &Face,
        piece: &[DVec3],
        triangles: &mut Vec<[DVec3; 3]>,
    ) -> Option<Exposure> {
        if self.progress.check().is_err() {
            return None;
        }
        let bounds = Bounds::around(piece.iter().copied());
        if !self.may_meet_membrane(bounds) {
            return Some(self.exposure_at(face, piece.iter().sum::<DVec3>() / piece.len() as f64));
        }
        let axis = bounds.size().max_position();
        let halves =
            [1.0, -1.0].map(|side| clipped_to_side(piece, axis, bounds.centre()[axis], side));
        let exposures = halves
            .each_ref()
            .map(|half| self.exposure_or_parts(face, half, triangles));
        if exposures[0] == exposures[1] {
            return exposures[0];
        }
        for (half, exposure) in halves.iter().zip(exposures) {
            add_piece(half, exposure.unwrap_or(Exposure::None), triangles);
        }
        None
    }

    fn may_meet_membrane(&self, bounds: Bounds) -> bool {
        let Some(rims) = &self.body.rims else {
            return false;
        };
        if bounds.size().max_element() <= SMALLEST_AT_MEMBRANE || !bounds.overlaps(self.walls) {
            return false;
        }
        let radius = bounds.size().length() / 2.0;
        let derivatives = rims.derivatives_near(bounds.centre(), radius, 0.5 / radius);
        rims.clear_term(bounds.centre(), radius, derivatives)
            .is_none()
    }

    fn exposure_at(&self, face: &Face, point: DVec3) -> Exposure {
        let covers = |&other: &u32| {
            let corners = self.body.faces[other as usize];
            let normal = area_normal(corners).normalize_or_zero();
            (other as usize) < face.index
                && (point - corners[0]).dot(normal).abs() <= self.slack
                && normal.dot(face.normal).abs() > 0.99
                && nearest_point(corners, point).1 <= self.slack
        };
        let step = 2.0 * self.slack * face.normal;
        let exposure = match [point + step, point - step].map(|probe| self.body.contains(probe)) {
            [false, true] => Exposure::Front,
            [true, false] => Exposure::Back,
            _ => return Exposure::None,
        };
        if face.near.iter().any(covers) {
            Exposure::None
        } else {
            exposure
        }
    }
}

fn add_piece(piece: &[DVec3], exposure: Exposure, triangles: &mut Vec<[DVec3; 3]>) {
    match exposure {
        Exposure::Front => triangles.extend(fan(piece)),
        Exposure::Back => triangles.extend(fan(piece).map(|[a, b, c]| [a, c, b])),
        Exposure::None => {}
    }
}
