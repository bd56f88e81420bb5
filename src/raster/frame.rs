//! What the CPU renderers draw into.

use glam::{IVec2, UVec2};
use rayon::prelude::*;

use super::setup::screen::{EMPTY, Key, Rect, Screen};
use super::tiling::bins::tile_counts;
use super::tiling::tile::{TILE, Tile};
use crate::base::error::require;
use crate::base::limits;
use crate::{Color, Error, Picture, Result, picture};

/// A picture, with the triangle and the depth at each of its samples.
pub struct Frame {
    pub(super) tiles: Vec<Tile>,
    /// A pixel for each sample.
    pub(super) samples: Picture,
    /// For each tile, the one colour that `samples` has there, if it is known to have just one.
    pub(super) plain: Vec<Option<Color>>,
    /// The means of the samples, if a pixel has several.
    pub(super) smoothed: Option<Picture>,
    /// How to read the keys, once there are any.
    pub(super) screen: Option<Screen>,
}

impl Frame {
    /// What [`Self::ids`] holds where no triangle is.
    pub const NO_TRIANGLE: u32 = u32::MAX;

    /// `samples` a pixel is 1, or 4, 9 or 16 to smooth edges by supersampling.
    pub fn new(size: UVec2, samples: u32) -> Result<Self> {
        picture::check_size(size)?;
        let factor = samples.isqrt();
        require!(
            matches!(samples, 1 | 4 | 9 | 16),
            "a pixel has 1, 4, 9 or 16 samples, not {samples}"
        );
        picture::check_size(size * factor)
            .map_err(|cause| Error::invalid(format!("with {samples} samples a pixel, {cause}")))?;

        let extent = (size * factor).as_ivec2();
        let counts = tile_counts(extent);
        let mut tiles = Vec::new();
        let count = counts.element_product() as usize;
        tiles.try_reserve_exact(count).map_err(|_| {
            Error::invalid(format!(
                "there is not enough memory for the picture's depths ({})",
                limits::byte_size((count * size_of::<Tile>()) as f64)
            ))
        })?;
        tiles.par_extend((0..counts.element_product()).into_par_iter().map(|index| {
            let low = IVec2::new(index % counts.x, index / counts.x) * TILE as i32;
            Tile::new(Rect {
                low,
                high: (low + TILE as i32).min(extent),
            })
        }));
        Ok(Self {
            tiles,
            samples: Picture::new(size * factor, Color::TRANSPARENT)?,
            plain: vec![None; count],
            smoothed: (factor > 1)
                .then(|| Picture::new(size, Color::TRANSPARENT))
                .transpose()?,
            screen: None,
        })
    }

    /// Width and height of the picture.
    pub fn size(&self) -> UVec2 {
        self.picture().size()
    }

    /// The colours.
    pub fn picture(&self) -> &Picture {
        self.smoothed.as_ref().unwrap_or(&self.samples)
    }

    /// The scene's number for the triangle at each sample, row by row from the top. With n² samples
    /// a pixel, there are n times as many rows and columns as the picture has.
    pub fn ids(&self) -> Vec<u32> {
        self.map_keys(Self::NO_TRIANGLE, Screen::triangle_of)
    }

    /// The distance along the direction of view at each sample, or infinity, laid out as the ids are.
    pub fn depths(&self) -> Vec<f32> {
        self.map_keys(f32::INFINITY, |screen, key| {
            (screen.distance_of(key) * screen.view.unit) as f32
        })
    }

    /// The triangle at one sample, and its distance along the direction of view.
    pub(crate) fn pick(&self, sample: UVec2) -> Option<(u32, f64)> {
        let screen = self.screen?;
        let key = self.key_at(sample.min(self.samples.size() - 1));
        (key != EMPTY).then(|| {
            (
                screen.triangle_of(key),
                screen.distance_of(key) * screen.view.unit,
            )
        })
    }

    /// The distance in view space at one sample.
    pub(crate) fn distance_at(&self, sample: IVec2) -> f64 {
        let size = self.samples.size().as_ivec2();
        match (
            &self.screen,
            self.key_at(sample.clamp(IVec2::ZERO, size - 1).as_uvec2()),
        ) {
            (Some(screen), key) if key != EMPTY => screen.distance_of(key),
            _ => f64::INFINITY,
        }
    }

    #[inline]
    pub(super) fn key_at(&self, sample: UVec2) -> Key {
        let x = sample.x as usize;
        let y = sample.y as usize;
        let columns = (self.samples.size().x as usize).div_ceil(TILE);
        self.tiles[y / TILE * columns + x / TILE].row(y)[x % TILE]
    }

    fn map_keys<T: Copy + Send + Sync>(
        &self,
        empty: T,
        read: impl Fn(&Screen, Key) -> T + Sync,
    ) -> Vec<T> {
        let size = self.samples.size();
        let value = |index: u32| match (
            &self.screen,
            self.key_at(UVec2::new(index % size.x, index / size.x)),
        ) {
            (Some(screen), key) if key != EMPTY => read(screen, key),
            _ => empty,
        };
        (0..size.element_product())
            .into_par_iter()
            .map(value)
            .collect()
    }
}
