//! Mutation tests for `rastrum check`: a fault is put into a shader, and some check has to fail.

use std::collections::BTreeSet;
use std::fs;

use super::*;
use crate::gpu::shader::source::BUILT_IN;

fn is_right(check: &Check, gpu: &Gpu) -> bool {
    matches!(finding_of(check, gpu), Ok(Finding::Right(_)))
}

/// A GL context, and each check with the names of the shader files that it uses.
struct MutationTester {
    gpu: Gpu,
    checks: Vec<(&'static Check, BTreeSet<String>)>,
}

impl MutationTester {
    fn new() -> Self {
        let gpu = Gpu::for_checks().unwrap();
        let mut checks = Vec::new();
        for check in all_checks() {
            assert!(is_right(check, &gpu), "{}", check.name);
            checks.push((check, gpu.shaders().take_linked_files()));
        }
        Self { gpu, checks }
    }

    /// Whether any check that uses the shader file `name` fails when the file's contents are `text`.
    fn fails_with(&self, name: &str, text: &str) -> bool {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
        self.gpu.use_shader_folder(folder.path());
        let mut users = self.checks.iter().filter(|(_, files)| files.contains(name));
        users.any(|(check, _)| !is_right(check, &self.gpu))
    }

    /// Replaces `right` with `wrong` in each shader file that contains it, one file at a time, and asserts that a check
    /// fails each time. Returns the number of such files.
    #[track_caller]
    fn assert_finds(&self, right: &str, wrong: &str) -> usize {
        let mut count = 0;
        let mut missed = Vec::new();
        for (name, text) in BUILT_IN.iter().filter(|(_, text)| text.contains(right)) {
            count += 1;
            if !self.fails_with(name, &text.replace(right, wrong)) {
                missed.push(name);
            }
        }
        assert!(
            count > 0 && missed.is_empty(),
            "{wrong} passes in {missed:?}"
        );
        count
    }
}

#[test]
fn check_fails_on_garbage_or_an_empty_main_in_any_shader() {
    let tester = MutationTester::new();
    for (name, _) in BUILT_IN {
        assert!(tester.fails_with(name, "garbage"), "{name}");
    }
    assert!(tester.assert_finds("void main() {", "void main() { return;") > 40);
}

#[test]
fn check_fails_on_wrong_facing_or_colours_but_passes_a_harmless_edit() {
    let tester = MutationTester::new();
    assert_eq!(
        tester.assert_finds("gl_FrontFacing", "(!gl_FrontFacing)"),
        7
    );
    tester.assert_finds(
        "return texture(map, from_top_left(place)).rgb;",
        "return vec3(0.0);",
    );
    tester.assert_finds("1.0 - place.y", "place.y");
    tester.assert_finds(
        "vec3(normal_scale, normal_scale, 1.0)",
        "vec3(0.0, 0.0, 1.0)",
    );
    tester.assert_finds("discard;", ";");
    tester.assert_finds("(first_instance + instance)", "first_instance");
    tester.assert_finds("has_wireframe ?", "false ?");
    tester.assert_finds("float(point.z > depth)", "0.0");
    tester.assert_finds("return sum / weights;", "return 1.0;");
    tester.assert_finds("hidden += horizon;", "");
    tester.assert_finds("if (!mapping.is_used)", "if (true)");
    tester.assert_finds("if (has_environment)", "if (false)");
    tester.assert_finds("is_second ? point.second_uv", "false ? point.second_uv");

    let transform = BUILT_IN
        .iter()
        .find(|(name, _)| *name == "common/transform.glsl");
    let (name, text) = transform.unwrap();
    assert!(!tester.fails_with(name, &format!("{text}// Mine.\n")));
}
