//! Every file format, with what is read from it and written to it.

use image::ImageFormat;

use super::cameras::{colmap, nerf};
use super::films::{apng, gif};
use super::format::{Format, Reads, Writes};
use super::meshes::{collada, gltf, obj, off, ply, stl, three_mf};
use super::results::{binvox, npy, nrrd, pfm, vox};
use super::{arrays, pictures};
use crate::base::product::Product;
use crate::voxel::{distance_files, write as cells};

/// Help, errors and buttons list formats in this order.
pub const FORMATS: &[Format] = &[
    Format::new("PNG", &["png"])
        .reading(&[Reads::Picture(ImageFormat::Png)])
        .writing(&[
            Writes::Picture(pictures::write::png),
            Writes::GreyLevels(pictures::write::grey_png),
        ]),
    Format::new("JPEG", &["jpg", "jpeg"])
        .reading(&[Reads::Picture(ImageFormat::Jpeg)])
        .writing(&[Writes::Picture(pictures::write::jpeg)]),
    Format::new("GIF", &["gif"]).writing(&[Writes::Film(gif::start)]),
    Format::new("APNG", &["apng"]).writing(&[Writes::Film(apng::start)]),
    Format::new("WebP", &["webp"]).reading(&[Reads::Picture(ImageFormat::WebP)]),
    Format::new("BMP", &["bmp"]).reading(&[Reads::Picture(ImageFormat::Bmp)]),
    Format::new("TIFF", &["tif", "tiff"]).reading(&[Reads::Picture(ImageFormat::Tiff)]),
    Format::new("TGA", &["tga"]).reading(&[Reads::Picture(ImageFormat::Tga)]),
    Format::new("Netpbm", &["ppm", "pgm", "pbm", "pnm"])
        .reading(&[Reads::Picture(ImageFormat::Pnm)]),
    Format::new("EXR", &["exr"]).reading(&[Reads::Picture(ImageFormat::OpenExr)]),
    Format::new("HDR", &["hdr"]).reading(&[Reads::Picture(ImageFormat::Hdr)]),
    Format::new("PFM", &["pfm"]).reading(&[Reads::array(&[b"PF", b"Pf"], pfm::read)]),
    Format::new("SVG", &["svg"]).writing(&[Writes::Lines(|drawing, background| {
        (drawing.svg(background).into(), None)
    })]),
    Format::new("DXF", &["dxf"])
        .writing(&[Writes::Lines(|drawing, _| (drawing.dxf().into(), None))]),
    Format::new("PDF", &["pdf"]).writing(&[Writes::Lines(|drawing, background| {
        (drawing.pdf(background), drawing.warning_of_pdf_letters())
    })]),
    Format::new("binvox", &["binvox"])
        .reading(&[Reads::array(&[b"#binvox"], binvox::read)])
        .writing(&[Writes::Cells(cells::binvox::write)]),
    Format::new("MagicaVoxel", &["vox"])
        .reading(&[Reads::array(&[b"VOX "], vox::read)])
        .writing(&[Writes::Cells(cells::vox::write)]),
    Format::new("NumPy", &["npy"])
        .reading(&[Reads::array(&[npy::SIGNATURE], npy::read)])
        .writing(&[
            Writes::Cells(cells::npy::write),
            Writes::Distances(distance_files::write_npy),
            Writes::Labels(cells::array::write_npy),
            Writes::Fractions(cells::array::write_npy),
            Writes::PixelArray(arrays::write_npy),
        ]),
    Format::new("NRRD", &["nrrd"])
        .reading(&[Reads::array(&[b"NRRD"], nrrd::read)])
        .writing(&[
            Writes::Cells(cells::array::write_cells_nrrd),
            Writes::Distances(distance_files::write_nrrd),
            Writes::Labels(cells::array::write_nrrd),
            Writes::Fractions(cells::array::write_nrrd),
        ]),
    Format::new("OpenVDB", &["vdb"]).writing(&[Writes::DistanceBand(distance_files::vdb::write)]),
    Format::new("XYZ", &["xyz"]).writing(&[
        Writes::Cells(cells::particles::write_xyz),
        Writes::SurfaceParticles(cells::particles::write_surface_xyz),
    ]),
    Format::new("Houdini geometry", &["bgeo"])
        .writing(&[
            Writes::Cells(cells::particles::write_bgeo),
            Writes::SurfaceParticles(cells::particles::write_surface_bgeo),
        ])
        .in_single_precision(),
    Format::new("OBJ", &["obj"])
        .reading(&[Reads::Mesh(obj::READER)])
        .writing(&[
            Writes::Mesh(obj::write::save),
            Writes::Cells(cells::faces::write),
        ]),
    Format::new("PLY", &["ply"])
        .reading(&[Reads::Mesh(ply::READER)])
        .writing(&[
            Writes::Mesh(ply::write::save),
            Writes::Cells(cells::particles::write_ply),
            Writes::SurfaceParticles(cells::particles::write_surface_ply),
        ]),
    Format::new("STL", &["stl"])
        .reading(&[
            Reads::Mesh(stl::BINARY_READER),
            Reads::Mesh(stl::TEXT_READER),
        ])
        .writing(&[Writes::Mesh(stl::write::save)])
        .in_single_precision(),
    Format::new("OFF", &["off"]).reading(&[Reads::Mesh(off::READER)]),
    Format::new("glTF", &["gltf"]).reading(&[Reads::Mesh(gltf::JSON_READER)]),
    Format::new("GLB", &["glb"])
        .reading(&[Reads::Mesh(gltf::BINARY_READER)])
        .writing(&[Writes::Mesh(gltf::write::save)]),
    Format::new("COLLADA", &["dae", "zae", "kmz"]).reading(&[
        Reads::Mesh(collada::READER),
        Reads::Mesh(collada::ZIPPED_READER),
    ]),
    Format::new("3MF", &["3mf"])
        .reading(&[Reads::Mesh(three_mf::READER)])
        .writing(&[Writes::Mesh(three_mf::write::save)]),
    Format::new("scene", &["txt"]).reading(&[Reads::Scene]),
    Format::new("COLMAP", &["txt", "bin"])
        .reading(&[Reads::Cameras(|path, _, reader| colmap::read(path, reader))]),
    Format::new("NeRF", &["json"]).reading(&[Reads::Cameras(nerf::read)]),
];

/// Every way to read a file, each with its format.
pub fn readers() -> impl Iterator<Item = (&'static Format, &'static Reads)> {
    FORMATS
        .iter()
        .flat_map(|format| format.reads.iter().map(move |reads| (format, reads)))
}

/// The formats that have a reader of the wanted kind.
pub fn reading(is_wanted: impl Fn(&Reads) -> bool) -> impl Iterator<Item = &'static Format> {
    FORMATS
        .iter()
        .filter(move |format| format.reads.iter().any(&is_wanted))
}

/// The formats that can hold one of these products, each with that product.
pub fn holding(products: &[Product]) -> Vec<(&'static Format, Product)> {
    let mut formats = Vec::new();
    for &product in products {
        for format in FORMATS {
            if format.writer_of(product).is_some() {
                formats.push((format, product));
            }
        }
    }
    formats
}

/// The names of the formats that have a reader of the wanted kind, as in "OBJ, PLY or STL".
pub fn names_reading(is_wanted: impl Fn(&Reads) -> bool) -> String {
    let mut names: Vec<&str> = reading(is_wanted).map(|format| format.name).collect();
    let last = names.pop().unwrap_or_default();
    if names.is_empty() {
        return last.into();
    }
    format!("{} or {last}", names.join(", "))
}

/// Whether a reader of the wanted kind reads files with this lower-case extension.
pub fn is_read(extension: &str, is_wanted: impl Fn(&Reads) -> bool) -> bool {
    reading(is_wanted).any(|format| format.extensions.contains(&extension))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_manual_names_every_format() {
        let page = include_str!("../../docs/formats.md");
        for format in FORMATS {
            let extension = format!("`.{}`", format.extensions[0]);
            assert!(
                page.contains(format.name) || page.contains(&extension),
                "{}",
                format.name
            );
        }
    }

    #[test]
    fn no_two_formats_write_to_one_extension() {
        let mut extensions = Vec::new();
        for format in FORMATS.iter().filter(|format| !format.writes.is_empty()) {
            extensions.extend(format.extensions);
        }
        let distinct: std::collections::HashSet<&&str> = extensions.iter().copied().collect();
        assert_eq!(distinct.len(), extensions.len());
    }
}
