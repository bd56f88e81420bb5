//! How surfaces are lit.

mod phong;

pub use self::phong::LIGHT;
