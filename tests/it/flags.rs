//! What flags do together.

use rastrum::Picture;
use serde_json::Value;

use crate::support::{CUBE, Folder, number};

#[test]
fn an_svg_has_its_hidden_lines_with_the_original_too() {
    let folder = Folder::new().with("cube.obj", CUBE);
    let draw = "rastrum outline cube.obj --original --eye 2,2,3 --hidden";
    for outputs in ["-o a.svg", "-o a.png -o a.svg"] {
        let [_, warnings] = folder.ends(0, &format!("{draw} {outputs}"));
        assert!(folder.text("a.svg").contains("id=\"hidden-"));
        assert!(!warnings.contains("--hidden"), "{warnings}");
    }
}

/// A command, its output, and a flag that has no effect on that.
const IDLE: &[(&str, &str, &str)] = &[
    ("outline --show-texture off", "png", "--texture map.png"),
    (
        "outline --show-normal-map off",
        "png",
        "--normal-map map.png",
    ),
    ("outline --shading none", "png", "--show-texture off"),
    ("outline", "png", "--search-threads 3"),
    ("outline --original", "png", "--hidden"),
    ("outline", "png", "--hidden-style faint"),
    ("outline --creases off", "png", "--crease 5"),
    ("outline", "png", "--depth-jump 0.5"),
    ("outline --method none", "png", "--color red"),
    ("outline --method normal", "png", "--width 9"),
    ("outline --shading toon", "png", "--light report"),
    ("outline --shading toon", "png", "--normal-map map.png"),
    ("outline --shading none", "png", "--texture map.png"),
    ("outline", "png", "--mm-per-unit 2"),
    ("outline", "png", "--tolerance 2"),
    ("outline", "svg", "--shading toon"),
    ("outline", "svg", "--samples 4"),
    ("outline", "svg", "--frozen-eye 9,0,0"),
    ("outline --original", "svg", "--width 0.05"),
    ("outline", "svg", "--glsl ."),
    ("tessellate", "png", "--lowered on"),
    ("tessellate --edge-pixels 9", "png", "--by-depth on"),
    ("tessellate", "stl", "--wireframe off"),
    ("tessellate", "stl", "--eye 9,0,0"),
    ("voxelize --voxel-size 0.2", "npy", "--grid 9"),
    ("render --eye 1,2,3 --target 0,0,0", "png", "--view top"),
    ("voxelize --grid 9", "png", "--axis x"),
    ("voxelize --grid 9", "png", "--discard off"),
    ("voxelize --grid 9", "png", "--cut-axis x"),
    (
        "voxelize --grid 9 --bounds 0,0,0,1,1,1",
        "npy",
        "--anchor corner",
    ),
    (
        "voxelize --grid 9 --fill inside",
        "npy",
        "--method conservative",
    ),
    ("voxelize --grid 9", "vox", "--cut 0.5"),
    ("voxelize --grid 9", "vox", "--color-by axis"),
    ("voxelize --grid 9", "vox", "--turn 90"),
    ("voxelize --grid 9 --frames 2", "vox", "--orbit 9"),
    ("voxelize --grid 9", "png", "--inspect triangle"),
    ("voxelize --grid 9 --original", "png", "--triangle 3"),
    (
        "voxelize --original --inspect projections",
        "png",
        "--cut 0.5",
    ),
    ("render", "png", "--row 3"),
    ("render --shading smooth", "png", "--flat-textures off"),
    ("render --algorithm gl", "png", "--inspect row"),
    ("render --inspect row", "png", "--samples 4"),
    ("render --shading id", "png", "--texture map.png"),
    ("render", "png", "--orbit 9"),
    ("render", "png", "--frozen-target 1,1,1"),
    ("render", "png", "--glsl ."),
];

/// The same for flags that do have one.
const EFFECTIVE: &[(&str, &str, &str)] = &[
    ("outline --original", "png", "--show-texture off"),
    ("outline --shading flat", "png", "--show-texture off"),
    ("render", "png", "--flat-textures off"),
    ("outline --original", "png", "--show-normal-map off"),
    ("outline --original", "svg", "--hidden"),
    ("outline --method none", "svg", "--color red"),
    ("outline --hidden", "png", "--hidden-style faint"),
    ("outline", "png", "--normal-map map.png"),
    ("tessellate --edge-pixels 9", "stl", "--eye 9,0,0"),
    ("tessellate", "png", "--texture map.png"),
    ("voxelize --grid 9", "vox", "--texture map.png"),
    ("voxelize --grid 9", "vox", "--up z"),
    ("voxelize --grid 40 --method single-axis", "npy", "--axis x"),
    ("voxelize --original", "png", "--inspect projections"),
    (
        "voxelize --original --inspect triangle",
        "png",
        "--triangle 3",
    ),
    ("render --inspect row", "png", "--row 3"),
    ("render --frames 2", "png", "--orbit 9"),
    ("render --shading normal", "png", "--normal-map map.png"),
];

/// Whether the flag changes the output, and whether it gets a warning.
fn effect_and_warning(
    folder: &Folder,
    (command, extension, flag): (&str, &str, &str),
) -> [bool; 2] {
    let size = if extension == "png" {
        "--size 96x64"
    } else {
        ""
    };
    let command = format!("rastrum {command} sample:knot.obj {size}");
    folder.run(&format!("{command} -o a.{extension}"));
    let [_, warnings] = folder.ends(0, &format!("{command} {flag} -o b.{extension}"));
    let name = flag.split(' ').next().unwrap();
    [
        folder.read(&format!("a.{extension}")) != folder.read(&format!("b.{extension}")),
        warnings.contains(&format!("warning: {name} has no effect here: it needs ")),
    ]
}

#[test]
fn a_flag_gets_a_warning_just_when_it_has_no_effect() {
    let folder = Folder::new();
    folder.run("rastrum render --size 8x8 --background red -o map.png");
    for &case in IDLE {
        assert_eq!(effect_and_warning(&folder, case), [false, true], "{case:?}");
    }
    for &case in EFFECTIVE {
        assert_eq!(effect_and_warning(&folder, case), [true, false], "{case:?}");
    }
}

#[test]
fn auto_undoes_what_the_original_sets() {
    let folder = Folder::new();
    let level =
        |flags: &str| folder.json(&format!("rastrum tessellate {flags}"))["highest_level"].clone();
    assert_eq!(
        [level("--original"), level("--original --level auto")],
        [5, 8]
    );
}

#[test]
fn a_frozen_camera_picks_the_silhouettes() {
    // A roof whose ridge faces the viewer. It is a silhouette only from the side.
    let roof = "v 0 -1 0\nv 0 1 0\nv 1 0 -0.5\nv -1 0 -0.5\nf 1 3 2\nf 1 2 4\n";
    let folder = Folder::new().with("roof.obj", roof);
    let draw = "rastrum outline roof.obj --shading none --creases off --boundaries off \
        --size 100x100 --ortho 2 --eye 0,0,5 --target 0,0,0 -o a.png";
    let ink = |picture: Picture| {
        let is_black = |pixel: &&[u8; 4]| pixel[..3].iter().all(|&level| level < 128);
        picture.pixels().iter().filter(is_black).count()
    };
    folder.run(&format!("{draw} --frozen-eye 0,0,9"));
    assert_eq!(ink(folder.picture("a.png")), 0);
    // The ridge is 50 pixels long and 2 wide, and the frustum is drawn across a little of it.
    folder.run(&format!("{draw} --frozen-eye 5,0,0"));
    assert!((90..=104).contains(&ink(folder.picture("a.png"))));
}

#[test]
fn a_frozen_camera_sets_the_levels_and_does_the_culling() {
    let folder = Folder::new();
    for (command, field) in [
        ("tessellate sample:pawn.obj --edge-pixels 9", "triangles"),
        (
            "render sample:crowd.txt --algorithm hzb --cull back",
            "culled",
        ),
    ] {
        let figure = |cameras: &str| -> Value {
            let run = format!("rastrum {command} --size 160x120 --target 0,0,0 {cameras}");
            folder.json(&run)[field].clone()
        };
        let frozen = figure("--frozen-eye 0,0,1.5 --eye 9,5,6");
        assert_eq!(frozen, figure("--eye 0,0,1.5"), "{command}");
        assert_ne!(frozen, figure("--eye 9,5,6"), "{command}");
    }
}

#[test]
fn each_view_shows_its_side_closely_framed() {
    // The sides are in the order left, right, bottom, top, back, front with y up.
    let far_box = "mesh cube.obj\ntranslate 900 20 -5\nscale 300 100 50\n";
    let folder = Folder::new()
        .with("cube.obj", CUBE)
        .with("box.txt", far_box);
    for (flags, sides) in [
        ("left", "[0]"),
        ("right", "[1]"),
        ("bottom", "[2]"),
        ("top", "[3]"),
        ("back --fov 20", "[4]"),
        ("front", "[5]"),
        ("iso", "[1, 3, 5]"),
        ("iso --up z", "[1, 2, 5]"),
        ("front --turn 90", "[0]"),
    ] {
        folder.run(&format!(
            "rastrum render box.txt --view {flags} --size 400x300 --ids ids.npy"
        ));
        let seen = folder.python(
            "ids = np.load('ids.npy'); y, x = np.nonzero(ids < 12)\n\
             reach = max(abs(x + 0.5 - 200).max() / 200, abs(y + 0.5 - 150).max() / 150)\n\
             print(np.unique(ids[y, x] // 2).tolist(), 0.86 < reach <= 0.88)",
        );
        assert_eq!(seen.trim(), format!("{sides} True"), "{flags}");
    }
}

#[test]
fn the_original_renderers_give_the_tuned_indices_and_only_the_interval_culls_unasked() {
    let folder = Folder::new();
    let draw = "rastrum render sample:piercing.txt --size 320x240 --algorithm all";
    let figures = folder.json_lines(&format!("{draw} --original"));
    for figures in &figures {
        let culls = number(&figures["culled"], "back_facing") > 0.0;
        assert_eq!(culls, figures["algorithm"] == "interval");
    }
    assert_eq!(figures.len(), 5);
    folder.run(&format!(
        "{draw} --original --cull none --ids 'original/{{algorithm}}.npy'"
    ));
    folder.run(&format!(
        "{draw} --repair off --ids 'tuned/{{algorithm}}.npy'"
    ));
    folder.run("diff -r original tuned");
}

#[test]
fn the_level_falls_in_a_straight_line_between_the_two_depths() {
    let folder = Folder::new();
    let rule = "rastrum tessellate --original --size 64x48 --level 12 --far-level 4";
    // From 10 away, the nearest edges' middles are at a depth of 9.5.
    for (near, far, level) in [(11.0, 12.0, 12.0), (1.0, 9.0, 4.0), (5.75, 13.75, 9.0)] {
        let figures = folder.json(&format!(
            "{rule} --eye 0,0,10 --near-depth {near} --far-depth {far}"
        ));
        assert_eq!(number(&figures, "highest_level"), level);
        if level != 9.0 {
            assert_eq!(number(&figures, "triangles"), 4.0 * 1.5 * level * level);
        }
    }
    let [_, error] = folder.ends(1, &format!("{rule} --near-depth 30 --json"));
    assert!(error.contains("the near depth is 30 and the far one 20"));
}

/// Odd whole levels are the same with either spacing, but the report has only one.
#[test]
fn the_subdivision_reports_own_shaders_draw_what_the_general_ones_do() {
    let folder = Folder::new();
    for flags in [
        "--level 7",
        "--surface angles --turn 140",
        "--surface flat --wireframe off",
    ] {
        let draw = format!("rastrum tessellate --original --by-depth off --eye 0,0,2.6 {flags}");
        let own = folder.json(&format!("{draw} -o own.png"));
        let general = folder.json(&format!("{draw} --spacing fractional --reference own.png"));
        assert_eq!(own["triangles"], general["triangles"]);
        assert!(number(&general, "agreement") > 0.995, "{flags}: {general}");
    }
}

#[test]
fn short_help_has_the_main_flags_and_names_the_other_groups() {
    let folder = Folder::new();
    for (command, main, group, folded) in [
        ("outline", "--width", "Kinds of line", "--suggestive"),
        ("tessellate", "--level", "Levels", "--far-level"),
        ("voxelize", "--grid", "Distances", "--unsigned"),
        ("render", "--algorithm", "Inspectors", "--node-depth"),
    ] {
        let short = folder.run(&format!("rastrum {command} -h"));
        let long = folder.run(&format!("rastrum {command} --help"));
        assert!(
            short.contains(main) && short.contains(group) && !short.contains(folded),
            "{short}"
        );
        let places = [main, &format!("{group}:"), folded].map(|words| long.find(words));
        assert!(places[0].is_some() && places.is_sorted(), "{long}");
    }
}
