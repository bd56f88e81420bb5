//! The 3D Manufacturing Format (3MF Consortium, core specification 1.3), with its materials and production extensions.

mod part;
mod properties;
mod triangles;
pub mod write;

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use glam::{DAffine3, DVec3};

use self::part::ModelPart;
use self::properties::Properties;
use super::faults::no_faces;
use crate::base::limits;
use crate::formats::containers::archive::{self, Archive, PartName};
use crate::formats::containers::xml::{Element, Xml};
use crate::formats::format::{MeshReader, Recognition};
use crate::formats::reader::Reader;
use crate::mesh::assembly::{Assembly, Placement};
use crate::{Error, Material, Mesh, Result, Up};

pub const READER: MeshReader = MeshReader {
    name: "3MF",
    recognition: Recognition::Signature(|start| archive::evidence(start, "model", &["3mf"])),
    read: |path, bytes, reader| read(path, &bytes, reader),
    read_in_chunks: None,
};

/// What has been read of an archive so far.
struct Package<'a, 'r> {
    archive: Archive<'a>,
    reader: &'a mut Reader<'r>,
    parts: HashMap<PartName, Rc<ModelPart>>,
    properties: HashMap<PartName, Properties>,
    materials: Vec<Material>,
    meshes: Vec<Mesh>,
    /// The index in `meshes` of each object that has been read, by its part and the index of its element.
    mesh_of_object: HashMap<(PartName, usize), usize>,
    placements: Vec<Placement>,
    /// The number of items and components that have been followed.
    visits: u64,
}

fn read(path: &Path, bytes: &[u8], reader: &mut Reader) -> Result<Assembly> {
    reader.up = Up::Z;
    let mut package = Package {
        archive: Archive::open(path, bytes)?,
        reader,
        parts: HashMap::new(),
        properties: HashMap::new(),
        materials: Vec::new(),
        meshes: Vec::new(),
        mesh_of_object: HashMap::new(),
        placements: Vec::new(),
        visits: 0,
    };
    let Some(root_name) = root_part(&mut package.archive)? else {
        return Err(Error::file(path, "the archive has no 3D model"));
    };
    let root = package.part(root_name)?;
    if let Some(warning) = root.warning_of_unit() {
        package.reader.warnings.add(warning);
    }
    for build in root.xml.root().children("build") {
        for item in build.children("item") {
            package.place(&root, item, DAffine3::IDENTITY, None, 0)?;
        }
    }

    if package.placements.is_empty() {
        return Err(match root.unread_extensions().first() {
            Some(name) => Error::file(
                path,
                format!("its geometry needs the extension {name}, which is not read"),
            ),
            None if package.visits == 0 => Error::file(path, "its build has no item"),
            None => no_faces(path, 0),
        });
    }
    let materials = Arc::new(package.materials);
    for mesh in &mut package.meshes {
        mesh.materials = materials.clone();
    }
    Ok(Assembly::of_placed(package.meshes, package.placements))
}

/// The part that the package's relationships name as its model, or else the first that looks like one.
fn root_part(archive: &mut Archive) -> Result<Option<PartName>> {
    let relationships = PartName::new("_rels/.rels");
    if archive.has(&relationships) {
        let xml = Xml::parse(
            &archive.path_of(&relationships),
            archive.read(&relationships)?,
        )?;
        for relationship in xml.root().all_children() {
            if relationship
                .attribute("Type")
                .is_some_and(|kind| kind.ends_with("/3dmodel"))
            {
                return Ok(Some(PartName::new(&relationship.required("Target")?)));
            }
        }
    }
    Ok(archive.first_with_extension("model"))
}

impl Package<'_, '_> {
    fn part(&mut self, name: PartName) -> Result<Rc<ModelPart>> {
        if !self.parts.contains_key(&name) {
            self.reader.progress.check()?;
            let xml = Xml::parse(&self.archive.path_of(&name), self.archive.read(&name)?)?;
            let part = ModelPart::new(name.clone(), xml)?;
            for extension in part.unread_extensions() {
                self.reader
                    .warnings
                    .add(format!("skipped the extension {extension}"));
            }
            self.parts.insert(name.clone(), Rc::new(part));
        }
        Ok(self.parts[&name].clone())
    }

    /// Places the object that an `<item>` or a `<component>` of `referrer` names. An object without a name takes that
    /// of the one that it is a component of.
    fn place(
        &mut self,
        referrer: &ModelPart,
        reference: Element,
        world_from_parent: DAffine3,
        parent_name: Option<Arc<str>>,
        depth: u64,
    ) -> Result<()> {
        self.visits += 1;
        limits::NODES
            .check(self.visits)
            .map_err(|cause| reference.error(cause))?;
        limits::NODE_DEPTH
            .check(depth)
            .map_err(|cause| reference.error(cause))?;

        let path = reference.attribute("path");
        let part =
            self.part(path.map_or(referrer.name.clone(), |path| referrer.name.resolve(&path)))?;
        let object = part.object(reference)?;
        let mut world_from_object = world_from_parent;
        if let Some(columns) = reference.attribute("transform") {
            world_from_object *= DAffine3::from_cols_array(&reference.numbers(&columns)?);
        }
        world_from_object *=
            DAffine3::from_scale(DVec3::splat(part.millimetres / referrer.millimetres));
        let own_name = object.attribute("name").filter(|name| !name.is_empty());
        let name = own_name.map(Arc::from).or(parent_name);

        for components in object.children("components") {
            for component in components.children("component") {
                self.place(&part, component, world_from_object, name.clone(), depth + 1)?;
            }
        }
        let mesh = self.mesh(&part, object)?;
        if !self.meshes[mesh].triangles.is_empty() {
            self.placements.push(Placement {
                mesh,
                world_from_mesh: world_from_object,
                name,
            });
        }
        Ok(())
    }

    fn mesh(&mut self, part: &ModelPart, object: Element) -> Result<usize> {
        let key = (part.name.clone(), object.index);
        if let Some(&known) = self.mesh_of_object.get(&key) {
            return Ok(known);
        }
        if !self.properties.contains_key(&part.name) {
            let properties =
                Properties::read(part, &mut self.archive, &mut self.materials, self.reader)?;
            self.properties.insert(part.name.clone(), properties);
        }
        let mesh = triangles::read(object, &self.properties[&part.name], self.reader)?;
        self.mesh_of_object.insert(key, self.meshes.len());
        self.meshes.push(mesh);
        Ok(self.meshes.len() - 1)
    }
}
