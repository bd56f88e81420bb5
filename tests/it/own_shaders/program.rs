//! `render --program`.

use rastrum::glam::uvec2;

use super::{GREEN, ON_THE_SQUARE, RED, middle_of, with_models, write_red_over_green};
use crate::support::Folder;
use crate::support::pixel_at;

const VERTEX: &str = "#version 330 core
in vec3 aPos; in vec3 aNormal; in vec2 aTexCoords;
uniform mat4 model, view, projection;
out vec3 position; out vec3 normal; out vec2 uv; out vec4 clip;
void main() {
    position = aPos; normal = aNormal; uv = aTexCoords;
    clip = projection * view * model * vec4(aPos, 1);
    gl_Position = clip;
}";

/// A folder with the program `p`, whose fragment shader has these declarations and this colour.
fn with_program(declarations: &str, color: &str) -> Folder {
    let fragment = format!(
        "#version 330 core
        in vec3 position; in vec3 normal; in vec2 uv; in vec4 clip; out vec4 color;
        {declarations}
        bool near(vec3 a, vec3 b) {{ return distance(a, b) < 0.1; }}
        vec4 verdict(bool is_right) {{ return is_right ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }}
        void main() {{ color = {color}; }}"
    );
    with_models()
        .with("p/a.vs", VERTEX)
        .with("p/a.fs", fragment)
}

#[track_caller]
fn assert_holds_in_the_middle(declarations: &str, condition: &str) {
    let folder = with_program(declarations, &format!("verdict({condition})"));
    assert_eq!(
        middle_of(
            &folder,
            &format!("rastrum render {ON_THE_SQUARE} --program p")
        ),
        GREEN,
        "{condition}"
    );
}

#[test]
fn a_program_gets_the_files_coordinates_and_ordinary_depth() {
    assert_holds_in_the_middle(
        "",
        "near(position, vec3(11, 21, 3)) && near(normal, vec3(0, 0, 1)) && abs(clip.w - 5.0) < 1e-4",
    );
    assert_holds_in_the_middle(
        "uniform mat4 projection; float z(float away) { vec4 p = projection * vec4(0, 0, -away, 1); return p.z / p.w; }
        uniform float near_plane, far_plane;",
        "abs(z(near_plane) + 1.0) < 1e-4 && abs(z(far_plane) - 1.0) < 1e-4 && gl_FrontFacing \
        && abs(gl_FragCoord.z - (0.5 * z(5.0) + 0.5)) < 1e-5 && dFdy(position.y) > 0.0",
    );
}

#[test]
fn lights_are_in_world_space_or_by_the_cookbooks_names_in_view_space() {
    assert_holds_in_the_middle(
        "uniform vec3 viewPos, lightPos;",
        "near(viewPos, vec3(11, 21, 8)) && lightPos.z > 3.0 && distance(lightPos, vec3(11, 21, 3)) < 10.0",
    );
    assert_holds_in_the_middle(
        "struct L { vec4 Position; }; uniform L Light;",
        "Light.Position.w == 1.0 && Light.Position.z > -5.0 && distance(Light.Position.xyz, vec3(0, 0, -5)) < 10.0",
    );
}

#[test]
fn the_cookbooks_matrices_agree_with_the_window_coordinates() {
    assert_holds_in_the_middle(
        "uniform mat4 MVP, ModelViewMatrix, ViewportMatrix; uniform mat3 NormalMatrix;",
        "near(vec3(ModelViewMatrix * vec4(position, 1)), vec3(0, 0, -5)) && near(NormalMatrix * normal, vec3(0, 0, 1)) \
        && distance((ViewportMatrix * (MVP * vec4(position, 1) / clip.w)).xy, gl_FragCoord.xy) < 0.01",
    );
}

#[test]
fn the_materials_texture_is_upright_and_a_file_takes_its_place() {
    let folder = with_program(
        "uniform sampler2D texture_diffuse1;",
        "texture(texture_diffuse1, uv)",
    );
    write_red_over_green(&folder, "rows.png");
    for flag in ["--texture rows.png", "--uniform texture_diffuse1=rows.png"] {
        folder.run(&format!(
            "rastrum render {ON_THE_SQUARE} --program p {flag} -o out.png"
        ));
        let [upper, lower] =
            [24, 40].map(|row| pixel_at(&folder.picture("out.png"), uvec2(32, row)));
        assert!(
            upper[0] > 230 && lower[1] > 230,
            "{flag}: {upper:?} {lower:?}"
        );
    }
}

#[test]
fn ids_and_depths_are_those_of_the_cpu_on_instances_and_through_holes() {
    let folder = with_program("", "vec4(1); if (gl_FragCoord.x < 0.0) discard");
    for (name, flag) in [("cpu", ""), ("own", "--program p")] {
        folder.run(&format!("rastrum render sample:piercing.txt --size 200x150 {flag} --ids {name}.npy --depth {name}_z.npy"));
    }
    folder.write(
        "p/a.fs",
        folder
            .text("p/a.fs")
            .replace("gl_FragCoord.x < 0.0", "gl_FrontFacing"),
    );
    folder.run("rastrum render cube.obj --view front --size 32x32 --program p --ids back.npy");
    let answer = folder.python(
        "import numpy as np
a, b, y, z = (np.load(name + '.npy') for name in ['cpu', 'own', 'cpu_z', 'own_z'])
same = (a == b) & np.isfinite(y)
print(same.sum() > 0.995 * np.isfinite(y).sum(), np.allclose(y[same], z[same], rtol=1e-3), np.load('back.npy')[16, 16] // 2)",
    );
    // The cube's fifth face is the one at the back.
    assert_eq!(answer.trim(), "True True 4");
}

#[test]
fn a_geometry_shader_gets_the_neighbours_that_it_asks_for() {
    // Each triangle of a cube has one neighbour in its own plane.
    let geometry = "#version 330 core
        layout(triangles_adjacency) in; layout(triangle_strip, max_vertices = 3) out;
        in vec3 position[]; flat out int level_neighbours;
        void main() {
            vec3 normal = cross(position[2] - position[0], position[4] - position[0]);
            int count = 0;
            for (int i = 1; i < 6; i += 2) count += int(abs(dot(position[i] - position[0], normal)) < 0.01);
            for (int i = 0; i < 6; i += 2) { level_neighbours = count; gl_Position = gl_in[i].gl_Position; EmitVertex(); }
        }";
    let fragment = "#version 330 core
        flat in int level_neighbours; out vec4 color;
        void main() { color = vec4(level_neighbours != 1, level_neighbours == 1, 0, 1); }";
    let folder = with_program("", "vec4(0)")
        .with("p/a.gs", geometry)
        .with("p/a.fs", fragment);
    folder.run("rastrum render cube.obj --view iso --size 64x64 --program p -o out.png");
    let pixels = folder.picture("out.png").pixels().to_vec();
    assert!(pixels.contains(&GREEN) && !pixels.contains(&RED));
    super::assert_shader_fails(
        &folder,
        "rastrum render cube.obj --program p --ids ids.npy",
        "a geometry shader makes primitives of its own",
    );
}

#[test]
fn a_quad_is_one_patch_of_four_and_each_subroutine_can_be_chosen() {
    let evaluation = "#version 400 core
        layout(quads) in; out vec4 shade;
        subroutine vec4 Paint(); subroutine uniform Paint paint;
        subroutine(Paint) vec4 green() { return vec4(0, 1, 0, 1); }
        subroutine(Paint) vec4 red() { return vec4(1, 0, 0, 1); }
        void main() {
            vec2 t = gl_TessCoord.xy;
            gl_Position = mix(mix(gl_in[0].gl_Position, gl_in[1].gl_Position, t.x),
                mix(gl_in[3].gl_Position, gl_in[2].gl_Position, t.x), t.y);
            shade = paint();
        }";
    let fragment =
        "#version 400 core\nin vec4 shade; out vec4 color; void main() { color = shade; }";
    let folder = with_program("", "vec4(0, 1, 0, 1)");
    let command = format!("rastrum render {ON_THE_SQUARE} --program p");
    folder.run(&format!("{command} -o triangles.png"));
    let folder = folder
        .with("p/a.tes.glsl", evaluation)
        .with("p/a.fs", fragment);
    folder.run(&format!("{command} -o quad.png"));
    assert!(folder.picture("quad.png") == folder.picture("triangles.png"));
    folder.run(&format!("{command} --uniform paint=red -o out.png"));
    assert_eq!(pixel_at(&folder.picture("out.png"), uvec2(32, 32)), RED);
    super::assert_shader_fails(
        &folder,
        &format!("{command} --uniform paint=blue --json"),
        "paint has to be one of green, red",
    );
}

#[test]
fn an_include_is_found_beside_its_includer_and_its_errors_name_it() {
    let folder = with_program(
        "#include \"lib/paint.glsl\"\n#include \"./lib/paint.glsl\"",
        "paint()",
    )
    .with(
        "p/lib/paint.glsl",
        "#include \"green.glsl\"\nvec4 paint() { return GREEN; }",
    )
    .with("p/lib/green.glsl", "const vec4 GREEN = vec4(0, 1, 0, 1);");
    let command = format!("rastrum render {ON_THE_SQUARE} --program p/a.vs --program p/a.fs");
    assert_eq!(middle_of(&folder, &command), GREEN);
    folder.write("p/lib/green.glsl", "\nconst vec4 GREEN = oops;");
    super::assert_shader_fails(&folder, &format!("{command} --json"), "green.glsl:2: ");
}

#[test]
fn a_broken_missing_or_mismatched_stage_is_an_error_and_writes_nothing() {
    for (text, path, message) in [
        ("#version 330\nvoid main() { oops; }", "p", "p/a.fs:2: "),
        (
            "#version 330\nin vec4 lost; out vec4 c; void main() { c = lost; }",
            "p",
            "p/a.vs + p/a.fs cannot be built",
        ),
        (
            "#version 430\nbuffer B { vec4 b; }; out vec4 c; void main() { c = b; }",
            "p",
            "the storage buffer B",
        ),
        ("", "p/a.vs", "has no fragment shader"),
        ("", "p/a.vs --program p/gone.fs", "p/gone.fs: "),
        ("", "nowhere", "nowhere: there is no such folder"),
    ] {
        let folder = with_program("", "vec4(1)").with("p/a.fs", text);
        super::assert_shader_fails(
            &folder,
            &format!("rastrum render cube.obj --program {path} -o out.png"),
            message,
        );
        assert!(!folder.path("out.png").exists());
    }
}

#[test]
fn what_is_filled_is_reported_and_what_is_not_is_warned_of() {
    let folder = with_program(
        "uniform vec3 lightColor; uniform float strength;",
        "vec4(lightColor * strength, 1)",
    )
    .with("p/other.fs", "");
    let command = "rastrum render cube.obj --program p --shading id --json";
    let [_, warnings] = folder.ends(0, command);
    for warning in [
        "nothing fills strength",
        "p/other.fs is no part of the program",
        "--shading has no effect",
    ] {
        assert!(warnings.contains(warning), "{warnings}");
    }
    let filled = &folder.json(command)["filled"];
    assert_eq!(filled["view"], "the view matrix");
    assert_eq!(filled["aPos"], "the file's positions");
    assert!(filled["strength"].is_null());
}

#[test]
fn each_starter_draws_without_a_warning_and_overwrites_nothing() {
    let folder = Folder::new();
    folder.run("rastrum render sample:pawn.obj --size 120x90 -o plain.png");
    for starter in ["lit", "geometry", "tessellation", "pass", "shadertoy"] {
        let printed = folder.run(&format!("rastrum shaders mine --starter {starter}"));
        let flags = &printed[printed.rfind(" --").unwrap()..].trim_end();
        let [_, warnings] = folder.ends(
            0,
            &format!("rastrum render sample:pawn.obj --size 120x90 {flags} -o out.png"),
        );
        assert_eq!(warnings, "", "{starter}");
        assert!(
            folder.picture("out.png") != folder.picture("plain.png"),
            "{starter}"
        );
    }
    folder.write("mine/lit.frag", "mine");
    assert!(
        folder
            .run("rastrum shaders mine --starter lit")
            .contains("kept mine/lit.frag")
    );
    assert_eq!(folder.text("mine/lit.frag"), "mine");
}

#[test]
fn a_program_is_opaque_on_a_transparent_background_and_its_other_outputs_are_buffers() {
    let fragment = "#version 330 core
        layout(location = 0) out vec4 first; layout(location = 1) out vec3 second;
        void main() { first = vec4(0, 1, 0, 0.25); second = vec3(1, 0, 0); }";
    let folder = with_program("", "vec4(0)").with("p/a.fs", fragment);
    let command = "rastrum render cube.obj --size 64x64 --program p";
    assert_eq!(
        middle_of(
            &folder,
            &format!("{command} --samples 4 --background transparent")
        ),
        GREEN
    );
    assert_eq!(pixel_at(&folder.picture("out.png"), uvec2(0, 0))[3], 0);
    assert_eq!(
        middle_of(&folder, &format!("{command} --show-buffer second")),
        RED
    );
}
