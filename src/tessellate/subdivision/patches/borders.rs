//! The points and curves in which patches meet. Each is made once, so all its patches get the same bits, and no crack
//! can open. A point keeps its number through all rounds.

use std::collections::HashMap;

use glam::{Vec3, Vec3A};

/// A cubic Bézier curve on the limit surface.
#[derive(Clone, Copy)]
pub struct Curve {
    pub points: [Vec3; 4],
    /// The curve's share of an edge of the cage: 1/2 after one round, 1/4 after two, and so on.
    pub share: f32,
    /// Whether it borders on an irregular patch, and so must be a single segment.
    pub is_undivided: bool,
}

/// A curve as one patch's side.
#[derive(Clone, Copy)]
pub struct CurveUse {
    pub curve: u32,
    pub is_reversed: bool,
}

pub struct Borders {
    /// Each point's position, once a patch has needed it.
    positions: Vec<Option<Vec3>>,
    /// The middle of each edge that has been split, by the edge's sorted ends.
    middles: HashMap<[u32; 2], u32>,
    /// Each edge's first point and its index in `curves`, by its sorted ends.
    known_curves: HashMap<[u32; 2], (u32, u32)>,
    pub curves: Vec<Curve>,
}

fn sorted([a, b]: [u32; 2]) -> [u32; 2] {
    [a.min(b), a.max(b)]
}

impl Borders {
    /// The cage's vertices are the first points.
    pub fn new(vertices: u32) -> Self {
        Self {
            positions: vec![None; vertices as usize],
            middles: HashMap::new(),
            known_curves: HashMap::new(),
            curves: Vec::new(),
        }
    }

    pub fn add_point(&mut self) -> u32 {
        self.positions.push(None);
        self.positions.len() as u32 - 1
    }

    /// Splits an edge, unless that is done, and returns its middle.
    pub fn split(&mut self, ends: [u32; 2]) -> u32 {
        if let Some(&middle) = self.middles.get(&sorted(ends)) {
            return middle;
        }
        let middle = self.add_point();
        self.middles.insert(sorted(ends), middle);
        middle
    }

    /// The curves of a regular patch's side, which runs along `bezier`: two if the patch across it has been split.
    pub fn regular_side(
        &mut self,
        ends: [u32; 2],
        bezier: [Vec3A; 4],
        share: f32,
    ) -> (CurveUse, Option<CurveUse>) {
        let Some(&middle) = self.middles.get(&sorted(ends)) else {
            return (self.curve(ends, bezier, share), None);
        };
        let [first, second] = halves(bezier);
        (
            self.curve([ends[0], middle], first, share / 2.0),
            Some(self.curve([middle, ends[1]], second, share / 2.0)),
        )
    }

    pub fn irregular_side(
        &mut self,
        ends: [u32; 2],
        [from, to]: [Vec3A; 2],
        share: f32,
    ) -> CurveUse {
        let side = self.curve(ends, [from, from, to, to], share);
        self.curves[side.curve as usize].is_undivided = true;
        side
    }

    fn curve(&mut self, ends: [u32; 2], bezier: [Vec3A; 4], share: f32) -> CurveUse {
        let new = (ends[0], self.curves.len() as u32);
        let (start, curve) = *self.known_curves.entry(sorted(ends)).or_insert(new);
        if curve == new.1 {
            let mut points = bezier.map(Vec3::from);
            points[0] = *self.positions[ends[0] as usize].get_or_insert(points[0]);
            points[3] = *self.positions[ends[1] as usize].get_or_insert(points[3]);
            self.curves.push(Curve {
                points,
                share,
                is_undivided: false,
            });
        }
        CurveUse {
            curve,
            is_reversed: start != ends[0],
        }
    }
}

/// De Casteljau's split of a Bézier curve at its middle.
fn halves([a, b, c, d]: [Vec3A; 4]) -> [[Vec3A; 4]; 2] {
    let [ab, bc, cd] = [a.midpoint(b), b.midpoint(c), c.midpoint(d)];
    let [abc, bcd] = [ab.midpoint(bc), bc.midpoint(cd)];
    let middle = abc.midpoint(bcd);
    [[a, ab, abc, middle], [middle, bcd, cd, d]]
}
