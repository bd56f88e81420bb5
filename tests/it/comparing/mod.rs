//! Comparing results of every kind. NumPy, Pillow, pynrrd and trimesh write the files, and work out the answers.

mod classes;
mod explanations;
mod kinds;
pub mod student;

use serde_json::Value;

use crate::support::Folder;

/// A view in which the knot has no symmetry.
const RENDER: &str =
    "rastrum render sample:knot.obj --size 160x120 --eye 1,0.7,2.6 --target 0.2,0.1,0";
const VOXELIZE: &str = "rastrum voxelize l.obj --grid 24 --padding 2";

/// Functions for the scripts. `pfm` writes rows that start at the top, as the format stores them.
const WRITERS: &str = r#"
from PIL import Image
def pfm(name, rows, order='<'):
    header = f"{'PF' if rows.ndim == 3 else 'Pf'}\n{rows.shape[1]} {rows.shape[0]}\n{-1.0 if order == '<' else 1.0}\n"
    open(name, 'wb').write(header.encode() + rows[::-1].astype(order + 'f4').tobytes())
"#;

/// A folder with our picture, depths, indices and normals of one view.
fn rendered() -> Folder {
    let folder = Folder::new();
    folder.run(&format!(
        "{RENDER} -o ours.png --depth depth.npy --depth depth.png --ids ids.npy --normals normals.npy"
    ));
    folder
}

/// A folder with a part that has no symmetry, and our cells and distances of it.
fn voxelized() -> Folder {
    let folder = Folder::new();
    folder.python(
        "ends = [[[0, 0, 0], [6, 1, 1.5]], [[0, 1.2, 0], [1, 4, 1]], [[4, 0, 1.7], [5, 1, 3]]]
trimesh.util.concatenate([trimesh.creation.box(bounds=box) for box in ends]).export('l.obj')",
    );
    folder.run(&format!(
        "{VOXELIZE} -o cells.npy -o cells.binvox -o cells.vox --distance d.npy --distance d.nrrd"
    ));
    folder
}

fn write(folder: &Folder, script: &str) -> String {
    folder.python(&format!("{WRITERS}{script}"))
}

#[track_caller]
fn compare(folder: &Folder, arguments: &str) -> Value {
    folder.json(&format!("rastrum compare {arguments}"))
}
