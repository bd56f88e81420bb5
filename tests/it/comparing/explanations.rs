//! Each usual mistake is named, and none is offered for an unrelated result.

use super::*;
use crate::support::number;

/// Asserts that the explanation has these words, and that the figures are still those of the files as they are.
#[track_caller]
fn assert_explained(folder: &Folder, files: &str, words: &str) {
    let figures = compare(folder, files);
    let sentence = figures["explanation"].as_str().unwrap_or_default();
    assert!(sentence.contains(words), "{files}: {figures}");
    let (_, after) = sentence.rsplit_once(' ').unwrap();
    let after: f64 = after.trim_end_matches("%.").parse().unwrap();
    assert!(
        after > 90.0 && after > 100.0 * number(&figures, "agreement"),
        "{files}: {figures}"
    );
}

#[test]
fn flips_and_shifts_are_named_in_every_kind_that_has_pixels() {
    let folder = rendered();
    write(
        &folder,
        "np.save('picture.npy', np.array(Image.open('ours.png')))
for kind in ['picture', 'depth', 'ids', 'normals']:
    a = np.load(kind + '.npy')
    for name, b in dict(flip=a[::-1], mirror=a[:, ::-1], both=a[::-1, ::-1], shift=np.roll(a, (-1, 1), (0, 1))).items():
        np.save(f'{kind}-{name}.npy', b)",
    );
    for kind in ["picture", "depth", "ids", "normals"] {
        for (name, words) in [
            ("flip", "is upside down;"),
            ("mirror", "is mirrored from left to right"),
            ("both", "is upside down and mirrored"),
            ("shift", "is off by a pixel, up and to the right"),
        ] {
            assert_explained(
                &folder,
                &format!("{kind}.npy {kind}-{name}.npy"),
                &format!("{name}.npy {words}"),
            );
        }
    }
}

#[test]
fn half_a_pixel_is_named_with_its_direction() {
    let folder = Folder::new();
    let draw = |name: &str, centre: &str| {
        let view =
            format!("--size 400x300 --eye 1,0.7,2.6 --target 0,0,0 --intrinsics 350,350,{centre}");
        folder.run(&format!(
            "rastrum render sample:pawn.obj {view} -o {name}.png --depth {name}.npy"
        ));
    };
    draw("a", "200,150");
    for (centre, direction) in [
        ("200.5,150", "to the right;"),
        ("200,149.5", "up;"),
        ("199.5,150.5", "down and to the left;"),
    ] {
        draw("b", centre);
        for files in ["a.png b.png", "a.npy b.npy"] {
            assert_explained(
                &folder,
                files,
                &format!("is off by half a pixel, {direction}"),
            );
        }
    }
}

#[test]
fn mistakes_in_the_values_of_pixels_are_named() {
    let folder = rendered();
    write(
        &folder,
        "a = np.array(Image.open('ours.png'))
Image.fromarray(a[..., ::-1]).save('bgr.png')
pfm('bright.pfm', (a / 255) ** (1 / 2.2))
pfm('dark.pfm', (a / 255) ** 2.2)
z = np.load('depth.npy')
rows, columns = np.indices(z.shape) + 0.5
np.save('mm.npy', 1000 * z)
np.save('negative.npy', -z)
np.save('distance.npy', z * np.sqrt(1 + ((rows - 60) ** 2 + (columns - 80) ** 2) / 145 ** 2))
np.save('gl.npy', np.where(np.isinf(z), 1, (10 - 1 / z) / (10 - 0.01)))
ids = np.load('ids.npy')
np.save('from-one.npy', ids + np.uint32(1))
np.save('z-up.npy', np.load('normals.npy')[..., [0, 2, 1]] * [1, -1, 1])",
    );
    for (files, words) in [
        ("ours.png bgr.png", "red and blue swapped"),
        ("ours.png bright.pfm", "too bright, from a gamma"),
        ("ours.png dark.pfm", "too dark, for lack of a gamma"),
        ("depth.npy mm.npy", "1000 times as large"),
        ("depth.npy negative.npy", "opposite sign"),
        (
            "depth.npy distance.npy",
            "the distance from the eye in place of z",
        ),
        (
            "distance.npy depth.npy",
            "z where the other holds the distance",
        ),
        (
            "depth.npy gl.npy",
            "OpenGL's depths from 0 to 1, with a near plane at about 0.1,",
        ),
        ("ids.npy from-one.npy", "counts from 1"),
        ("normals.npy z-up.npy", "(x, -z, y)"),
    ] {
        assert_explained(&folder, files, words);
    }
}

#[test]
fn mistakes_in_grids_and_meshes_are_named() {
    let folder = voxelized();
    write(
        &folder,
        "for kind in ['cells', 'd']:
    a = np.load(kind + '.npy')
    cube = np.pad(a, [(0, max(a.shape) - side) for side in a.shape], 'edge')
    shifted = np.pad(a, [(0, 0), (1, 0), (0, 0)], 'edge')[:, :-1]
    for name, b in dict(cube=cube, zyx=cube.T, mirror=a[:, :, ::-1], shift=shifted, turned=a.T).items():
        np.save(f'{kind}-{name}.npy', b)
np.save('sign.npy', -a)
np.save('in-cells.npy', 4 * a)
m = trimesh.load('l.obj')
for name, vertices in dict(mm=m.vertices * 25.4, up=m.vertices[:, [0, 2, 1]] * [1, -1, 1], moved=m.vertices + [0.5, 0.25, 2]).items():
    trimesh.Trimesh(vertices, m.faces).export(name + '.stl')",
    );
    for kind in ["cells", "d"] {
        assert_explained(
            &folder,
            &format!("{kind}-cube.npy {kind}-zyx.npy"),
            "axes permuted, to (z, y, x)",
        );
        assert_explained(
            &folder,
            &format!("{kind}.npy {kind}-mirror.npy"),
            "is mirrored in z",
        );
        assert_explained(
            &folder,
            &format!("{kind}.npy {kind}-shift.npy"),
            "off by one cell, by (0, 1, 0)",
        );
        let command = format!("rastrum compare {kind}.npy {kind}-turned.npy");
        folder.assert_fails(1, &command, "28x20x16 and 16x20x28");
        folder.assert_fails(1, &command, "axes permuted, to (z, y, x)");
    }
    for (files, words) in [
        ("d.npy sign.npy", "opposite sign"),
        ("d.npy in-cells.npy", "4 times as large"),
        ("l.obj mm.stl", "25.4 times as large"),
        ("l.obj up.stl", "(x, -z, y)"),
        ("l.obj moved.stl", "is moved by (0.5, 0.25, 2)"),
    ] {
        assert_explained(&folder, files, words);
    }
}

#[test]
fn nothing_is_offered_for_unrelated_results() {
    let folder = Folder::new();
    let views = [
        "knot.obj",
        "knot.obj --turn 40",
        "pawn.obj --view iso",
        "nozzle.obj",
        "piercing.txt",
    ];
    for (index, view) in views.into_iter().enumerate() {
        let (model, _) = view.split_once(' ').unwrap_or((view, ""));
        folder.run(&format!(
            "rastrum render sample:{view} --size 120x90 -o {index}.png --depth {index}.depth.npy --ids {index}.ids.npy \
             --normals {index}.normals.npy && rastrum voxelize sample:{model} --grid 20 --bounds -1,-1,-1,1,1,1 \
             -o {index}.cells.npy --distance {index}.d.npy"
        ));
    }
    for ending in [
        "png",
        "depth.npy",
        "ids.npy",
        "normals.npy",
        "cells.npy",
        "d.npy",
    ] {
        for first in 0..views.len() {
            for figures in
                folder.json_lines(&format!("rastrum compare {first}.{ending} ?.{ending}"))
            {
                assert!(figures["explanation"].is_null(), "{first}: {figures}");
            }
        }
    }
    assert!(compare(&folder, "sample:knot.obj sample:pawn.obj")["explanation"].is_null());
}

#[test]
fn stray_pixels_smoothed_edges_and_wider_lines_are_no_shift() {
    let folder = rendered();
    write(
        &folder,
        "a = np.array(Image.open('ours.png'))
edges = np.argwhere(abs(a[:, 1:].astype(int) - a[:, :-1]).max(2) > 40)
for row, column in edges[::40]: a[row, column] = a[row, column + 1]
Image.fromarray(a).save('stray.png')",
    );
    folder.run(&format!("{RENDER} --samples 16 -o smooth.png"));
    folder.run("for w in 2 3; do rastrum outline --size 200x150 --width $w -o $w.png; done");
    for files in [
        "ours.png stray.png",
        "ours.png smooth.png",
        "smooth.png ours.png",
        "2.png 3.png",
    ] {
        let figures = compare(&folder, files);
        assert!(
            number(&figures, "agreement") < 1.0 && figures["explanation"].is_null(),
            "{files}: {figures}"
        );
    }
}
