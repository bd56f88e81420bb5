//! The pictures that added samplers read. The library keeps each file's texels, and each program its own textures: a
//! texture keeps its context alive, so the context cannot own one.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::{Rc, Weak};

use glam::{UVec2, Vec3};

use crate::base::files::input::{self, Stamp};
use crate::gpu::{Gpu, Texels, Texture, TextureShape};
use crate::picture::sampler::{Filter, Sampler, Wrap};
use crate::{Color, Error, Picture, Result};

/// Decodes a picture file. The readers of formats lie above this module, so one is handed down.
pub type PictureReader = fn(&Path) -> Result<Texels>;

/// The number of files past which those that no tweak names are forgotten.
const MOST_KEPT_FILES: usize = 8;

const SAMPLER: Sampler = Sampler {
    wrap: [Wrap::Repeat; 2],
    filter: Filter::Smooth,
};

#[derive(Default)]
pub struct PictureFiles {
    files: RefCell<HashMap<PathBuf, PictureFile>>,
    white: OnceCell<Rc<Texels>>,
    sky: OnceCell<Rc<Texels>>,
}

#[derive(Clone)]
pub struct PictureFile {
    pub stamp: Stamp,
    /// The last contents that could be read.
    pub texels: Option<Rc<Texels>>,
    /// Why the file cannot be read as it is now.
    pub fault: Option<Error>,
}

impl PictureFiles {
    /// The file's contents, which are read when they are first asked for and after each save.
    pub fn get(&self, path: &Path, read: PictureReader) -> PictureFile {
        let stamp = input::stamp(path);
        let mut files = self.files.borrow_mut();
        let known = files.get(path);
        if let Some(file) = known.filter(|file| file.stamp == stamp) {
            return file.clone();
        }
        let (texels, fault) = match read(path) {
            Ok(texels) => (Some(Rc::new(texels)), None),
            Err(fault) => (known.and_then(|file| file.texels.clone()), Some(fault)),
        };
        let file = PictureFile {
            stamp,
            texels,
            fault,
        };
        files.insert(path.into(), file.clone());
        file
    }

    pub fn forget_unless(&self, is_wanted: impl Fn(&Path) -> bool) {
        let mut files = self.files.borrow_mut();
        if files.len() > MOST_KEPT_FILES {
            files.retain(|path, _| is_wanted(path));
        }
    }

    /// What a sampler reads until it is given a file: white, which changes no product, or for a cube map a sky.
    pub fn stand_in(&self, shape: TextureShape) -> Rc<Texels> {
        let texels = match shape {
            TextureShape::Flat => self
                .white
                .get_or_init(|| Rc::new(Texels::of_color(Color::WHITE))),
            TextureShape::Cube => self.sky.get_or_init(|| Rc::new(Texels::of_picture(&sky()))),
        };
        texels.clone()
    }
}

/// A panorama of a blue sky over brown ground, with a sharp horizon for a mirror to show.
fn sky() -> Picture {
    const SIZE: UVec2 = UVec2::new(512, 256);
    let mut pixels = Vec::new();
    for row in 0..SIZE.y {
        let height = 1.0 - 2.0 * (row as f32 + 0.5) / SIZE.y as f32;
        let [at_horizon, at_pole] = if height > 0.0 {
            [Vec3::new(0.95, 0.95, 0.9), Vec3::new(0.2, 0.4, 0.85)]
        } else {
            [Vec3::new(0.3, 0.24, 0.18), Vec3::new(0.6, 0.5, 0.38)]
        };
        let color = Color::from_vec3(at_horizon.lerp(at_pole, height.abs().sqrt()));
        pixels.extend([color.0; SIZE.x as usize]);
    }
    Picture::from_pixels(SIZE, pixels)
}

/// One program's textures. Each is kept for as long as the library keeps its texels.
#[derive(Default)]
pub struct UploadedPictures(RefCell<Vec<UploadedPicture>>);

struct UploadedPicture {
    texels: Weak<Texels>,
    shape: TextureShape,
    texture: Rc<Texture>,
}

impl UploadedPictures {
    pub fn texture_of(
        &self,
        gpu: &Gpu,
        texels: &Rc<Texels>,
        shape: TextureShape,
    ) -> Result<Rc<Texture>> {
        let wanted = Rc::downgrade(texels);
        let mut uploaded = self.0.borrow_mut();
        let is_wanted =
            |known: &&UploadedPicture| known.texels.ptr_eq(&wanted) && known.shape == shape;
        if let Some(known) = uploaded.iter().find(is_wanted) {
            return Ok(known.texture.clone());
        }
        let texture = Rc::new(match shape {
            TextureShape::Flat => Texture::of_texels(gpu, texels, SAMPLER)?,
            TextureShape::Cube => Texture::of_panorama(gpu, texels)?,
        });
        uploaded.push(UploadedPicture {
            texels: wanted,
            shape,
            texture: texture.clone(),
        });
        Ok(texture)
    }

    pub fn forget_outdated(&self) {
        self.0
            .borrow_mut()
            .retain(|known| known.texels.strong_count() > 0);
    }
}
