//! What each format of film does with a frame.

use std::io;

use crate::Picture;

/// Starts a film whose frames are like this first one in size and transparency.
pub type StartFilm = fn(&Picture) -> io::Result<Box<dyn FilmEncoder>>;

pub trait FilmEncoder: Send {
    /// Adds a frame that is shown for this long. `before` is the frame that it follows, which has the same size.
    fn add(&mut self, picture: &Picture, before: Option<&Picture>, seconds: f64) -> io::Result<()>;

    /// The bytes of the whole file.
    fn finish(self: Box<Self>) -> io::Result<Vec<u8>>;
}
