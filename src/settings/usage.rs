//! What settings are used for, which decides which of them have an effect.

use crate::Color;
use crate::base::product::Products;

/// What a setting lacks, for [`Setting::needs`], if it shows only in pictures.
pub const A_PICTURE: &str = "a picture among the outputs";

/// The defaults that options start from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Preset {
    Default,
    /// The report's method, camera, light and colours.
    Original,
}

/// What options are used for, which decides some of their effects.
#[derive(Clone, Copy)]
pub struct Usage {
    pub products: Products,
    pub model: ModelKind,
    pub surroundings: Surroundings,
}

impl Usage {
    /// For uses of a table in which only the flags and their values matter.
    pub const ANY: Self = Self {
        products: Products::ALL,
        model: ModelKind::Loaded,
        surroundings: Surroundings::UNKNOWN,
    };
}

/// Which of the settings that all techniques share a run looks at.
#[derive(Clone, Copy)]
pub struct SharedUses {
    /// With the picture's size.
    pub camera: bool,
    pub up: bool,
    pub frozen_camera: bool,
    pub background: bool,
    pub samples: bool,
    pub texture: bool,
    pub normal_map: bool,
}

impl SharedUses {
    pub const ALL: Self = Self {
        camera: true,
        up: true,
        frozen_camera: true,
        background: true,
        samples: true,
        texture: true,
        normal_map: true,
    };
}

#[derive(Clone, Copy, PartialEq)]
pub enum ModelKind {
    /// From a file, or a sample.
    Loaded,
    /// The subdivision report's two triangles.
    Octants,
}

#[derive(Clone, Copy)]
pub struct Surroundings {
    /// Of the model's box.
    pub longest_side: f64,
    /// What the window multiplies a default length by.
    pub length_scale: f64,
    pub triangles: u32,
    pub picture_height: u32,
    pub background: Color,
    pub has_hardware_gpu: bool,
    /// A table must not ask rayon, which would start its threads before `--threads` is read.
    pub threads: u32,
}

impl Surroundings {
    /// For a table that no panel shows.
    pub const UNKNOWN: Self = Self {
        longest_side: 2.0,
        length_scale: 1.0,
        triangles: 12,
        picture_height: 720,
        background: Color::WHITE,
        has_hardware_gpu: false,
        threads: 1,
    };
}
