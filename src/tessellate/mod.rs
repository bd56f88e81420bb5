//! Curved triangles and subdivision surfaces, to look at or to keep as a finer mesh. [`refine`] needs no OpenGL:
//!
//! ```
//! use rastrum::glam::uvec2;
//! use rastrum::tessellate::{Settings, Surface, refine};
//! use rastrum::{Camera, Scene};
//!
//! let cage = Scene::load("sample:cage.obj")?;
//! let size = uvec2(1280, 720);
//! let mut settings = Settings::default();
//! settings.surface = Some(Surface::CatmullClark);
//! settings.rounds = Some(3);
//! let smooth = refine(&cage, &settings, &Camera::framing(cage.bounds(), size), size)?;
//! assert!(smooth.file_polygons().iter().all(|face| face.len() == 4));
//! # Ok::<(), rastrum::Error>(())
//! ```
//!
//! A [`Tessellator`] draws with the GPU's tessellation stages, and captures what they make:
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

mod displacement;
mod domain;
mod export;
mod levels;
mod model;
mod octants;
mod on_cpu;
mod on_gpu;
mod original;
mod point;
mod runs;
mod settings;
mod shape;
mod subdivision;
mod triangles;

pub use self::on_cpu::{refine, refine_with_progress};
pub use self::on_gpu::{Stats, Tessellator};
pub use self::settings::{Coloring, Look, Settings, Shading, Spacing, Surface};

// For `tools/`.
#[cfg(feature = "app")]
pub(crate) use self::{
    model::{Model, Use},
    octants::scene as octant_triangles,
    on_gpu::{CAGE_LEGEND, capture_stages},
    settings::{MOST_LEVEL, MOST_ROUNDS},
    subdivision::{Rules, patches::PatchKind},
};

#[cfg(test)]
mod tests;
