//! From rays to pixels through a lens, and back.
//!
//! A ray is given by its *slopes* (x/z, y/z) in camera space. A lens model is a formula that was fitted within a
//! picture, and beyond some radius it may *fold over*: wider rays land nearer to the centre again. Only the rays inside
//! the first fold count, so a pixel has one ray or none.

use std::f64::consts::TAU;

use glam::{DMat2, DVec2, UVec2};

use super::Intrinsics;
use super::lens::Distortion;
use crate::{Camera, Projection, Result, picture};

/// The slope of the widest ray that is drawn, at 89.5° from the axis. Depth is measured along the axis, and means
/// nothing from 90° on.
pub const STEEPEST_SLOPE: f64 = 114.59;
/// A ray is accepted once it lands this near to its place, in pixels.
const TOLERANCE: f64 = 1e-5;
const MOST_NEWTON_STEPS: usize = 60;

/// A camera's intrinsics, with the range of rays for which its lens holds.
#[derive(Clone, Copy, Debug)]
pub struct Optics {
    pub intrinsics: Intrinsics,
    /// The distance from the axis of the farthest ideal point that counts.
    reach: f64,
    folds: bool,
}

/// A rectangle of slopes.
#[derive(Clone, Copy)]
struct SlopeRange {
    low: DVec2,
    high: DVec2,
}

impl Optics {
    pub fn new(intrinsics: Intrinsics) -> Self {
        const DIRECTIONS: u32 = 8;
        const STEPS: u32 = 512;
        let mut optics = Self {
            intrinsics,
            reach: 0.0,
            folds: true,
        };
        for direction in 0..DIRECTIONS {
            let outward = DVec2::from_angle(TAU * f64::from(direction) / f64::from(DIRECTIONS));
            let radius_at = |step: u32| {
                let angle = STEEPEST_SLOPE.atan() * f64::from(step) / f64::from(STEPS);
                if optics.is_fisheye() {
                    angle
                } else {
                    angle.tan()
                }
            };
            let fold = (1..=STEPS).find(|&step| !optics.is_unfolded_at(outward * radius_at(step)));
            optics.reach = optics.reach.max(radius_at(fold.unwrap_or(STEPS)));
            optics.folds &= fold.is_some();
        }
        optics
    }

    fn is_fisheye(&self) -> bool {
        let distortion = self.intrinsics.distortion;
        distortion.is_some_and(|distortion| distortion.model.is_fisheye)
    }

    /// The pixel of an ideal point.
    #[inline]
    fn place_of_ideal(&self, ideal: DVec2) -> DVec2 {
        let Intrinsics {
            focal,
            centre,
            skew,
            ..
        } = self.intrinsics;
        let distorted = match &self.intrinsics.distortion {
            Some(Distortion {
                model,
                coefficients,
            }) => (model.distort)(coefficients, ideal),
            None => ideal,
        };
        focal * distorted + centre + DVec2::X * skew * distorted.y
    }

    /// The derivative of [`Self::place_of_ideal`], whose value here is `place`.
    #[inline]
    fn jacobian(&self, ideal: DVec2, place: DVec2) -> DMat2 {
        const STEP: f64 = 1e-7;
        let [along_x, along_y] =
            DVec2::AXES.map(|axis| (self.place_of_ideal(ideal + STEP * axis) - place) / STEP);
        DMat2::from_cols(along_x, along_y)
    }

    fn is_unfolded_at(&self, ideal: DVec2) -> bool {
        is_unfolded(self.jacobian(ideal, self.place_of_ideal(ideal)))
    }

    fn ideal_of(&self, slopes: DVec2) -> DVec2 {
        let slope = slopes.length();
        if self.is_fisheye() && slope > 0.0 {
            slopes * slope.atan() / slope
        } else {
            slopes
        }
    }

    fn slopes_of(&self, ideal: DVec2) -> DVec2 {
        let angle = ideal.length();
        if self.is_fisheye() && angle > 0.0 {
            ideal * angle.tan() / angle
        } else {
            ideal
        }
    }

    /// Where a ray lands in the picture, or `None` if it is beyond the lens's reach.
    pub fn place_of(&self, slopes: DVec2) -> Option<DVec2> {
        let ideal = self.ideal_of(slopes);
        (ideal.length() <= self.reach).then(|| self.place_of_ideal(ideal))
    }

    /// The rays that land at a series of places. Each search starts from the last one's result, so it is quickest if
    /// they lie close together.
    pub fn rays_to(
        &self,
        places: impl Iterator<Item = DVec2>,
    ) -> impl Iterator<Item = Option<DVec2>> {
        let mut last = None;
        places.map(move |place| {
            let near_last = last.and_then(|start| self.search(place, start));
            last = near_last.or_else(|| self.search(place, DVec2::ZERO));
            last.map(|ideal| self.slopes_of(ideal))
        })
    }

    /// Finds the ideal point of a place by Newton's method. A step is halved until it comes nearer and stays inside the
    /// fold, so the search cannot jump to a ray beyond that.
    fn search(&self, wanted: DVec2, mut ideal: DVec2) -> Option<DVec2> {
        let mut place = self.place_of_ideal(ideal);
        let mut jacobian = self.jacobian(ideal, place);
        for _ in 0..MOST_NEWTON_STEPS {
            let miss = place.distance_squared(wanted);
            if miss <= TOLERANCE * TOLERANCE {
                return Some(ideal);
            }
            let step = jacobian.try_inverse()? * (wanted - place);
            (ideal, place, jacobian) = (0..8).find_map(|halvings| {
                let next = ideal + step / f64::from(1 << halvings);
                let place = self.place_of_ideal(next);
                let is_nearer = next.length_squared() <= self.reach * self.reach
                    && place.distance_squared(wanted) < miss;
                let jacobian = is_nearer.then(|| self.jacobian(next, place))?;
                is_unfolded(jacobian).then_some((next, place, jacobian))
            })?;
        }
        None
    }

    /// The rays of the pixels along a picture's border.
    fn border_rays(&self, size: UVec2) -> impl Iterator<Item = Option<DVec2>> {
        const STEPS: u32 = 64;
        let [low, high] = [DVec2::splat(0.5), size.as_dvec2() - 0.5];
        let corners = [low, low.with_x(high.x), high, low.with_y(high.y), low];
        self.rays_to((0..4 * STEPS).map(move |step| {
            let side = (step / STEPS) as usize;
            corners[side].lerp(
                corners[side + 1],
                f64::from(step % STEPS) / f64::from(STEPS),
            )
        }))
    }

    /// A rectangle around the slopes of all of a picture's rays, cut off at `steepest`.
    fn slope_range(&self, size: UVec2, steepest: f64) -> SlopeRange {
        let widest = self.slopes_of(DVec2::X * self.reach).x;
        let mut low = DVec2::INFINITY;
        let mut high = DVec2::NEG_INFINITY;
        for ray in self.border_rays(size) {
            low = low.min(ray.unwrap_or(DVec2::splat(-widest)));
            high = high.max(ray.unwrap_or(DVec2::splat(widest)));
        }
        // The margin is for the border between the samples, and outside the pixels' centres.
        let margin = 0.01 * (high - low) + 2.0 / self.intrinsics.focal;
        let limit = DVec2::splat(steepest);
        SlopeRange {
            low: (low - margin).clamp(-limit, limit),
            high: (high + margin).clamp(-limit, limit),
        }
    }

    /// The warning for a picture of this size in which some pixels have no ray.
    pub fn warning(&self, size: UVec2) -> Option<String> {
        if self.border_rays(size).all(|ray| ray.is_some()) {
            return None;
        }
        let model = self.intrinsics.distortion?.model.name;
        if !self.folds {
            return Some(format!(
                "the {model} lens sees 90° or more from its axis; those pixels show nothing"
            ));
        }
        Some(format!(
            "the {model} lens folds over within the picture; the pixels beyond the fold show nothing"
        ))
    }
}

/// Whether a map with this derivative keeps the picture's orientation, and has not turned it half round either.
fn is_unfolded(jacobian: DMat2) -> bool {
    jacobian.determinant() > 0.0 && jacobian.x_axis.x + jacobian.y_axis.y > 0.0
}

/// A pinhole camera that sees all that a lens does, up to a slope, and at the scale of the lens's centre.
pub struct PinholeCover {
    pub optics: Optics,
    pub camera: Camera,
    pub size: UVec2,
    pinhole: Intrinsics,
    /// The angle from the axis at which the pinhole's picture ends, if the lens sees more.
    cut_degrees: Option<f64>,
}

impl PinholeCover {
    /// The cover of a camera's picture of this size. Past `longest_side` pixels, its scale is lowered.
    pub fn new(camera: &Camera, size: UVec2, steepest: f64, longest_side: u32) -> Result<Self> {
        picture::check_size(size)?;
        let intrinsics = camera.intrinsics(size);
        let optics = Optics::new(intrinsics);
        let SlopeRange { low, high } = optics.slope_range(size, steepest);
        let extent = (high - low) * intrinsics.focal;
        let focal =
            intrinsics.focal * (f64::from(longest_side - 1) / extent.max_element()).min(1.0);
        let pinhole = Intrinsics::pinhole(focal, -low * focal);
        let size = ((high - low) * focal).ceil().as_uvec2().max(UVec2::ONE);
        let is_cut = (-low).max(high).max_element() >= steepest;
        Ok(Self {
            optics,
            camera: Camera {
                projection: Projection::Calibrated(pinhole, size),
                ..*camera
            },
            size,
            pinhole,
            cut_degrees: is_cut.then(|| steepest.atan().to_degrees()),
        })
    }

    /// Where the lens puts a place of the pinhole's picture.
    pub fn through_lens(&self, place: DVec2) -> Option<DVec2> {
        self.optics
            .place_of((place - self.pinhole.centre) / self.pinhole.focal)
    }

    /// Where a ray lands in the pinhole's picture.
    #[cfg(feature = "app")]
    pub fn place_of(&self, slopes: DVec2) -> DVec2 {
        slopes * self.pinhole.focal + self.pinhole.centre
    }

    pub fn warning_of_cut(&self) -> Option<String> {
        let degrees = self.cut_degrees?;
        Some(format!(
            "this is drawn only to {degrees:.0}° from the lens's axis; render on the CPU goes to 89.5°"
        ))
    }
}
