//! A cage's faces, before they are linked: those of the file, or those of the repaired surface.

use std::collections::HashMap;

use glam::{Vec2, Vec3};

use crate::mesh::source::Creases;
use crate::mesh::topology::{Outside, Run, Topology};
use crate::mesh::weld;
use crate::tessellate::runs::PatchLook;
use crate::tessellate::subdivision::connectivity::{Connectivity, Layout, Mixed, Table};
use crate::tessellate::subdivision::uniform::Rules;
use crate::{Mesh, Repair};

#[derive(Clone, Copy)]
pub struct Corner {
    /// A number that the corners at one vertex have in common.
    pub vertex: u32,
    /// The position, relative to the mesh's origin.
    pub position: Vec3,
    pub uv: Vec2,
    pub color: Vec3,
    pub extras: Vec3,
}

#[derive(Default)]
pub struct Faces {
    /// The corners of all faces, one face after another.
    pub corners: Vec<Corner>,
    sizes: Vec<usize>,
    pub looks: Vec<PatchLook>,
    /// The file's creases, by the numbers that the corners have.
    pub creases: Creases,
}

impl Corner {
    /// The corner at one of a mesh's own vertices, under the number `vertex`.
    fn of(mesh: &Mesh, own: u32, vertex: u32) -> Self {
        let own = own as usize;
        Self {
            vertex,
            position: mesh.positions[own],
            uv: mesh.uvs.get(own).copied().unwrap_or_default(),
            color: mesh.colors_to_mix().get(own).copied().unwrap_or(Vec3::ONE),
            extras: mesh.extras_to_mix().get(own).copied().unwrap_or_default(),
        }
    }
}

/// The faces to subdivide, each as its triangles and the ring of their corners. Loop's rules need triangles. A polygon
/// that comes back to a vertex, as one with a hole does, is taken as its triangles too.
fn polygons(mesh: &Mesh, rules: Rules, vertex_of: impl Fn(u32) -> u32) -> Vec<(Run, Vec<u32>)> {
    let corners = weld::separate_triangles(mesh.triangles.len());
    let mut polygons = Vec::new();
    let mut first = 0;
    for ring in mesh.polygons.rings(&corners) {
        let count = ring.len() as u32 - 2;
        if rules == Rules::CatmullClark
            && is_simple(ring.iter().map(|&corner| vertex_of(corner)).collect())
        {
            polygons.push((Run { first, count }, ring));
        } else {
            polygons.extend(
                (first..first + count)
                    .map(|triangle| (Run::single(triangle), corners[triangle as usize].into())),
            );
        }
        first += count;
    }
    polygons
}

/// Whether no vertex comes twice in a ring, but for right after itself.
fn is_simple(mut vertices: Vec<u32>) -> bool {
    vertices.dedup();
    let first = vertices[0];
    vertices.pop_if(|last| *last == first);
    vertices.sort_unstable();
    vertices.is_sorted_by(|a, b| a < b)
}

impl Faces {
    pub fn of_file(mesh: &Mesh, rules: Rules) -> Self {
        let numbers = mesh.file_triangles().into_flattened();
        let own = mesh.triangles.as_flattened();
        let mut faces = Self {
            creases: mesh.creases.clone(),
            ..Self::default()
        };
        for (triangles, ring) in polygons(mesh, rules, |corner| numbers[corner as usize]) {
            let corners = ring
                .iter()
                .map(|&corner| Corner::of(mesh, own[corner as usize], numbers[corner as usize]));
            faces.add(
                corners.collect(),
                PatchLook::of_triangle(mesh, triangles.first),
            );
        }
        faces
    }

    /// A polygon stays one unless repair has split or dropped one of its triangles.
    pub fn of_topology(mesh: &Mesh, rules: Rules, repair: Repair) -> Self {
        let topology = mesh.topology(repair);
        let own = mesh.triangles.as_flattened();
        let is_turned =
            |face| repair == Repair::On && mesh.enclosure().role_of(face).outside == Outside::Back;
        let mut by_triangle: Vec<u32> = (0..topology.faces().len() as u32).collect();
        by_triangle.sort_by_key(|&face| topology.source(face).triangle);
        let mut rest = by_triangle.as_slice();

        let mut faces = Self {
            creases: joined_creases(mesh, topology),
            ..Self::default()
        };
        for (triangles, ring) in polygons(mesh, rules, |corner| {
            topology.joined[own[corner as usize] as usize]
        }) {
            let count = rest.partition_point(|&face| {
                topology.source(face).triangle < triangles.first + triangles.count
            });
            let pieces = rest.split_off(..count).unwrap_or_default();
            let look = PatchLook::of_triangle(mesh, triangles.first);
            if count == triangles.count as usize
                && pieces.iter().all(|&face| is_whole(mesh, topology, face))
            {
                let mut corners = Vec::new();
                for corner in ring {
                    let vertex = topology.joined[own[corner as usize] as usize];
                    let position = mesh.positions[vertex as usize];
                    corners.push(Corner {
                        position,
                        ..Corner::of(mesh, own[corner as usize], vertex)
                    });
                }
                if topology.source(pieces[0]).is_flipped != is_turned(pieces[0]) {
                    corners.reverse();
                }
                faces.add(corners, look);
                continue;
            }
            for &face in pieces {
                let mut corners = corners_of_face(mesh, topology, face);
                if is_turned(face) {
                    corners.reverse();
                }
                faces.add(corners.into(), look);
            }
        }
        faces
    }

    /// Adds a face, without the corners that repeat the one before. A face that is then no polygon is left out.
    fn add(&mut self, mut corners: Vec<Corner>, look: PatchLook) {
        corners.dedup_by_key(|corner| corner.vertex);
        let first = corners[0].vertex;
        corners.pop_if(|last| last.vertex == first);
        if corners.len() >= 3 {
            self.sizes.push(corners.len());
            self.corners.extend(corners);
            self.looks.push(look);
        }
    }

    pub fn layout(&self) -> Mixed {
        Mixed::new(self.sizes.iter().copied())
    }

    pub fn links(&self) -> Table<Mixed> {
        Table::new(self.layout(), |corner| {
            [self.corners[corner as usize].vertex]
        })
    }

    /// Merges pairs of faces. `shared` has for each face of a pair its side on the edge between them.
    pub fn without_edges(&self, links: &Table<Mixed>, shared: &[Option<u32>]) -> Self {
        let mut merged = Self {
            creases: self.creases.clone(),
            ..Self::default()
        };
        for (face, (&side, &look)) in (0..).zip(shared.iter().zip(&self.looks)) {
            let ring: Vec<u32> = match side.map(|side| [side, links.twin(side)]) {
                None => links.layout().sides_of(face).collect(),
                Some([side, twin]) if side < twin => {
                    vec![
                        links.next(side),
                        links.previous(side),
                        links.next(twin),
                        links.previous(twin),
                    ]
                }
                Some(_) => continue,
            };
            merged.add(
                ring.iter()
                    .map(|&corner| self.corners[corner as usize])
                    .collect(),
                look,
            );
        }
        merged
    }
}

/// Whether a face is all of the triangle that it was made from.
fn is_whole(mesh: &Mesh, topology: &Topology, face: u32) -> bool {
    let triangle = mesh.triangles[topology.source(face).triangle as usize];
    triangle
        .iter()
        .all(|&own| topology.faces()[face as usize].contains(&topology.joined[own as usize]))
}

fn corners_of_face(mesh: &Mesh, topology: &Topology, face: u32) -> [Corner; 3] {
    let source = Run::single(topology.source(face).triangle);
    topology.faces()[face as usize].map(|vertex| {
        let point = topology.file_point(mesh, source, vertex);
        Corner {
            vertex,
            position: mesh.positions[vertex as usize],
            uv: point.blend(&mesh.uvs).unwrap_or_default(),
            color: point.blend(mesh.colors_to_mix()).unwrap_or(Vec3::ONE),
            extras: point.blend(mesh.extras_to_mix()).unwrap_or_default(),
        }
    })
}

/// The file's creases, by the vertices of the repaired surface.
fn joined_creases(mesh: &Mesh, topology: &Topology) -> Creases {
    if mesh.creases.is_empty() {
        return Creases::default();
    }
    let mut joined = HashMap::new();
    for (number, &own) in mesh
        .file_triangles()
        .into_flattened()
        .into_iter()
        .zip(mesh.triangles.as_flattened())
    {
        joined.insert(number, topology.joined[own as usize]);
    }
    let mut creases = mesh.creases.clone();
    let edge_ends = creases.edges.iter_mut().flat_map(|(ends, _)| ends);
    for number in edge_ends.chain(creases.vertices.iter_mut().map(|(number, _)| number)) {
        *number = joined[number];
    }
    creases
}
