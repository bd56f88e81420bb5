//! Meshes placed in a world, and the camera that looks at them.

pub mod calibration;
mod camera;
mod camera_settings;
pub mod flattened;
mod framing;
#[cfg(test)]
mod growth_tests;
mod info;
pub mod lighting;
pub mod material;
mod objects;
pub mod paint;
mod poses;
mod queries;
mod repairs;
mod rims;
pub mod solids;
mod textures;
mod view;
mod view_options;
mod world;

pub use self::calibration::{Extrinsics, Intrinsics, Lens};
pub use self::camera::{Camera, Projection, Up, radius};
pub use self::camera_settings::CameraSettings;
pub use self::framing::Viewpoint;
pub use self::info::Info;
pub use self::lighting::{Environment, Lights};
pub use self::queries::SurfacePoint;
pub use self::repairs::RepairReport;
pub use self::view::{View, positive_part, slant};
pub use self::view_options::ViewOptions;
pub use self::world::{Instance, Scene};
#[cfg(feature = "app")]
pub use self::{camera_settings::CALIBRATION, view_options::Samples};
