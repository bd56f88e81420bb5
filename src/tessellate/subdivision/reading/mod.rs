//! Makes a cage of a mesh.

mod faces;
mod quads;

use std::collections::HashMap;

use glam::{Vec3, Vec3A};

use self::faces::{Corner, Faces};
use super::cage::{Cage, Net};
use super::connectivity::{Connectivity, Layout, Mixed, NO_TWIN, Table};
use super::sharpness::{FOREVER, Sharpness};
use super::uniform::Rules;
use crate::mesh::normals::least_smooth_cosine;
use crate::mesh::topology::Analysis;
use crate::mesh::weld;
use crate::tessellate::runs::PatchLook;
use crate::{Mesh, Repair};

#[derive(Clone, Copy, PartialEq)]
pub struct CageOptions {
    pub rules: Rules,
    pub repair: Repair,
    /// Edges that bend by more than this many degrees are sharp.
    pub crease: Option<f32>,
    pub pairs_triangles: bool,
}

pub struct ControlMesh {
    pub(super) cage: Cage<Table<Mixed>>,
    /// Each face's material and object.
    pub(super) looks: Vec<PatchLook>,
}

impl ControlMesh {
    /// The cage has the file's own vertices and polygons, so surfaces that only touch stay apart. It has those of the
    /// [repaired surface](crate::mesh::topology) if that is better joined, or turns a part right side out.
    pub fn new(mesh: &Mesh, options: CageOptions) -> Self {
        let mut faces = Faces::of_file(mesh, options.rules);
        let mut links = faces.links();
        let is_inverted =
            options.repair == Repair::On && mesh.repairs(Analysis::Enclosure).0.inverted_parts > 0;
        if is_inverted || links.unpaired_sides() > 0 {
            let repaired = Faces::of_topology(mesh, options.rules, options.repair);
            let repaired_links = repaired.links();
            if is_inverted || repaired_links.unpaired_sides() < links.unpaired_sides() {
                faces = repaired;
                links = repaired_links;
            }
        }
        let mut cage = cage_of(mesh, &faces, links, options.crease);
        if options.pairs_triangles {
            faces =
                faces.without_edges(&cage.surface.links, &quads::diagonals(&cage, &faces.looks));
            cage = cage_of(mesh, &faces, faces.links(), options.crease);
        }
        Self {
            cage,
            looks: faces.looks,
        }
    }

    pub fn side_count(&self) -> u32 {
        self.cage.surface.links.counts().sides
    }

    /// The ends of each edge in local space, and its sharpness.
    pub fn edges(&self) -> Vec<([Vec3; 2], f32)> {
        let Net { links, sharpness } = &self.cage.surface;
        let mut edges = Vec::new();
        for edge in 0..links.counts().edges {
            let side = links.side_of_edge(edge);
            let ends = [links.vertex(side), links.tip(side)];
            edges.push((
                ends.map(|vertex| self.cage.positions[vertex as usize].into()),
                0.0,
            ));
        }
        for &(side, sharpness) in &sharpness.sides {
            edges[links.edge(side) as usize].1 = sharpness;
        }
        edges
    }
}

fn cage_of(
    mesh: &Mesh,
    faces: &Faces,
    links: Table<Mixed>,
    crease: Option<f32>,
) -> Cage<Table<Mixed>> {
    let space = mesh.local_space();
    let positions = values_of(&links, faces, |corner| {
        Vec3A::from(space.point(corner.position))
    });
    let sharpness = given_sharpness(faces, &links, &positions, crease);
    let has_charts = !mesh.uvs.is_empty() || !mesh.colors.is_empty() || !mesh.extras.is_empty();
    let charts = has_charts.then(|| charts_of(faces, sharpness.clone()));
    let mut cage = Cage {
        surface: Net { links, sharpness },
        positions,
        charts,
        uvs: Vec::new(),
        colors: Vec::new(),
        extras: Vec::new(),
    };
    cage.surface.sharpness.add_rims(&cage.surface.links);
    if !mesh.uvs.is_empty() {
        cage.uvs = values_of(&cage.charts().links, faces, |corner| corner.uv);
    }
    if !mesh.colors.is_empty() {
        cage.colors = values_of(&cage.charts().links, faces, |corner| corner.color.into());
    }
    if !mesh.extras.is_empty() {
        cage.extras = values_of(&cage.charts().links, faces, |corner| corner.extras);
    }
    cage
}

fn values_of<V>(links: &Table<Mixed>, faces: &Faces, value_of: impl Fn(&Corner) -> V) -> Vec<V> {
    let corner_of = |vertex| &faces.corners[links.side_of_vertex(vertex) as usize];
    (0..links.counts().vertices)
        .map(|vertex| value_of(corner_of(vertex)))
        .collect()
}

/// The sharpness from the file's tags, and from the crease angle.
fn given_sharpness(
    faces: &Faces,
    links: &Table<Mixed>,
    positions: &[Vec3A],
    crease: Option<f32>,
) -> Sharpness {
    let mut sharpness = Sharpness::default();
    let sorted = |[a, b]: [u32; 2]| [a.min(b), a.max(b)];
    let edges: HashMap<_, _> = faces
        .creases
        .edges
        .iter()
        .map(|&(ends, own)| (sorted(ends), own))
        .collect();
    let vertices: HashMap<_, _> = faces.creases.vertices.iter().copied().collect();
    let normals = crease.map_or(Vec::new(), |_| face_normals(links, positions));
    let is_bent = |side: u32| {
        let twin = links.twin(side);
        let Some(degrees) = crease.filter(|_| twin != NO_TWIN) else {
            return false;
        };
        let [own, other] = [side, twin].map(|side| normals[links.layout().face_of(side) as usize]);
        own != Vec3A::ZERO && other != Vec3A::ZERO && own.dot(other) < least_smooth_cosine(degrees)
    };
    for side in 0..links.counts().sides {
        let ends = [side, links.next(side)].map(|corner| faces.corners[corner as usize].vertex);
        let own = if is_bent(side) {
            Some(FOREVER)
        } else {
            edges.get(&sorted(ends)).copied()
        };
        sharpness
            .sides
            .extend(own.filter(|&own| own > 0.0).map(|own| (side, own)));
        sharpness.corners.extend(
            vertices
                .get(&ends[0])
                .filter(|&&own| own > 0.0)
                .map(|&own| (side, own)),
        );
    }
    sharpness
}

/// Each face's unit normal by Newell's method, or zero if it has no area.
fn face_normals(links: &Table<Mixed>, positions: &[Vec3A]) -> Vec<Vec3A> {
    let mut normals = Vec::new();
    for face in 0..links.counts().faces {
        let sides = links.layout().sides_of(face);
        let offset = |vertex: u32| {
            positions[vertex as usize] - positions[links.vertex(sides.start) as usize]
        };
        let sum: Vec3A = sides
            .clone()
            .map(|side| offset(links.vertex(side)).cross(offset(links.tip(side))))
            .sum();
        normals.push(sum.normalize_or_zero());
    }
    normals
}

/// Cuts the faces apart along their seams. The vertices on a chart's rim are corners, which keeps the rim a polygon.
fn charts_of(faces: &Faces, mut sharpness: Sharpness) -> Net<Table<Mixed>> {
    let links = Table::new(faces.layout(), |side| {
        let Corner {
            vertex,
            uv,
            color,
            extras,
            ..
        } = faces.corners[side as usize];
        let [u, v, red, green, blue] = weld::key_of([uv.x, uv.y, color.x, color.y, color.z]);
        let [second_u, second_v, alpha] = weld::key_of(extras.to_array());
        [vertex, u, v, red, green, blue, second_u, second_v, alpha]
    });
    sharpness.add_rims(&links);
    for side in 0..links.counts().sides {
        if links.twin(side) == NO_TWIN {
            sharpness.corners.push((side, FOREVER));
        }
    }
    Net { links, sharpness }
}
