//! Each kind of result, from each of its formats.

use rastrum::Difference;
use serde_json::{Value, json};

use super::*;
use crate::support::{CUBE, number};

#[track_caller]
fn assert_equal(figures: &Value, kind: &str) {
    assert_eq!(
        [
            &figures["kind"],
            &figures["agreement"],
            &figures["overlap"],
            &figures["explanation"]
        ],
        [&json!(kind), &json!(1.0), &json!(1.0), &Value::Null],
        "{figures}"
    );
}

#[test]
fn pictures_come_in_every_format_and_keep_their_released_figures() {
    let folder = rendered();
    write(
        &folder,
        r"
a = np.array(Image.open('ours.png'))
Image.fromarray(a).save('a.ppm')
open('text.ppm', 'w').write('P3\n# mine\n160 120\n255\n' + ' '.join(map(str, a.ravel())) + '\n')
open('deep.ppm', 'wb').write(b'P6 160 120 65535\n' + (a * np.uint16(257)).astype('>u2').tobytes())
pfm('a.pfm', a / 255, '>')
np.save('a.npy', np.asfortranarray(a))",
    );
    let ours = image::open(folder.path("ours.png")).unwrap();
    ours.to_rgb32f().save(folder.path("a.exr")).unwrap();
    for name in ["a.ppm", "text.ppm", "deep.ppm", "a.pfm", "a.npy", "a.exr"] {
        let figures = compare(&folder, &format!("ours.png {name}"));
        assert_equal(&figures, "picture");
        assert_eq!(figures["differing_pixels"], 0, "{name}");
    }

    folder.run(&format!(
        "{RENDER} --shading smooth --background transparent -o other.png"
    ));
    let figures = compare(&folder, "ours.png other.png --tolerance 7");
    let expected =
        Difference::between(&folder.picture("ours.png"), &folder.picture("other.png"), 7).unwrap();
    assert_eq!(figures["differing_pixels"], expected.differing_pixels);
    assert_eq!(
        figures["max_error"].as_u64(),
        Some(expected.max_error.into())
    );
    for (name, value) in [
        ("agreement", expected.agreement),
        ("overlap", expected.overlap),
        ("psnr_db", expected.psnr_db.unwrap()),
    ] {
        assert!((number(&figures, name) - value).abs() < 1e-9, "{name}");
    }
}

#[test]
fn sixteen_bits_are_compared_in_full() {
    let folder = rendered();
    write(
        &folder,
        "a = np.array(Image.open('depth.png')).astype(np.uint16)
Image.fromarray(a + (a > 0).astype(np.uint16)).save('next.png')
Image.fromarray(a + 600 * (a > 0).astype(np.uint16)).save('far.pgm')",
    );
    assert!(number(&compare(&folder, "depth.png next.png"), "differing_pixels") > 1000.0);
    let [report, warnings] = folder.ends(0, "rastrum compare depth.png far.pgm --json");
    assert!(
        report.contains(r#""agreement":0.0"#) && warnings.contains("--depth-scale"),
        "{report}"
    );
    let figures = compare(&folder, "depth.png far.pgm --depth-scale 1000");
    assert!(figures["kind"] == "depth" && (number(&figures, "median_error") - 0.6).abs() < 1e-5);
}

#[test]
fn coverage_ignores_colours() {
    let folder = rendered();
    folder.run(&format!("{RENDER} --background white --shading id -o id.png && {RENDER} --background white --shading normal -o normal.png"));
    assert!(number(&compare(&folder, "id.png normal.png"), "agreement") < 0.1);
    assert_equal(
        &compare(&folder, "id.png normal.png --coverage --threshold 0"),
        "picture",
    );
}

#[test]
fn depths_come_in_every_format_type_and_order() {
    let folder = rendered();
    write(
        &folder,
        "z = np.load('depth.npy')
empty = np.isinf(z)
pfm('a.pfm', np.where(empty, 3.4e38, z))
pfm('cleared.pfm', np.where(empty, 1000, z), '>')
np.save('half.npy', np.where(empty, np.nan, z).astype('f2'))
np.save('double.npy', np.asfortranarray(np.where(empty, 0, z).astype('>f8')))
window = np.where(empty, 1, (1 / 0.5 - 1 / z) / (1 / 0.5 - 1 / 50))
pfm('gl.pfm', window)
Image.fromarray((window * 65535).round().astype(np.uint16)).save('gl.png')
Image.fromarray(np.where(empty, 0, z * 20).round().astype(np.uint16)).save('coarse.png')",
    );
    for theirs in [
        "a.pfm",
        "cleared.pfm",
        "half.npy",
        "double.npy",
        "gl.pfm --clip 0.5,50",
        "gl.png --clip 0.5,50",
        "coarse.png --depth-scale 20",
        "depth.png --depth-scale 1000",
    ] {
        assert_equal(&compare(&folder, &format!("depth.npy {theirs}")), "depth");
        assert_equal(
            &folder.json(&format!("{RENDER} --reference {theirs}")),
            "depth",
        );
    }
}

#[test]
fn depths_agree_within_a_thousandth_or_the_tolerance() {
    let folder = rendered();
    let answers = write(
        &folder,
        "z = np.load('depth.npy')
seen = np.isfinite(z)
b = z * np.float32(1.0009)
b[:60] = z[:60] * np.float32(1.0011)
np.save('b.npy', b)
errors = b[seen] - z[seen]
print(seen[60:].sum() / seen.sum(), errors.max(), np.median(errors))",
    );
    let figures = compare(&folder, "depth.npy b.npy");
    for (name, answer) in ["agreement", "max_error", "median_error"]
        .into_iter()
        .zip(answers.split_whitespace())
    {
        assert!(
            (number(&figures, name) - answer.parse::<f64>().unwrap()).abs() < 1e-7,
            "{name}"
        );
    }
    folder.ends(3, "rastrum compare depth.npy b.npy --threshold 0");
    folder.run("rastrum compare depth.npy b.npy --threshold 0 --tolerance 0.01");
    folder.ends(
        3,
        &format!("{RENDER} --reference b.npy --threshold 0 --json"),
    );
    folder.run(&format!(
        "{RENDER} --reference b.npy --threshold 0 --tolerance 0.01 --json"
    ));
}

#[test]
fn indices_are_equal_or_not_and_normals_differ_by_an_angle() {
    let folder = rendered();
    write(
        &folder,
        "np.save('signed.npy', np.load('ids.npy').astype(np.int32).astype(np.int64))
n = np.load('normals.npy').astype(float)
aside = np.cross(n, [0.3, 0.5, 0.8])
aside /= np.maximum(np.linalg.norm(aside, axis=2, keepdims=True), 1e-30)
np.save('tilted.npy', n * np.cos(np.radians(5)) + aside * np.sin(np.radians(5)))",
    );
    assert_equal(&compare(&folder, "ids.npy signed.npy"), "indices");
    assert_equal(
        &folder.json(&format!("{RENDER} --reference signed.npy")),
        "indices",
    );
    assert_equal(
        &folder.json(&format!("{RENDER} --reference normals.npy")),
        "normals",
    );

    let figures = compare(&folder, "normals.npy tilted.npy");
    assert!(figures["agreement"] == 0.0 && figures["overlap"] == 1.0);
    for name in ["max_error", "mean_error", "median_error"] {
        assert!((number(&figures, name) - 5.0).abs() < 1e-3, "{figures}");
    }
    assert_equal(
        &compare(&folder, "normals.npy tilted.npy --tolerance 5.1"),
        "normals",
    );
}

#[test]
fn voxels_come_in_every_format_and_count_what_is_missing() {
    let folder = voxelized();
    write(
        &folder,
        "c = np.load('cells.npy')
np.save('bytes.npy', np.asfortranarray(c * np.uint8(255)))
np.save('floats.npy', c.astype('f4'))
for cell in np.argwhere(c)[:7]: c[tuple(cell)] = False
c[0, 0, :3] = True
np.save('b.npy', c)",
    );
    for name in ["cells.binvox", "cells.vox", "bytes.npy", "floats.npy"] {
        assert_equal(&compare(&folder, &format!("cells.npy {name}")), "voxels");
        assert_equal(
            &folder.json(&format!("{VOXELIZE} --reference {name}")),
            "voxels",
        );
    }
    let counts = |figures: Value| [number(&figures, "missing"), number(&figures, "extra")];
    assert_eq!(counts(compare(&folder, "cells.npy b.npy")), [7.0, 3.0]);
    assert_eq!(
        counts(folder.json(&format!("{VOXELIZE} --reference b.npy"))),
        [3.0, 7.0]
    );
    assert_eq!(
        compare(&folder, "cells.npy b.npy --tolerance 4")["differing_cells"],
        0
    );
}

#[test]
fn a_vox_file_of_several_blocks_is_one_grid() {
    let folder = voxelized();
    for up in ["y", "z"] {
        folder.run(&format!(
            "rastrum voxelize l.obj --grid 301 --up {up} -o a.npy -o a.vox"
        ));
        assert_equal(
            &compare(&folder, &format!("a.npy a.vox --up {up}")),
            "voxels",
        );
    }
}

#[test]
fn distances_come_in_every_format_and_count_wrong_signs() {
    let folder = voxelized();
    write(
        &folder,
        "import nrrd
d = np.load('d.npy')
nrrd.write('packed.nrrd', d.astype('>f8'))
nrrd.write('text.nrrd', d, {'encoding': 'ascii'})
d[0, 0, :5] *= -1
np.save('b.npy', d)",
    );
    for name in ["d.nrrd", "packed.nrrd", "text.nrrd"] {
        assert_equal(&compare(&folder, &format!("d.npy {name}")), "distances");
    }
    let figures = folder.json(&format!("{VOXELIZE} --reference b.npy"));
    assert!(
        figures["wrong_signs"] == 5
            && figures["differing_cells"] == 5
            && figures["median_error"] == 0.0
    );
}

#[test]
fn meshes_are_measured_both_ways() {
    let folder = Folder::new().with("cube.obj", CUBE);
    folder.write(
        "larger.txt",
        "mesh cube.obj\ntranslate -0.1 -0.1 -0.1\nscale 1.2\nend\n",
    );
    let figures = compare(&folder, "cube.obj larger.txt -o colored.ply -o sheet.png");
    let near = |value: &Value, expected: f64| (value.as_f64().unwrap() - expected).abs() < 1e-5;
    assert!(figures["kind"] == "mesh" && figures["agreement"] == 0.0);
    assert!(
        near(&figures["max_errors"][0], 0.1) && near(&figures["mean_errors"][0], 0.1),
        "{figures}"
    );
    assert!(near(&figures["max_error"], 0.1 * 3f64.sqrt()));
    assert_eq!(
        folder.json("rastrum info colored.ply")["vertex_colors"],
        true
    );
    assert_equal(
        &compare(&folder, "cube.obj larger.txt --tolerance 0.18"),
        "mesh",
    );

    folder.run("rastrum tessellate sample:pawn.obj --level 3 -o pawn.stl");
    assert_equal(
        &folder.json("rastrum tessellate sample:pawn.obj --level 3 --reference pawn.stl"),
        "mesh",
    );
}

#[test]
fn kinds_and_sizes_that_do_not_match_are_both_named() {
    let folder = rendered();
    write(
        &folder,
        "np.save('small.npy', np.load('depth.npy')[:100])\nnp.save('list.npy', np.zeros(5))",
    );
    for (command, message) in [
        (
            "rastrum compare ours.png depth.npy",
            "ours.png holds a picture, and depth.npy holds a depth map",
        ),
        (
            "rastrum compare ids.npy depth.npy",
            "ids.npy holds indices, and depth.npy holds a depth map",
        ),
        (
            "rastrum compare sample:pawn.obj normals.npy",
            "holds a mesh, and normals.npy holds normals",
        ),
        (
            "rastrum compare depth.npy small.npy",
            "depth.npy and small.npy differ in size: 160x120 and 160x100",
        ),
        (
            "rastrum compare depth.npy list.npy",
            "list.npy: it has the shape [5]",
        ),
        (
            "rastrum outline --reference depth.npy --json",
            "a depth map, which render makes, and outline makes a picture",
        ),
    ] {
        folder.assert_fails(1, command, message);
    }
}

#[test]
fn a_file_that_is_cut_off_or_damaged_anywhere_gives_an_error_or_a_result() {
    let folder = voxelized();
    write(
        &folder,
        "pfm('a.pfm', np.ones((3, 4)))\nImage.new('RGB', (4, 3)).save('a.ppm')",
    );
    for name in [
        "cells.npy",
        "cells.binvox",
        "cells.vox",
        "d.nrrd",
        "a.pfm",
        "a.ppm",
    ] {
        let whole = folder.read(name);
        let path = folder.path(&format!("bad-{name}"));
        let load = |bytes: &[u8]| {
            std::fs::write(&path, bytes).unwrap();
            rastrum::compare::Input::load(&path)
        };
        assert!(load(&whole).is_ok());
        for length in (0..whole.len().min(200)).chain([whole.len() / 2]) {
            let error = load(&whole[..length])
                .err()
                .unwrap_or_else(|| panic!("{name}, cut to {length}"));
            assert!(error.to_string().contains(name));
            for byte in [0, b'9', 0xFF] {
                let mut damaged = whole.clone();
                damaged[length] = byte;
                drop(load(&damaged));
            }
        }
    }
}
