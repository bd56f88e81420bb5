//! The light's flags, in every technique.

use rastrum::Difference;

use crate::support::{CUBE, Folder, number};

const DRAWS: [&str; 3] = [
    "render --algorithm gl",
    "outline --method none",
    "tessellate --level 1 --wireframe off",
];
const ALL_LIGHT: &str = "--shadows on --occlusion on --ground on";

/// A Radiance file of 4x2 pixels: the sky is red, and the ground blue.
fn panorama() -> Vec<u8> {
    let head = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 2 +X 4\n";
    [
        &head[..],
        &[128, 0, 0, 129].repeat(4),
        &[0, 0, 128, 129].repeat(4),
    ]
    .concat()
}

#[test]
fn every_technique_is_lit_as_the_cpu_is() {
    let folder = Folder::new().with("sky.hdr", panorama());
    for light in [
        "--shading smooth --light-direction 1,2,0 --light-color orange",
        "--shading pbr",
        "--shading pbr --environment sky.hdr",
    ] {
        let flags = format!(
            "sample:knot.obj {light} {ALL_LIGHT} --view iso --background grey --size 240x180"
        );
        folder.run(&format!("rastrum render {flags} -o a.png"));
        for draw in DRAWS {
            let [_, warnings] = folder.ends(0, &format!("rastrum {draw} {flags} -o b.png"));
            assert_eq!(warnings, "");
            let difference =
                Difference::between(&folder.picture("a.png"), &folder.picture("b.png"), 8).unwrap();
            assert!(
                difference.differing_pixels < 240 * 180 / 200,
                "{draw} {light}: {difference:?}"
            );
        }
    }
}

#[test]
fn a_panorama_lights_from_its_own_directions_and_a_saved_view_keeps_it() {
    let folder = Folder::new()
        .with("cube.obj", CUBE)
        .with("sky.hdr", panorama());
    for (view, bright, dark) in [("top", 0, 2), ("bottom", 2, 0)] {
        let draw = format!("rastrum render cube.obj --shading pbr --view {view} --size 20x20");
        folder.run(&format!(
            "{draw} --environment sky.hdr -o a.png --save-view views/a.rastrum"
        ));
        let pixel = folder.picture("a.png").pixels()[210];
        assert!(pixel[bright] > 190 && pixel[dark] < 30, "{view}: {pixel:?}");
        folder.run(&format!(
            "{draw} --environment none -o none.png --save-view views/none.rastrum"
        ));
        for name in ["a", "none"] {
            folder.run(&format!(
                "cd views && rastrum render {name}.rastrum -o ../b.png"
            ));
            assert_eq!(
                folder.picture(&format!("{name}.png")),
                folder.picture("b.png")
            );
        }
    }
}

#[test]
fn a_floor_on_a_transparent_background_is_a_shadow_in_alpha() {
    let folder = Folder::new().with("cube.obj", CUBE);
    for draw in ["render"].iter().chain(&DRAWS) {
        let flags =
            "--shadows on --ground on --light-direction -1,1,0 --eye 1,6,0.51 --target 1,0,0.5";
        folder.run(&format!(
            "rastrum {draw} cube.obj {flags} --background transparent --size 100x100 -o a.png"
        ));
        let picture = folder.picture("a.png");
        let [beside, beyond] = [60, 90].map(|x| picture.pixels()[100 * 50 + x]);
        assert!(
            beside[..3] == [0; 3] && (75..=78).contains(&beside[3]) && beyond[3] == 0,
            "{draw}: {beside:?}"
        );
    }
}

#[test]
fn light_that_cannot_be_used_is_refused_or_warned_of() {
    let folder = Folder::new()
        .with("cube.obj", CUBE)
        .with("cut.hdr", &panorama()[..50]);
    let draw = "rastrum render cube.obj --size 8x8 -o a.png";
    folder.assert_fails(
        2,
        &format!("{draw} --light-direction 0,0,0"),
        "the light's direction has no length",
    );
    folder.assert_fails(
        1,
        &format!("{draw} --shading pbr --environment absent.hdr"),
        "absent.hdr: cannot read it",
    );
    folder.assert_fails(
        1,
        &format!("{draw} --shading pbr --environment cut.hdr"),
        "cut.hdr: the picture is damaged",
    );
    for (flags, need) in [
        ("--environment none", "--shading pbr"),
        ("--ground on", "--shadows on or --occlusion on"),
        ("--shading unlit --shadows on", "a shading that is lit"),
    ] {
        let [_, warnings] = folder.ends(0, &format!("{draw} {flags}"));
        assert!(
            warnings.contains("has no effect") && warnings.contains(need),
            "{warnings}"
        );
    }
}

#[test]
fn every_surface_of_tessellate_keeps_a_second_set_of_coordinates() {
    let folder = Folder::new().with_sample_files();
    for surface in ["pn", "catmull-clark --quads on", "loop"] {
        let flags =
            "--eye .5,.5,3 --target .5,.5,0 --ortho .5 --wireframe off --size 64x64 -o a.png";
        let [_, warnings] = folder.ends(
            0,
            &format!("rastrum tessellate normal-second-uv.gltf --surface {surface} {flags}"),
        );
        assert_eq!(warnings, "");
        let picture = folder.picture("a.png");
        assert_ne!(
            picture.pixels()[64 * 32 + 24],
            picture.pixels()[64 * 32 + 40],
            "{surface}"
        );
    }
}

#[test]
#[ignore = "it needs ../shared"]
fn the_helmet_draws_without_a_warning_and_the_same_on_both_devices() {
    let folder = Folder::new();
    let helmet = format!(
        "'{}/../shared/models/gltf/DamagedHelmet.glb'",
        crate::support::ROOT
    );
    for (algorithm, name) in [("octree", "a"), ("gl", "b")] {
        let flags = format!(
            "--shading pbr {ALL_LIGHT} --view front --size 480x480 --algorithm {algorithm} -o {name}.png"
        );
        let [_, warnings] = folder.ends(0, &format!("rastrum render {helmet} {flags}"));
        assert_eq!(warnings, "");
    }
    assert!(number(&folder.json("rastrum compare a.png b.png"), "agreement") >= 0.98);
}
