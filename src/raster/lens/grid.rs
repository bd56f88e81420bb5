//! Filing a lens's rays in grids, on the faces of a cube around the eye.
//!
//! A point in *face space* is (x, y, w). The distance along the face's axis is w, and (x/w, y/w) is a place on the face
//! in cells, with y running down as in a picture.

use glam::{DMat3, DVec2, DVec3, IVec2, U16Vec2, UVec2};
use rayon::prelude::*;

use crate::raster::tiling::bins::tile_counts;
use crate::raster::tiling::tile::{LANES, TILE};

/// The front face takes every ray whose slopes are both below this, so that an ordinary lens needs no other.
const FRONT_SLOPE: f64 = 1.5;

/// Each face's axes in view space: to the right, down, and away from the eye. The first is the front.
const AXES: [[DVec3; 3]; 5] = [
    [DVec3::X, DVec3::NEG_Y, DVec3::NEG_Z],
    [DVec3::Z, DVec3::NEG_Y, DVec3::X],
    [DVec3::NEG_Z, DVec3::NEG_Y, DVec3::NEG_X],
    [DVec3::X, DVec3::NEG_Z, DVec3::Y],
    [DVec3::X, DVec3::Z, DVec3::NEG_Y],
];

pub struct Face {
    pub face_from_view: DMat3,
    /// The width and the height in cells. There are about as many cells as rays.
    pub size: IVec2,
    /// The index of the face's first tile among those of all faces. The others follow row by row.
    first_tile: usize,
}

/// The rays in a square of `TILE` × `TILE` cells, sorted by cell, row by row. So those of several cells in a row lie
/// side by side.
pub struct RayTile {
    /// The tile's first cell on its face.
    pub corner: IVec2,
    /// The index of each cell's first ray, and then the number of rays.
    pub starts: Vec<u32>,
    /// Each ray's place on the face, in cells. Like `depths_per_w`, both lists end in a vector's length of NaN.
    pub x: Vec<f32>,
    pub y: Vec<f32>,
    /// The depth in the camera's direction of view at which each ray has w = 1.
    pub depths_per_w: Vec<f32>,
    pub pixels: Vec<U16Vec2>,
}

#[derive(Clone, Copy)]
struct RayOnFace {
    place: DVec2,
    depth_per_w: f32,
    pixel: U16Vec2,
}

impl Face {
    /// The indices of the tiles that hold the cells from `low` to `high`, both included.
    pub fn tiles_over(&self, low: IVec2, high: IVec2) -> impl Iterator<Item = usize> {
        let [low, high] = [low, high].map(|cell| cell / TILE as i32);
        let columns = tile_counts(self.size).x;
        let rows = low.y..=high.y;
        rows.flat_map(move |y| {
            (low.x..=high.x).map(move |x| self.first_tile + (y * columns + x) as usize)
        })
    }
}

fn face_of(direction: DVec3) -> usize {
    let DVec3 { x, y, .. } = direction;
    if x.abs().max(y.abs()) <= FRONT_SLOPE {
        0
    } else if x.abs() >= y.abs() {
        1 + usize::from(x < 0.0)
    } else {
        3 + usize::from(y < 0.0)
    }
}

/// Returns the faces that have a ray, and their tiles. The rays are those of [`LensRays`](super::LensRays).
pub fn file_rays(right: &[f32], up: &[f32], width: u32) -> (Vec<Face>, Vec<RayTile>) {
    let mut by_face: [Vec<RayOnFace>; 5] = Default::default();
    by_face[0].reserve(right.len());
    for (index, (&right, &up)) in (0..).zip(right.iter().zip(up)) {
        let direction = DVec3::new(right.into(), up.into(), -1.0);
        if direction.is_finite() {
            let face = face_of(direction);
            let [x, y, w] = AXES[face].map(|axis| axis.dot(direction));
            by_face[face].push(RayOnFace {
                place: DVec2::new(x, y) / w,
                depth_per_w: w.recip() as f32,
                pixel: UVec2::new(index % width, index / width).as_u16vec2(),
            });
        }
    }

    let mut faces = Vec::new();
    let mut tiles = Vec::new();
    for (rays, [across, down, away]) in by_face.into_iter().zip(AXES) {
        if rays.is_empty() {
            continue;
        }
        let places = rays.iter().map(|ray| ray.place);
        let low = places.clone().fold(DVec2::INFINITY, DVec2::min);
        let extent = places.fold(DVec2::NEG_INFINITY, DVec2::max) - low;
        let count = rays.len() as f64;
        // The other bounds are for rays that lie in one line, or in one point.
        let cell = (extent.element_product() / count)
            .sqrt()
            .max(extent.max_element() / count)
            .max(1e-12);
        let rows = [
            (across - low.x * away) / cell,
            (down - low.y * away) / cell,
            away,
        ];
        let face = Face {
            face_from_view: DMat3::from_cols(rows[0], rows[1], rows[2]).transpose(),
            size: (extent / cell).as_ivec2() + 1,
            first_tile: tiles.len(),
        };

        let counts = tile_counts(face.size);
        let mut by_tile = vec![Vec::new(); counts.element_product() as usize];
        for mut ray in rays {
            ray.place = (ray.place - low) / cell;
            let tile = ray.place.as_ivec2() / TILE as i32;
            by_tile[(tile.y * counts.x + tile.x) as usize].push(ray);
        }
        tiles.par_extend(by_tile.par_iter().enumerate().map(|(index, rays)| {
            let tile = IVec2::new(index as i32 % counts.x, index as i32 / counts.x);
            RayTile::new(tile * TILE as i32, rays)
        }));
        faces.push(face);
    }
    (faces, tiles)
}

impl RayTile {
    /// Sorts the rays by counting those of each cell.
    fn new(corner: IVec2, rays: &[RayOnFace]) -> Self {
        let cell_of = |ray: &RayOnFace| {
            let cell = (ray.place.as_ivec2() - corner).as_usizevec2();
            cell.y * TILE + cell.x
        };
        let mut starts = vec![0; TILE * TILE + 1];
        for ray in rays {
            starts[cell_of(ray) + 1] += 1;
        }
        for cell in 0..TILE * TILE {
            starts[cell + 1] += starts[cell];
        }
        let mut next = starts.clone();
        let mut tile = Self {
            corner,
            starts,
            x: vec![f32::NAN; rays.len() + LANES],
            y: vec![f32::NAN; rays.len() + LANES],
            depths_per_w: vec![f32::NAN; rays.len() + LANES],
            pixels: vec![U16Vec2::ZERO; rays.len()],
        };
        for ray in rays {
            let index = next[cell_of(ray)] as usize;
            next[cell_of(ray)] += 1;
            tile.x[index] = ray.place.x as f32;
            tile.y[index] = ray.place.y as f32;
            tile.depths_per_w[index] = ray.depth_per_w;
            tile.pixels[index] = ray.pixel;
        }
        tile
    }

    /// The rays in the cells of a row from column `first` to `last`, both included and counted from the tile's corner.
    #[inline(always)]
    pub fn span(&self, row: i32, first: i32, last: i32) -> std::ops::Range<usize> {
        let start = row as usize * TILE;
        self.starts[start + first as usize] as usize
            ..self.starts[start + last as usize + 1] as usize
    }
}
