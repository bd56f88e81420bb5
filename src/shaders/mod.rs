//! Your own GLSL: a whole program, passes over any technique's picture, and a hook that moves vertices.
//!
//! ```
//! use rastrum::glam::uvec2;
//! use rastrum::shaders::{self, Passes, ProgramRenderer};
//! use rastrum::{Camera, Color, Gpu, Scene, Target, raster};
//!
//! let gpu = Gpu::headless()?;
//! let scene = Scene::load("sample:knot.obj")?;
//! let target = Target::with_buffers(&gpu, uvec2(320, 240), 4)?;
//! let camera = Camera::framing(scene.bounds(), target.size());
//!
//! shaders::set_uniforms(&gpu, &["gloss=0.8", "ink=0,0,1"])?;
//! let mut renderer = ProgramRenderer::new(&gpu, &scene, &["sample:shaders/lit"])?;
//! renderer.draw(&raster::Settings::default(), &camera, Color::WHITE, &target)?;
//! let mut passes = Passes::new(&gpu, &["sample:shaders/pass.frag"])?;
//! passes.apply(&target)?;
//! shaders::check_uniforms(&gpu)?;
//!
//! assert!(target.read()?.pixels().contains(&[0, 0, 255, 255]));
//! assert_eq!(passes.buffer("depth")?.values_at(uvec2(0, 0)), [1.0]);
//! # Ok::<(), rastrum::Error>(())
//! ```

mod buffer;
mod displacer;
mod passes;
mod program;
mod uniforms;

pub use self::buffer::Buffer;
pub use self::displacer::Displacer;
pub use self::passes::Passes;
pub use self::program::ProgramRenderer;
#[cfg(feature = "app")]
pub(crate) use self::uniforms::read_texels;
pub use self::uniforms::{check_uniforms, set_uniforms};
