//! Closing cracks, at a cost that grows with their number and not with the size of the mesh.
//!
//! Around a vertex inside a consistently oriented surface, every neighbour is once the next corner of a face and once
//! the previous corner. So if each face adds a hash of its next corner to the vertex, and subtracts a hash of its
//! previous corner, the sum is zero. A vertex with another sum is *suspect*: it is on a boundary edge, or its faces are
//! oriented inconsistently. Only the faces around suspect vertices are extracted and repaired.
//!
//! Suspect vertices that share a face form a *site*. The repairs at one site cannot change the edges at another, so
//! each site is kept only if it has no more open edges than it had before.

use glam::Vec3;
use rayon::prelude::*;

use super::join::join_open_vertices;
use super::slivers::drop_slivers;
use super::stitch::{Stitches, stitch};
use crate::base::hash::mix;
use crate::base::sets::Sets;
use crate::mesh::adjacency::{Adjacency, is_collapsed};
use crate::mesh::has_area;
use crate::mesh::topology::face::{Face, points_of};
use crate::mesh::topology::repairs::Repairs;
use crate::{Progress, Result};

/// The faces around the suspect vertices, extracted as a small mesh with its own vertex indices.
pub struct DamagedRegion {
    /// The indices of the extracted faces in the whole mesh before the repair, sorted.
    old_faces: Vec<u32>,
    /// For each extracted vertex, its index in the whole mesh, sorted.
    vertices: Vec<u32>,
    positions: Vec<Vec3>,
    is_suspect: Vec<bool>,
    /// The extracted faces before any repair, and a suspect vertex of each of their open edges.
    unrepaired_faces: Vec<Face>,
    unrepaired_openings: Vec<u32>,
    faces: Vec<Face>,
    /// For each extracted vertex, the one that replaces it, which for most is itself.
    leaders: Vec<u32>,
    /// The adjacency of `faces`. It keeps only edges that touch a suspect vertex, because only those are sure to have
    /// all their faces here.
    pub adjacency: Adjacency,
}

impl DamagedRegion {
    pub fn find(positions: &[Vec3], triangles: &[[u32; 3]]) -> Self {
        let is_suspect = suspects(positions, triangles);
        let has_suspect = |&face: &u32| {
            triangles[face as usize]
                .iter()
                .any(|&vertex| is_suspect[vertex as usize])
        };
        let old_faces: Vec<u32> = (0..triangles.len() as u32)
            .into_par_iter()
            .filter(has_suspect)
            .collect();
        let mut vertices: Vec<u32> = old_faces
            .iter()
            .flat_map(|&face| triangles[face as usize])
            .collect();
        vertices.par_sort_unstable();
        vertices.dedup();

        let own_number = |vertex: u32| vertices.partition_point(|&other| other < vertex) as u32;
        let face = |&old_face: &u32| Face {
            vertices: triangles[old_face as usize].map(own_number),
            old_face,
        };
        let mut damage = Self {
            positions: vertices
                .iter()
                .map(|&vertex| positions[vertex as usize])
                .collect(),
            is_suspect: vertices
                .iter()
                .map(|&vertex| is_suspect[vertex as usize])
                .collect(),
            faces: old_faces.par_iter().map(face).collect(),
            unrepaired_faces: Vec::new(),
            unrepaired_openings: Vec::new(),
            leaders: (0..vertices.len() as u32).collect(),
            old_faces,
            vertices,
            adjacency: Adjacency::default(),
        };
        damage.find_edges();
        damage.unrepaired_faces = damage.faces.clone();
        damage.unrepaired_openings = damage.openings().collect();
        if drop_slivers(&damage.positions, &mut damage.faces) > 0 {
            damage.find_edges();
        }
        damage
    }

    /// The number of open edges that the whole mesh had when the region was found.
    pub fn unrepaired_open_edges(&self) -> usize {
        self.unrepaired_openings.len()
    }

    /// Merges boundary vertices that are within `gap` of each other, in the mesh's units.
    pub fn join(&mut self, gap: f64, progress: &Progress) -> Result<()> {
        self.leaders = join_open_vertices(&self.positions, &self.adjacency, gap, progress)?;
        if self.joined().next().is_some() {
            for face in &mut self.faces {
                face.vertices = face.vertices.map(|vertex| self.leaders[vertex as usize]);
            }
            self.find_edges();
        }
        Ok(())
    }

    /// Splits faces at T-junctions. The certain junctions go first, so that they cannot lead to false matches for
    /// others. Where both sides of a crack have junctions, one round can leave a smaller crack for the next.
    pub fn stitch(&mut self, gap: f64, progress: &Progress) -> Result<()> {
        for stitches in [Stitches::Sure, Stitches::All, Stitches::All] {
            let junctions = stitch(
                &self.positions,
                &self.adjacency,
                gap,
                stitches,
                &mut self.faces,
                progress,
            )?;
            if junctions > 0 {
                self.find_edges();
            } else if stitches == Stitches::All {
                break;
            }
        }
        Ok(())
    }

    /// Takes back the repairs at each site where they have added open edges, as where a sliver plugged a gap that could
    /// not be stitched.
    pub fn undo_harm(&mut self) {
        let sites = self.sites();
        let mut added = vec![0i64; sites.len()];
        for vertex in self.openings() {
            added[sites[vertex as usize] as usize] += 1;
        }
        for &vertex in &self.unrepaired_openings {
            added[sites[vertex as usize] as usize] -= 1;
        }
        if added.iter().all(|&count| count <= 0) {
            return;
        }

        let is_harmed = |vertex: u32| added[sites[vertex as usize] as usize] > 0;
        let is_at_harmed_site = |face: &Face| face.vertices.into_iter().any(is_harmed);
        self.faces.retain(|face| !is_at_harmed_site(face));
        for face in &self.unrepaired_faces {
            if is_at_harmed_site(face) && !is_collapsed(face.vertices) {
                self.faces.push(*face);
            }
        }
        self.faces.sort_by_key(|face| face.old_face);
        for (vertex, leader) in (0..).zip(&mut self.leaders) {
            if is_harmed(vertex) {
                *leader = vertex;
            }
        }
        self.find_edges();
    }

    /// For each vertex, the first vertex of its site. A vertex that is not suspect is a site of its own.
    fn sites(&self) -> Vec<u32> {
        let mut sites = Sets::new(self.vertices.len());
        for (vertex, &leader) in (0..).zip(&self.leaders) {
            sites.unite(vertex, leader);
        }
        for face in self.unrepaired_faces.iter().chain(&self.faces) {
            let [a, b, c] = face.vertices;
            for (from, to) in [(a, b), (b, c), (c, a)] {
                if self.is_suspect[from as usize] && self.is_suspect[to as usize] {
                    sites.unite(from, to);
                }
            }
        }
        sites.into_roots()
    }

    /// A suspect vertex of each open edge.
    fn openings(&self) -> impl Iterator<Item = u32> {
        let open = self.adjacency.edges.iter().filter(|edge| edge.is_open());
        open.map(|edge| {
            let [from, to] = self.adjacency.ends(edge.sides[0]);
            if self.is_suspect[from as usize] {
                from
            } else {
                to
            }
        })
    }

    /// Pairs of a vertex that was merged away and the vertex that replaces it, as indices in the whole mesh.
    pub fn joined(&self) -> impl Iterator<Item = [u32; 2]> {
        let pairs = self.vertices.iter().zip(&self.leaders);
        let in_whole_mesh =
            pairs.map(|(&vertex, &leader)| [vertex, self.vertices[leader as usize]]);
        in_whole_mesh.filter(|[vertex, leader]| vertex != leader)
    }

    /// Counts the repairs so far. Each T-junction has split one more piece off a face.
    pub fn repairs(&self) -> Repairs {
        let kept = self.faces.chunk_by(|a, b| a.old_face == b.old_face).count();
        Repairs {
            slivers: self.old_faces.len() - kept,
            joined_vertices: self.joined().count(),
            t_junctions: self.faces.len() - kept,
            ..Repairs::default()
        }
    }

    fn in_whole_mesh(&self, vertices: [u32; 3]) -> [u32; 3] {
        vertices.map(|vertex| self.vertices[vertex as usize])
    }

    fn find_edges(&mut self) {
        let triangles = self.faces.par_iter().map(|face| face.vertices).collect();
        let mut adjacency = Adjacency::of_welded(triangles, self.positions.len());
        let mut edges = std::mem::take(&mut adjacency.edges);
        edges.retain(|edge| {
            adjacency
                .ends(edge.sides[0])
                .iter()
                .any(|&end| self.is_suspect[end as usize])
        });
        self.adjacency = Adjacency { edges, ..adjacency };
    }

    /// Applies the repairs to `list`, which has one entry per face of the whole mesh. `renew` makes a face's new entry
    /// from its old entry and its new vertices. Faces keep their order, but the extra pieces of split faces go last.
    pub fn apply<T: Copy>(&self, list: &mut Vec<T>, renew: impl Fn(T, [u32; 3]) -> T) {
        let mut by_old_face = self
            .faces
            .chunk_by(|a, b| a.old_face == b.old_face)
            .peekable();
        let mut dropped = Vec::new();
        for &old_face in &self.old_faces {
            let Some(pieces) = by_old_face.next_if(|pieces| pieces[0].old_face == old_face) else {
                dropped.push(old_face as usize);
                continue;
            };
            let old = list[old_face as usize];
            let renewed = |piece: &Face| renew(old, self.in_whole_mesh(piece.vertices));
            list[old_face as usize] = renew(old, self.in_whole_mesh(pieces[0].vertices));
            list.extend(pieces[1..].iter().map(renewed));
        }
        remove_at(list, &dropped);
    }
}

/// Removes the entries at the indices `places`, which must be sorted, and keeps the others in order.
pub fn remove_at<T: Copy>(list: &mut Vec<T>, places: &[usize]) {
    for (earlier, &place) in places.iter().enumerate() {
        let end = places.get(earlier + 1).copied().unwrap_or(list.len());
        list.copy_within(place + 1..end, place - earlier);
    }
    list.truncate(list.len() - places.len());
}

/// For each vertex, whether it is suspect. The vertices of slivers count as suspect too.
fn suspects(positions: &[Vec3], triangles: &[[u32; 3]]) -> Vec<bool> {
    let find_unbalanced = || {
        let mut sums = vec![0u32; positions.len()];
        for triangle in triangles {
            let [a, b, c] = triangle.map(|vertex| mix(u64::from(vertex) + 1) as u32);
            let shares = [b.wrapping_sub(c), c.wrapping_sub(a), a.wrapping_sub(b)];
            for (&vertex, share) in triangle.iter().zip(shares) {
                sums[vertex as usize] = sums[vertex as usize].wrapping_add(share);
            }
        }
        sums.iter().map(|&sum| sum != 0).collect::<Vec<bool>>()
    };
    let is_sliver = |triangle: &&[u32; 3]| !has_area(points_of(positions, **triangle));
    let find_slivers = || triangles.par_iter().filter(is_sliver).collect::<Vec<_>>();
    let (mut is_suspect, slivers) = rayon::join(find_unbalanced, find_slivers);
    for &vertex in slivers.into_iter().flatten() {
        is_suspect[vertex as usize] = true;
    }
    is_suspect
}
