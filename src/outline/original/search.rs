//! The report's way to find the two faces at each edge: compare every face with every other, in O(n²).
//! Each thread takes one run of the faces, and their edges are merged at the end.

use std::ops::Range;
use std::thread;

use crate::base::progress::Progress;
use crate::mesh::adjacency::{Adjacency, Edge, is_collapsed};
use crate::{Error, Result};

/// Builds the edge adjacency of `triangles`, whose vertices must already be welded by position.
pub fn find_edges(
    triangles: Vec<[u32; 3]>,
    threads: usize,
    progress: &Progress,
) -> Result<Adjacency> {
    let faces = Adjacency {
        triangles,
        edges: Vec::new(),
    };
    let face_count = faces.triangles.len();
    let faces_a_thread = face_count.div_ceil(threads).max(1);
    progress.begin("matching faces", face_count);
    let edges = thread::scope(|scope| {
        let mut searches = Vec::new();
        for first in (0..face_count).step_by(faces_a_thread) {
            let run = first..face_count.min(first + faces_a_thread);
            let search =
                thread::Builder::new().spawn_scoped(scope, || edges_of_run(&faces, run, progress));
            searches.push(search.map_err(|cause| {
                Error::invalid(format!("cannot start {threads} threads: {cause}"))
            })?);
        }
        let mut merged = Vec::new();
        for search in searches {
            merged.extend(search.join().expect("a search does not panic")?);
        }
        Ok::<_, Error>(merged)
    })?;
    Ok(Adjacency { edges, ..faces })
}

fn edges_of_run(faces: &Adjacency, run: Range<usize>, progress: &Progress) -> Result<Vec<Edge>> {
    let mut edges = Vec::new();
    for face in run {
        progress.step()?;
        for sides in matching_sides(&faces.triangles, face) {
            // An edge is made once, by the first face that has it. If no other face has it, it is a boundary.
            if sides.first().is_some_and(|&side| side as usize / 3 == face) {
                edges.push(faces.edge(sides.into_iter()));
            }
        }
    }
    Ok(edges)
}

/// For each side of a face, all the sides in the mesh with the same two ends, each as `3 * face + corner`. Two faces
/// can match in 3 × 3 ways.
fn matching_sides(triangles: &[[u32; 3]], face: usize) -> [Vec<u32>; 3] {
    let sides_of = |[a, b, c]: [u32; 3]| [(a, b), (b, c), (c, a)];
    let own_sides = sides_of(triangles[face]);
    let mut matches = [Vec::new(), Vec::new(), Vec::new()];
    for (other_face, &other) in triangles.iter().enumerate() {
        for (found, (a, b)) in matches.iter_mut().zip(own_sides) {
            for (k, other_side) in sides_of(other).into_iter().enumerate() {
                if (other_side == (a, b) || other_side == (b, a)) && !is_collapsed(other) {
                    found.push((3 * other_face + k) as u32);
                }
            }
        }
    }
    matches
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::array::uniform3;
    use proptest::collection::vec;

    use super::*;
    use crate::Mesh;
    use crate::testing::properties::{check, many, point};

    #[test]
    fn sorting_finds_what_the_search_finds_on_any_number_of_threads() {
        let triangles = many(uniform3(0..40u32), 600);
        let positions = vec(point(1.0), 40);
        let mut face_counts = BTreeSet::new();
        check(4, (triangles, positions), |(triangles, positions)| {
            let positions = positions.iter().map(|point| point.as_vec3()).collect();
            let mesh = Mesh::new(positions, triangles).unwrap();
            let mut sorted = Adjacency::new(&mesh).edges;
            sorted.sort();
            for threads in [1, 7, 256] {
                let found = find_edges(mesh.welded_triangles(), threads, &Progress::default());
                assert_eq!(found.unwrap().edges, sorted);
            }
            face_counts.extend(sorted.iter().map(|edge| edge.distinct_faces));
        });
        assert_eq!(face_counts, BTreeSet::from([1, 2, 3]));
    }
}
