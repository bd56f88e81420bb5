//! Which of a mesh's triangles were one polygon in its file. A polygon with n corners is n − 2 consecutive triangles.

use std::convert::Infallible;

/// The polygons with more than three corners. They refer to triangles' corners and not to vertices, so renumbering the
/// vertices does not affect them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Polygons {
    /// In the order of their triangles. A mesh of convex quads has a single run.
    runs: Vec<Run>,
}

#[derive(Clone, Debug, PartialEq)]
struct Run {
    first_triangle: u32,
    shape: Shape,
}

#[derive(Clone, Debug, PartialEq)]
enum Shape {
    /// Consecutive polygons with one number of corners, each a fan around its first.
    Fans { corners: u32, count: u32 },
    /// One polygon, with the triangle corner at which each of its own corners lies, counted from its first triangle's.
    Clipped(Box<[u32]>),
}

impl Polygons {
    pub const NONE: Self = Self { runs: Vec::new() };

    /// The number of edges that were added to split the polygons.
    pub fn diagonal_count(&self) -> usize {
        let of_run = |run: &Run| match &run.shape {
            &Shape::Fans { corners, count } => (corners as usize - 3) * count as usize,
            Shape::Clipped(places) => places.len() - 3,
        };
        self.runs.iter().map(of_run).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    pub fn add_fan(&mut self, first_triangle: usize, corner_count: usize) {
        self.add_fans(first_triangle, corner_count, 1);
    }

    /// Records consecutive polygons that are fans. Triangles need no record.
    pub fn add_fans(&mut self, first_triangle: usize, corner_count: usize, count: usize) {
        if corner_count > 3 && count > 0 {
            self.add(
                first_triangle as u32,
                Shape::Fans {
                    corners: corner_count as u32,
                    count: count as u32,
                },
            );
        }
    }

    /// Records a polygon that was split into `ears`, whose entries count the polygon's corners from 0.
    pub fn add_clipped(&mut self, first_triangle: usize, ears: &[[usize; 3]]) {
        let mut places = vec![0; ears.len() + 2];
        for (place, &corner) in (0..).zip(ears.as_flattened()) {
            places[corner] = place;
        }
        self.add(first_triangle as u32, Shape::Clipped(places.into()));
    }

    /// Adds the polygons of another mesh, whose triangles come after `triangles_before` others.
    pub fn append(&mut self, other: &Self, triangles_before: usize) {
        for run in &other.runs {
            self.add(
                triangles_before as u32 + run.first_triangle,
                run.shape.clone(),
            );
        }
    }

    fn add(&mut self, first_triangle: u32, shape: Shape) {
        if let Some(last) = self.runs.last_mut()
            && let Shape::Fans { corners, count } = &mut last.shape
            && let Shape::Fans {
                corners: new_corners,
                count: new_count,
            } = shape
            && new_corners == *corners
            && first_triangle == last.first_triangle + *count * (*corners - 2)
        {
            *count += new_count;
            return;
        }
        self.runs.push(Run {
            first_triangle,
            shape,
        });
    }

    /// Whether two different triangles were split from the same polygon.
    pub fn are_of_one_polygon(&self, a: u32, b: u32) -> bool {
        let [first, last] = [a.min(b), a.max(b)];
        let after = self.runs.partition_point(|run| run.first_triangle <= first);
        let Some(run) = self.runs[..after].last().filter(|_| a != b) else {
            return false;
        };
        let (corners, count) = match &run.shape {
            &Shape::Fans { corners, count } => (corners, count),
            Shape::Clipped(places) => (places.len() as u32, 1),
        };
        let [first, last] =
            [first, last].map(|triangle| (triangle - run.first_triangle) / (corners - 2));
        first == last && last < count
    }

    /// The vertices around each face of the file, triangles included, given those of the triangles.
    pub fn rings(&self, triangles: &[[u32; 3]]) -> Vec<Vec<u32>> {
        let mut rings = Vec::new();
        let Ok(()) = self.visit(triangles, |_, ring| {
            rings.push(ring.to_vec());
            Ok::<_, Infallible>(())
        });
        rings
    }

    /// Calls `on_face` with each face's first triangle and its ring of vertices, until it fails.
    pub fn visit<E>(
        &self,
        triangles: &[[u32; 3]],
        mut on_face: impl FnMut(u32, &[u32]) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut runs = self.runs.iter().peekable();
        let mut ring = Vec::new();
        let mut first = 0;
        while first < triangles.len() {
            let run = runs.next_if(|run| run.first_triangle as usize == first);
            let shape = run.map_or(
                &Shape::Fans {
                    corners: 3,
                    count: 1,
                },
                |run| &run.shape,
            );
            let count = if let Shape::Fans { count, .. } = shape {
                *count
            } else {
                1
            };
            for _ in 0..count {
                let own = &triangles[first..];
                ring.clear();
                match shape {
                    &Shape::Fans { corners, .. } => {
                        ring.extend_from_slice(&own[0][..2]);
                        ring.extend(
                            own[..corners as usize - 2]
                                .iter()
                                .map(|triangle| triangle[2]),
                        );
                    }
                    Shape::Clipped(places) => ring.extend(
                        places
                            .iter()
                            .map(|&place| own.as_flattened()[place as usize]),
                    ),
                }
                on_face(first as u32, &ring)?;
                first += ring.len() - 2;
            }
        }
        Ok(())
    }

    /// Turns each face round, for a mesh whose polygons are all fans. They stay fans, on the same diagonals.
    pub fn reverse_fans(&self, triangles: &mut [[u32; 3]]) {
        for triangle in &mut *triangles {
            triangle.swap(1, 2);
        }
        for run in &self.runs {
            if let Shape::Fans { corners, count } = run.shape {
                let fans =
                    triangles[run.first_triangle as usize..].chunks_mut(corners as usize - 2);
                for fan in fans.take(count as usize) {
                    fan.reverse();
                }
            }
        }
    }
}
