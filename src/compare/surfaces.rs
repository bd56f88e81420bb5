//! Comparing two meshes by the distances between their surfaces, both ways (after Cignoni, Rocchini and Scopigno,
//! "Metro: Measuring Error on Simplified Surfaces", 1998). Each surface is cut into small triangles, and the distance
//! is measured from the centre of each. The greatest distance takes in the vertices too.

use glam::{DAffine3, DVec3, UVec2, Vec3};
use rayon::prelude::*;

use super::comparison::{Comparison, Explanation, rounded};
use super::mistakes::{Axes, likeliest};
use super::pair::Comparable;
use super::pictures::{Pictures, SlicePlace, error_color, heat_legend};
use super::settings::Kind;
use crate::mesh::search::nearest_point;
use crate::mesh::{PLAIN_COLOR, area_normal, weld};
use crate::raster::{self, Frame, Renderer};
use crate::{Camera, Color, Mesh, Result, Scene, Viewpoint};

/// By default surfaces agree within this share of the first one's diagonal.
const RELATIVE_TOLERANCE: f64 = 1e-3;
/// A surface is cut into at least this many pieces.
const PIECES: f64 = 100_000.0;
/// The number of points on each surface at which a mistake is tried, and at which the best one is then checked.
const TRIAL_POINTS: usize = 400;
const CHECK_POINTS: usize = 40_000;

pub struct Surfaces {
    sides: [Surface; 2],
    tolerance: f64,
    name_of_second: String,
}

struct Surface {
    scene: Scene,
    pieces: Vec<[DVec3; 3]>,
    /// For each piece, the distance from its centre to the other surface.
    distances: Vec<f64>,
    greatest_distance: f64,
}

/// A way in which the second mesh may have been moved: its axes are mixed up, and then it is scaled and shifted.
struct Motion {
    words: String,
    axes: Axes,
    scale: f64,
    shift: DVec3,
}

impl Surfaces {
    pub fn new([first, second]: [&Scene; 2], name_of_second: &str, tolerance: Option<f64>) -> Self {
        Self {
            sides: [Surface::new(first, second), Surface::new(second, first)],
            tolerance: tolerance.unwrap_or(RELATIVE_TOLERANCE * first.bounds().size().length()),
            name_of_second: name_of_second.into(),
        }
    }

    fn greatest_distance(&self) -> f64 {
        self.sides[0]
            .greatest_distance
            .max(self.sides[1].greatest_distance)
    }

    fn usual_motions(&self) -> Vec<Motion> {
        let [first, second] = self.sides.each_ref().map(|side| side.scene.bounds());
        let scale = second.size().length() / first.size().length();
        let scaled = format!("has another scale: it is {} times as large", rounded(scale));
        let shift = second.centre() - first.centre();
        let [x, y, z] = shift.to_array().map(rounded);
        let motion = |words, axes, scale, shift| Motion {
            words,
            axes,
            scale,
            shift,
        };
        let mut motions = vec![
            motion(
                format!("is moved by ({x}, {y}, {z})"),
                Axes::RIGHT,
                1.0,
                shift,
            ),
            motion(scaled.clone(), Axes::RIGHT, scale, DVec3::ZERO),
            motion(
                scaled + ", and is moved",
                Axes::RIGHT,
                scale,
                second.centre() - scale * first.centre(),
            ),
        ];
        for axes in Axes::wrong_ones() {
            motions.push(motion(axes.in_words(), axes, 1.0, DVec3::ZERO));
        }
        motions
    }

    /// The share of both surfaces that is beyond the tolerance once `motion` is undone, judged at these points of each.
    fn disagreement_without(&self, motion: &Motion, points: &[Vec<DVec3>; 2]) -> f64 {
        let [first, second] = self.sides.each_ref().map(|side| &side.scene);
        let strays_from_second = points[0].par_iter().filter(|&&point| {
            let moved =
                motion.scale * DVec3::from(motion.axes.applied(point.into())) + motion.shift;
            second
                .nearest_point_within(moved, motion.scale * self.tolerance)
                .is_none()
        });
        let strays_from_first = points[1].par_iter().filter(|&&point| {
            let restored = motion
                .axes
                .undone(((point - motion.shift) / motion.scale).into());
            first
                .nearest_point_within(restored.into(), self.tolerance)
                .is_none()
        });
        let strays = strays_from_second.count() + strays_from_first.count();
        strays as f64 / (points[0].len() + points[1].len()).max(1) as f64
    }

    fn colored(&self, side: usize) -> Result<Mesh> {
        let surface = &self.sides[side];
        let greatest = self.greatest_distance() as f32;
        let mut colors: Vec<Vec3> = Vec::new();
        for &distance in &surface.distances {
            let color = error_color(distance as f32, greatest).to_vec4().truncate();
            colors.extend(
                [if distance > self.tolerance {
                    color
                } else {
                    PLAIN_COLOR
                }; 3],
            );
        }
        let triangles = weld::separate_triangles(surface.pieces.len());
        let mut mesh = Mesh::from_exact_positions(surface.pieces.as_flattened(), triangles)?;
        mesh.set_colors(colors)?;
        Ok(mesh)
    }
}

impl Comparable for Surfaces {
    fn figures(&self) -> Comparison {
        let areas = self.sides.each_ref().map(|side| side.integral(|_| 1.0));
        let sums = self
            .sides
            .each_ref()
            .map(|side| side.integral(|distance| distance));
        let apart: f64 = self
            .sides
            .iter()
            .map(|side| side.integral(|distance| (distance > self.tolerance).into()))
            .sum();
        let whole = (areas[0] + areas[1]).max(f64::MIN_POSITIVE);
        // What both cover was counted on each of them.
        let shared = (whole - apart) / 2.0;
        Comparison {
            agreement: 1.0 - apart / whole,
            overlap: shared / (shared + apart),
            differing_share: apart / whole,
            max_error: Some(self.greatest_distance()),
            mean_error: Some((sums[0] + sums[1]) / whole),
            max_errors: Some(self.sides.each_ref().map(|side| side.greatest_distance)),
            mean_errors: Some([0, 1].map(|side| sums[side] / areas[side].max(f64::MIN_POSITIVE))),
            ..Comparison::of_equals(Kind::Mesh)
        }
    }

    fn explanation(&self) -> Option<Explanation> {
        let before = self.figures().differing_share;
        let few = self
            .sides
            .each_ref()
            .map(|side| side.even_points(TRIAL_POINTS));
        let scored = self.usual_motions().into_iter().map(|motion| {
            let remaining = self.disagreement_without(&motion, &few);
            (motion, remaining)
        });
        let best = likeliest(before, scored)?;

        // A motion that moves nothing must not win by missing a small difference, so both are judged at the same
        // points.
        let many = self
            .sides
            .each_ref()
            .map(|side| side.even_points(CHECK_POINTS));
        let none = Motion {
            words: String::new(),
            axes: Axes::RIGHT,
            scale: 1.0,
            shift: DVec3::ZERO,
        };
        let after = self.disagreement_without(&best, &many);
        (after < self.disagreement_without(&none, &many) / 2.0).then(|| Explanation {
            mistake: format!("{} {}", self.name_of_second, best.words),
            agreement: 1.0 - after,
        })
    }

    /// The first two pictures show each mesh as it is, and the third both, coloured by their distance from each other.
    fn pictures(&self, size: UVec2, _: SlicePlace) -> Result<Pictures> {
        let mut both = Scene::from(self.colored(1)?);
        both.add(&self.colored(0)?.into(), DAffine3::IDENTITY, None)?;
        let camera = both.framed_from(Viewpoint::Iso, Camera::framing(both.bounds(), size), size);
        let draw = |scene: &Scene| {
            let mut frame = Frame::new(size, 4)?;
            Renderer::new(scene)?.draw(
                &raster::Settings::default(),
                &camera,
                Color::CHARCOAL,
                &mut frame,
            )?;
            Ok::<_, crate::Error>(frame.picture().clone())
        };
        Ok(Pictures {
            first: draw(&self.sides[0].scene)?,
            second: draw(&self.sides[1].scene)?,
            difference: draw(&both)?,
            legend: heat_legend(Kind::Mesh, self.greatest_distance() as f32),
        })
    }

    fn colored_mesh(&self) -> Option<Mesh> {
        self.colored(1).ok()
    }
}

impl Surface {
    fn new(scene: &Scene, other: &Scene) -> Self {
        let triangles: Vec<[DVec3; 3]> = scene
            .world_triangles()
            .map(|(_, corners)| corners)
            .collect();
        let piece_area = triangles.iter().map(area_of).sum::<f64>() / PIECES;
        let pieces: Vec<[DVec3; 3]> = triangles
            .par_iter()
            .flat_map_iter(|&corners| pieces_of(corners, piece_area))
            .collect();
        let distances: Vec<f64> = pieces
            .par_chunks(1 << 10)
            .flat_map_iter(|pieces| distances_from(pieces, other))
            .collect();
        let of_vertices = other.greatest_distance(triangles.as_flattened());
        Self {
            scene: scene.clone(),
            greatest_distance: distances.iter().copied().fold(of_vertices, f64::max),
            pieces,
            distances,
        }
    }

    /// The integral over the surface of a function of the distance.
    fn integral(&self, function: impl Fn(f64) -> f64) -> f64 {
        let pieces = self.pieces.iter().zip(&self.distances);
        pieces
            .map(|(piece, &distance)| area_of(piece) * function(distance))
            .sum()
    }

    /// About `count` centres of pieces, each of which stands for the same area.
    fn even_points(&self, count: usize) -> Vec<DVec3> {
        let spacing = self.integral(|_| 1.0) / count as f64;
        let mut points = Vec::new();
        let mut passed = 0.0;
        for piece in &self.pieces {
            passed += area_of(piece);
            if passed > spacing * (points.len() as f64 + 0.5) {
                points.push(centre_of(piece));
            }
        }
        points
    }
}

fn area_of(corners: &[DVec3; 3]) -> f64 {
    area_normal(*corners).length() / 2.0
}

fn centre_of([a, b, c]: &[DVec3; 3]) -> DVec3 {
    (a + b + c) / 3.0
}

/// Halves a triangle across its longest side, again and again, until the pieces have at most this area.
fn pieces_of(triangle: [DVec3; 3], most_area: f64) -> Vec<[DVec3; 3]> {
    let mut pieces = Vec::new();
    let mut pending = vec![triangle];
    while let Some(mut corners) = pending.pop() {
        if area_of(&corners) <= most_area {
            pieces.push(corners);
            continue;
        }
        let lengths = DVec3::from(
            [0, 1, 2].map(|side| corners[side].distance_squared(corners[(side + 1) % 3])),
        );
        corners.rotate_left(lengths.max_position());
        let [a, b, c] = corners;
        pending.extend([[a.midpoint(b), b, c], [a, a.midpoint(b), c]]);
    }
    pieces
}

/// The distances from the pieces' centres. The triangle that was nearest to one piece bounds the search for the next.
fn distances_from(pieces: &[[DVec3; 3]], scene: &Scene) -> Vec<f64> {
    let mut distances = Vec::with_capacity(pieces.len());
    let mut last = scene.world_corners(0);
    for centre in pieces.iter().map(centre_of) {
        let (_, mut distance) = nearest_point(last, centre);
        if let Some(nearest) = scene.nearest_point_within(centre, distance) {
            last = scene.world_corners(nearest.triangle);
            distance = nearest.distance;
        }
        distances.push(distance);
    }
    distances
}
