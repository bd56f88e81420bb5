//! Line drawings of a mesh: as a picture from the GPU, or as a vector [`Drawing`] without one. That may
//! also be a section, layers, a profile or a workshop's sheet.
//!
//! ```
//! use rastrum::glam::uvec2;
//! use rastrum::outline::{LineArt, Outliner, Settings};
//! use rastrum::{Camera, Color, Gpu, Scene, Target};
//!
//! let scene = Scene::load("sample:nozzle.obj")?;
//! let (size, settings) = (uvec2(320, 240), Settings::default());
//! let camera = Camera::framing(scene.bounds(), size);
//! assert!(LineArt::new(&scene)?.svg(&settings, &camera, size, None)?.contains("<path"));
//!
//! let gpu = Gpu::headless()?;
//! let target = Target::new(&gpu, size, 1)?;
//! Outliner::new(&scene)?.draw(&gpu, &settings, &camera, Color::WHITE, &target)?;
//! assert!(target.read()?.pixels().contains(&Color::BLACK.0));
//! # Ok::<(), rastrum::Error>(())
//! ```

mod cuts;
mod line_art;
mod lines;
mod original;
mod outliner;
mod picture;
mod settings;
mod vector;
mod views;

pub use self::cuts::plane::Plane;
pub use self::line_art::{LineArt, Stats};
pub use self::outliner::Outliner;
pub use self::settings::{
    Arcs, HiddenStyle, Lighting, Matching, Method, Paper, Settings, Shading, SheetAngle, WidthUnit,
};
pub use self::vector::{Drawing, Group, Path};

// For `tools/`.
#[cfg(feature = "app")]
pub(crate) use self::{
    settings::{MOST_PIXELS, VECTORS},
    vector::label::Label,
};

#[cfg(test)]
mod tests;
