//! Finds the pairs of triangles that were quads before a file format split them.
//!
//! Most exporters write the halves of a quad one after the other. If a mesh's triangles show that order, it settles the
//! pairs, however skewed they are. Otherwise their shapes do.

use glam::Vec3A;

use crate::tessellate::runs::PatchLook;
use crate::tessellate::subdivision::cage::Cage;
use crate::tessellate::subdivision::connectivity::{Connectivity, Layout, Mixed, NO_TWIN, Table};

/// The file's order counts if at least this share of all triangles is then in a pair with a long diagonal.
const LEAST_SHARE_IN_ORDER: f32 = 0.6;
/// By shape alone, a quad's corners may be this far from right angles, and its halves may fold by as much, in degrees.
const MOST_SKEW: f32 = 40.0;
/// The same for two triangles that have no other partners left.
const MOST_SKEW_AT_LAST: f32 = 75.0;

/// The quad that two triangles would make.
#[derive(Clone, Copy)]
struct Candidate {
    /// The first triangle's side on the diagonal.
    side: u32,
    other_face: u32,
    /// The most by which a corner differs from a right angle or the halves fold, in degrees.
    skew: f32,
    /// In how many of the two triangles the diagonal is clearly the longest side.
    long_diagonals: usize,
}

struct Pairing<'a> {
    cage: &'a Cage<Table<Mixed>>,
    looks: &'a [PatchLook],
    is_sharp: Vec<bool>,
    diagonals: Vec<Option<u32>>,
}

/// For each face that is half of a quad, its side on the diagonal. No diagonal is a crease, a seam, or a border between
/// materials or objects.
pub fn diagonals(cage: &Cage<Table<Mixed>>, looks: &[PatchLook]) -> Vec<Option<u32>> {
    let is_sharp = cage.charts().sharp_sides();
    let mut pairing = Pairing {
        cage,
        looks,
        is_sharp,
        diagonals: vec![None; looks.len()],
    };
    let in_order = pairing.pairs_in_order();
    let with_long_diagonals = in_order
        .iter()
        .filter(|quad| quad.long_diagonals > 0)
        .count();
    if 2.0 * with_long_diagonals as f32 >= LEAST_SHARE_IN_ORDER * looks.len() as f32 {
        for quad in in_order {
            pairing.pair(quad);
        }
    } else {
        pairing.pair_by_shape();
        pairing.pair_the_enclosed();
    }
    pairing.diagonals
}

impl Pairing<'_> {
    /// The quads that a face can still be half of.
    fn candidates(&self, face: u32) -> Vec<Candidate> {
        let sides = self.cage.surface.links.layout().sides_of(face);
        sides.filter_map(|side| self.candidate(side)).collect()
    }

    fn candidate(&self, side: u32) -> Option<Candidate> {
        let links = &self.cage.surface.links;
        let twin = links.twin(side);
        if twin == NO_TWIN || self.is_sharp[side as usize] {
            return None;
        }
        let faces = [side, twin].map(|side| links.layout().face_of(side));
        let is_free = |face: u32| {
            links.layout().sides_of(face).len() == 3 && self.diagonals[face as usize].is_none()
        };
        if !faces.into_iter().all(is_free)
            || self.looks[faces[0] as usize] != self.looks[faces[1] as usize]
        {
            return None;
        }
        let ring = [twin, links.previous(side), side, links.previous(twin)]
            .map(|corner| links.vertex(corner));
        if ring[1] == ring[3] {
            return None;
        }
        let [a, b, c, d] = ring.map(|vertex| self.cage.positions[vertex as usize]);
        let angle =
            |at: Vec3A, from: Vec3A, to: Vec3A| (from - at).angle_between(to - at).to_degrees();
        // The angles at the diagonal's ends are added up from both halves, so that they can pass 180 degrees.
        let corners = [
            angle(a, b, c) + angle(a, c, d),
            angle(b, a, c),
            angle(c, b, a) + angle(c, a, d),
            angle(d, a, c),
        ];
        let fold = (b - a)
            .cross(c - a)
            .angle_between((c - a).cross(d - a))
            .to_degrees();
        let skew = corners
            .iter()
            .fold(fold, |most, corner| most.max((corner - 90.0).abs()));
        let is_long_for =
            |apex: &Vec3A| a.distance(c) > 1.0001 * apex.distance(a).max(apex.distance(c));
        let long_diagonals = [b, d].into_iter().filter(is_long_for).count();
        skew.is_finite().then_some(Candidate {
            side,
            other_face: faces[1],
            skew,
            long_diagonals,
        })
    }

    fn pair(&mut self, quad: Candidate) {
        let links = &self.cage.surface.links;
        self.diagonals[links.layout().face_of(quad.side) as usize] = Some(quad.side);
        self.diagonals[quad.other_face as usize] = Some(links.twin(quad.side));
    }

    /// The best way to pair consecutive triangles, by dynamic programming.
    fn pairs_in_order(&self) -> Vec<Candidate> {
        // Each entry has the best score of the faces before it, and the pair that this ends with.
        let mut best: Vec<(f64, Option<Candidate>)> = vec![(0.0, None); 2];
        for face in 1..self.looks.len() {
            let mut own = (best[face].0, None);
            for quad in self.candidates(face as u32 - 1) {
                let score = best[face - 1].0 + 1.0 - f64::from(quad.skew) / 360.0;
                if quad.other_face == face as u32 && score > own.0 {
                    own = (score, Some(quad));
                }
            }
            best.push(own);
        }
        let mut pairs = Vec::new();
        let mut end = self.looks.len();
        while end > 1 {
            let (_, quad) = best[end];
            pairs.extend(quad);
            end -= if quad.is_some() { 2 } else { 1 };
        }
        pairs
    }

    /// A triangle has just one longest side, so these pairs never compete.
    fn pair_by_shape(&mut self) {
        for face in 0..self.looks.len() as u32 {
            let is_clear = |quad: &Candidate| quad.long_diagonals == 2 && quad.skew <= MOST_SKEW;
            if let Some(quad) = self.candidates(face).into_iter().find(is_clear) {
                self.pair(quad);
            }
        }
    }

    /// Pairs each triangle that has only one free neighbour, which may leave the next with only one.
    fn pair_the_enclosed(&mut self) {
        let mut waiting: Vec<u32> = (0..self.looks.len() as u32).collect();
        while let Some(face) = waiting.pop() {
            if let [quad] = self.candidates(face)[..]
                && quad.skew <= MOST_SKEW_AT_LAST
                && quad.long_diagonals > 0
            {
                waiting.extend(
                    self.candidates(quad.other_face)
                        .iter()
                        .map(|other| other.other_face),
                );
                self.pair(quad);
            }
        }
    }
}
