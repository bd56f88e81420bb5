//! `--pass` and `--show-buffer`.

use rastrum::glam::uvec2;

use super::{GREEN, ON_THE_SQUARE, RED, middle_of, with_models};
use crate::support::pixel_at;

const TECHNIQUES: [&str; 6] = [
    "outline",
    "outline --original",
    "tessellate",
    "voxelize --grid 128",
    "render",
    "render --algorithm gl",
];

fn verdict(condition: &str) -> String {
    format!(
        "void main() {{ bool is_right = {condition}; fragColor = vec4(!is_right, is_right, 0, 1); }}"
    )
}

#[test]
fn every_technique_gives_a_pass_its_depths_normals_and_ids() {
    let condition = "texture(depth_buffer, uv).r < 1.0
        ? abs(texture(distance_buffer, uv).r - 5.0) < 0.03 && abs(texture(depth_buffer, uv).r - 0.5) < 0.02
            && texture(normal_buffer, uv).z > 0.99 && texture(id_buffer, uv).r < 128u * 128u
        : isinf(texture(distance_buffer, uv).r) && texture(normal_buffer, uv) == vec4(0)
            && texture(id_buffer, uv).r == 0xFFFFFFFFu && distance(uv, vec2(0.5)) > 0.2";
    let folder = with_models().with("check.frag", verdict(condition));
    for technique in TECHNIQUES
        .iter()
        .chain(&["render --program sample:shaders/lit"])
    {
        for samples in [1, 4] {
            folder.run(&format!("rastrum {technique} {ON_THE_SQUARE} --samples {samples} --pass check.frag -o out.png"));
            assert!(
                folder.picture("out.png").pixels() == [GREEN; 64 * 64],
                "{technique}, {samples} samples"
            );
        }
    }
}

#[test]
fn a_pass_that_copies_the_colours_changes_nothing() {
    let folder = with_models().with(
        "copy.frag",
        "void main() { gl_FragColor = texture2D(color_buffer, uv); }",
    );
    for technique in TECHNIQUES {
        let command =
            format!("rastrum {technique} sample:pawn.obj --size 90x70 --background transparent");
        folder.run(&format!(
            "{command} -o plain.png && {command} --pass copy.frag --pass copy.frag -o out.png"
        ));
        let [plain, passed] = ["plain.png", "out.png"].map(|name| folder.picture(name));
        for (a, b) in plain.pixels().iter().zip(passed.pixels()) {
            // The plain picture has rounded its colours to 8 bits while they were multiplied by alpha.
            let differs = |channel: usize| {
                u32::from(a[channel].abs_diff(b[channel])) * u32::from(a[3]) > 2 * 255
            };
            assert!(
                !(0..3).any(differs) && a[3].abs_diff(b[3]) <= 1,
                "{technique}: {a:?} {b:?}"
            );
        }
    }
}

#[test]
fn passes_run_in_order_from_the_bottom_left_with_floats_between_them() {
    let first = "#version 330 core
        in vec2 TexCoords; out vec4 o; uniform vec2 resolution;
        void main() { o = vec4(TexCoords * resolution, -7, 1); }";
    let second = "void mainImage(out vec4 color, in vec2 at) {
        vec4 before = texelFetch(iChannel0, ivec2(at), 0);
        bool is_right = distance(before.xyz, vec3(at, -7)) < 0.01 && iResolution.xy == vec2(40, 30);
        color = vec4(at.y > 15.0, is_right, 0, 0);
    }";
    let folder = with_models().with("1.fs", first).with("2.glsl", second);
    folder.run("rastrum render cube.obj --size 40x30 --pass 1.fs --pass 2.glsl -o out.png");
    let [top, bottom] = [0, 29].map(|row| pixel_at(&folder.picture("out.png"), uvec2(3, row)));
    assert_eq!([top, bottom], [[255, 255, 0, 255], GREEN]);
}

#[test]
fn ids_can_be_read_as_floats_too() {
    let pass = format!(
        "uniform sampler2D id_buffer;\n{}",
        verdict(
            "texture(id_buffer, vec2(0)).r == -1.0 && texture(id_buffer, vec2(0.4, 0.6)).r == 1.0"
        )
    );
    let folder = with_models().with("ids.frag", pass);
    assert_eq!(
        middle_of(
            &folder,
            &format!("rastrum render {ON_THE_SQUARE} --pass ids.frag --background blue")
        ),
        GREEN
    );
}

#[test]
fn time_advances_over_the_frames_by_the_frame_rate() {
    let folder = with_models().with(
        "clock.frag",
        "void main() { fragColor = vec4(time, iTime, float(iFrame) / 60.0, 1); }",
    );
    folder.run(
        "rastrum render cube.obj --size 8x8 --pass clock.frag --frames 3 --fps 5 -o {frame}.png",
    );
    for (name, level) in [("0000.png", 0), ("0001.png", 51), ("0002.png", 102)] {
        assert_eq!(folder.picture(name).pixels()[0], [level, level, level, 255]);
    }
}

#[test]
fn a_shown_buffer_marks_and_counts_nan() {
    let pass = "uniform float low = -1.0; void main() { fragColor = uv.x < 0.25 ? vec4(sqrt(low)) : vec4(1, 0, 0, 1); }";
    let folder = with_models().with("nan.frag", pass);
    let command = "rastrum outline cube.obj --size 40x30 --pass nan.frag --show-buffer";
    assert_eq!(
        folder.json(&format!("{command} pass1 -o out.png --json"))["nan_pixels"],
        300
    );
    let [left, right] =
        [0, 39].map(|column| pixel_at(&folder.picture("out.png"), uvec2(column, 5)));
    assert_eq!([left, right], [[255, 0, 255, 255], RED]);
    super::assert_shader_fails(
        &folder,
        &format!("{command} pass2 --json"),
        "it has color, depth, distance, normal, id, lines, pass1",
    );
}

#[test]
fn a_broken_or_missing_pass_is_an_error_with_the_users_line_number() {
    let folder = with_models()
        .with(
            "broken.frag",
            "\nvoid main() {\n    fragColor = texture(color_buffer, uv) * oops;\n}",
        )
        .with("empty.frag", "");
    for (name, message) in [
        ("broken.frag", "broken.frag:3: "),
        ("empty.frag", "needs a function main or mainImage"),
        ("gone.frag", "gone.frag: "),
        ("a.vert", "a pass is a fragment shader"),
    ] {
        super::assert_shader_fails(
            &folder,
            &format!("rastrum voxelize cube.obj --grid 4 --pass {name} -o out.png"),
            message,
        );
    }
}
