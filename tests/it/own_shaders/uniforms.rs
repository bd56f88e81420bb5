//! `--uniform` for every kind of uniform that a user may add.

use super::{GREEN, ON_THE_SQUARE, RED, edit, middle_of, with_models, write_red_over_green};
use crate::support::Folder;

const OUTLINE: &str = "rastrum outline cube.obj --size 64x64 --view front --glsl glsl";

/// A shader folder whose outlined surfaces have this colour.
fn with_surface_color(declarations: &str, color: &str) -> Folder {
    let folder = with_models();
    folder.run("rastrum shaders glsl");
    edit(
        &folder,
        "glsl/common/surface.glsl",
        "vec3 phong_color() {",
        &format!("{declarations}\nvec3 phong_color() {{ return {color};"),
    );
    folder
}

#[test]
fn matrices_integer_vectors_arrays_structs_and_blocks_take_values() {
    let folder = with_surface_color(
        "uniform mat2 turn; uniform ivec3 cell; uniform float weights[3];
        struct Lamp { bool is_on; uvec2 place; }; uniform Lamp lamps[2];
        uniform Block { mat3 basis; vec2 shift; };",
        "vec3(0, turn[1][0] == 3.0 && cell.z == -3 && weights[2] == 0.5 && lamps[1].is_on && lamps[1].place.y == 8u \
        && basis[2][1] == 8.0 && shift.y == 2.0, 0)",
    );
    let values = "turn=1,2,3,4 cell=1,2,-3 weights=0,0,0.5 lamps[1].is_on=1 lamps[1].place=7,8 basis=1,2,3,4,5,6,7,8,9 shift=1,2";
    let flags: Vec<String> = values
        .split(' ')
        .map(|value| format!("--uniform '{value}'"))
        .collect();
    assert_eq!(
        middle_of(&folder, &format!("{OUTLINE} {}", flags.join(" "))),
        GREEN
    );
    folder.assert_fails(
        1,
        &format!("{OUTLINE} --uniform turn=1,2,3 --json"),
        "turn is a mat2, and takes 4 numbers",
    );
}

#[test]
fn an_added_sampler_reads_its_file_from_the_bottom_row_up() {
    let folder = with_surface_color(
        "uniform sampler2D hatching; uniform int row;",
        "texelFetch(hatching, ivec2(0, row), 0).rgb",
    );
    write_red_over_green(&folder, "rows.png");
    let command = format!("{OUTLINE} --uniform hatching=rows.png");
    assert_eq!(middle_of(&folder, &command), GREEN);
    assert_eq!(
        middle_of(&folder, &format!("{command} --uniform row=1")),
        RED
    );
    folder.assert_fails(
        1,
        &format!("{OUTLINE} --uniform hatching=gone.png -o out.png"),
        "gone.png",
    );
    folder.assert_fails(1, &format!("{command} -o rows.png"), "this is an input");
}

#[test]
fn a_sampler_without_a_picture_and_one_that_cannot_be_set_are_named() {
    let folder = with_surface_color(
        "uniform sampler2D plain; uniform sampler3D volume;",
        "texture(plain, vec2(0)).rgb + texture(volume, vec3(0)).rgb",
    );
    let [_, warnings] = folder.ends(0, &format!("{OUTLINE} --json"));
    assert!(
        warnings.contains("plain has no picture") && warnings.contains("volume cannot be set"),
        "{warnings}"
    );
}

#[test]
fn a_tessellation_export_has_what_the_evaluation_shader_drew() {
    // Each edit lifts the square by 1 where the picture is red. Its local space is half as large as the file's.
    let lift = |sampler: &str, v: &str| format!("0.5 * texture({sampler}, vec2(0.5, {v})).r");
    for (declarations, old, new, flags) in [
        (
            "uniform sampler2D heights;",
            "point_position = point.position;",
            format!(
                "point.position.z += {}; point_position = point.position;",
                lift("heights", "0.75")
            ),
            "--uniform heights=rows.png",
        ),
        (
            "uniform sampler2D color_map;",
            "point_position = point.position;",
            format!(
                "point.position.z += {}; point_position = point.position;",
                lift("color_map", "0.25")
            ),
            "--texture rows.png",
        ),
        (
            "uniform sampler2D heights;",
            "vec4(point.position, 1.0);",
            format!(
                "vec4(point.position + vec3(0, 0, {}), 1.0);",
                lift("heights", "0.75")
            ),
            "--uniform heights=rows.png",
        ),
    ] {
        let folder = with_models();
        write_red_over_green(&folder, "rows.png");
        folder.run("rastrum shaders glsl");
        let name = "glsl/tessellate/evaluate.glsl";
        edit(
            &folder,
            name,
            "void main",
            &format!("{declarations}\nvoid main"),
        );
        edit(&folder, name, old, &new);
        folder.run(&format!(
            "rastrum tessellate {ON_THE_SQUARE} --level 3 --glsl glsl {flags} -o lifted.ply"
        ));
        let mesh = rastrum::Mesh::load(folder.path("lifted.ply")).unwrap();
        assert!(
            mesh.positions()
                .iter()
                .all(|position| (position.z - 4.0).abs() < 1e-4),
            "{new}: {:?}",
            mesh.bounds()
        );
    }
}

#[test]
fn an_export_warns_of_an_edited_geometry_shader() {
    let folder = with_models();
    folder.run("rastrum shaders glsl");
    edit(
        &folder,
        "glsl/tessellate/wire.geom",
        "gl_in[i].gl_Position;",
        "gl_in[i].gl_Position + 0.1;",
    );
    let [_, warnings] = folder.ends(0, "rastrum tessellate cube.obj --glsl glsl -o out.obj");
    assert_eq!(
        warnings
            .matches("lacks your edits to tessellate/wire.geom")
            .count(),
        1,
        "{warnings}"
    );
}
