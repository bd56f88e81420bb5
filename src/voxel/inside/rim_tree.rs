//! The part of the generalized winding number that depends only on the rims of the holes.
//!
//! Hang a curtain from each rim, straight along +z to infinity. That closes the surface, and a ray along z never meets
//! a curtain, so the closed surface's winding number is the ray's count of crossings. The open surface's is that count
//! plus the *rim term*: the solid angle of the curtains, in full spheres. It is smooth along the ray.
//!
//! Far from a point, a stretch of rim is replaced by its chord, and a dipole for the area between the two (after Barill
//! and others, "Fast Winding Numbers for Soups and Clouds", 2018).

use std::f32::consts::{FRAC_PI_2, PI, TAU};
use std::f64::consts::PI as PI_64;

use glam::DVec3;

use crate::Bounds;

/// A stretch is replaced if a point is this many of its radii away.
const FAR: f64 = 2.5;

/// A region is clear of membranes only if the rim term stays this far from a half. It allows for the dipoles' error.
pub const SAFETY: f64 = 0.005;

/// A stretch of one rim, or a group of whole rims.
pub struct RimTree {
    bounds: Bounds,
    centre: DVec3,
    radius: f64,
    /// The stretch's first and last point. Whole rims have no chord.
    chord: Option<[DVec3; 2]>,
    /// The vector area between the stretch and its chord.
    area: DVec3,
    /// The area of a surface that spans the stretch and its chord.
    spanned_area: f64,
    /// `None` for a single edge.
    halves: Option<Box<[RimTree; 2]>>,
}

/// Points at one z, and a circle around them all.
pub struct Layer<const N: usize> {
    pub x: [f64; N],
    pub y: [f64; N],
    pub centre: DVec3,
    pub radius: f64,
}

/// Upper bounds of the rim term's first and second derivative, in any direction, with lengths in cells.
#[derive(Clone, Copy)]
pub struct Derivatives {
    pub slope: f64,
    pub curvature: f64,
}

impl Derivatives {
    const UNBOUNDED: Self = Self {
        slope: f64::INFINITY,
        curvature: f64::INFINITY,
    };
}

impl RimTree {
    /// The tree of closed loops of points, each moved by `place`. It is `None` if there is no loop.
    pub fn placed(mut loops: Vec<Vec<DVec3>>, place: impl Fn(DVec3) -> DVec3) -> Option<Self> {
        for point in loops.iter_mut().flatten() {
            *point = place(*point);
        }
        (!loops.is_empty()).then(|| Self::new(&mut loops))
    }

    /// The tree of at least one closed loop of points.
    fn new(loops: &mut [Vec<DVec3>]) -> Self {
        if let [points] = loops {
            points.push(points[0]);
            return Self::of_stretch(points);
        }
        let axis = Bounds::around(loops.iter().map(|points| points[0]))
            .size()
            .max_position();
        let half = loops.len() / 2;
        loops.select_nth_unstable_by(half, |a, b| a[0][axis].total_cmp(&b[0][axis]));
        let (low, high) = loops.split_at_mut(half);
        Self::of_halves(
            rayon::join(|| Self::new(low), || Self::new(high)).into(),
            None,
            DVec3::ZERO,
        )
    }

    fn of_stretch(points: &[DVec3]) -> Self {
        let [first, last] = [points[0], points[points.len() - 1]];
        let chord = (first != last).then_some([first, last]);
        if points.len() == 2 {
            return Self::new_node(Bounds::around([first, last]), chord);
        }
        let half = points.len() / 2;
        let halves = [&points[..=half], &points[half..]].map(Self::of_stretch);
        Self::of_halves(
            halves,
            chord,
            (points[half] - first).cross(last - first) / 2.0,
        )
    }

    /// `triangle` is the vector area between the halves' chords and the new one.
    fn of_halves(halves: [Self; 2], chord: Option<[DVec3; 2]>, triangle: DVec3) -> Self {
        let [low, high] = &halves;
        let bounds = low.bounds.union(high.bounds);
        Self {
            area: low.area + high.area + triangle,
            spanned_area: low.spanned_area + high.spanned_area + triangle.length(),
            halves: Some(Box::new(halves)),
            ..Self::new_node(bounds, chord)
        }
    }

    fn new_node(bounds: Bounds, chord: Option<[DVec3; 2]>) -> Self {
        Self {
            bounds,
            centre: bounds.centre(),
            radius: bounds.size().length() / 2.0,
            chord,
            area: DVec3::ZERO,
            spanned_area: 0.0,
            halves: None,
        }
    }

    /// Whether the curtains of this node may pass within `radius` of a point, at its z.
    #[inline(always)]
    fn may_hang_near(&self, point: DVec3, radius: f64) -> bool {
        let nearest = point.clamp(self.bounds.low, self.bounds.high);
        self.bounds.low.z <= point.z
            && (nearest - point).truncate().length_squared() <= radius * radius
    }

    /// Like [`Self::may_hang_near`], but goes by each edge's own box.
    pub fn has_curtain_near(&self, point: DVec3, radius: f64) -> bool {
        let in_halves = |halves: &[Self; 2]| {
            halves
                .iter()
                .any(|half| half.has_curtain_near(point, radius))
        };
        self.may_hang_near(point, radius) && self.halves.as_deref().is_none_or(in_halves)
    }

    /// Bounds of the rim term's derivatives within a ball, apart from its jumps by whole numbers. The search gives up
    /// once the slope has reached `enough`.
    ///
    /// The gradient is the magnetic field of a current along the rims, so the law of Biot and Savart bounds it.
    pub fn derivatives_near(&self, centre: DVec3, radius: f64, enough: f64) -> Derivatives {
        let distance = self.centre.distance(centre);
        if distance + self.radius <= radius {
            return Derivatives::UNBOUNDED;
        }
        let gap = distance - self.radius - radius;
        if let Some([low, high]) = self.halves.as_deref().filter(|_| gap <= self.radius) {
            let of_low = low.derivatives_near(centre, radius, enough);
            if of_low.slope >= enough {
                return Derivatives::UNBOUNDED;
            }
            let of_high = high.derivatives_near(centre, radius, enough - of_low.slope);
            return Derivatives {
                slope: of_low.slope + of_high.slope,
                curvature: of_low.curvature + of_high.curvature,
            };
        }
        let mut slope = 0.0;
        let mut curvature = 0.0;
        if self.spanned_area > 0.0 {
            slope = 2.0 * self.spanned_area / gap.powi(3);
            curvature = 3.0 * slope / gap;
        }
        if let Some([from, to]) = self.chord {
            let along = to - from;
            let share = ((centre - from).dot(along) / along.length_squared()).clamp(0.0, 1.0);
            let gap = (centre.distance(from + share * along) - radius).max(0.0);
            let of_chord = (along.length() / gap).min(PI_64) / gap;
            slope += of_chord;
            curvature += 2.0 * of_chord / gap;
        }
        Derivatives {
            slope: slope / (4.0 * PI_64),
            curvature: curvature / (4.0 * PI_64),
        }
    }

    /// The rim term at a ball's centre, if the term stays clear of a half throughout the ball.
    pub fn clear_term(&self, centre: DVec3, radius: f64, derivatives: Derivatives) -> Option<f32> {
        let change = SAFETY + derivatives.slope * radius.max(f64::MIN_POSITIVE);
        if change >= 0.5 {
            return None;
        }
        let term = self.term_at(centre);
        let off = f64::from((term - term.round()).abs());
        (off + change < 0.5).then_some(term)
    }

    pub fn term_at(&self, point: DVec3) -> f32 {
        let layer = Layer {
            x: [point.x],
            y: [point.y],
            centre: point,
            radius: 0.0,
        };
        let [term] = self.terms(&layer, &mut Vec::with_capacity(64));
        term
    }

    /// The rim term's gradient, by the law of Biot and Savart.
    pub fn gradient_at(&self, point: DVec3) -> DVec3 {
        let offset = self.centre - point;
        let distance = offset.length();
        if let Some([low, high]) = self
            .halves
            .as_deref()
            .filter(|_| distance <= FAR * self.radius)
        {
            return low.gradient_at(point) + high.gradient_at(point);
        }
        let mut field = DVec3::ZERO;
        if self.halves.is_some() {
            let towards = offset / distance;
            field += (3.0 * self.area.dot(towards) * towards - self.area) / distance.powi(3);
        }
        if let Some([from, to]) = self.chord {
            let [a, b] = [from - point, to - point];
            let lengths = a.length() * b.length();
            field += a.cross(b) * (a.length() + b.length()) / (lengths * (lengths + a.dot(b)));
        }
        field / (4.0 * PI_64)
    }

    /// The rim term at each point of a layer. `pending` is scratch space.
    #[inline(always)]
    pub fn terms<'a, const N: usize>(
        &'a self,
        layer: &Layer<N>,
        pending: &mut Vec<&'a Self>,
    ) -> [f32; N] {
        let mut angles = [0.0; N];
        pending.push(self);
        while let Some(node) = pending.pop() {
            if let Some(halves) = &node.halves {
                let reach = FAR * node.radius + layer.radius;
                let is_near = node.centre.distance_squared(layer.centre) <= reach * reach;
                if is_near || node.may_hang_near(layer.centre, layer.radius) {
                    pending.extend(halves.iter());
                    continue;
                }
                node.add_dipole(layer, &mut angles);
            }
            if let Some(chord) = node.chord {
                add_curtain(chord, layer, &mut angles);
            }
        }
        angles.map(|angle| angle / TAU)
    }

    /// Adds half the solid angle of the area between the stretch and its chord.
    #[inline(always)]
    fn add_dipole<const N: usize>(&self, layer: &Layer<N>, angles: &mut [f32; N]) {
        let area = (self.area / 2.0).as_vec3();
        let z = (self.centre.z - layer.centre.z) as f32;
        for (lane, angle) in angles.iter_mut().enumerate() {
            let x = (self.centre.x - layer.x[lane]) as f32;
            let y = (self.centre.y - layer.y[lane]) as f32;
            let squared = x * x + y * y + z * z;
            *angle += (area.x * x + area.y * y + area.z * z) / (squared * squared.sqrt());
        }
    }
}

/// Adds half the solid angle of one edge's curtain. That is a triangle with its third corner at infinity (Van Oosterom
/// and Strackee, "The Solid Angle of a Plane Triangle", 1983).
#[inline(always)]
fn add_curtain<const N: usize>([from, to]: [DVec3; 2], layer: &Layer<N>, angles: &mut [f32; N]) {
    let [from_z, to_z] = [from, to].map(|end| (end.z - layer.centre.z) as f32);
    for (lane, angle) in angles.iter_mut().enumerate() {
        let (ax, ay) = (from.x - layer.x[lane], from.y - layer.y[lane]);
        let (bx, by) = (to.x - layer.x[lane], to.y - layer.y[lane]);
        // The sign tells on which side of the edge the ray passes. It needs doubles, to agree with the ray's crossings.
        let sine = (ax * by - ay * bx) as f32;
        let (ax, ay, bx, by) = (ax as f32, ay as f32, bx as f32, by as f32);
        let cosine =
            length_plus_z(ax, ay, from_z) * length_plus_z(bx, by, to_z) + ax * bx + ay * by;
        *angle += angle_of(sine, cosine);
    }
}

/// A vector's length plus its z, without cancellation where the vector points along -z.
#[inline(always)]
fn length_plus_z(x: f32, y: f32, z: f32) -> f32 {
    let sideways = x * x + y * y;
    let sum = (sideways + z * z).sqrt() + z.abs();
    if z < 0.0 { sideways / sum } else { sum }
}

/// `atan2` to within 2e-6, as a polynomial that the compiler can vectorise. It is the same on every system.
#[inline(always)]
fn angle_of(sine: f32, cosine: f32) -> f32 {
    const FACTORS: [f32; 6] = [
        -0.011_721_2,
        0.052_653_32,
        -0.116_432_87,
        0.193_543_46,
        -0.332_623_47,
        0.999_977_26,
    ];
    let is_steep = sine.abs() > cosine.abs();
    let (less, more) = if is_steep {
        (cosine, sine)
    } else {
        (sine, cosine)
    };
    let ratio = less.abs() / (more.abs() + f32::MIN_POSITIVE);
    let mut sum = 0.0;
    for factor in FACTORS {
        sum = sum * (ratio * ratio) + factor;
    }
    let in_quadrant = if is_steep {
        FRAC_PI_2 - sum * ratio
    } else {
        sum * ratio
    };
    let in_half = if cosine < 0.0 {
        PI - in_quadrant
    } else {
        in_quadrant
    };
    in_half.copysign(sine)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gradient_is_the_terms_slope_both_near_a_rim_and_far_from_it() {
        let on_rim = |step: u32| {
            let angle = f64::from(step) * PI_64 / 16.0;
            DVec3::new(angle.cos(), angle.sin(), 0.3 * (2.0 * angle).sin())
        };
        let rims = RimTree::new(&mut [(0..32).map(on_rim).collect()]);
        for point in [DVec3::new(0.2, 0.1, -0.3), DVec3::new(3.0, 2.0, -4.0)] {
            let slope = |axis: DVec3| {
                f64::from(rims.term_at(point + 0.01 * axis) - rims.term_at(point - 0.01 * axis))
                    / 0.02
            };
            let slopes = DVec3::from(DVec3::AXES.map(slope));
            assert!(rims.gradient_at(point).distance(slopes) < 0.1 * slopes.length());
        }
    }

    #[test]
    fn the_polynomial_is_atan2_all_round() {
        for step in 0..720 {
            let (sine, cosine) = (step as f32 * TAU / 720.0 + 0.001).sin_cos();
            assert!((angle_of(3.0 * sine, 3.0 * cosine) - sine.atan2(cosine)).abs() < 4e-6);
        }
    }
}
