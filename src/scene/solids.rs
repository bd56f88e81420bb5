//! The scene as solids: its repaired faces, each oriented to face empty space.

use std::collections::HashSet;

use glam::DVec3;
use rayon::prelude::*;

use super::world::{Instance, Scene};
use crate::mesh::adjacency::Adjacency;
use crate::mesh::topology::{
    Enclosure, Hull, HullFaces, MeshHulls, Outside, Topology, find_cavities,
};
use crate::{Mesh, Progress, Repair};

/// One of the hulls of one instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct PlacedHull {
    pub instance: u32,
    pub hull: u32,
}

/// A face that bounds a solid.
#[derive(Clone, Copy)]
pub struct SolidFace {
    /// The face's corners in world coordinates, counter-clockwise when seen from outside.
    pub corners: [DVec3; 3],
    /// The scene-wide index of the triangle that colours the face's outside.
    pub triangle: u32,
    pub hull: Option<PlacedHull>,
}

pub struct Solids<'a> {
    scene: &'a Scene,
    repair: Repair,
    /// The hulls that face inward in their own mesh, and are cavities inside another instance.
    cavities: HashSet<PlacedHull>,
}

impl<'a> Solids<'a> {
    pub fn new(scene: &'a Scene, repair: Repair) -> Self {
        let cavities = match repair {
            Repair::On => cavities_between_instances(scene),
            Repair::Off => HashSet::new(),
        };
        Self {
            scene,
            repair,
            cavities,
        }
    }

    pub fn cavities_between_instances(&self) -> usize {
        self.cavities.len()
    }

    pub fn volume_of(&self, placed: PlacedHull) -> f64 {
        let instance = &self.scene.instances[placed.instance as usize];
        let hull = self.scene.mesh_of(instance).enclosure().hulls[placed.hull as usize];
        hull.volume * instance.world_from_mesh.matrix3.determinant().abs()
    }

    pub fn faces(&self) -> impl ParallelIterator<Item = SolidFace> {
        self.instances().flat_map(|solid| {
            let faces = (0..solid.faces.len() as u32)
                .into_par_iter()
                .with_min_len(256);
            faces.filter_map(move |face| solid.face(face))
        })
    }

    /// Folds the faces in runs of a fixed length, so that a sum over the results is the same on any number of threads.
    pub fn fold_in_runs<T: Default + Send>(
        &self,
        add: impl Fn(&mut T, SolidFace) + Sync,
    ) -> Vec<T> {
        const RUN: usize = 1 << 13;
        let add = &add;
        let runs = self.instances().flat_map(|solid| {
            let firsts = (0..solid.faces.len()).into_par_iter().step_by(RUN);
            firsts.map(move |first| {
                let mut folded = T::default();
                let faces = first as u32..solid.faces.len().min(first + RUN) as u32;
                for face in faces.filter_map(|face| solid.face(face)) {
                    add(&mut folded, face);
                }
                folded
            })
        });
        runs.collect()
    }

    pub(super) fn instances(&self) -> impl ParallelIterator<Item = InstanceSolid<'_>> {
        let instances = self.scene.instances.par_iter().enumerate();
        instances.map(move |(index, instance)| {
            let mesh = self.scene.mesh_of(instance);
            let is_absent = |material| self.scene.paint(instance, material).is_absent();
            let repaired =
                (self.repair == Repair::On).then(|| (mesh.topology(Repair::On), mesh.enclosure()));
            InstanceSolid {
                solids: self,
                index: index as u32,
                instance,
                mesh,
                repaired,
                faces: repaired.map_or(&mesh.triangles[..], |(topology, _)| topology.faces()),
                is_mirrored: instance.is_mirrored(),
                has_absent_parts: mesh.parts().any(|(_, material)| is_absent(material)),
            }
        })
    }
}

/// The faces of one instance, as part of the solids.
#[derive(Clone, Copy)]
pub(super) struct InstanceSolid<'a> {
    solids: &'a Solids<'a>,
    index: u32,
    instance: &'a Instance,
    mesh: &'a Mesh,
    repaired: Option<(&'a Topology, &'a Enclosure)>,
    faces: &'a [[u32; 3]],
    is_mirrored: bool,
    pub has_absent_parts: bool,
}

/// How one face of an instance bounds a solid.
pub(super) struct FaceRole {
    /// Whether the face's corners run clockwise in the world, when seen from outside.
    pub is_reversed: bool,
    /// The index in the mesh of the triangle that colours the face's outside.
    triangle: u32,
    hull: Option<PlacedHull>,
}

impl InstanceSolid<'_> {
    pub fn adjacency(&self) -> &Adjacency {
        &self.mesh.topology(self.solids.repair).adjacency
    }

    #[inline]
    pub fn in_world(&self, vertex: u32) -> DVec3 {
        let position = self.mesh.exact_position(vertex);
        self.instance.world_from_mesh.transform_point3(position)
    }

    /// Returns `None` for a face that bounds no solid.
    #[inline]
    pub fn role_of(&self, face: u32) -> Option<FaceRole> {
        let Solids {
            scene, cavities, ..
        } = self.solids;
        let mut triangle = face;
        let mut outside = Outside::Front;
        let mut hull = None;
        if let Some((topology, enclosure)) = self.repaired {
            let role = enclosure.role_of(face);
            let [outer, _] = enclosure.outer_and_inner(topology, face);
            triangle = outer.first;
            outside = role.outside;
            hull = role.hull.map(|hull| PlacedHull {
                instance: self.index,
                hull,
            });
        }
        if self.has_absent_parts && scene.painted_in(self.instance, triangle).paint.is_absent() {
            return None;
        }
        if !cavities.is_empty() && hull.is_some_and(|hull| cavities.contains(&hull)) {
            outside = outside.reversed();
        }
        (outside != Outside::Neither).then_some(FaceRole {
            is_reversed: (outside == Outside::Back) != self.is_mirrored,
            triangle,
            hull,
        })
    }

    #[inline]
    fn face(&self, face: u32) -> Option<SolidFace> {
        let role = self.role_of(face)?;
        let [a, b, c] = self.faces[face as usize];
        let [a, b, c] = [self.in_world(a), self.in_world(b), self.in_world(c)];
        Some(SolidFace {
            corners: if role.is_reversed {
                [a, c, b]
            } else {
                [a, b, c]
            },
            triangle: self.instance.first_triangle + role.triangle,
            hull: role.hull,
        })
    }
}

fn cavities_between_instances(scene: &Scene) -> HashSet<PlacedHull> {
    let mut has_inverted = false;
    for mesh in &scene.meshes {
        let enclosure = mesh.enclosure();
        has_inverted |= (0..enclosure.hulls.len()).any(|hull| enclosure.is_inverted(hull));
    }
    if scene.instances.len() == 1 || !has_inverted {
        return HashSet::new();
    }

    let mut places = Vec::new();
    let mut hulls = Vec::new();
    for (index, instance) in (0..).zip(&scene.instances) {
        let enclosure = scene.mesh_of(instance).enclosure();
        let world_from_offset = scene.world_from_offset(instance);
        for (number, hull) in enclosure.hulls.iter().enumerate() {
            places.push(PlacedHull {
                instance: index,
                hull: number as u32,
            });
            hulls.push(Hull {
                bounds: hull.bounds.transformed(&world_from_offset),
                volume: hull.volume * world_from_offset.matrix3.determinant().abs(),
                may_be_cavity: enclosure.is_inverted(number),
                ..*hull
            });
        }
    }

    let is_cavity = Progress::unwatched(|progress| {
        find_cavities(&hulls, || SceneHulls::new(scene, &places), progress)
    });
    let cavities = places
        .into_iter()
        .zip(is_cavity)
        .filter(|&(_, is_cavity)| is_cavity);
    cavities.map(|(place, _)| place).collect()
}

/// The faces of the hulls of all instances, in world coordinates.
struct SceneHulls<'a> {
    scene: &'a Scene,
    /// The hulls, sorted by instance.
    places: &'a [PlacedHull],
    meshes: Vec<MeshHulls<'a>>,
}

impl<'a> SceneHulls<'a> {
    fn new(scene: &'a Scene, places: &'a [PlacedHull]) -> Self {
        let meshes = scene.meshes.iter();
        Self {
            scene,
            places,
            meshes: meshes
                .map(|mesh| MeshHulls::new(mesh, mesh.enclosure()))
                .collect(),
        }
    }

    fn in_world(&self, instance: &Instance, offsets: [DVec3; 3]) -> [DVec3; 3] {
        let origin = self.scene.mesh_of(instance).origin;
        offsets.map(|offset| instance.world_from_mesh.transform_point3(origin + offset))
    }
}

impl HullFaces for SceneHulls<'_> {
    fn of_hull(&self, hull: usize) -> impl Iterator<Item = [DVec3; 3]> {
        let place = self.places[hull];
        let instance = &self.scene.instances[place.instance as usize];
        let faces = self.meshes[instance.mesh].of_hull(place.hull as usize);
        faces.map(|corners| self.in_world(instance, corners))
    }
}
