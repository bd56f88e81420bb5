//! The scene as solids: its repaired faces, each oriented to face empty space.

use std::collections::HashSet;

use glam::DVec3;
use rayon::prelude::*;

use super::world::{Instance, Scene};
use crate::mesh::topology::{Hull, HullFaces, MeshHulls, Outside, find_cavities};
use crate::{Bounds, Repair};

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
        let instances = self.scene.instances.par_iter().enumerate();
        instances.flat_map(move |(index, instance)| {
            let mesh = self.scene.mesh_of(instance);
            let is_mirrored = instance.is_mirrored();
            let is_absent = |material| self.scene.paint(instance, material).is_absent();
            let has_absent_parts = mesh.parts().any(|(_, material)| is_absent(material));
            let repaired =
                (self.repair == Repair::On).then(|| (mesh.topology(Repair::On), mesh.enclosure()));
            let faces = repaired.map_or(&mesh.triangles[..], |(topology, _)| topology.faces());
            let faces = faces.par_iter().enumerate().with_min_len(256);
            faces.filter_map(move |(face, vertices)| {
                let mut triangle = face as u32;
                let mut outside = Outside::Front;
                let mut hull = None;
                if let Some((topology, enclosure)) = repaired {
                    let role = enclosure.role_of(face as u32);
                    let [outer, _] = enclosure.outer_and_inner(topology, face as u32);
                    triangle = outer.first;
                    outside = role.outside;
                    hull = role.hull.map(|hull| PlacedHull {
                        instance: index as u32,
                        hull,
                    });
                }
                if has_absent_parts && self.scene.painted_in(instance, triangle).paint.is_absent() {
                    return None;
                }
                if !self.cavities.is_empty()
                    && hull.is_some_and(|hull| self.cavities.contains(&hull))
                {
                    outside = outside.reversed();
                }

                let place = |vertex| {
                    instance
                        .world_from_mesh
                        .transform_point3(mesh.exact_position(vertex))
                };
                let [a, b, c] = [place(vertices[0]), place(vertices[1]), place(vertices[2])];
                let is_reversed = (outside == Outside::Back) != is_mirrored;
                (outside != Outside::Neither).then_some(SolidFace {
                    corners: if is_reversed { [a, c, b] } else { [a, b, c] },
                    triangle: instance.first_triangle + triangle,
                    hull,
                })
            })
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

    let is_cavity = find_cavities(&hulls, || SceneHulls::new(scene, &places));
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

    fn search(
        &self,
        is_near: impl Fn(Bounds) -> bool,
        is_wanted: impl Fn(usize) -> bool,
        mut visit: impl FnMut(usize, [DVec3; 3]),
    ) {
        self.scene.tree().search(&is_near, &mut |index| {
            let first = self.places.partition_point(|place| place.instance < index);
            let end = self.places.partition_point(|place| place.instance <= index);
            if !(first..end).any(&is_wanted) {
                return;
            }
            let instance = &self.scene.instances[index as usize];
            let box_in_world = self.scene.box_placer(instance);
            self.meshes[instance.mesh].search(
                |bounds| is_near(box_in_world(bounds)),
                |hull| is_wanted(first + hull),
                |hull, corners| visit(first + hull, self.in_world(instance, corners)),
            );
        });
    }
}
