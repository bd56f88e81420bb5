//! A check, and what it finds.

use crate::{Gpu, Picture, Result};

/// Something that any driver has to get right. An error is a failure too.
pub struct Check {
    pub name: &'static str,
    pub run: fn(&Gpu) -> Result<Finding>,
}

pub enum Finding {
    /// With what was found.
    Right(String),
    WrongPicture {
        cause: String,
        expected: Picture,
        found: Picture,
    },
}

/// A picture of `check/known/`. llvmpipe drew them, with shaders that the tests hold to independent answers. After a
/// change to a shader's look, put the picture that `rastrum check` has found in its place.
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
