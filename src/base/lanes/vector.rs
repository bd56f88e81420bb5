//! A direction, a point or a colour in each lane.

use std::ops::{Add, Mul, Sub};

use glam::{Affine3A, Vec3};

use super::Lanes;

#[derive(Clone, Copy)]
pub struct Vector3<L> {
    pub x: L,
    pub y: L,
    pub z: L,
}

impl<L: Lanes> Vector3<L> {
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn new(x: L, y: L, z: L) -> Self {
        Self { x, y, z }
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn grey(level: L) -> Self {
        Self::new(level, level, level)
    }

    /// `value` in every lane. `self` only says which instruction set to use.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn constant(self, value: Vec3) -> Self {
        Self::new(
            self.x.constant(value.x),
            self.x.constant(value.y),
            self.x.constant(value.z),
        )
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn scaled(self, factor: L) -> Self {
        Self::new(self.x * factor, self.y * factor, self.z * factor)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn lerp(self, other: Self, share: L) -> Self {
        self + (other - self).scaled(share)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn dot(self, other: Self) -> L {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn cross(self, other: Self) -> Self {
        Self::new(
            self.y * other.z - self.z * other.y,
            self.z * other.x - self.x * other.z,
            self.x * other.y - self.y * other.x,
        )
    }

    /// `self` in the lanes where `is_kept`, and `other` in the rest.
    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn or(self, is_kept: L::Mask, other: Self) -> Self {
        Self::new(
            self.x.or(is_kept, other.x),
            self.y.or(is_kept, other.y),
            self.z.or(is_kept, other.z),
        )
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn transformed(self, transform: &Affine3A) -> Self {
        let x = self.constant(transform.x_axis.into()).scaled(self.x);
        let y = self.constant(transform.y_axis.into()).scaled(self.y);
        let z = self.constant(transform.z_axis.into()).scaled(self.z);
        x + y + z + self.constant(transform.translation.into())
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn is_white(self) -> L::Mask {
        self.x.equals(1.0) & self.y.equals(1.0) & self.z.equals(1.0)
    }

    #[cfg_attr(not(unoptimized), inline(always))]
    pub fn normalize_or_zero(self) -> Self {
        let scale = self.x.constant(1.0) / self.dot(self).square_root();
        let has_length = scale.is_below(f32::INFINITY) & scale.is_above(0.0);
        self.scaled(scale).or(has_length, self.constant(Vec3::ZERO))
    }
}

impl<L: Lanes> Add for Vector3<L> {
    type Output = Self;

    #[cfg_attr(not(unoptimized), inline(always))]
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y, self.z + other.z)
    }
}

impl<L: Lanes> Sub for Vector3<L> {
    type Output = Self;

    #[cfg_attr(not(unoptimized), inline(always))]
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y, self.z - other.z)
    }
}

impl<L: Lanes> Mul for Vector3<L> {
    type Output = Self;

    #[cfg_attr(not(unoptimized), inline(always))]
    fn mul(self, other: Self) -> Self {
        Self::new(self.x * other.x, self.y * other.y, self.z * other.z)
    }
}

impl From<Vec3> for Vector3<f32> {
    #[inline(always)]
    fn from(vector: Vec3) -> Self {
        Self::new(vector.x, vector.y, vector.z)
    }
}

impl From<Vector3<f32>> for Vec3 {
    #[inline(always)]
    fn from(vector: Vector3<f32>) -> Self {
        Self::new(vector.x, vector.y, vector.z)
    }
}
