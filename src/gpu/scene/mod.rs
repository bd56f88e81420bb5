//! A scene on the GPU: its meshes, instances and materials, and the order in which they are drawn.

mod buffers;
mod instances;
mod layers;
mod meshes;
mod paint;

pub use self::buffers::SurfaceBuffers;
pub use self::instances::{GpuInstance, InstanceGroup, Instances, Placements};
pub use self::layers::TranslucentPart;
pub use self::meshes::GpuScene;
pub use self::paint::TextureCache;
