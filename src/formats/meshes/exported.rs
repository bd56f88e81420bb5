//! What the writers of GLB and 3MF share: a mesh's objects, its effective materials, and their pictures as files.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::io;

use crate::formats::pictures::write::png;
use crate::{Mesh, Picture};

pub struct ExportedObject<'a> {
    pub name: &'a str,
    pub triangles: Vec<u32>,
}

/// The mesh's objects. One without any is a single object, with its file's name.
pub fn objects_of(mesh: &Mesh) -> Vec<ExportedObject<'_>> {
    let names = mesh.objects.names();
    let mut objects = Vec::new();
    for index in 0..names.len().max(1) {
        objects.push(ExportedObject {
            name: names.get(index).map_or(&mesh.name, |name| name),
            triangles: Vec::new(),
        });
    }
    for triangle in 0..mesh.triangles.len() as u32 {
        objects[mesh.objects.of_triangle(triangle) as usize]
            .triangles
            .push(triangle);
    }
    objects.retain(|object| !object.triangles.is_empty());
    objects
}

/// A picture as a file that both formats allow.
pub struct PictureFile<'a> {
    /// "png" or "jpeg", as in the file's media type.
    pub kind: &'static str,
    pub bytes: Cow<'a, [u8]>,
}

impl<'a> PictureFile<'a> {
    /// A picture that was read from a PNG or JPEG file is that file again.
    pub fn of(picture: &'a Picture) -> io::Result<Self> {
        let (kind, bytes) = match picture.file_bytes() {
            Some(bytes) if bytes.starts_with(b"\xFF\xD8\xFF") => ("jpeg", bytes.into()),
            Some(bytes) if bytes.starts_with(b"\x89PNG") => ("png", bytes.into()),
            _ => {
                let mut bytes = Vec::new();
                png(picture, &mut bytes)?;
                ("png", bytes.into())
            }
        };
        Ok(Self { kind, bytes })
    }
}

/// The features of a mesh that a format has no room for.
#[derive(Default)]
pub struct Losses(BTreeSet<&'static str>);

impl Losses {
    pub fn add_if(&mut self, is_lost: bool, feature: &'static str) {
        if is_lost {
            self.0.insert(feature);
        }
    }

    pub fn warning(self, extension: &str) -> Option<String> {
        let features = Vec::from_iter(self.0);
        (!features.is_empty())
            .then(|| format!(".{extension} cannot hold {}", features.join(", nor ")))
    }
}
