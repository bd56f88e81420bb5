//! The techniques, in the order of their tabs. A new one is registered here and in `lib.rs`.

use crate::tool::Technique;
use crate::{outline, raster, tessellate, voxel};

pub const ALL: [&Technique; 4] = [
    &outline::tool::TECHNIQUE,
    &tessellate::tool::TECHNIQUE,
    &voxel::tool::TECHNIQUE,
    &raster::tool::TECHNIQUE,
];
