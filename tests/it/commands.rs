use rastrum::glam::uvec2;
use rastrum::{Color, Picture};
use serde_json::json;

use crate::support::{CUBE, Folder, number};

fn with_cube() -> Folder {
    Folder::new().with("cube.obj", CUBE)
}

#[test]
fn every_promised_json_field_is_there() {
    let folder = with_cube();
    for (command, fields) in [
        (
            "outline",
            "edges boundary_edges vertices triangles adjacency_ms frame_ms",
        ),
        (
            "outline -o a.svg",
            "edges boundary_edges vertices triangles adjacency_ms frame_ms",
        ),
        ("tessellate", "patches triangles frame_ms"),
        (
            "voxelize",
            "dims origin voxel_size filled volume device voxelize_ms",
        ),
        (
            "render",
            "algorithm triangles culled build_ms first_frame_ms frame_ms",
        ),
        (
            "info",
            "vertices triangles bounds area boundary_edges non_manifold_edges load_ms",
        ),
    ] {
        let figures = folder.json(&format!("rastrum {command} cube.obj"));
        assert!(
            fields.split(' ').all(|field| !figures[field].is_null()),
            "{figures}"
        );
    }
}

#[test]
fn info_says_what_was_read() {
    let folder = with_cube().with(
        "open.obj",
        format!("mtllib gone.mtl\n{CUBE}v 2 2 2\nf 1 2 9\n"),
    );
    let cube = folder.json("rastrum info cube.obj");
    let expected = json!({ "format": "OBJ", "vertices": 8, "triangles": 12, "bounds": [[0.0, 0.0, 0.0], [1.0, 1.0, 1.0]], "area": 6.0, "closed": true });
    assert!(
        expected
            .as_object()
            .unwrap()
            .iter()
            .all(|(name, value)| cube[name] == *value),
        "{cube}"
    );
    let [text, warnings] = folder.ends(0, "rastrum info open.obj");
    assert!(
        ["closed no", "boundary edges 2", "non manifold edges 1"]
            .iter()
            .all(|line| text
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .contains(line))
    );
    assert_eq!(
        warnings,
        "warning: open.obj: cannot find the material library 'gone.mtl'\n"
    );
}

#[test]
fn a_missing_or_broken_file_gives_one_message_and_code_1() {
    let folder = Folder::new().with("broken.obj", "v 0 0 0\nf 1 2 3\n");
    for command in [
        "",
        "info",
        "outline",
        "outline -o a.png",
        "tessellate --json",
        "voxelize --json",
        "render -o a.png",
        "bench",
    ] {
        let [absent, broken] = [
            ("absent.obj", "absent.obj: cannot read it: No such file"),
            (
                "broken.obj",
                "broken.obj:2: face uses vertex 2, but the file has 1",
            ),
        ];
        for (file, message) in [absent, broken] {
            folder.assert_fails(1, &format!("rastrum {command} {file}"), message);
        }
    }
    assert_eq!(folder.list(""), ["broken.obj"]);
}

#[test]
fn wrong_usage_gives_code_2() {
    let folder = with_cube();
    for (flags, message) in [
        (
            "voxelize --voxel-size 0",
            "--voxel-size 0: it has to be a number above 0",
        ),
        ("voxelize --voxel-size -1", "above 0"),
        ("voxelize --grid 2.5", "a whole number from 1 to 16384"),
        (
            "voxelize --bounds 0,0,0,1,1,-1",
            "the low corner has to be below",
        ),
        ("voxelize --original --device cpu", "runs only on the GPU"),
        (
            "render --fov NaN",
            "it has to be a number above 0 and below 180",
        ),
        (
            "render --fov 9 --ortho 2",
            "--ortho takes the place of --fov",
        ),
        ("render --eye 1,2", "it has to be 3 numbers"),
        (
            "render --eye -1,2,3 --target -1,2,3",
            "the eye and the target are the same point",
        ),
        ("render --size 0x10", "has no pixels"),
        ("render --clip 5,1", "NEAR has to be less than FAR"),
        ("render --algorithm octee", "did you mean octree?"),
        ("render --background mauve", "a colour is #rrggbb or one of"),
        ("render -o a.svg", "has to be one of .png, .jpg"),
        ("outline --width 900", "past the limit of 200"),
        ("tessellate --level 65", "from 1 to 64"),
    ] {
        folder.assert_fails(2, &format!("rastrum {flags} cube.obj --json"), message);
    }
    folder.ends(2, "rastrum render --no-such-flag");
    folder.assert_fails(2, "rastrum voxelise", "did you mean 'voxelize'?");
}

#[test]
fn without_a_display_the_bare_command_writes_a_sheet_and_keeps_the_last() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("rastrum && rastrum"),
        "wrote rastrum-001.png\nwrote rastrum-002.png\n"
    );
    assert!(
        folder
            .picture("rastrum-001.png")
            .size()
            .cmpgt(uvec2(1280, 960))
            .all()
    );
    folder.assert_fails(1, "rastrum render", "give -o FILE or --json");
}

#[test]
fn placeholders_name_frames_algorithms_and_inputs() {
    let folder = with_cube();
    let results = folder.json_lines("rastrum render cube.obj --size 40x30 --algorithm all --frames 3 --orbit 30 -o 'new/{name}-{algorithm}.png' -o 'turn/{frame}.png'");
    assert_eq!(
        results
            .iter()
            .map(|result| result["algorithm"].clone())
            .collect::<Vec<_>>(),
        ["octree", "hzb", "scanline", "interval", "zbuffer"]
    );
    assert_eq!(folder.list("turn"), ["0000.png", "0001.png", "0002.png"]);
    assert!(
        folder
            .list("new")
            .iter()
            .all(|name| folder.picture(&format!("new/{name}")) == folder.picture("turn/0002.png"))
    );
    assert!(
        folder.list("new").len() == 5
            && folder.picture("turn/0000.png") != folder.picture("turn/0002.png")
    );
}

#[test]
fn z_up_turns_and_scene_cameras_show_the_same_as_their_equivalents() {
    let folder = Folder::new()
        .with(
            "y.obj",
            "v 0 0 0\nv 2 0 0\nv 0 1 0\nv 0 0 3\nf 1 2 3\nf 1 3 4\n",
        )
        .with(
            "z.obj",
            "v 0 0 0\nv 2 0 0\nv 0 0 1\nv 0 -3 0\nf 1 2 3\nf 1 3 4\n",
        )
        .with(
            "turned.txt",
            "camera 1 2 9 0 0 0 30\nmesh y.obj\nrotate 50 0 1 0\nend\n",
        );
    let draw = |flags: &str| {
        folder.run(&format!(
            "rastrum render {flags} --shading id --size 120x90 -o a.png"
        ));
        folder.picture("a.png")
    };
    assert_eq!(draw("y.obj --turn 50"), draw("z.obj --up z --turn 50"));
    assert_eq!(
        draw("y.obj --turn 50 --eye 1,2,9 --target 0,0,0 --fov 30"),
        draw("turned.txt")
    );
}

#[test]
fn every_technique_draws_on_a_transparent_background_with_and_without_smoothing() {
    let folder = Folder::new();
    for command in [
        "outline",
        "tessellate",
        "voxelize --grid 24",
        "voxelize --grid 24 --shape spheres --show-mesh --cut 0.6",
        "render",
        "render --algorithm gl",
    ] {
        let [plain, smoothed] = [1, 4].map(|samples| {
            folder.run(&format!("rastrum {command} sample:pawn.obj --size 160x120 --background transparent --samples {samples} -o a.png -o a.jpg"));
            folder.picture("a.png")
        });
        assert!(
            plain.pixels()[0][3] == 0
                && plain.pixels()[160 * 60 + 80][3] > 0
                && folder.picture("a.jpg").pixels()[0] == [255; 4],
            "{command}"
        );
        assert!(
            plain != smoothed
                && smoothed
                    .pixels()
                    .iter()
                    .any(|pixel| (1..255).contains(&pixel[3])),
            "{command}"
        );
    }
}

#[test]
fn a_data_set_is_converted_past_its_bad_files() {
    let folder = with_cube()
        .with("bad.obj", "f 1 2 3\n")
        .with("open.obj", CUBE.replace("f 5 6 8 7", "f 5 6 8"))
        .with("again/cube.obj", CUBE);
    let [stdout, stderr] = folder.ends(1, "rastrum voxelize cube.obj bad.obj open.obj again/cube.obj --grid 8 --fill solid -o 'out/{name}.binvox' --json");
    assert!(
        stdout.lines().count() == 2 && stdout.lines().all(|line| line.contains("\"filled\":512"))
    );
    assert!(
        [
            "error: bad.obj:1",
            "warning: open.obj: the mesh is not closed: it has 3 open edges",
            "an earlier input is called cube"
        ]
        .iter()
        .all(|part| stderr.contains(part)),
        "{stderr}"
    );
    assert_eq!(folder.list("out"), ["cube.binvox", "open.binvox"]);
    folder.assert_fails(
        2,
        "rastrum voxelize cube.obj open.obj -o a.binvox",
        "needs {name}",
    );
}

#[test]
fn compare_counts_pixels_and_sets_the_exit_code() {
    let folder = Folder::new();
    let mut picture = Picture::new(uvec2(10, 10), Color::BLACK).unwrap();
    picture.save(folder.path("a.png")).unwrap();
    picture.pixels_mut()[50..53].fill([0, 20, 0, 255]);
    picture.save(folder.path("b.png")).unwrap();
    Picture::new(uvec2(10, 12), Color::BLACK)
        .unwrap()
        .save(folder.path("tall.png"))
        .unwrap();

    let figures = folder.json("rastrum compare a.png b.png --threshold 3 -o sheet.png");
    assert_eq!(
        [
            number(&figures, "differing_pixels"),
            number(&figures, "max_error"),
            number(&figures, "psnr_db").round()
        ],
        [3.0, 20.0, 42.0]
    );
    assert!(
        folder.picture("sheet.png").size().x > 30
            && folder.json("rastrum compare a.png a.png")["psnr_db"].is_null()
    );
    folder.ends(3, "rastrum compare a.png b.png --threshold 2.9");
    folder.run("rastrum compare a.png b.png --threshold 0 --tolerance 20");
    folder.assert_fails(
        1,
        "rastrum compare a.png tall.png",
        "differ in size: 10x10 and 10x12",
    );
}

#[test]
fn bench_writes_a_table_for_each_technique_in_each_format() {
    let folder = with_cube().with("a|b.obj", CUBE);
    let rows = folder.json_lines("rastrum bench 'a|b.obj' --frames 2 --size 64x48 --only render --only outline --only tessellate -o a.md");
    for table in ["render", "outline", "adjacency", "tessellate"] {
        assert!(rows.iter().any(|row| row["table"] == table));
    }
    assert_eq!(
        rows.iter().filter(|row| row["table"] == "render").count(),
        10
    );
    assert!(
        folder
            .text("a.md")
            .contains("| a\\|b.obj | near | scanline ")
    );
    assert!(
        folder
            .run("rastrum bench sample:pawn.obj --only voxelize")
            .contains("conservative")
    );
}

#[test]
fn edited_shaders_are_used_kept_and_blamed_by_line() {
    let folder = with_cube();
    folder.run("rastrum shaders glsl && rm glsl/common/lighting.glsl");
    let edited = folder
        .text("glsl/outline/surface.frag")
        .replace("return background;", "return vec4(tint, 1);")
        .replace("out vec4 color;", "uniform vec3 tint;\nout vec4 color;");
    folder.write("glsl/outline/surface.frag", &edited);
    let draw = "rastrum outline cube.obj --glsl glsl --shading none --size 40x40 -o a.png";
    folder.run(&format!("{draw} --uniform tint=0,1,0"));
    assert_eq!(
        folder.picture("a.png").pixels()[40 * 20 + 20],
        [0, 255, 0, 255]
    );
    folder.assert_fails(
        1,
        &format!("{draw} --uniform tnit=0,1,0"),
        "fits no uniform",
    );
    assert!(
        folder.run("rastrum shaders glsl").contains("wrote 1 of")
            && folder.text("glsl/outline/surface.frag") == edited
    );

    folder.write("glsl/common/material.glsl", "\n\nthis is no GLSL\n");
    let [_, error] = folder.ends(1, draw);
    assert!(
        error.starts_with("error: glsl/common/material.glsl:3: ")
            && error.contains("    this is no GLSL"),
        "{error}"
    );
}

#[test]
fn a_shader_folder_records_what_was_written_so_that_only_edits_outlast_a_release() {
    let folder = with_cube();
    folder.run("rastrum shaders glsl");
    let record = folder.text("glsl/fingerprints.txt");
    assert!(
        record
            .lines()
            .any(|line| line.ends_with(" outline/ink.frag"))
    );

    // As if another release had written "foobar" as two files, of which one was then edited. The hash
    // is FNV-1a's published one.
    let foobar = "85944171f73967e8 85944171f73967e8";
    let record = format!("{record}{foobar} outline/ink.frag\n{foobar} outline/gone.frag\n");
    folder.write("glsl/fingerprints.txt", &record);
    folder.write("glsl/outline/ink.frag", "foobar");
    folder.write("glsl/outline/gone.frag", "foobar, edited");
    let [_, warning] = folder.ends(0, "rastrum outline cube.obj --glsl glsl -o a.png");
    assert!(warning.starts_with("warning: glsl/outline/gone.frag is not used"));
    assert_eq!(warning.lines().count(), 1);

    let report = folder.run("rastrum shaders glsl");
    assert!(report.contains("kept glsl/outline/ink.frag, an earlier release's copy"));
    assert_eq!(folder.text("glsl/outline/ink.frag"), "foobar");
    assert_eq!(folder.text("glsl/fingerprints.txt"), record);
}

#[test]
fn there_are_help_a_version_and_completions() {
    let folder = Folder::new();
    assert_eq!(
        folder.run("rastrum --version").trim(),
        concat!("rastrum ", env!("CARGO_PKG_VERSION"))
    );
    assert!(
        folder
            .run("rastrum completions zsh")
            .contains("candidate-quads")
    );
    assert!(
        folder
            .run("rastrum voxelize --help")
            .contains("--voxel-size")
    );
}

#[test]
fn a_blank_picture_is_pointed_out() {
    let folder = Folder::new().with("floor.obj", "v 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n");
    let [_, warnings] = folder.ends(0, "rastrum render floor.obj --eye 0.5,0,3 -o a.png");
    assert!(warnings.contains("the picture is blank"));
    assert_eq!(
        folder.ends(0, "rastrum render floor.obj --eye 1,2,3 -o a.png")[1],
        ""
    );
}
