//! Helpers and sample files that the tests of all mesh readers share.

use std::fs;

use glam::{DVec3, Vec2, Vec3, vec3};
use tempfile::TempDir;

use crate::testing::{area, triangles_of};
use crate::{Color, Error, Mesh, Picture, Result, Scene};

mod archives;
mod collada;
mod gltf;
mod gltf_materials;
mod gltf_packed;
mod obj;
mod objects;
mod others;
mod robustness;
mod scenes;
mod source;
mod three_mf;
mod written;

/// Writes the files, each a name and its bytes, to a temporary folder, and loads the first.
fn load_all(files: &[(&str, &[u8])]) -> Result<Scene> {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    Scene::load(folder.path().join(files[0].0))
}

fn load(name: &str, bytes: impl AsRef<[u8]>) -> Mesh {
    let scene = load_all(&[(name, bytes.as_ref())]).unwrap();
    Mesh::clone(&scene.meshes[0])
}

/// Asserts that loading `bytes` fails with `message`: the file's name, perhaps a line number, and the start of the
/// cause. The file is written under that name.
#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, message: &str) {
    let name = message.split(':').next().unwrap();
    let error = load_all(&[(name, bytes.as_ref())]).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

fn png(color: Color) -> Vec<u8> {
    let folder = TempDir::new().unwrap();
    Picture::new(glam::UVec2::ONE, color)
        .unwrap()
        .save(folder.path().join("a.png"))
        .unwrap();
    fs::read(folder.path().join("a.png")).unwrap()
}

/// The same rectangle, 2 by 1.5, in each text format.
const OBJ: &str = "# a rectangle\nv 0 0 0\nv 2 0 0\nv 2 1.5 0\nv 0 1.5 0\nf 1 2 3 4\n";
const OFF: &str = "OFF\n# a rectangle\n4 1 0\n0 0 0\n2 0 0\n2 1.5 0\n0 1.5 0\n4 0 1 2 3\n";
const PLY: &str = "ply\nformat ascii 1.0\ncomment a rectangle\n\
    element vertex 4\nproperty float x\nproperty float y\nproperty float z\n\
    element face 1\nproperty list uchar int vertex_indices\nend_header\n\
    0 0 0\n2 0 0\n2 1.5 0\n0 1.5 0\n4 0 1 2 3\n";
const STL: &str = "solid a rectangle\nfacet normal 0 0 1\nouter loop\n\
    vertex 0 0 0\nvertex 2 0 0\nvertex 2 1.5 0\nendloop\nendfacet\nendsolid\n\
    solid second\nfacet normal 0 0 1\nouter loop\n\
    vertex 0 0 0\nvertex 2 1.5 0\nvertex 0 1.5 0\nendloop\nendfacet\nendsolid second\n";

#[track_caller]
fn assert_rectangle(mesh: &Mesh) {
    let [a, b, c, d] = [
        [0.0, 0.0, 0.0],
        [2.0, 0.0, 0.0],
        [2.0, 1.5, 0.0],
        [0.0, 1.5, 0.0],
    ]
    .map(DVec3::from);
    assert_eq!(triangles_of(mesh), [[a, b, c], [a, c, d]]);
}
