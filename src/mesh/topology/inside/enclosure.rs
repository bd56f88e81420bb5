//! Which side of each face is the outside, and which solid it belongs to.

use std::collections::HashMap;

use glam::DVec3;

use super::nesting::{Hull, HullFaces, find_cavities};
use super::parts::{PartSize, Parts};
use super::shells::{self, Place};
use crate::mesh::topology::face::{Run, points_of};
use crate::mesh::topology::surface::Topology;
use crate::{Mesh, Progress, Repair, Result};

/// An open part still encloses a volume if its area-weighted normals sum to less than this fraction of its area, as
/// those of a box without a lid or of a scan with holes do.
const MOST_OPENNESS: f64 = 0.25;

/// Which side of a face is empty space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outside {
    Front,
    Back,
    /// Neither side: the face is two-sided, and either encloses nothing or stands between two solids.
    Neither,
}

#[derive(Clone, Copy, Debug)]
pub struct PartRole {
    pub outside: Outside,
    /// The hull that the part belongs to, if any, as an index into [`Enclosure::hulls`].
    pub hull: Option<u32>,
}

/// How one of the file's triangles relates to the solids.
#[derive(Clone, Copy, Default)]
pub struct TriangleRole {
    /// Whether the triangle is the side of a two-sided face that faces into a solid.
    pub is_inner_side: bool,
    /// The hull whose outer surface the triangle is part of. Cavities do not count.
    pub skin_of: Option<u32>,
}

#[derive(Debug)]
pub struct Enclosure {
    part_of_face: Vec<u32>,
    roles: Vec<PartRole>,
    /// The surfaces of the solids and cavities. Their bounds are relative to the mesh's origin.
    pub hulls: Vec<Hull>,
    /// For each hull, whether it bounds a cavity rather than a solid.
    pub is_cavity: Vec<bool>,
}

/// The measurements of a hull, summed over its parts.
#[derive(Default)]
struct HullSize {
    size: PartSize,
    /// The area of the one-sided faces that face outward, minus the area of those that face inward.
    outward_area: f64,
    is_closed: bool,
}

impl Enclosure {
    pub fn new(mesh: &Mesh, topology: &Topology, progress: &Progress) -> Result<Self> {
        let parts = Parts::new(mesh, topology);
        progress.check()?;
        let places = shells::places(&mesh.positions, &topology.adjacency, &parts);
        let (roles, hulls) = gather_hulls(mesh, &parts.sizes, &places);
        let mut enclosure = Self {
            part_of_face: parts.of_face,
            roles,
            hulls,
            is_cavity: Vec::new(),
        };

        let is_cavity = find_cavities(
            &enclosure.hulls,
            || MeshHulls::new(mesh, &enclosure),
            progress,
        )?;
        for role in &mut enclosure.roles {
            if role.hull.is_some_and(|hull| is_cavity[hull as usize]) {
                role.outside = role.outside.reversed();
            }
        }
        enclosure.is_cavity = is_cavity;
        Ok(enclosure)
    }

    #[inline]
    pub fn role_of(&self, face: u32) -> PartRole {
        self.roles[self.part_of_face[face as usize] as usize]
    }

    /// Whether a face is part of a closed surface with a solid on one side of it, and empty space on the other.
    pub fn is_skin(&self, face: u32) -> bool {
        let hull = self.role_of(face).hull;
        hull.is_some_and(|hull| self.hulls[hull as usize].is_closed)
    }

    /// The file's triangles that colour a face's outside, and those that colour its inside.
    pub fn outer_and_inner(&self, topology: &Topology, face: u32) -> [Run; 2] {
        let [front, back] = topology.source(face).sides();
        if self.role_of(face).outside == Outside::Back {
            [back, front]
        } else {
            [front, back]
        }
    }

    pub fn triangle_roles(&self, topology: &Topology, triangle_count: usize) -> Vec<TriangleRole> {
        let mut roles = vec![TriangleRole::default(); triangle_count];
        for face in 0..self.part_of_face.len() as u32 {
            let PartRole { outside, hull } = self.role_of(face);
            let skin_of = hull.filter(|&hull| !self.is_cavity[hull as usize]);
            let [outer, inner] = self.outer_and_inner(topology, face);
            // For a one-sided face, `inner` and `outer` are the same run, and the second fill overwrites the first.
            roles[inner.range()].fill(TriangleRole {
                is_inner_side: outside != Outside::Neither,
                skin_of,
            });
            roles[outer.range()].fill(TriangleRole {
                is_inner_side: false,
                skin_of,
            });
        }
        roles
    }

    /// Whether a hull faced inward in the file, and was turned to face out.
    pub fn is_inverted(&self, hull: usize) -> bool {
        self.hulls[hull].faces_inward && self.hulls[hull].may_be_cavity && !self.is_cavity[hull]
    }
}

/// The faces of one mesh's hulls, relative to the mesh's origin.
pub struct MeshHulls<'a> {
    mesh: &'a Mesh,
    faces: &'a [[u32; 3]],
    faces_by_hull: Vec<Vec<u32>>,
}

impl<'a> MeshHulls<'a> {
    pub fn new(mesh: &'a Mesh, enclosure: &Enclosure) -> Self {
        let faces = mesh.topology(Repair::On).faces();
        let mut faces_by_hull = vec![Vec::new(); enclosure.hulls.len()];
        for face in 0..faces.len() as u32 {
            if let Some(hull) = enclosure.role_of(face).hull {
                faces_by_hull[hull as usize].push(face);
            }
        }
        Self {
            mesh,
            faces,
            faces_by_hull,
        }
    }

    fn corners(&self, face: u32) -> [DVec3; 3] {
        points_of(&self.mesh.positions, self.faces[face as usize])
    }
}

impl HullFaces for MeshHulls<'_> {
    fn of_hull(&self, hull: usize) -> impl Iterator<Item = [DVec3; 3]> {
        self.faces_by_hull[hull]
            .iter()
            .map(|&face| self.corners(face))
    }
}

impl Outside {
    pub fn reversed(self) -> Self {
        match self {
            Self::Front => Self::Back,
            Self::Back => Self::Front,
            Self::Neither => Self::Neither,
        }
    }

    fn front_if(is_front: bool) -> Self {
        if is_front { Self::Front } else { Self::Back }
    }
}

/// Groups the parts into hulls. Returns each part's role, assuming that there are no cavities, and the hulls.
fn gather_hulls(mesh: &Mesh, sizes: &[PartSize], places: &[Place]) -> (Vec<PartRole>, Vec<Hull>) {
    let middle = mesh.bounds.centre() - mesh.origin;
    let mut roles = Vec::with_capacity(sizes.len());
    let mut hulls: Vec<HullSize> = Vec::new();
    let mut hull_of_shell: HashMap<u32, usize> = HashMap::new();
    for (size, &place) in sizes.iter().zip(places) {
        let is_two_sided = size.one_sided_area < size.area / 2.0;
        let is_nearly_closed = size.normal_sum.length() < MOST_OPENNESS * size.area;
        let (hull, is_front_out) = match place {
            Place::Skin { hull, is_front_out } => (
                *hull_of_shell.entry(hull).or_insert(hulls.len()),
                is_front_out,
            ),
            Place::Fin if is_nearly_closed => {
                (hulls.len(), volume_about_own_middle(size, middle) >= 0.0)
            }
            Place::Fin | Place::Wall => {
                let outside = if is_two_sided {
                    Outside::Neither
                } else {
                    Outside::Front
                };
                roles.push(PartRole {
                    outside,
                    hull: None,
                });
                continue;
            }
        };

        if hull == hulls.len() {
            hulls.push(HullSize::default());
        }
        let sign = if is_front_out { 1.0 } else { -1.0 };
        let total = &mut hulls[hull];
        total.is_closed = place != Place::Fin;
        let volume = if total.is_closed {
            size.volume
        } else {
            volume_about_own_middle(size, middle)
        };
        total.size.add(&PartSize {
            volume: sign * volume,
            ..*size
        });
        total.outward_area += sign * size.one_sided_area;
        // An open part that faces inward may be a bore in another part, so it keeps the file's winding.
        let is_believed = !total.is_closed && !is_two_sided;
        roles.push(PartRole {
            outside: Outside::front_if(is_front_out || is_believed),
            hull: Some(hull as u32),
        });
    }

    let hull = |total: &HullSize| {
        let is_one_sided = total.size.one_sided_area >= total.size.area / 2.0;
        Hull {
            bounds: total.size.bounds,
            volume: total.size.volume,
            faces_inward: is_one_sided && total.outward_area < 0.0,
            is_closed: total.is_closed,
            may_be_cavity: is_one_sided && total.is_closed,
        }
    };
    (roles, hulls.iter().map(hull).collect())
}

/// A part's signed volume, with the tetrahedra's apex moved from `mesh_middle` to the centre of the part's own bounds.
/// The volume of an open part depends on that apex.
fn volume_about_own_middle(size: &PartSize, mesh_middle: DVec3) -> f64 {
    size.volume - size.normal_sum.dot(size.bounds.centre() - mesh_middle) / 3.0
}
