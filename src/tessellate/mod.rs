//! Curving triangles with the GPU's tessellator, to look at or to keep as a finer mesh.
//!
//! ```
//! use rastrum::glam::uvec2;
//! use rastrum::tessellate::{Settings, Tessellator};
//! use rastrum::{Camera, Gpu, Scene};
//!
//! let scene = Scene::load("sample:pawn.obj")?;
//! let size = uvec2(1280, 720);
//! let mut settings = Settings::default();
//! settings.level = Some(4);
//! let mut tessellator = Tessellator::new(&Gpu::headless()?, &scene)?;
//! let refined = tessellator.capture(&settings, &Camera::framing(scene.bounds(), size), size)?;
//! assert_eq!(refined.triangles().len(), 24 * scene.triangle_count() as usize);
//! # Ok::<(), rastrum::Error>(())
//! ```

mod levels;
mod octants;
mod on_gpu;
mod original;
mod settings;
mod triangles;

pub use self::on_gpu::{Stats, Tessellator};
pub use self::settings::{Coloring, Look, Settings, Spacing, Surface};

// For `tools/`.
#[cfg(feature = "app")]
pub(crate) use self::{octants::scene as octant_triangles, settings::MOST_LEVEL};

#[cfg(test)]
mod tests;
