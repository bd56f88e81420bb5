//! A check of the driver, its result, and the reference pictures that checks compare with.

use crate::{Gpu, Picture, Result};

/// A test of something that any driver has to get right. If `run` returns an error, the check has failed too.
pub struct Check {
    pub name: &'static str,
    pub run: fn(&Gpu) -> Result<Finding>,
}

pub enum Finding {
    /// The check passed. The text says what was measured.
    Right(String),
    /// The check failed, because the driver's picture differs from the expected one.
    WrongPicture {
        cause: String,
        expected: Picture,
        found: Picture,
    },
}

/// Decodes a reference picture from `check/known/`. llvmpipe drew these, with shaders that the tests compare with
/// independent answers. After a change to a shader's look, replace the reference with the picture that `rastrum check`
/// has found.
macro_rules! known_picture {
    ($name:literal) => {
        $crate::Picture::decode(
            std::path::Path::new($name),
            include_bytes!(concat!(
                env!("CARGO_MANIFEST_DIR"),
                "/src/tools/check/known/",
                $name
            )),
        )?
    };
}
pub(crate) use known_picture;
