//! Closed solids, and a simulation's inputs, from the command line. Other programs read each file.

use crate::support::{Folder, number};

/// Two named boxes that overlap, and together are 5 x 2 x 2. The first is the smaller.
fn with_boxes() -> Folder {
    let mut text = String::new();
    for (name, low, high) in [("head", 0, 2), ("shaft", 1, 5)] {
        text += &format!("o {name}\n");
        for corner in 0..8 {
            text += &format!(
                "v {} {} {}\n",
                [low, high][corner / 4],
                corner & 2,
                2 * (corner & 1)
            );
        }
        text += "f -8 -7 -5 -6\nf -4 -2 -1 -3\nf -8 -4 -3 -7\nf -6 -5 -1 -2\nf -8 -6 -2 -4\nf -7 -3 -1 -5\n";
    }
    Folder::new()
        .with("boxes.obj", text)
        .with("lib/libEGL.so.1", "")
        .with("lib/libEGL.so", "")
}

const BOXES: &str = "LD_LIBRARY_PATH=lib rastrum voxelize boxes.obj --voxel-size 0.25";

#[test]
fn a_hollowed_solid_is_a_volume_in_every_format_and_needs_no_driver() {
    let folder = with_boxes();
    let json = folder.json(&format!(
        "{BOXES} --hollow 0.5 --simplify 0.001 --remesh a.obj --remesh a.ply --remesh a.stl"
    ));
    assert_eq!(json["solid_triangles"], 24);
    assert!(
        number(&json, "remesh_ms") > 0.0 && (number(&json, "thinnest_wall") - 0.5).abs() < 1e-4
    );
    let script = "import trimesh
for name in ['a.obj', 'a.ply', 'a.stl']:
    mesh = trimesh.load(name, force='mesh')
    print(mesh.is_volume, mesh.euler_number, round(mesh.volume, 3))";
    assert_eq!(folder.python(script), "True 4 16.0\n".repeat(3));
    let info = folder.json("rastrum info a.stl");
    assert!((number(&info, "volume") - 16.0).abs() < 1e-3 && info["volume_is_estimate"] == false);
}

#[test]
fn info_gives_trimeshs_mass_properties_and_marks_an_overlap() {
    let folder = with_boxes();
    folder.run("rastrum tessellate sample:cage.obj --surface loop --rounds 1 -o mug.stl && rastrum info mug.stl --json > mug.json");
    let script = "import json, numpy, trimesh
ours, mesh = json.load(open('mug.json')), trimesh.load('mug.stl', force='mesh')
pairs = [('volume', mesh.volume), ('centre_of_mass', mesh.center_mass), ('inertia', mesh.moment_inertia)]
print(all(numpy.allclose(ours[name], theirs, atol=1e-6) for name, theirs in pairs), ours['volume_is_estimate'])";
    assert_eq!(folder.python(script), "True False\n");
    let info = folder.json("rastrum info boxes.obj");
    assert!((number(&info, "volume") - 20.0).abs() < 0.01 && info["volume_is_estimate"] == true);
}

#[test]
fn labels_fractions_and_cells_are_the_same_arrays_as_npy_and_as_nrrd() {
    let folder = with_boxes();
    let outputs =
        "-o c.npy -o c.nrrd --labels l.npy --labels l.nrrd --fractions f.npy --fractions f.nrrd";
    let json = folder.json(&format!("{BOXES} --fill inside --padding 1 {outputs}"));
    assert_eq!(json["objects"], serde_json::json!(["head", "shaft"]));
    let script = "import nrrd, numpy
for name in 'clf':
    array, (same, header) = numpy.load(name + '.npy'), nrrd.read(name + '.nrrd')
    print(array.dtype, array.shape, (array == same).all(), header['space origin'][0], array.sum(), array[6, 3, 3])";
    assert_eq!(
        folder.python(script),
        "bool (22, 10, 10) True -0.125 1280 True\nuint32 (22, 10, 10) True -0.125 2048 1\nfloat32 (22, 10, 10) True -0.125 1280.0 1.0\n"
    );
    assert_eq!(folder.json("rastrum compare c.npy c.nrrd")["missing"], 0);
}

#[test]
fn surface_particles_are_the_same_points_and_normals_in_every_format() {
    let folder = with_boxes();
    let outputs =
        ["xyz", "ply", "bgeo"].map(|extension| format!("--surface-particles p.{extension}"));
    let json = folder.json(&format!("{BOXES} {}", outputs.join(" ")));
    let script = "import numpy, struct, trimesh
text = numpy.loadtxt('p.xyz')
ply = trimesh.load('p.ply').metadata['_ply_raw']['vertex']['data']
data = open('p.bgeo', 'rb').read()
assert struct.unpack('>9i', data[5:41]) == (5, len(text), 0, 0, 0, 1, 0, 0, 0) and data[41:46] == b'\\0\\1N\\0\\3'
bgeo = numpy.delete(numpy.frombuffer(data[62:-2], '>f4').reshape(-1, 7), 3, 1)
print(len(text), numpy.allclose(text, ply.tolist(), atol=1e-6), numpy.allclose(text, bgeo, atol=1e-6))";
    assert_eq!(
        folder.python(script),
        format!("{} True True\n", json["surface_particles"])
    );
}

#[test]
fn the_skin_leaves_buried_faces_out_of_a_field() {
    let folder = with_boxes();
    folder.run(&format!(
        "{BOXES} --distance plain.npy && {BOXES} --skin --distance skin.npy"
    ));
    let script = "import numpy; print(*(round(float(numpy.load(name)[8, 4, 4]), 4) for name in ['plain.npy', 'skin.npy']))";
    assert_eq!(folder.python(script), "-0.125 -0.875\n");
}

#[test]
fn what_cannot_be_remeshed_is_refused_with_a_way_out() {
    let folder = with_boxes();
    for (flags, message) in [
        ("--unsigned", "needs an offset above 0"),
        ("--offset -3", "nothing is left of the solid"),
        ("--offset 1e9", "raise --voxel-size"),
    ] {
        folder.assert_fails(1, &format!("{BOXES} {flags} --remesh a.stl"), message);
    }
    for (flags, message) in [
        ("--hollow 3 --remesh a.stl", "nowhere thick enough"),
        ("--hollow 0.5 -o a.npy", "--hollow has no effect"),
    ] {
        let [_, errors] = folder.ends(0, &format!("{BOXES} {flags}"));
        assert!(errors.contains(message), "{errors}");
    }
}
