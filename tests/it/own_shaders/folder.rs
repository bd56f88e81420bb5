//! What is said of the files in a shader folder, and the subroutines that are added there.

use super::{GREEN, edit, middle_of, with_models};

#[test]
fn a_shader_that_nothing_uses_is_warned_of() {
    let folder = with_models();
    folder.run("rastrum shaders glsl");
    for name in [
        "post.frag",
        "common/surface.geom",
        "mine/spare.glsl",
        "mine/used.glsl",
        "notes.txt",
    ] {
        folder.write(&format!("glsl/{name}"), "");
    }
    folder.write(
        "glsl/post.frag",
        "void main() { fragColor = vec4(uv, 0, 1); }",
    );
    edit(
        &folder,
        "glsl/outline/surface.frag",
        "out vec4",
        "#include \"mine/used.glsl\"\nout vec4",
    );
    let unused_with = |flags: &str| {
        let [_, warnings] = folder.ends(
            0,
            &format!("rastrum outline cube.obj --size 32x32 --glsl glsl {flags} --json"),
        );
        Vec::from_iter(warnings.lines().map(|line| {
            line.split(" is not used: ")
                .next()
                .unwrap()
                .replace("warning: glsl/", "")
        }))
    };
    assert_eq!(
        unused_with(""),
        ["post.frag", "common/surface.geom", "mine/spare.glsl"]
    );
    assert_eq!(
        unused_with("--pass glsl/post.frag"),
        ["common/surface.geom", "mine/spare.glsl"]
    );
}

#[test]
fn a_file_that_the_user_wrote_is_not_called_an_earlier_releases_copy() {
    let own = "#version 450 core\nout vec4 color;\nvoid main() { color = vec4(0, 1, 0, 1); }\n";
    let folder = with_models()
        .with("glsl/outline/surface.frag", own)
        .with("glsl/tessellate/shade.frag", own);
    assert_eq!(
        middle_of(
            &folder,
            "rastrum outline cube.obj --size 64x64 --view front --glsl glsl"
        ),
        GREEN
    );
}

#[test]
fn an_added_subroutine_is_taken_by_its_settings_flag() {
    let folder = with_models();
    folder.run("rastrum shaders glsl");
    let green = "subroutine(Shading) vec4 shade_mine() { return vec4(0, 1, 0, 1); }\nvoid main";
    edit(&folder, "glsl/outline/surface.frag", "void main", green);
    edit(&folder, "glsl/raster/preview.frag", "void main", green);
    let flags = "cube.obj --size 64x64 --eye 0.4,0.3,4 --target 0.4,0.3,0 --glsl glsl --shading";
    for command in ["outline", "outline --original", "render"] {
        for name in ["mine", "shade_mine"] {
            assert_eq!(
                middle_of(&folder, &format!("rastrum {command} {flags} {name}")),
                GREEN,
                "{command}"
            );
        }
    }
    folder.assert_fails(
        2,
        &format!("rastrum render {flags} mine --algorithm hzb --json"),
        "needs --algorithm gl",
    );
    let [_, error] = folder.ends(2, &format!("rastrum outline {flags} yours --json"));
    assert!(
        error.contains("toon") && error.contains("Your shaders add mine"),
        "{error}"
    );

    let lifted = "subroutine(Surface) Point lifted(vec3 w) { return Point(in_triangle(w) + vec3(0, 0, 2), w); }\nvoid main";
    edit(
        &folder,
        "glsl/tessellate/evaluate.glsl",
        "void main",
        lifted,
    );
    let report =
        folder.json("rastrum tessellate cube.obj --glsl glsl --surface lifted -o out.obj --json");
    assert_eq!(report["moved"], 2.0);
}
