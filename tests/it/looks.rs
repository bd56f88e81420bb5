//! Files look as their authors made them, in every technique. Most of `tests/files` is a unit square.

use crate::support::{CUBE, Folder, number};

const STRAIGHT_ON: &str = "--eye .5,.5,3 --target .5,.5,0 --ortho .5 --background magenta";
const DRAWS: [&str; 4] = [
    "render --shading smooth",
    "render --shading smooth --algorithm gl",
    "outline --boundaries off --material-borders off",
    "tessellate --wireframe off",
];

/// A letter for a colour: red, green, blue, grey (`w`), the background (`.`) or anything else.
fn letter([red, green, blue, _]: [u8; 4]) -> char {
    match [red, green, blue].map(|level| level > 100) {
        _ if red.abs_diff(green).max(green.abs_diff(blue)) < 4 && red > 20 => 'w',
        [true, false, false] => 'r',
        [false, false, true] => 'b',
        [false, true, false] => 'g',
        [true, false, true] => '.',
        _ => '?',
    }
}

/// The square's middle row, 64 pixels long.
fn middle_row(folder: &Folder, draw: &str, file: &str) -> Vec<[u8; 4]> {
    let [_, warnings] = folder.ends(
        0,
        &format!("rastrum {draw} {file} {STRAIGHT_ON} --size 64x64 -o a.png"),
    );
    assert_eq!(warnings, "", "{file}");
    folder.picture("a.png").pixels()[64 * 36..][..64].to_vec()
}

#[test]
fn each_feature_of_a_material_shows_in_every_technique() {
    let folder = Folder::new().with_sample_files();
    for (file, expected) in [
        ("alpha-mask.gltf", "gggg...."),
        ("wrap-clamp.gltf", "rrbbbbbb"),
        ("wrap-mirror.gltf", "rrbbbbrr"),
        ("transform-texcoord.gltf", "bbbbbbbb"),
        ("emissive.gltf", "rrrrbbbb"),
        ("webp.gltf", "rrrrbbbb"),
        ("bmp.obj", "rrrrbbbb"),
        ("specgloss-factor.gltf", "rrrrrrrr"),
        ("colour.stl", "rrrr...."),
        ("zbrush-polypaint.obj", "rrrrrrrr"),
        ("map-scale.obj", "rbrbrbrb"),
        ("two-textures.ply", "bbbrrrrr"),
    ] {
        for draw in DRAWS {
            let row = middle_row(&folder, draw, file);
            let letters: String = row.into_iter().skip(4).step_by(8).map(letter).collect();
            assert_eq!(letters, expected, "{draw} {file}");
        }
    }
}

#[test]
fn nearest_filtering_and_the_normal_maps_settings_show_in_every_technique() {
    let folder = Folder::new().with_sample_files();
    for draw in DRAWS {
        let mut sharp = middle_row(&folder, draw, "nearest.gltf");
        sharp.dedup();
        assert_eq!(
            sharp.into_iter().map(letter).collect::<String>(),
            "rb",
            "{draw}"
        );
        for (file, has_two_greys) in [
            ("normal-scale.gltf", false),
            ("normal-second-uv.gltf", true),
        ] {
            let row = middle_row(&folder, draw, file);
            assert_eq!([row[16], row[48]].map(letter), ['w'; 2], "{draw} {file}");
            assert_eq!(row[16] != row[48], has_two_greys, "{draw} {file}");
        }
    }
}

#[test]
fn a_fine_pattern_is_an_even_grey_except_in_the_original() {
    let folder = Folder::new().with_sample_files();
    let spread = |draw: &str| {
        folder.run(&format!(
            "rastrum {draw} aliasing.obj --turn 30 --size 300x300 -o a.png"
        ));
        let picture = folder.picture("a.png");
        let levels = picture.pixels()[300 * 150 + 140..][..20]
            .iter()
            .map(|pixel| pixel[0]);
        levels.clone().max().unwrap() - levels.min().unwrap()
    };
    for draw in DRAWS {
        assert!(spread(draw) <= 3, "{draw}");
    }
    assert!(spread("outline --light report") > 40);
    assert!(spread("tessellate --look report --wireframe off") > 40);
}

#[test]
fn poses_instances_and_compressed_data_give_the_right_shape() {
    let folder = Folder::new().with_sample_files();
    for (file, triangles, area) in [
        ("skin.gltf", 2.0, 10_000.0),
        ("morph.gltf", 2.0, 3.0),
        ("instancing.gltf", 6.0, 3.0),
        ("instancing-required.gltf", 6.0, 3.0),
        ("draco.gltf", 2.0, 1.0),
        ("meshopt.glb", 4.0, 1.5 + 0.75f64.sqrt()),
        ("wrapped-face.off", 2.0, 1.0),
    ] {
        let info = folder.json(&format!("rastrum info {file}"));
        assert_eq!(number(&info, "triangles"), triangles, "{file}");
        assert!((number(&info, "area") / area - 1.0).abs() < 1e-4, "{info}");
        assert_eq!(info["warnings"], serde_json::json!([]));
    }
    let bounds = folder.json("rastrum info skin.gltf")["bounds"].clone();
    let bounds: [[f64; 3]; 2] = serde_json::from_value(bounds).unwrap();
    assert_eq!(
        bounds.map(|corner| corner.map(f64::round)),
        [[0.0, 0.0, -100.0], [100.0, 0.0, 0.0]]
    );

    let twisted = folder.json("rastrum info twisted-quad.obj --repair off");
    assert!(twisted["triangles"] == 6 && twisted["closed"] == true);
    let spoilt = folder.json("rastrum info nan-colour.obj");
    assert!(spoilt["triangles"] == 1 && spoilt["warnings"][0].as_str().unwrap().contains("colour"));
}

#[test]
fn voxels_have_the_colours_and_the_holes() {
    let folder = Folder::new().with_sample_files();
    for (file, expected) in [
        ("linear-factor.gltf", "256 [[128, 64, 32]]"),
        ("linear-vertex-colour.gltf", "256 [[128, 64, 32]]"),
        ("linear-same-colour-as-texture.gltf", "256 [[128, 64, 32]]"),
        ("aliasing.obj", "256 [[128, 128, 128]]"),
        ("nearest.gltf", "256 [[0, 0, 255], [255, 0, 0]]"),
    ] {
        folder.run(&format!("rastrum voxelize {file} --grid 16 -o a.ply"));
        let script = "colors = trimesh.load('a.ply').colors[:, :3]\nprint(len(colors), np.unique(colors, axis=0).tolist())";
        assert_eq!(folder.python(script).trim(), expected, "{file}");
    }
    for flags in ["--device cpu", "--device gpu", "--method dominant-axis"] {
        folder.run(&format!(
            "rastrum voxelize alpha-mask.gltf --grid 16 {flags} -o a.npy"
        ));
        let columns = folder.python("print(np.load('a.npy').sum(axis=(1, 2)).tolist())");
        assert_eq!(
            columns.trim(),
            format!("{:?}", [[16; 8], [0; 8]].concat()),
            "{flags}"
        );
    }
}

#[test]
fn a_cut_out_is_outlined_along_its_hole() {
    let folder = Folder::new().with_sample_files();
    let view = "--eye .5,.5,3 --target .5,.5,0 --ortho 1 --size 200x200 --shading none";
    folder.run(&format!("rastrum outline alpha-mask.gltf {view} -o a.png -o a.svg && rsvg-convert -b white a.svg -o b.png"));
    for name in ["a.png", "b.png"] {
        let picture = folder.picture(name);
        let is_inked = |x: usize, y: usize| picture.pixels()[200 * y + x][0] < 128;
        let across: Vec<usize> = (0..200).filter(|&x| is_inked(x, 110)).collect();
        assert_eq!(across, [49, 50, 99, 100], "{name}");
        assert!(
            (50..100).all(|x| is_inked(x, 50) && is_inked(x, 149)),
            "{name}"
        );
        assert!(
            (103..200).all(|x| (0..200).all(|y| !is_inked(x, y))),
            "{name}"
        );
    }
}

#[test]
fn glass_and_blended_surfaces_let_through_what_is_behind_them() {
    let folder = Folder::new().with_sample_files();
    let opaque = folder.text("linear-factor.gltf");
    for (name, addition) in [
        (
            "glass",
            serde_json::json!({ "extensions": { "KHR_materials_transmission": { "transmissionFactor": 1 } } }),
        ),
        (
            "veil",
            serde_json::json!({ "alphaMode": "BLEND", "pbrMetallicRoughness": { "baseColorFactor": [1, 1, 1, 0.2] } }),
        ),
    ] {
        let mut document: serde_json::Value = serde_json::from_str(&opaque).unwrap();
        document["materials"][0] = addition;
        folder.write(&format!("{name}.gltf"), document.to_string());
        folder.write(
            "a.txt",
            format!("mesh {name}.gltf\nend\nmesh bmp.obj\ntranslate 0 0 -1\nend\n"),
        );
        for draw in DRAWS {
            let row = middle_row(&folder, draw, "a.txt");
            assert_eq!([row[16], row[48]].map(letter), ['r', 'b'], "{draw} {name}");
            assert!(
                (40..60).contains(&row[16][1]),
                "{draw} {name} {:?}",
                row[16]
            );
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_khronos_test_models_show_no_red_mark() {
    let folder = Folder::new();
    for model in ["TextureSettingsTest", "AlphaBlendModeTest"] {
        for algorithm in ["octree", "gl"] {
            let flags = format!("--shading smooth --cull back --algorithm {algorithm}");
            folder.run(&format!(
                "rastrum render $SHARED/models/gltf/{model}.glb {flags} -o a.png"
            ));
            let picture = folder.picture("a.png");
            let count = |channel: usize| {
                let stands_out = |pixel: &&[u8; 4]| {
                    (0..3).all(|k| k == channel || pixel[k].saturating_add(100) < pixel[channel])
                };
                picture.pixels().iter().filter(stands_out).count()
            };
            assert!(count(0) == 0 && count(1) > 100, "{model} {algorithm}");
        }
    }
}

#[test]
#[ignore = "needs ../shared"]
fn real_files_have_their_known_sizes() {
    let folder = Folder::new();
    let info = |name: &str| folder.json(&format!("rastrum info $SHARED/models/gltf/{name}"));
    let [low, high]: [[f64; 3]; 2] =
        serde_json::from_value(info("CesiumMan.glb")["bounds"].clone()).unwrap();
    let centimetres = [0, 1, 2].map(|axis| (100.0 * (high[axis] - low[axis])).round());
    assert_eq!(centimetres, [31.0, 151.0, 114.0]);
    let truck = info("CesiumMilkTruck.glb");
    assert!(truck["meshes"] == 2 && truck["instances"] == 3 && truck["triangles"] == 3624);
    let cube = info("Box_Draco.glb");
    assert!(cube["closed"] == true && (number(&cube, "area") - 6.0).abs() < 0.01);
}

#[test]
fn cubes_have_three_tones_and_shadows_in_their_corners() {
    let step = "mesh cube.obj\nscale 8 1 8\nend\nmesh cube.obj\nscale 3.5 3.5 8\n";
    let folder = Folder::new().with("cube.obj", CUBE).with("step.txt", step);
    folder.run("rastrum voxelize cube.obj --grid 1 --view iso --size 200x200 -o cube.png");
    let cube = folder.picture("cube.png");
    let [top, left, right] =
        [(100, 50), (70, 120), (130, 120)].map(|(x, y)| cube.pixels()[200 * y + x][0]);
    assert!(top > left + 20 && left > right + 20, "{top} {left} {right}");

    // Straight down on a floor, which meets a wall in the middle of the picture. A cell is 25 pixels wide.
    let above = "--eye 4,20,4 --target 4,0,4 --ortho 4 --size 200x200";
    folder.run(&format!(
        "rastrum voxelize step.txt --grid 8 {above} -o step.png"
    ));
    let step = folder.picture("step.png");
    let [corner, near, far] = [104, 120, 187].map(|x| step.pixels()[200 * 112 + x][0]);
    assert!(corner + 15 < near && near < far, "{corner} {near} {far}");
}
