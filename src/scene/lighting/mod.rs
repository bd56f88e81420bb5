//! How surfaces are lit: the settings of the light, the environment, and the formulas of Phong's model and of glTF's.

mod environment;
mod lights;
pub mod pbr;
mod phong;

pub use self::environment::{Atlas, Environment, EnvironmentLight};
pub use self::lights::{Incoming, KeyLight, LIGHTS, LightModel, Lights};
pub use self::phong::{LIGHT, flat_color};
