//! Hidden-surface removal on the CPU: five classic algorithms that give the same picture, bit for bit.
//!
//! ```
//! use rastrum::glam::uvec2;
//! use rastrum::raster::{Frame, Renderer, Settings};
//! use rastrum::{Camera, Color, Scene};
//!
//! let scene = Scene::load("sample:knot.obj")?;
//! let mut frame = Frame::new(uvec2(320, 240), 1)?;
//! let camera = Camera::framing(scene.bounds(), frame.size());
//! Renderer::new(&scene)?.draw(&Settings::default(), &camera, Color::WHITE, &mut frame)?;
//! assert!(frame.depth_array().iter().any(|depth| depth.is_finite()));
//! # Ok::<(), rastrum::Error>(())
//! ```

mod algorithms;
mod amodal;
mod arrays;
#[cfg(feature = "app")]
pub(crate) mod covering;
mod culled;
mod frame;
mod gpu;
mod hierarchy;
mod lens;
mod lighting;
mod original;
#[cfg(feature = "app")]
pub(crate) mod probe;
mod renderer;
mod scene_data;
mod see_through;
mod settings;
mod setup;
mod shading;
mod through_lens;
mod tiling;
mod to_target;

pub use self::culled::Culled;
pub use self::frame::Frame;
pub use self::gpu::GpuRenderer;
pub(crate) use self::lighting::{GpuLight, LightRequest};
pub use self::renderer::{Renderer, Stats};
pub use self::settings::{Algorithm, Cull, Form, Order, Settings, Shading};
pub(crate) use self::settings::{GivenSettings, RenderMethod};

pub(crate) use self::shading::shade::{depth_shading_range, random_color};

// The inspectors in `tools/` need these.
#[cfg(feature = "app")]
pub(crate) use self::{culled::Fate, original::watch, shading::shade::depth_color};

#[cfg(test)]
mod tests;
