//! The images and samplers of a glTF file. A texture that cannot be used gives a warning, and the mesh still loads.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::path::Path;
use std::sync::Arc;

use rayon::prelude::*;

use super::file::document::Document;
use super::file::schema::{self, Id, ImageId, Lenient, Listed, Texture, TextureInfo};
use crate::formats::reader::Reader;
use crate::picture::sampler::{Filter, Sampler, Wrap};
use crate::{Picture, Result};

pub const NEAREST: u32 = 9728;
pub const CLAMP_TO_EDGE: u32 = 33071;
pub const MIRRORED_REPEAT: u32 = 33648;

/// The images that materials use, by image index. `None` marks one that could not be read or decoded.
pub struct Pictures(BTreeMap<usize, Option<Arc<Picture>>>);

impl Pictures {
    /// Reads, in parallel, the images that `maps` refer to. Those with the same source are read once.
    pub fn new<'a>(
        document: &Document,
        maps: impl Iterator<Item = &'a TextureInfo>,
        reader: &mut Reader,
    ) -> Result<Self> {
        let mut files = BTreeMap::new();
        let mut first_by_source = HashMap::new();
        let mut firsts = BTreeMap::new();
        for map in maps {
            let id = match image_of(document, map) {
                Ok(id) if firsts.contains_key(&id.index) => continue,
                Ok(id) => id,
                Err(error) => {
                    reader.skip_texture(&error);
                    continue;
                }
            };
            let mut first = id.index;
            if let Ok(image) = readable(document, id) {
                let source = (
                    image.uri.as_deref(),
                    image.buffer_view.map(|view| view.index),
                );
                first = *first_by_source.entry(source).or_insert(first);
            }
            firsts.insert(id.index, first);
            files
                .entry(first)
                .or_insert_with(|| bytes_of(document, id, reader));
        }
        let progress = reader.progress;
        progress.begin("reading textures", files.len());
        let decode = |(index, bytes): (usize, Result<Cow<[u8]>>)| {
            let name = ImageId::new(index).to_string();
            let picture = progress.step().and(bytes).and_then(|bytes| {
                Picture::decode_when_needed(Path::new(&name), bytes.into_owned())
            });
            (index, picture)
        };
        let decoded: Vec<_> = files.into_par_iter().map(decode).collect();
        progress.check()?;
        let mut pictures = BTreeMap::new();
        for (index, picture) in decoded {
            pictures.insert(index, reader.usable_texture(picture));
        }
        let shared = firsts
            .into_iter()
            .map(|(index, first)| (index, pictures[&first].clone()));
        Ok(Self(shared.collect()))
    }

    pub fn of(&self, document: &Document, map: &TextureInfo) -> Option<Arc<Picture>> {
        let id = image_of(document, map).ok()?;
        self.0.get(&id.index)?.clone()
    }
}

fn readable<'a, T>(document: &'a Document, id: Id<Lenient<T>>) -> Result<&'a T>
where
    Lenient<T>: Listed,
{
    let read = document.get(id)?.0.as_ref();
    read.map_err(|cause| document.error(format!("{id}: {cause}")))
}

/// Chooses a texture's image in a format that we are likely to read: the standard source, or else the WebP one.
fn image_of(document: &Document, map: &TextureInfo) -> Result<ImageId> {
    let texture: &Texture = readable(document, map.index)?;
    let webp = texture
        .extensions
        .get("EXT_texture_webp")
        .and_then(|webp| webp.source);
    if let Some(image) = texture.source.or(webp) {
        return Ok(image);
    }
    let cause = match texture.extensions.keys().next().map(String::as_str) {
        Some("KHR_texture_basisu") => {
            "KTX2 (KHR_texture_basisu) is not read; export it with PNG, JPEG or WebP".into()
        }
        Some(other) => format!("{} is not read", other.escape_debug()),
        None => format!("{} has no image", map.index),
    };
    Err(document.error(cause))
}

fn bytes_of<'a>(document: &'a Document, id: ImageId, reader: &mut Reader) -> Result<Cow<'a, [u8]>> {
    let image = readable(document, id)?;
    match (&image.uri, image.buffer_view) {
        (Some(uri), _) => document.fetch(uri, reader).map(Cow::Owned),
        (None, Some(view)) => document.view(view).map(Cow::Borrowed),
        (None, None) => Err(document.error(format!("{id} has no data"))),
    }
}

pub fn sampler_of(document: &Document, map: &TextureInfo) -> Result<Sampler> {
    let Some(id) = readable(document, map.index)?.sampler else {
        return Ok(Sampler::PLAIN);
    };
    let sampler: &schema::Sampler = readable(document, id)?;
    let wrap = [sampler.wrap_s, sampler.wrap_t].map(|wrap| match wrap {
        Some(CLAMP_TO_EDGE) => Wrap::Clamp,
        Some(MIRRORED_REPEAT) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    let filter = match (sampler.mag_filter, sampler.min_filter) {
        (Some(NEAREST) | None, Some(NEAREST)) => Filter::Nearest,
        (Some(NEAREST), _) => Filter::Blocky,
        _ => Filter::Smooth,
    };
    Ok(Sampler { wrap, filter })
}
