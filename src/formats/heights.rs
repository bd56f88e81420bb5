//! Reading a height map from a picture or an array.

use std::io::Cursor;
use std::path::Path;

use exr::prelude::{ReadChannels, ReadLayers};
use glam::UVec2;

use super::results::array::{Array, Convention, Number};
use super::results::load::{Stored, load};
use crate::base::files::input;
use crate::base::{foreign, memory};
use crate::picture::check_size;
use crate::{Error, HeightMap, Result};

const EXR_SIGNATURE: &[u8] = b"\x76\x2F\x31\x01";

impl HeightMap {
    /// Reads a picture, a PFM file or an npy array, at its full depth. Of several channels, the first is taken. Whole
    /// numbers are scaled so that white is 1, and no gamma is undone.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let in_file = |cause| Error::file(path, cause);
        let bytes = input::read(path)?;
        if bytes.starts_with(EXR_SIGNATURE) {
            return of_exr(&bytes).map_err(in_file);
        }
        match load(path)? {
            Stored::Array(array) if is_a_map(&array) => of_array(&array).map_err(in_file),
            _ => Err(Error::file(
                path,
                "a height map has to be a picture, or an array of rows and columns",
            )),
        }
    }
}

fn is_a_map(array: &Array) -> bool {
    array.convention == Convention::Picture || (array.shape.len() >= 2 && array.side(2) == 1)
}

fn of_array(array: &Array) -> Result<HeightMap> {
    let white = match array.element.number {
        Number::Unsigned => 256f64.powi(array.element.bytes as i32) - 1.0,
        _ => 1.0,
    };
    let [rows, columns] = [array.side(0), array.side(1)];
    let height_of = |index| (array.at([index / columns, index % columns, 0]) / white) as f32;
    HeightMap::new(
        UVec2::new(columns as u32, rows as u32),
        (0..rows * columns).map(height_of).collect(),
    )
}

/// Sculpting programs write EXR files with a single channel, which `image` does not read.
fn of_exr(bytes: &[u8]) -> Result<HeightMap> {
    let damaged = |cause| Error::invalid(format!("the picture is damaged: {cause}"));
    let size_of = |size: exr::math::Vec2<usize>| UVec2::new(size.0 as u32, size.1 as u32);
    let headers = foreign::decode(|| exr::meta::MetaData::read_from_buffered(bytes, false))
        .map_err(damaged)?
        .headers;
    for header in &headers {
        check_size(size_of(header.layer_size))?;
        let samples = header.layer_size.area() as u64 * header.channels.list.len() as u64;
        memory::require(4 * samples, "the height map")?;
    }
    let reader = exr::prelude::read()
        .no_deep_data()
        .largest_resolution_level()
        .all_channels()
        .first_valid_layer();
    let image = foreign::decode(|| {
        reader
            .all_attributes()
            .non_parallel()
            .from_buffered(Cursor::new(bytes))
    });
    let layer = image.map_err(damaged)?.layer_data;
    let channels = &layer.channel_data.list;
    // Channels are stored in alphabetical order, in which alpha would be the first.
    let first = channels
        .iter()
        .find(|channel| channel.name.eq("R"))
        .or(channels.last());
    let heights = first.map_or(Vec::new(), |channel| {
        channel.sample_data.values_as_f32().collect()
    });
    HeightMap::new(size_of(layer.size), heights)
}

#[cfg(test)]
mod tests {
    use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, Image, WritableImage};

    use super::*;

    #[test]
    fn each_depth_is_read_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        let map = |heights: [f32; 2]| HeightMap::new(UVec2::new(2, 1), heights.into()).unwrap();

        image::RgbImage::from_raw(2, 1, vec![51, 0, 0, 255, 9, 9])
            .unwrap()
            .save(path("8.png"))
            .unwrap();
        assert_eq!(HeightMap::load(path("8.png")).unwrap(), map([0.2, 1.0]));

        let deep =
            image::ImageBuffer::<image::Luma<u16>, _>::from_raw(2, 1, vec![1u16, 65535]).unwrap();
        deep.save(path("16.png")).unwrap();
        assert_eq!(
            HeightMap::load(path("16.png")).unwrap(),
            map([1.0 / 65535.0, 1.0])
        );

        let grey = AnyChannel::new("Y", FlatSamples::F32(vec![-3.5, 1e-6]));
        Image::from_channels((2, 1), AnyChannels::sort(vec![grey].into()))
            .write()
            .to_file(path("grey.exr"))
            .unwrap();
        assert_eq!(
            HeightMap::load(path("grey.exr")).unwrap(),
            map([-3.5, 1e-6])
        );

        let colored =
            image::Rgba32FImage::from_raw(2, 1, vec![7.0, 0.0, 0.0, 1.0, -2.0, 0.0, 0.0, 1.0])
                .unwrap();
        colored.save(path("colored.exr")).unwrap();
        assert_eq!(
            HeightMap::load(path("colored.exr")).unwrap(),
            map([7.0, -2.0])
        );
    }

    #[test]
    fn a_mesh_is_no_height_map() {
        let error = HeightMap::load("sample:pawn.obj").unwrap_err().to_string();
        assert!(
            error.ends_with("a height map has to be a picture, or an array of rows and columns"),
            "{error}"
        );
    }
}
