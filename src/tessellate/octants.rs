//! The report's scene: two triangles whose corners lie on the unit sphere, each to become an octant.

use glam::{DAffine3, DVec3, Vec3};

use super::settings::{Coloring, Look, Settings, Surface};
use super::triangles::corners::PatchCorner;
use super::triangles::patches::Patches;
use crate::mesh::weld;
use crate::{Mesh, Scene};

/// The left octant, the right one, and the left one as the report has it: a mirror image, and so
/// wound inwards. The second corner of each is the pole.
const TRIANGLES: [[Vec3; 3]; 3] = [
    [Vec3::Z, Vec3::Y, Vec3::NEG_X],
    [Vec3::X, Vec3::Y, Vec3::Z],
    [Vec3::NEG_X, Vec3::Y, Vec3::Z],
];
pub const COLORS: [Vec3; 2] = [Vec3::new(0.9, 0.5, 0.2), Vec3::new(0.9, 0.5, 0.5)];
pub const FLAT_COLOR: Vec3 = Vec3::splat(0.9);

/// The two triangles, for framing and picking.
pub fn scene() -> Scene {
    let positions = TRIANGLES[..2].as_flattened().to_vec();
    let mesh = Mesh {
        positions,
        triangles: weld::separate_triangles(2),
        ..Mesh::default()
    };
    mesh.with_bounds().into()
}

pub fn patches() -> Patches {
    let corner = |position| PatchCorner {
        position,
        normal: position,
        color: Vec3::ONE,
        edge_normals: [position; 2],
        ..PatchCorner::default()
    };
    let corners = TRIANGLES.map(|triangle| triangle.map(corner));
    Patches::of_corners(corners.to_vec(), Vec::new())
}

pub fn world_from_local(settings: &Settings) -> DAffine3 {
    DAffine3::from_translation(if settings.lowered {
        DVec3::NEG_Y
    } else {
        DVec3::ZERO
    })
}

/// Whether patches are tessellated for a picture or for an exported mesh.
#[derive(Clone, Copy, PartialEq)]
pub enum Destination {
    Picture,
    Mesh,
}

/// Each patch to draw, with its surface and colour. A picture also has the flat triangles.
pub fn groups(settings: &Settings, destination: Destination) -> Vec<(u32, Surface, Vec3)> {
    let for_picture = destination == Destination::Picture;
    let is_report = settings.look == Look::Report;
    // The report's left octant is wound inwards. It would be exported inside out, and the area colouring would show it
    // as folded over, so those two use the outward one.
    let is_mirrored = is_report && for_picture && settings.coloring != Coloring::Area;
    let patches = [if is_mirrored { 2 } else { 0 }, 1];
    let right = if is_report {
        Surface::Angles
    } else {
        Surface::Polar
    };
    let mut groups = Vec::new();
    for (side, surface) in [Surface::Normalized, right].into_iter().enumerate() {
        groups.push((
            patches[side],
            settings.surface.unwrap_or(surface),
            COLORS[side],
        ));
    }
    if for_picture {
        groups.extend(patches.map(|patch| (patch, Surface::Flat, FLAT_COLOR)));
    }
    groups
}
