//! Which of a mesh's triangles were one polygon in its file. A polygon with n corners is n − 2 consecutive triangles.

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
    pub fn add_fan(&mut self, first_triangle: usize, corner_count: usize) {
        self.add(
            first_triangle as u32,
            Shape::Fans {
                corners: corner_count as u32,
                count: 1,
            },
        );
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
        let mut next = 0;
        for run in &self.runs {
            let first = run.first_triangle as usize;
            rings.extend(triangles[next..first].iter().copied().map(Vec::from));
            match &run.shape {
                &Shape::Fans { corners, count } => {
                    let fan_size = corners as usize - 2;
                    next = first + fan_size * count as usize;
                    rings.extend(triangles[first..next].chunks(fan_size).map(ring_of_fan));
                }
                Shape::Clipped(places) => {
                    next = first + places.len() - 2;
                    let vertices = triangles[first..next].as_flattened();
                    rings.push(
                        places
                            .iter()
                            .map(|&place| vertices[place as usize])
                            .collect(),
                    );
                }
            }
        }
        rings.extend(triangles[next..].iter().copied().map(Vec::from));
        rings
    }
}

fn ring_of_fan(fan: &[[u32; 3]]) -> Vec<u32> {
    let mut ring = fan[0][..2].to_vec();
    ring.extend(fan.iter().map(|triangle| triangle[2]));
    ring
}
