//! The light of a frame: its shadows, its occlusion and its floor. The CPU's rasterizer draws every shadow map, for the
//! techniques on the GPU too.

mod casters;
mod floor;
mod frame_light;
mod occlusion;
mod on_gpu;
mod shadow_map;

pub use self::casters::Casters;
pub use self::frame_light::{FrameLight, Whereabouts};
pub use self::occlusion::OcclusionMap;
pub use self::on_gpu::{GpuLight, LightRequest};
