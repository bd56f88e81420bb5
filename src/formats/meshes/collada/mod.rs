//! COLLADA 1.4 and 1.5 (Khronos, "Digital Asset Schema"), plain or zipped: the meshes of its scene, in metres.

mod document;
mod geometry;
mod material;
mod nodes;
mod source;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use self::document::Document;
use self::material::{Images, Materials};
use super::faults::no_faces;
use super::seams;
use crate::base::limits;
use crate::formats::containers::archive::{self, Archive, PartName};
use crate::formats::containers::xml::{Element, Xml};
use crate::formats::file_start::Evidence;
use crate::formats::format::{MeshReader, Recognition};
use crate::formats::reader::Reader;
use crate::mesh::assembly::{Assembly, Placement};
use crate::{Error, Mesh, Result, Up};

pub const READER: MeshReader = MeshReader {
    name: "COLLADA",
    recognition: Recognition::Signature(|start| {
        let has_root =
            start.starts_with(b"<") && memchr::memmem::find(start.head(), b"<COLLADA").is_some();
        has_root.then_some(Evidence::Certain)
    }),
    read: |path, bytes, reader| read(&Xml::parse(path, bytes)?, Images::Beside(path), reader),
    read_in_chunks: None,
};

pub const ZIPPED_READER: MeshReader = MeshReader {
    name: "zipped COLLADA",
    recognition: Recognition::Signature(|start| archive::evidence(start, "dae", &["zae", "kmz"])),
    read: |path, bytes, reader| read_zipped(path, &bytes, reader),
    read_in_chunks: None,
};

fn read_zipped(path: &Path, bytes: &[u8], reader: &mut Reader) -> Result<Assembly> {
    let mut archive = Archive::open(path, bytes)?;
    let manifest = PartName::new("manifest.xml");
    let mut main = None;
    if archive.has(&manifest) {
        let xml = Xml::parse(&archive.path_of(&manifest), archive.read(&manifest)?)?;
        let url = xml.root().text();
        main = url.split('#').next().map(PartName::new);
    }
    let main = main.filter(|part| archive.has(part));
    let Some(main) = main.or(archive.first_with_extension("dae")) else {
        return Err(Error::file(path, "the archive has no .dae file"));
    };
    let xml = Xml::parse(&archive.path_of(&main), archive.read(&main)?)?;
    read(&xml, Images::Packed(archive, main), reader)
}

fn read(xml: &Xml, images: Images, reader: &mut Reader) -> Result<Assembly> {
    let document = Document::new(xml.root());
    let world_from_file = world_from_file(xml.root(), reader)?;
    let instances = nodes::instances(&document, world_from_file, &mut reader.warnings)?;

    let mut materials = Materials::new(&document, images);
    let mut meshes: Vec<Mesh> = Vec::new();
    // A geometry is read once for each set of materials that it is shown with.
    let mut mesh_of_binding = HashMap::new();
    let mut mesh_of_element = HashMap::new();
    let mut placements = Vec::new();
    let mut triangle_count = 0;
    reader.progress.begin("reading", instances.len());
    for instance in instances {
        reader.progress.step()?;
        let geometry = instance.geometry;
        let mesh = match mesh_of_element.get(&instance.element.index) {
            Some(&mesh) => mesh,
            None => {
                let key = (geometry.index, materials.bind(instance.element, reader));
                if !mesh_of_binding.contains_key(&key) {
                    let mesh = geometry::read(&document, geometry, &key.1, &mut reader.warnings)?;
                    triangle_count += mesh.triangles.len() as u64;
                    limits::MESH_TRIANGLES
                        .check(triangle_count)
                        .map_err(|cause| geometry.error(cause))?;
                    mesh_of_binding.insert(key.clone(), meshes.len());
                    meshes.push(mesh);
                }
                mesh_of_element.insert(instance.element.index, mesh_of_binding[&key]);
                mesh_of_binding[&key]
            }
        };
        if !meshes[mesh].triangles.is_empty() {
            placements.push(Placement {
                mesh,
                world_from_mesh: instance.world_from_mesh,
                name: instance.name,
            });
        }
    }
    if placements.is_empty() {
        return Err(no_faces(&xml.path, 0));
    }
    let materials = Arc::new(materials.all);
    for mesh in &mut meshes {
        mesh.materials = materials.clone();
    }
    Ok(seams::join_split_nodes(Assembly::of_placed(
        meshes, placements,
    )))
}

/// Applies the file's unit, and notes its up axis. Rastrum has no x up, so such a file is turned to y up.
fn world_from_file(root: Element, reader: &mut Reader) -> Result<DAffine3> {
    let asset = root.child("asset");
    let mut metres = 1.0;
    if let Some(unit) = asset.and_then(|asset| asset.child("unit"))
        && let Some(written) = unit.attribute("meter")
    {
        metres = unit.number(&written)?;
        if metres <= 0.0 {
            return Err(unit.error("a unit has to be longer than 0 metres"));
        }
    }
    let scale = DAffine3::from_scale(DVec3::splat(metres));
    let up_axis = asset.and_then(|asset| asset.child("up_axis"));
    let up_axis = up_axis.map(Element::text).unwrap_or_default();
    reader.up = if up_axis == "Z_UP" { Up::Z } else { Up::Y };
    if up_axis == "X_UP" {
        return Ok(DAffine3::from_cols(DVec3::Y, DVec3::NEG_X, DVec3::Z, DVec3::ZERO) * scale);
    }
    Ok(scale)
}
