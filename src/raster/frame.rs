//! The framebuffer of the CPU renderers.

use std::sync::{Mutex, PoisonError};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, i64x8};
use glam::{IVec2, UVec2};
use rayon::prelude::*;

use super::setup::screen::{EMPTY, Key, Rect, Screen};
use super::tiling::bins::tile_counts;
use super::tiling::tile::{LANES, TILE, Tile};
use crate::base::cache::SharedCache;
use crate::base::error::require;
use crate::base::memory;
use crate::{Color, Error, Picture, Result, picture};

/// A picture, with the triangle and the depth at each of its samples.
pub struct Frame {
    pub(super) tiles: Vec<Tile>,
    /// The supersampled picture, with a pixel for each sample.
    pub(super) samples: Picture,
    /// For each tile, the colour that fills its part of `samples`, if that part is known to have only one colour.
    pub(super) fill_colors: Vec<Option<Color>>,
    /// The picture resolved from `samples` by averaging, if a pixel has several samples.
    pub(super) resolved: Option<Picture>,
    /// The view and the number formats that decode the tiles' keys. `None` until a frame is drawn.
    screen: Option<Screen>,
    ids: LazyArray<u32>,
    depths: LazyArray<f32>,
}

/// An array that is decoded from the keys when it is first asked for. Its allocation is reused from frame to frame.
#[derive(Default)]
struct LazyArray<T> {
    current: SharedCache<Vec<T>>,
    spare: Mutex<Vec<T>>,
}

impl<T: Default> LazyArray<T> {
    fn get_or_fill(&self, fill: impl FnOnce(&mut Vec<T>)) -> &[T] {
        self.current.get_or_make(|| {
            let mut spare = self.spare.lock().unwrap_or_else(PoisonError::into_inner);
            let mut values = std::mem::take(&mut *spare);
            drop(spare);
            fill(&mut values);
            values
        })
    }

    fn invalidate(&mut self) {
        if let Some(values) = self.current.take() {
            self.spare = Mutex::new(values);
        }
    }
}

impl Frame {
    /// The id that [`Self::id_array`] holds at a sample that no triangle covers.
    pub const NO_TRIANGLE: u32 = u32::MAX;

    /// An empty frame of `size` pixels. `samples` is the number of samples per pixel: 1, or 4, 9 or 16 to smooth edges
    /// by supersampling.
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
        let count = counts.element_product() as usize;
        let mut tiles = memory::try_with_capacity(count, "the picture's depths")?;
        // The picture is checked before the tiles are filled, which takes a while.
        memory::require(4 * extent.as_u64vec2().element_product(), "the picture")?;
        let tile = |index: i32| {
            let low = IVec2::new(index % counts.x, index / counts.x) * TILE as i32;
            let high = (low + TILE as i32).min(extent);
            Tile::new(Rect { low, high })
        };
        tiles.par_extend((0..counts.element_product()).into_par_iter().map(tile));
        let resolved = if factor > 1 {
            Some(Picture::new(size, Color::TRANSPARENT)?)
        } else {
            None
        };
        Ok(Self {
            tiles,
            samples: Picture::new(size * factor, Color::TRANSPARENT)?,
            fill_colors: vec![None; count],
            resolved,
            screen: None,
            ids: LazyArray::default(),
            depths: LazyArray::default(),
        })
    }

    /// The picture's width and height, in pixels.
    pub fn size(&self) -> UVec2 {
        self.picture().size()
    }

    /// The shaded picture, with each pixel's samples averaged.
    pub fn picture(&self) -> &Picture {
        self.resolved.as_ref().unwrap_or(&self.samples)
    }

    /// The index in the scene of the triangle at each sample, row by row from the top. With n² samples per pixel, there
    /// are n times as many rows and columns as the picture has.
    pub fn id_array(&self) -> &[u32] {
        self.ids.get_or_fill(|ids| self.read_ids(ids))
    }

    /// The depth at each sample: the distance along the direction of view in world units, or infinity where there is no
    /// triangle. It is laid out as the ids are.
    pub fn depth_array(&self) -> &[f32] {
        self.depths.get_or_fill(|depths| self.read_depths(depths))
    }

    /// An owned copy of [`Self::id_array`].
    pub fn ids(&self) -> Vec<u32> {
        let mut ids = Vec::new();
        self.read_ids(&mut ids);
        ids
    }

    /// An owned copy of [`Self::depth_array`].
    pub fn depths(&self) -> Vec<f32> {
        let mut depths = Vec::new();
        self.read_depths(&mut depths);
        depths
    }

    /// The view-space depth at one sample, or infinity if it is empty. `sample` is clamped to the picture.
    #[cfg(feature = "app")]
    pub(crate) fn distance_at(&self, sample: glam::IVec2) -> f64 {
        let last = self.samples.size().as_ivec2() - 1;
        let key = self.key_at(sample.clamp(glam::IVec2::ZERO, last).as_uvec2());
        match &self.screen {
            Some(screen) if key != EMPTY => screen.distance_of(key),
            _ => f64::INFINITY,
        }
    }

    /// Starts a new frame: drops the decoded ids and depths, and keeps `screen` to decode the new keys with.
    pub(super) fn begin(&mut self, screen: Screen) {
        self.screen = Some(screen);
        self.ids.invalidate();
        self.depths.invalidate();
    }

    /// Resolves the shaded samples into the picture, if a pixel has several.
    pub(super) fn average_samples(&mut self) {
        if let Some(resolved) = &mut self.resolved {
            resolved.shrink_from(&self.samples, self.samples.size().x / resolved.size().x);
        }
    }

    #[cfg(any(feature = "app", test))]
    fn key_at(&self, sample: UVec2) -> Key {
        let (x, y) = (sample.x as usize, sample.y as usize);
        let columns = (self.samples.size().x as usize).div_ceil(TILE);
        self.tiles[y / TILE * columns + x / TILE].key_at(sample)
    }

    /// Sets the entry of each sample that a triangle covers.
    pub(super) fn mark_covered(&self, mask: &mut [bool]) {
        let width = self.samples.size().x as usize;
        for tile in self.tiles.iter().filter(|tile| tile.is_touched) {
            let [low, high] = [tile.rect.low, tile.rect.high].map(|corner| corner.as_usizevec2());
            for y in low.y..high.y {
                for (is_covered, &key) in
                    mask[y * width..][low.x..high.x].iter_mut().zip(tile.row(y))
                {
                    *is_covered |= key != EMPTY;
                }
            }
        }
    }

    fn read_ids(&self, ids: &mut Vec<u32>) {
        self.read_keys(ids, Self::NO_TRIANGLE, |screen, keys, ids| {
            for (id, &key) in ids.iter_mut().zip(keys) {
                if key != EMPTY {
                    *id = screen.triangle_of(key);
                }
            }
        });
    }

    pub(super) fn read_depths(&self, depths: &mut Vec<f32>) {
        let level = Level::new();
        self.read_keys(depths, f32::INFINITY, |screen, keys, depths| {
            dispatch!(level, simd => read_row_of_depths(simd, screen, keys, depths));
        });
    }

    /// Decodes every sample's key into `values`. `read_row` is given the keys of one row of a tile, and the matching
    /// part of `values`, already filled with `empty`.
    fn read_keys<T: Copy + Send + Sync>(
        &self,
        values: &mut Vec<T>,
        empty: T,
        read_row: impl Fn(&Screen, &[Key; TILE], &mut [T]) + Sync,
    ) {
        let size = self.samples.size();
        values.clear();
        values.par_extend(rayon::iter::repeat_n(
            empty,
            size.element_product() as usize,
        ));
        let Some(screen) = &self.screen else { return };
        let width = size.x as usize;
        let rows = values.par_chunks_mut(width).enumerate();
        rows.for_each(|(y, row)| {
            let tiles = &self.tiles[y / TILE * width.div_ceil(TILE)..];
            for (tile, values) in tiles.iter().zip(row.chunks_mut(TILE)) {
                if tile.is_touched {
                    read_row(screen, tile.row(y), values);
                }
            }
        });
    }
}

#[inline(always)]
fn read_row_of_depths<S: Simd>(simd: S, screen: &Screen, keys: &[Key; TILE], depths: &mut [f32]) {
    let infinity = f64x8::splat(simd, f64::INFINITY);
    let (groups, _) = keys.as_chunks::<LANES>();
    for (keys, depths) in groups.iter().zip(depths.chunks_mut(LANES)) {
        let keys = i64x8::load_array_ref(simd, keys);
        let is_empty = keys.simd_eq(EMPTY);
        if is_empty.all_true() {
            continue;
        }
        let distances = screen.distances_of(keys) * screen.view.unit;
        let (low, high) = is_empty.select(infinity, distances).split();
        let singles = low.narrow(high).to_array();
        // A copy of a fixed length is inlined, where any other calls `memcpy`.
        match depths.as_mut_array() {
            Some(whole) => *whole = singles,
            None => depths.copy_from_slice(&singles[..depths.len()]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::raster::{Renderer, Settings};
    use crate::{Camera, Projection, Scene};

    #[test]
    fn the_arrays_hold_what_each_key_says_and_nothing_of_the_frame_before() {
        let scene = Scene::load("sample:knot.obj").unwrap();
        // At this width the last tile ends in the middle of a SIMD vector.
        let size = UVec2::new(133, 70);
        let mut renderer = Renderer::new(&scene).unwrap();
        let mut frame = Frame::new(size, 1).unwrap();
        let radius = crate::scene::radius(scene.bounds());
        for projection in [Projection::Perspective(8.0), Projection::Parallel(radius)] {
            let camera = Camera {
                projection,
                ..Camera::framing(scene.bounds(), size)
            };
            renderer
                .draw_unshaded(&Settings::default(), &camera, &mut frame)
                .unwrap();
            let screen = frame.screen.unwrap();
            let mut ids = Vec::new();
            let mut depths = Vec::new();
            for y in 0..size.y {
                for x in 0..size.x {
                    let key = frame.key_at(UVec2::new(x, y));
                    if key == EMPTY {
                        ids.push(Frame::NO_TRIANGLE);
                        depths.push(f32::INFINITY);
                    } else {
                        ids.push(screen.triangle_of(key));
                        depths.push((screen.distance_of(key) * screen.view.unit) as f32);
                    }
                }
            }
            assert!(depths.iter().filter(|depth| depth.is_finite()).count() > 500);
            assert!(frame.id_array() == ids, "{projection:?}");
            assert!(frame.depth_array() == depths, "{projection:?}");
        }
    }
}
