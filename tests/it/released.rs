//! What scripts and files that were made for the releases rely on. These tests and the lists in `tests/released/`
//! stay for good. That folder holds the first release's, commit d3d8c39, and has a subfolder for each later one.

use rastrum::glam::uvec2;
use serde_json::{Value, json};

use crate::screen::Window;
use crate::support::{CUBE, Folder, ROOT};

const TECHNIQUES: [&str; 4] = ["outline", "tessellate", "voxelize", "render"];

fn listed(list: &str) -> Vec<&str> {
    list.lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .collect()
}

/// A folder with the inputs that the lists name.
fn with_inputs() -> Folder {
    Folder::new()
        .with("cube.obj", CUBE)
        .with("faults.obj", include_str!("../released/8713b59/faults.obj"))
        .with("cameras.txt", "1 PINHOLE 64 48 50 50 32 24")
        .with("images.txt", "1 1 0 0 0 0 0 5 1 a.jpg")
}

#[test]
fn the_documented_commands_run_and_write_their_outputs() {
    let folder = Folder::new();
    let mut commands = listed(include_str!("../released/commands.txt"));
    commands.extend(listed(include_str!("../released/8713b59/commands.txt")));
    assert!(commands.len() >= 65);
    for command in commands {
        folder.run(command);
        for output in command.split(" -o ").skip(1) {
            let name = output.split(' ').next().unwrap().trim_matches('\'');
            let name = name.replace("{frame}", "0011").replace("{name}", "pawn");
            assert!(!folder.read(&name).is_empty(), "{command}");
        }
    }
}

/// A small run of a command, to which a flag can be added.
fn cheap_run(command: &str) -> String {
    let arguments = match command {
        "tessellate" => "--size 64x48 -o a.png",
        "compare" => "picture.png picture.png",
        "bench" => "cube.obj --frames 2 --size 64x48",
        "info" => "cube.obj",
        "check" => "",
        _ => "cube.obj --size 64x48 -o a.png",
    };
    format!("rastrum {command} {arguments}")
}

#[test]
fn every_flag_takes_its_values() {
    let folder = with_inputs();
    folder.run("rastrum render --size 64x48 -o picture.png && rastrum shaders glsl");
    let mut lines = listed(include_str!("../released/flags.txt"));
    lines.extend(listed(include_str!("../released/8713b59/flags.txt")));
    assert!(lines.len() >= 130);
    for line in lines {
        let words: Vec<&str> = line.split(' ').collect();
        let flag = words[1];
        let values = &words[2..];
        let commands = match words[0] {
            "all" => &TECHNIQUES[..],
            _ => &words[..1],
        };
        for command in commands {
            let mut run = cheap_run(command);
            if *command == "bench" && flag != "--only" {
                run += " --only render";
            }
            if values.is_empty() {
                folder.run(&format!("{run} {flag}"));
            }
            for value in values {
                folder.run(&format!("{run} {flag} '{value}'"));
            }
        }
    }
}

/// Whether `value` has at least the fields of `shape`, with their types.
fn has_shape(value: &Value, shape: &Value) -> bool {
    match shape {
        Value::Object(fields) => fields
            .iter()
            .all(|(name, shape)| value.get(name).is_some_and(|own| has_shape(own, shape))),
        Value::Array(shapes) => match (value.as_array(), shapes.first()) {
            (Some(items), Some(shape)) => {
                !items.is_empty() && items.iter().all(|item| has_shape(item, shape))
            }
            (items, _) => items.is_some(),
        },
        name => match name.as_str().unwrap() {
            "boolean" => value.is_boolean(),
            "integer" => value.is_i64(),
            "number" => value.is_number(),
            "text" => value.is_string(),
            "null" => value.is_null(),
            other => panic!("{other} is no type"),
        },
    }
}

#[test]
fn every_json_field_is_there_with_its_type() {
    let folder = with_inputs();
    let mut lines = listed(include_str!("../released/fields.txt"));
    lines.extend(listed(include_str!("../released/8713b59/fields.txt")));
    let mut printed = Vec::new();
    let mut shapes_found = 0;
    for line in lines {
        if line.starts_with("rastrum ") {
            printed = folder.json_lines(line);
            continue;
        }
        let shape: Value = serde_json::from_str(line).unwrap();
        let is_printed = printed.iter().any(|object| has_shape(object, &shape));
        assert!(is_printed, "{line} is not among {printed:?}");
        shapes_found += 1;
    }
    assert!(shapes_found >= 29);
}

#[test]
fn the_default_camera_shading_and_samples_stay() {
    let folder = Folder::new().with("cube.obj", CUBE);
    // From the front, where a sphere 6% larger than the model's just fills 45 degrees.
    let distance = 1.06 * 0.75f64.sqrt() / 22.5f64.to_radians().sin();
    let eye = format!("--eye 0.5,0.5,{}", 0.5 + distance);
    let view = "--target 0.5,0.5,0.5 --fov 45 --up y --turn 0 --size 1280x720 --samples 1";
    for (technique, defaults) in [
        ("outline", "--background white --shading smooth --width 2"),
        (
            "tessellate",
            "--background '#1a1a1a' --surface pn --level 8",
        ),
        (
            "voxelize",
            "--background '#1a1a1a' --grid 128 --fill surface",
        ),
        (
            "render",
            "--background '#1a1a1a' --shading flat --cull none",
        ),
    ] {
        let draw = format!("rastrum {technique} cube.obj");
        folder.run(&format!("{draw} -o a.png"));
        folder.run(&format!("{draw} {eye} {view} {defaults} -o b.png"));
        assert_eq!(folder.picture("a.png"), folder.picture("b.png"), "{draw}");
    }
}

#[test]
fn the_default_grid_and_the_samples_stay() {
    let folder = Folder::new().with("cube.obj", CUBE);
    let grid = folder.json("rastrum voxelize cube.obj");
    assert_eq!(grid["dims"], json!([128, 128, 128]));
    assert_eq!(grid["origin"], json!([0.0, 0.0, 0.0]));
    assert_eq!(grid["filled"], 128 * 128 * 128 - 126 * 126 * 126);

    for (sample, triangles) in [
        ("", 5_760),
        ("sample:knot.obj", 5_760),
        ("sample:nozzle.obj", 2_112),
        ("sample:pawn.obj", 176),
        ("sample:piercing.txt", 528),
        ("sample:crowd.txt", 552_960),
    ] {
        let figures = folder.json(&format!("rastrum render {sample}"));
        assert_eq!(figures["triangles"], triangles, "{sample}");
        assert_eq!(figures["algorithm"], "octree");
    }
}

#[test]
fn a_scene_file_of_format_1_opens_whole() {
    let folder = Folder::new()
        .with("scene.txt", include_str!("../released/scene.txt"))
        .with("cube.obj", CUBE)
        .with("my models/cube.obj", CUBE);
    let info = folder.json("rastrum info scene.txt");
    assert_eq!([&info["meshes"], &info["instances"]], [2, 3]);
    assert_eq!(info["bounds"], json!([[-3.0, -2.0, 0.0], [2.0, 3.0, 2.0]]));
    assert_eq!(info["area"], 6.0 + 14.0 + 24.0);
    assert_eq!(info["warnings"], json!([]));

    // The scene's camera gives about 10 pixels to a unit, around the middle of the picture.
    folder.run("rastrum render scene.txt --size 100x100 -o a.png");
    let picture = folder.picture("a.png");
    let strong_channels = |x: u32, y: u32| {
        let pixel = picture.pixels()[(100 * y + x) as usize];
        [0, 1, 2].map(|channel| u8::from(pixel[channel] > 200))
    };
    assert_eq!(picture.size(), uvec2(100, 100));
    assert_eq!(strong_channels(5, 5), [0, 0, 1]);
    assert_eq!(strong_channels(55, 45), [1, 0, 0]);
    assert_eq!(strong_channels(65, 25), [0, 1, 0]);
    assert_eq!(strong_channels(30, 60), [1, 1, 0]);
}

#[test]
fn the_exit_codes_stay() {
    let folder = Folder::new();
    folder.run("rastrum render --size 8x8 -o a.png && rastrum outline --size 8x8 -o b.png");
    folder.ends(1, "rastrum render absent.obj --json");
    folder.ends(2, "rastrum render --samples 3 --json");
    folder.ends(3, "rastrum compare a.png b.png --threshold 1");
}

/// Between them, these link every program.
const DRAWS: [&str; 17] = [
    "outline sample:knot.obj --suggestive on",
    "outline sample:piercing.txt --shading toon",
    "voxelize sample:pawn.obj --grid 16 --show-distance",
    "voxelize sample:pawn.obj --grid 16 --original --inspect projections",
    "tessellate --original",
    "outline sample:knot.obj --hidden",
    "outline sample:knot.obj --original",
    "outline sample:knot.obj --method depth",
    "tessellate sample:pawn.obj",
    "tessellate --original --spacing fractional",
    "tessellate --color-by area",
    "voxelize sample:pawn.obj --grid 16 --device gpu",
    "voxelize sample:pawn.obj --grid 16 --original",
    "voxelize sample:pawn.obj --grid 16 --shape spheres",
    "voxelize sample:pawn.obj --grid 16 --show-mesh",
    "render sample:knot.obj --algorithm gl --flat-textures off",
    "render sample:knot.obj --algorithm gl --shading smooth",
];

/// Where `tests/released/` has a shader folder of each format.
const FORMAT_1: &str = "shaders";
const FORMAT_2: &str = "8713b59/shaders";

/// A folder in which `old` is a copy of a released shader folder.
fn with_released_shaders(format: &str) -> Folder {
    let folder = Folder::new();
    folder.run(&format!("cp -r '{ROOT}/tests/released/{format}' old"));
    folder
}

#[test]
fn an_unedited_shader_folder_of_each_format_draws_as_the_built_in_shaders_do() {
    for format in [FORMAT_1, FORMAT_2] {
        let folder = with_released_shaders(format);
        for draw in DRAWS {
            let draw = format!("rastrum {draw} --size 64x48");
            folder.run(&format!("{draw} -o a.png"));
            let [_, warnings] = folder.ends(0, &format!("{draw} --glsl old -o b.png"));
            assert_eq!(warnings, "", "{format}: {draw}");
            assert_eq!(
                folder.picture("a.png"),
                folder.picture("b.png"),
                "{format}: {draw}"
            );
        }
    }
}

#[test]
fn each_edited_shader_of_format_1_still_works_or_is_named_with_its_successor() {
    let folder = with_released_shaders(FORMAT_1);
    folder.run("for file in old/*/*; do echo '// mine' >>$file; done; cp -r old before");
    for draw in DRAWS {
        let draw = format!("rastrum {draw} --size 64x48 --glsl old -o a.png");
        let [_, warnings] = folder.ends(0, &draw);
        for warning in warnings.lines() {
            assert!(warning.contains("its successor is"), "{draw}: {warning}");
        }
    }
    let report = folder.run("rastrum shaders old");
    assert!(report.contains("kept old/outline/surface.frag, which differs"));
    folder.run("cd before; for file in */*; do cmp $file ../old/$file || exit 1; done");
}

#[test]
fn an_edited_shader_of_format_1_is_used_and_fails_if_it_does_not_compile() {
    let folder = with_released_shaders(FORMAT_1).with("cube.obj", CUBE);
    let name = "old/outline/surface.frag";
    let green = "return vec4(0, 1, 0, 1);";
    folder.write(name, folder.text(name).replace("return background;", green));
    let draw = "rastrum outline cube.obj --glsl old --shading none --size 40x40 -o a.png";
    folder.run(draw);
    assert_eq!(
        folder.picture("a.png").pixels()[40 * 20 + 20],
        [0, 255, 0, 255]
    );

    folder.write(name, folder.text(name).replace(green, "return oops;"));
    let [_, error] = folder.ends(1, draw);
    assert!(
        error.contains("error: old/outline/surface.frag:"),
        "{error}"
    );
}

/// The shaders whose declarations have changed. An edited copy of one lacks what is new, and its user is told.
const CHANGED_SINCE_FORMAT_2: [&str; 2] = ["old/common/surface.glsl", "old/outline/edge.glsl"];

#[test]
fn each_edited_shader_of_format_2_still_works() {
    let folder = with_released_shaders(FORMAT_2);
    folder.run("for file in $(find old -mindepth 2 -type f); do echo '// mine' >>$file; done; cp -r old before");
    for draw in DRAWS {
        let draw = format!("rastrum {draw} --size 64x48");
        folder.run(&format!("{draw} -o a.png"));
        let [_, warnings] = folder.ends(0, &format!("{draw} --glsl old -o b.png"));
        let named: Vec<&str> = warnings
            .lines()
            .filter_map(|line| line.split(' ').nth(1))
            .collect();
        assert_eq!(named, CHANGED_SINCE_FORMAT_2, "{draw}: {warnings}");
        assert_eq!(folder.picture("a.png"), folder.picture("b.png"), "{draw}");
    }
    folder.run("rastrum shaders old");
    folder.run("cd before; for file in $(find . -mindepth 2 -type f); do cmp $file ../old/$file || exit 1; done");
}

#[test]
fn one_edited_shader_of_format_2_links_with_todays_and_says_what_light_it_lacks() {
    for (name, draw) in [
        ("common/surface.glsl", "render --algorithm gl"),
        ("raster/preview.frag", "render --algorithm gl"),
        ("outline/surface.frag", "outline"),
        ("tessellate/corner.glsl", "tessellate"),
        ("tessellate/patch.vert", "tessellate"),
        ("tessellate/evaluate.glsl", "tessellate"),
        ("tessellate/wire.geom", "tessellate"),
        ("tessellate/shade.frag", "tessellate"),
    ] {
        let folder = with_released_shaders(FORMAT_2).with_sample_files();
        folder.run(&format!("echo '// mine' >>old/{name}"));
        let flags =
            "normal-second-uv.gltf --shading pbr --shadows on --glsl old --size 32x32 -o a.png";
        let [_, warnings] = folder.ends(0, &format!("rastrum {draw} {flags}"));
        assert!(
            warnings.contains(&format!("your {name} is used, but lacks")),
            "{warnings}"
        );
    }
}

#[test]
fn a_folder_of_format_2_that_was_edited_as_in_its_tutorial_keeps_its_control() {
    let folder = with_released_shaders(FORMAT_2);
    let name = "old/outline/surface.frag";
    let mut edited = Vec::new();
    let shader = folder.text(name);
    for line in shader.lines() {
        if line.trim().starts_with("float light") {
            edited.push("float light = 0.3 + 0.7 * ceil(max(facing, 0.0) * bands) / bands;");
        } else {
            edited.push(line);
        }
        if line == "out vec4 color;" {
            edited.push("uniform float bands = 5.0;");
        }
    }
    folder.write(name, edited.join("\n"));

    // With one band, all that faces the light has the same colour.
    let draw = "rastrum outline sample:pawn.obj --shading toon --method none --glsl old --size 160x120 -o a.png";
    for (flags, shades) in [("", 4..=6), ("--uniform bands=1", 1..=2)] {
        let [_, warnings] = folder.ends(0, &format!("{draw} {flags}"));
        assert_eq!(warnings, "");
        let mut colors = folder.picture("a.png").pixels().to_vec();
        colors.retain(|&color| color != [255; 4]);
        colors.sort_unstable();
        colors.dedup();
        assert!(shades.contains(&colors.len()), "{flags}: {colors:?}");
    }
}

#[test]
fn a_window_json_of_format_1_gives_its_size_and_keeps_its_recent_files() {
    let folder = Folder::new().with("cube.obj", CUBE);
    let path = folder.config.path().join("rastrum/window.json");
    std::fs::create_dir(path.parent().unwrap()).unwrap();
    std::fs::write(&path, include_str!("../released/8713b59/window.json")).unwrap();
    let window = Window::open(folder, "rastrum render cube.obj");
    assert!(
        window
            .xdotool("getwindowgeometry $WINDOW")
            .ends_with("1100x500")
    );
    let _folder = window.quit();

    let remembered = std::fs::read_to_string(path).unwrap();
    let places =
        ["cube.obj", "/models/兔子.ply", "/models/my part.stl"].map(|file| remembered.find(file));
    assert!(places[0].is_some() && places.is_sorted(), "{remembered}");
}
