//! Every setting goes from its flag through the real window into the copied command.

use crate::screen::Window;
use crate::support::{CUBE, Folder};

/// For each technique, values other than the defaults, written as the window copies them.
const OWN_FLAGS: [(&str, &str); 15] = [
    (
        "outline",
        "--method depth --width 0.12345678 --width-unit model --color #01020380 --shading toon \
         --light report --show-texture off --show-normal-map off \
         --silhouettes off --boundaries off --junctions off --material-borders off \
         --creases off --crease 12.345678 --hidden --hidden-style faint --depth-jump 1.2345678 \
         --grazing 77.77777 --adjacency pairwise --search-threads 3 --repair off \
         --intersections off --suggestive on --suggestive-threshold 1.2345678 --clean-scans off \
         --mm-per-unit 25.4000001 --tolerance 0.0123456789",
    ),
    (
        "outline",
        "--section 0.1,1,0.123456789,0.01 --section-shift 0.0123456789 --kerf 0.123456789 --tangents on --arcs off \
         --kind-colors on --hatching on --show-drawing",
    ),
    (
        "outline",
        "--sheet a3 --sheet-angle third --section x=0.0123456789",
    ),
    ("outline", "--layers 0.123456789"),
    ("outline", LIGHT_FLAGS),
    ("tessellate", LIGHT_FLAGS),
    ("render", LIGHT_FLAGS),
    (
        "outline",
        "--profile --original --color auto --crease 12.345678 --hidden --repair on",
    ),
    (
        "tessellate",
        "--surface phong --level 3 --edge-pixels 1234.5677 --by-depth on --near-depth 1.5 --far-depth 77.5 \
         --far-level 3 --spacing fractional \
         --crease 12.345678 --wireframe off --color-by level --look report --lowered on --repair off",
    ),
    (
        "tessellate",
        "--surface catmull-clark --rounds 1 --quads on --show-cage --color-by kind --displace-scale -0.12345678 \
         --displace-middle 0.12345678 --device gpu",
    ),
    (
        "voxelize",
        "--method single-axis --axis x --discard off --fill solid --grid 3 --anchor corner \
         --device gpu --shape spheres --color-by axis --cut 0.12345678 --cut-axis y --show-box \
         --show-mesh --inspect projections --triangle 7 --step 5 --repair off",
    ),
    (
        "voxelize",
        "--voxel-size 0.7654321098765 --bounds -1,-2,-3.000000001,4,5,6 --ortho 1.23456789012 \
         --padding 2 --show-distance --slice 0.12345678 --slice-axis x --band 2.5 --unsigned --skin",
    ),
    (
        "voxelize",
        "--show-solid --offset -0.0123456789 --hollow 0.123456789 --simplify 0.00123456789",
    ),
    (
        "render",
        "--algorithm all --form original --cull back --shading depth --inspect row --row 1234 --pyramid-level 3 \
         --node-depth 33 --step 5 --order far-first --leaf-size 3 --pixel-rows 20 --pixel 3,4 \
         --depth-scale 12.5 --flat-textures off --repair off",
    ),
    ("render", "--program sample:shaders/lit --cull back"),
];

const LIGHT_FLAGS: &str = "--shading pbr --shadows on --occlusion on --ground on --light-direction 0.1234567890123,2,3 \
    --light-color #010203 --light-strength 1.2345678";
const SHARED_FLAGS: &str = "--eye 0.1234567890123,2,3 --target -0.1,0.2,0.3 --clip 0.1234567890123,70 \
    --up z --frozen-eye 1,2,9 --frozen-target 0,0,1 --background #04050607 --samples 9 \
    --environment b.png --texture a.png --normal-map b.png --displace a.png --glsl glsl --uniform mine=1,2 \
    --pass sample:shaders/pass.frag --show-buffer depth";
/// These exclude `--ortho`.
const MORE_SHARED_FLAGS: &str = "--fov 12.3456789012 --turn -1234.56789012 --roll 12.3456789012 \
    --lens RADIAL,0.1234567890123,-0.001 --distortion off";

/// They say how to run, or as `--size`, how large a window to open.
const NO_SETTINGS: [&str; 26] = [
    "remesh",
    "labels",
    "fractions",
    "surface-particles",
    "film",
    "legend",
    "save-view",
    "size",
    "output",
    "json",
    "frames",
    "orbit",
    "fps",
    "cameras",
    "camera-space",
    "ids",
    "depth",
    "normals",
    "barycentrics",
    "objects",
    "distance",
    "reference",
    "reference-tolerance",
    "coverage",
    "threshold",
    "threads",
];

/// Each flag with its value.
fn flags_of(command: &str) -> Vec<String> {
    let command = format!(" {command}").replace('\'', "");
    command
        .split(" --")
        .skip(1)
        .map(|flag| flag.replace(" -o view.png", ""))
        .collect()
}

#[test]
fn every_setting_comes_back_from_the_window_as_it_was_given() {
    for (technique, own) in OWN_FLAGS {
        let mut given = format!("{own} {SHARED_FLAGS}");
        if !own.contains("--ortho") {
            given += &format!(" {MORE_SHARED_FLAGS}");
        }
        let folder = Folder::new()
            .with("cube.obj", format!("{CUBE}\nvt 0 0\n"))
            .with("glsl/empty", "");
        folder.run("rastrum render --size 8x8 -o a.png -o b.png");
        let quoted = given.replace('#', "\\#");
        let window = Window::open(folder, &format!("rastrum {technique} cube.obj {quoted}"));
        window.screenshot();

        let mut copied = flags_of(&window.command());
        copied.retain(|flag| !flag.starts_with("size "));

        let mut given = flags_of(&given);
        copied.sort();
        given.sort();
        assert_eq!(copied, given);
        window.quit();
    }
}

#[test]
fn a_view_comes_back_too() {
    let window = Window::open(Folder::new(), "rastrum render --view bottom");
    assert!(window.command().contains(" --view bottom "));
    window.quit();
}

#[test]
fn a_calibrated_camera_comes_back_too_beside_its_photograph() {
    let camera = "--intrinsics 300,280,150.5,110 --extrinsics 0.6,-0.8,0,0,0.8,0.6,0,0,0,0,1,4";
    let folder = Folder::new();
    folder.run(&format!(
        "rastrum render {camera} --size 320x200 -o photo.png"
    ));
    let window = Window::open(
        folder,
        &format!("rastrum render {camera} --reference photo.png"),
    );
    window.screenshot();
    assert!(
        window
            .command()
            .contains(&format!(" --size 320x200 {camera} "))
    );
    window.quit();
}

#[test]
fn no_setting_is_missing_from_those_lists() {
    for technique in ["outline", "tessellate", "voxelize", "render"] {
        let mut tried = format!(
            "{SHARED_FLAGS} {MORE_SHARED_FLAGS} --ortho --original --view --intrinsics --extrinsics "
        );
        for (_, own) in OWN_FLAGS.iter().filter(|(name, _)| *name == technique) {
            tried += &format!("{own} ");
        }
        for flag in Folder::new().flags_in_help(technique) {
            let is_tried = tried.contains(&format!("--{flag} "));
            assert!(
                is_tried || NO_SETTINGS.contains(&flag.as_str()),
                "{technique} --{flag}"
            );
        }
    }
}
