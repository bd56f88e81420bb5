//! What any face becomes after some rounds.

use crate::tessellate::subdivision::connectivity::{Connectivity, Mixed, Table};
use crate::tessellate::subdivision::limit::triangles;
use crate::tessellate::subdivision::scheme::Scheme;
use crate::tessellate::subdivision::splits::Split;

/// The face's *points* are numbered: its corners, then those along each side, and then those inside.
pub struct Pattern {
    pub rounds: u32,
    corners: usize,
    pub points_a_side: usize,
    pub inner_points: usize,
    /// For each point, a corner at it. A cage's first face has the same corners after these rounds.
    pub corners_at_points: Vec<u32>,
    pub triangles: Vec<[u32; 3]>,
}

/// A face, and one of its points.
#[derive(Clone, Copy)]
pub struct Place {
    pub face: usize,
    pub point: usize,
}

impl Pattern {
    /// There must be at least two rounds, so that a triangle has inner points.
    pub fn new<S: Scheme>(rounds: u32) -> Self {
        fn round<S: Scheme>(links: &impl Connectivity, rim: &mut Vec<u32>) -> Table<S::Layout> {
            let split = S::split(links);
            *rim = rim.iter().flat_map(|&side| split.halves(side)).collect();
            Table::of(&split)
        }
        let mut rim: Vec<u32> = (0..S::CORNERS as u32).collect();
        let mut links = round::<S>(
            &Table::new(Mixed::new([S::CORNERS]), |corner| [corner]),
            &mut rim,
        );
        for _ in 1..rounds {
            links = round::<S>(&links, &mut rim);
        }

        let sides = rim.chunks(1 << rounds);
        let mut corners_at_points: Vec<u32> = sides.clone().map(|side| side[0]).collect();
        corners_at_points.extend(sides.flat_map(|side| &side[1..]));
        let vertices = 0..links.counts().vertices;
        let is_inner = |&vertex: &u32| rim.iter().all(|&side| links.vertex(side) != vertex);
        corners_at_points.extend(
            vertices
                .filter(is_inner)
                .map(|vertex| links.side_of_vertex(vertex)),
        );

        let mut points = vec![0; corners_at_points.len()];
        for (point, &corner) in (0..).zip(&corners_at_points) {
            points[links.vertex(corner) as usize] = point;
        }
        let of_points = |triangle: [u32; 3]| triangle.map(|vertex| points[vertex as usize]);
        Self {
            rounds,
            corners: S::CORNERS,
            points_a_side: (1 << rounds) - 1,
            inner_points: points.len() - rim.len(),
            triangles: triangles::<S>(&links).into_iter().map(of_points).collect(),
            corners_at_points,
        }
    }

    pub fn place_of_corner(&self, corner: u32) -> Place {
        Place {
            face: corner as usize / self.corners,
            point: corner as usize % self.corners,
        }
    }

    /// The place of the first point after a side's start.
    pub fn place_of_side(&self, side: u32) -> Place {
        let Place { face, point } = self.place_of_corner(side);
        Place {
            face,
            point: self.corners + point * self.points_a_side,
        }
    }

    pub fn place_of_inside(&self, face: usize) -> Place {
        Place {
            face,
            point: self.corners * (1 + self.points_a_side),
        }
    }
}
