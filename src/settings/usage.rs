//! What settings are used for, which decides which of them have an effect.

use super::entry::Setting;
use crate::Color;
use crate::base::product::Products;

/// What a setting lacks if it shows only in pictures.
pub const A_PICTURE: &str = "a picture among the outputs";

/// The defaults that settings start from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Preset {
    Default,
    /// The original program's method, camera, light and colours.
    Original,
}

/// The run that a table of settings is made for.
#[derive(Clone, Copy)]
pub struct Usage {
    pub products: Products,
    pub model: ModelKind,
    pub surroundings: Surroundings,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ModelKind {
    /// A file or a sample.
    Loaded,
    /// The subdivision report's two triangles.
    Octants,
}

/// What automatic values and the spans of sliders depend on, besides the other settings.
#[derive(Clone, Copy)]
pub struct Surroundings {
    /// The longest side of the model's bounding box.
    pub longest_side: f64,
    /// The factor by which the window multiplies a default length.
    pub length_scale: f64,
    pub triangles: u32,
    /// The highest sharpness of the model's semi-sharp creases and corners, or 0.
    pub sharpest_crease: f32,
    /// Whether the model has a height map, if that is known.
    pub has_height_map: Option<bool>,
    pub picture_height: u32,
    pub background: Color,
    pub has_hardware_gpu: bool,
    /// The number of threads. A table must not ask rayon, which would start its pool before `--threads` is read.
    pub threads: u32,
}

/// Which of the settings that all techniques share a run looks at.
#[derive(Clone, Copy)]
pub struct SharedUses {
    /// The camera and the picture's size.
    pub camera: bool,
    pub up: bool,
    pub frozen_camera: bool,
    pub background: bool,
    pub samples: bool,
    pub texture: bool,
    pub normal_map: bool,
    pub height_map: bool,
    pub environment: bool,
}

impl Preset {
    pub fn original_if(is_original: bool) -> Self {
        if is_original {
            Self::Original
        } else {
            Self::Default
        }
    }

    /// The setting that chooses between the two. It is in no struct, since it decides what the structs start from.
    pub fn setting(is_original: &mut bool) -> Setting<'_> {
        Setting::flag("original", is_original)
            .help("Takes the original program's method, camera, light and colours as the defaults.")
    }
}

impl Usage {
    /// The usage for a table of which only the flags and their values matter.
    pub const ANY: Self = Self {
        products: Products::ALL,
        model: ModelKind::Loaded,
        surroundings: Surroundings::UNKNOWN,
    };
}

impl Surroundings {
    /// The surroundings for a table that no panel shows.
    pub const UNKNOWN: Self = Self {
        longest_side: 2.0,
        length_scale: 1.0,
        triangles: 12,
        sharpest_crease: 0.0,
        has_height_map: None,
        picture_height: 720,
        background: Color::WHITE,
        has_hardware_gpu: false,
        threads: 1,
    };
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
        height_map: true,
        environment: true,
    };
}
