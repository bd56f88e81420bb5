//! Distance fields, as NumPy, pynrrd and OpenVDB read them.

use crate::support::{CUBE, Folder, number};

/// Debian's OpenVDB is for its own Python.
fn with_openvdb(folder: &Folder, script: &str) {
    folder.write(
        "script.py",
        format!("import json, numpy as np, pyopenvdb as vdb\n{script}"),
    );
    folder.run("/usr/bin/python3 script.py");
}

/// It is large enough for whole nodes of OpenVDB's tree to lie inside it, and no two axes are alike.
fn with_a_box() -> Folder {
    let scene = "mesh cube.obj\ntranslate 10 -20 30\nscale 3 2.8 2.7\n";
    Folder::new().with("cube.obj", CUBE).with("box.txt", scene)
}

#[test]
fn numpy_and_pynrrd_read_the_same_values_at_the_same_places() {
    let folder = with_a_box();
    let figures = folder
        .json("rastrum voxelize box.txt --grid 30 --padding 2 --distance a.npy --distance a.nrrd");
    assert!(number(&figures, "distance_ms") > 0.0 && number(&figures, "filled") > 0.0);
    folder.python(
        "
import nrrd
values, header = nrrd.read('a.nrrd')
assert values.dtype == np.float32 and values.shape == (34, 32, 31) and np.array_equal(values, np.load('a.npy'))
places = header['space origin'] + np.moveaxis(np.indices(values.shape), 0, -1) @ header['space directions']
half = np.array([3, 2.8, 2.7]) / 2
beyond = abs(places - [10, -20, 30] - half) - half
assert np.allclose(values, np.linalg.norm(beyond.clip(0), axis=-1) + beyond.max(axis=-1).clip(None, 0), atol=1e-5)",
    );
}

#[test]
fn openvdb_reads_the_band_and_the_signs_beyond_it() {
    let folder = with_a_box();
    for (flags, band, class) in [
        ("box.txt --grid 300 --padding 3", 3.0, "level set"),
        ("box.txt --grid 43 --band 1.5", 1.5, "level set"),
        (
            "box.txt --bounds 11,-19,31,12,-18.1,31.8 --grid 30",
            3.0,
            "level set",
        ),
        ("sample:knot.obj --grid 50 --unsigned", 3.0, "unknown"),
        (
            "cube.obj --bounds -1,0.4,0.4,1.1,0.401,0.402 --grid 5000",
            3.0,
            "level set",
        ),
    ] {
        folder.run(&format!(
            "rastrum voxelize {flags} --distance a.vdb --distance a.npy --json > a.json"
        ));
        folder.run(&format!("rastrum voxelize {flags} --distance alone.vdb"));
        assert!(folder.read("a.vdb") == folder.read("alone.vdb"), "{flags}");
        let script = format!(
            "
figures = json.load(open('a.json'))
side = figures['voxel_size']
grid = vdb.read('a.vdb', 'distance')
width = np.float32({band} * side)
assert grid.gridClass == '{class}' and np.float32(grid.background) == width
expected = np.load('a.npy').clip(-width, width)
found = np.empty(np.add(expected.shape, 2), np.float32)
grid.copyToArray(found, (-1, -1, -1))
assert np.array_equal(found, np.pad(expected, 1, constant_values=width))
assert grid.activeVoxelCount() == (abs(expected) < width).sum()
place = np.add(figures['origin'], np.multiply([1.5, 2.5, 3.5], side))
assert np.allclose(grid.transform.indexToWorld((1, 2, 3)), place, rtol=0, atol=1e-9)
assert np.allclose(grid.transform.worldToIndex(tuple(place)), [1, 2, 3])"
        );
        with_openvdb(&folder, &script);
    }
}

#[test]
fn what_is_doubtful_gets_a_warning() {
    let folder = with_a_box().with_sample_files();
    for (flags, words) in [
        ("box.txt --distance a.vdb", "--padding 3 keeps it whole"),
        ("alpha-mask.gltf --unsigned --distance a.npy", "cut-outs"),
        (
            "box.txt --padding 1 --band 0.4 --distance a.vdb",
            "can miss the surface",
        ),
        ("three-faces.obj --distance a.npy", "not closed"),
        ("box.txt --band 2 -o a.npy", "--band has no effect"),
        ("box.txt --slice 0.2 -o a.png", "--slice has no effect"),
    ] {
        let [_, warnings] = folder.ends(0, &format!("rastrum voxelize --grid 8 {flags}"));
        assert!(warnings.contains(words), "{flags}: {warnings}");
    }
    for flags in [
        "box.txt --padding 3 --distance a.vdb",
        "cube.obj --bounds -2,-2,-2,3,3,3 --band 2 --distance a.vdb",
        "three-faces.obj --unsigned --distance a.npy",
    ] {
        let [_, warnings] = folder.ends(0, &format!("rastrum voxelize --grid 20 {flags}"));
        assert_eq!(warnings, "", "{flags}");
    }
}

#[test]
fn wrong_files_and_sizes_are_refused_before_the_work() {
    let folder = with_a_box();
    folder.assert_fails(
        2,
        "rastrum voxelize box.txt --distance a.raw",
        ".npy, .nrrd, .vdb",
    );
    for flags in [
        "--distance a.npy",
        "--band 3 --distance a.nrrd",
        "--show-distance -o a.png",
    ] {
        let line = format!("ulimit -v 1000000; rastrum voxelize cube.obj --grid 3000 {flags}");
        folder.assert_fails(1, &line, "3000 x 3000 x 3000 cells need 101 GiB");
    }
}

#[test]
fn a_slice_is_blue_inside_and_orange_outside_with_lines_between() {
    let folder = with_a_box();
    let flags = "--grid 20 --padding 10 --show-distance --ortho 1 --eye 0.5,0.5,5 --target 0.5,0.5,0.5 --size 400x400";
    let row_at = |slice: f32| {
        folder.run(&format!(
            "rastrum voxelize cube.obj {flags} --slice {slice} -o a.png"
        ));
        folder.picture("a.png").pixels()[200 * 400..][..400].to_vec()
    };
    let is_blue = |[red, _, blue, _]: [u8; 4]| blue > red;
    let through = row_at(0.5);
    assert!(!is_blue(through[50]) && is_blue(through[150]));
    assert!(through[100].iter().all(|&level| level > 140));
    let is_line = |pixels: &&[[u8; 4]]| pixels[1][0] + 20 < pixels[0][0];
    // They are 0.1 apart, and 0.5 is the edge of the picture.
    assert_eq!(through[5..95].windows(2).filter(is_line).count(), 4);
    assert!(!is_blue(row_at(0.9)[150]));
}
