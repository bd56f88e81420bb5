use std::fs;
use std::process::Command;

use glam::UVec2;
use tempfile::TempDir;

use super::text::log;
use super::*;
use crate::gpu::{Blend, DrawState, Geometry, Gpu, Primitive, Target};
use crate::shaders::read_texels;
use crate::{Color, Error, Result};

const FILES: &[&str] = &["common/fullscreen.vert", "test.frag"];
const FRAGMENT: &str = r#"#version 450 core
/* #include "nowhere.glsl"
#include "nowhere.glsl" */
#include "color.glsl"
#include "color.glsl"
subroutine vec4 Pick();
subroutine uniform Pick pick;
subroutine(Pick) vec4 first() { return vec4(0, 0, 1, 1); }
subroutine(Pick) vec4 second() { return color(); }
out vec4 result;
void main() { result = pick(); }
"#;

struct Fixture {
    gpu: Gpu,
    folder: TempDir,
}

impl Fixture {
    fn new(color: &str) -> Self {
        let fixture = Self {
            gpu: Gpu::headless().unwrap(),
            folder: tempfile::tempdir().unwrap(),
        };
        fixture.gpu.use_shader_folder(fixture.folder.path());
        fs::write(fixture.folder.path().join("test.frag"), FRAGMENT).unwrap();
        fs::write(fixture.folder.path().join("color.glsl"), color).unwrap();
        fixture
    }

    fn save(&self, name: &str, text: &str) {
        fs::write(self.folder.path().join(name), text).unwrap();
        assert!((0..2).any(|_| self.gpu.shaders().reload_saved().is_some()));
    }

    fn draw(&self, program: &Program, function: &str) -> Result<[u8; 4]> {
        let target = Target::new(&self.gpu, UVec2::ONE, 1)?;
        program
            .bind(
                target.begin(Color::BLACK),
                DrawState::blended(Blend::Replace),
            )
            .uniform("level", 0.2f32)
            .subroutine(Stage::Fragment, "pick", function)
            .draw(
                &Geometry::empty(&self.gpu, "test")?,
                Primitive::Triangles,
                0..3,
            );
        Ok(target.read()?.pixels()[0])
    }
}

#[test]
fn subroutines_uniforms_and_includes_reach_the_picture() {
    let fixture =
        Fixture::new("uniform float level; vec4 color() { return vec4(level, 0, 0, 1); }");
    let program = Program::new(&fixture.gpu, FILES).unwrap();
    fixture
        .gpu
        .shaders()
        .set_tweaks(&["level=0.2".parse().unwrap()], read_texels);
    assert_eq!(fixture.draw(&program, "second"), Ok([51, 0, 0, 255]));
    assert_eq!(fixture.draw(&program, "first"), Ok([0, 0, 255, 255]));
    assert!(
        fixture
            .draw(&program, "third")
            .unwrap_err()
            .to_string()
            .contains("no subroutine third")
    );
}

#[test]
fn a_broken_save_keeps_the_last_good_program() {
    let fixture = Fixture::new("vec4 color() { return vec4(1, 0, 0, 1); }");
    let program = Program::new(&fixture.gpu, FILES).unwrap();
    for (broken, line) in [
        ("\nvec4 color() { return oops; }", 2),
        ("\n\n#include \"absent.glsl\"", 3),
    ] {
        fixture.save("color.glsl", broken);
        let errors = fixture.gpu.shaders().errors().join("\n");
        assert!(
            errors.contains(&format!("color.glsl:{line}: ")) && errors.contains(broken.trim()),
            "{errors}"
        );
        assert_eq!(
            (fixture.draw(&program, "second"), program.0.version.get()),
            (Ok([255, 0, 0, 255]), 0)
        );
    }
    fixture.save("color.glsl", "vec4 color() { return vec4(0, 1, 0, 1); }");
    assert_eq!(
        (fixture.draw(&program, "second"), program.0.version.get()),
        (Ok([0, 255, 0, 255]), 1)
    );
    assert!(fixture.gpu.shaders().errors().is_empty());
}

#[test]
fn a_program_that_is_made_again_is_the_last_good_one_and_has_one_error() {
    let fixture =
        Fixture::new("uniform float mine = 1; vec4 color() { return vec4(mine, 0, 0, 1); }");
    let shaders = fixture.gpu.shaders();
    shaders.enable_hot_reload();
    let first = Program::new(&fixture.gpu, FILES).unwrap();
    fixture.save(
        "color.glsl",
        "vec4 color() {\n    float a = oops;\n    return worse;\n}",
    );
    drop(first);

    let programs = [(); 2].map(|()| Program::new(&fixture.gpu, FILES).unwrap());
    assert_eq!(fixture.draw(&programs[0], "second"), Ok([255, 0, 0, 255]));
    assert!(shaders.additions().iter().any(|added| added.name == "mine"));
    let [error] = shaders.errors().try_into().unwrap();
    assert!(
        error.contains("color.glsl:2: ") && error.ends_with("\n    float a = oops;"),
        "{error}"
    );
}

#[test]
fn switches_are_defined_and_move_no_line_numbers() {
    let fixture = Fixture::new(
        "#ifdef WITHOUT_EMISSION\noops\n#endif\nvec4 color() { return vec4(1, 0, 0, 1); }",
    );
    assert!(Program::new(&fixture.gpu, FILES).is_ok());
    let switched = Program::with_switches(&fixture.gpu, FILES, vec![Switch::WithoutEmission]);
    let error = switched.err().unwrap().to_string();
    assert!(error.contains("color.glsl:2: "), "{error}");
}

#[test]
fn an_added_uniform_is_found_and_takes_a_value() {
    let fixture =
        Fixture::new("uniform vec3 tint = vec3(1, 0, 1); vec4 color() { return vec4(tint, 1); }");
    let program = Program::new(&fixture.gpu, FILES).unwrap();
    let tint = Addition {
        name: "tint".into(),
        kind: AdditionKind::Numbers(
            NumberType {
                rows: 3,
                ..NumberType::FLOAT
            },
            vec![1.0, 0.0, 1.0],
        ),
        filling: None,
    };
    assert!(fixture.gpu.shaders().additions().contains(&tint));
    fixture.gpu.shaders().set_tweaks(
        &[
            "tint=0,1,1".parse().unwrap(),
            "pick=second".parse().unwrap(),
        ],
        read_texels,
    );
    assert_eq!(fixture.draw(&program, "first"), Ok([0, 255, 255, 255]));
    fixture.gpu.shaders().set_tweaks(&[], read_texels);
    assert_eq!(fixture.draw(&program, "second"), Ok([255, 0, 255, 255]));
}

#[test]
fn includes_nested_past_the_limit_are_an_error() {
    let fixture = Fixture::new("#include \"0.glsl\"");
    for depth in 0..40 {
        fs::write(
            fixture.folder.path().join(format!("{depth}.glsl")),
            format!("#include \"{}.glsl\"", depth + 1),
        )
        .unwrap();
    }
    assert!(
        Program::new(&fixture.gpu, FILES)
            .is_err_and(|error| error.to_string().contains("past the limit of 32"))
    );
}

#[test]
fn finish_reports_a_gl_error_once() {
    let gpu = Gpu::headless().unwrap();
    crate::gpu::Buffer::zeroed(&gpu, "small", 16)
        .unwrap()
        .write(&[0u8; 64]);
    assert!(matches!(gpu.finish(), Err(Error::Gpu(message)) if message.contains("0x501")));
    assert_eq!(gpu.finish(), Ok(()));
}

#[test]
fn every_vendors_log_leads_to_the_included_file() {
    let sources = source::built_in(&["common/surface.vert", "raster/preview.frag"]).unwrap();
    let (line, text) = (1..)
        .zip(sources[0].text.lines())
        .find(|(_, text)| text.contains("uniform mat4 clip_from_local"))
        .unwrap();
    let file = source::BUILT_IN
        .iter()
        .find(|(name, _)| *name == "common/transform.glsl")
        .unwrap()
        .1;
    let place = format!(
        "glsl/common/transform.glsl:{}",
        1 + file.lines().position(|own| own == text).unwrap()
    );
    for (log, message, stages) in [
        (
            format!("0({line}) : error C1503: bad"),
            "error C1503: bad",
            1,
        ),
        (format!("0:{line}(16): error: bad"), "error: bad", 1),
        (
            format!("ERROR: 0:{line}: error(#132) bad"),
            "error(#132) bad",
            1,
        ),
        (format!("ERROR: 0:{line}: 'name' : bad"), "'name' : bad", 1),
        (
            format!("Vertex info\n-----------\n0({line}) : error C5145: bad"),
            "error C5145: bad",
            2,
        ),
    ] {
        assert_eq!(
            log::explain(&format!("{log}\nodd line"), &sources[..stages]),
            format!("{place}: {message}\n    {text}\nodd line")
        );
    }
}

#[test]
fn glslang_accepts_every_shader() {
    let folder = tempfile::tempdir().unwrap();
    let stages: Vec<&str> = source::BUILT_IN
        .iter()
        .map(|(name, _)| *name)
        .filter(|name| Stage::of_file(name).is_some())
        .collect();
    assert!(stages.len() > 20);
    let plain = source::built_in(&stages).unwrap();
    let switched = plain.iter().map(|source| source.with_switches(Switch::ALL));
    for source in plain.iter().cloned().chain(switched) {
        assert!(
            source.text.starts_with("#version 450 core\n") && source.text.is_ascii(),
            "{}",
            source.name
        );
        let code = source
            .text
            .lines()
            .filter_map(|line| line.split("//").next());
        let mut words = code.flat_map(|line| line.split([' ', '(']));
        let is_double =
            |word: &str| word == "double" || word.starts_with("dvec") || word.starts_with("dmat");
        assert!(!words.any(is_double), "{}", source.name);
        let path = folder.path().join(source.name.replace('/', "-"));
        fs::write(&path, without_subroutines(&source.text)).unwrap();
        let output = Command::new("glslangValidator")
            .arg(&path)
            .output()
            .expect("tests/run installs glslang");
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stdout)
        );
    }
}

/// glslang does not implement subroutines. Each becomes a plain function, and each subroutine
/// uniform a macro for the first of its kind, which no switch leaves out.
fn without_subroutines(text: &str) -> String {
    let first_function = |kind: &str| {
        let start = format!("subroutine({kind})");
        let line = text.lines().find(|line| line.starts_with(&start)).unwrap();
        line.split([' ', '(']).nth(3).unwrap()
    };
    let rewrite = |line: &str| match line.strip_prefix("subroutine") {
        Some(rest) if rest.starts_with('(') => rest.split_once(')').unwrap().1.to_owned(),
        Some(rest) if rest.starts_with(" uniform") => {
            let words: Vec<&str> = rest.split([' ', ';']).collect();
            format!("#define {} {}", words[3], first_function(words[2]))
        }
        Some(_) => String::new(),
        None => line.to_owned(),
    };
    text.lines().map(rewrite).collect::<Vec<_>>().join("\n")
}
