//! A film that frames are added to.

use std::io;
use std::path::{Path, PathBuf};

use super::encoder::{FilmEncoder, StartFilm};
use crate::base::error::require;
use crate::base::files::{input, output};
use crate::formats::table;
use crate::{Error, Picture, Result};

/// An animated `.gif` or `.apng` file in the making. Nothing is written before [`Self::save`].
///
/// ```
/// use rastrum::glam::uvec2;
/// use rastrum::{Color, Film, Picture};
///
/// # let folder = tempfile::tempdir().unwrap();
/// # let path = folder.path().join("blink.gif");
/// let mut film = Film::new(path)?;
/// for color in [Color::BLACK, Color::WHITE] {
///     film.add(&Picture::new(uvec2(32, 32), color)?, 0.5)?;
/// }
/// film.save()?;
/// # Ok::<(), rastrum::Error>(())
/// ```
pub struct Film {
    path: PathBuf,
    start: StartFilm,
    /// The encoder and the last frame, once there is one.
    started: Option<(Box<dyn FilmEncoder>, Picture)>,
}

impl Film {
    /// An empty film. The path's extension picks the format.
    pub fn new(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let extension = input::extension(path);
        let mut allowed = Vec::new();
        for format in table::FORMATS {
            let Some(start) = format.film_writer() else {
                continue;
            };
            if format.extensions.contains(&extension.as_str()) {
                return Ok(Self {
                    path: path.into(),
                    start,
                    started: None,
                });
            }
            allowed.extend(format.extensions);
        }
        Err(output::wrong_extension(path, &allowed))
    }

    /// Adds a frame that is shown for this many seconds. All frames must have one size.
    pub fn add(&mut self, picture: &Picture, seconds: f64) -> Result<()> {
        require!(
            seconds > 0.0 && seconds.is_finite(),
            "a frame cannot be shown for {seconds} seconds"
        );
        let failure = |error: io::Error| Error::io(&self.path, "encode it", &error);
        let Some((encoder, last)) = &mut self.started else {
            let mut encoder = (self.start)(picture).map_err(failure)?;
            encoder.add(picture, None, seconds).map_err(failure)?;
            self.started = Some((encoder, picture.clone()));
            return Ok(());
        };
        let [size, expected] = [picture.size(), last.size()];
        if size != expected {
            let cause = format!(
                "a frame is {}x{}, but the first is {}x{}",
                size.x, size.y, expected.x, expected.y
            );
            return Err(Error::file(&self.path, cause));
        }
        encoder.add(picture, Some(last), seconds).map_err(failure)?;
        last.clone_from(picture);
        Ok(())
    }

    /// Writes the file, which loops for ever.
    pub fn save(self) -> Result<()> {
        let path = self.path.clone();
        let bytes = self.into_bytes()?;
        output::write(&path, |out| out.write_all(&bytes))
    }

    pub(crate) fn into_bytes(self) -> Result<Vec<u8>> {
        let Some((encoder, _)) = self.started else {
            return Err(Error::file(&self.path, "a film needs at least one frame"));
        };
        encoder
            .finish()
            .map_err(|error| Error::io(&self.path, "encode it", &error))
    }
}
