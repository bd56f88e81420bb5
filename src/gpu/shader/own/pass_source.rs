//! Completing a user's pass. It may leave out its `#version`, the declarations of its inputs and its output, and, as on
//! Shadertoy, its `main`.

use std::collections::HashSet;
use std::path::Path;

use crate::gpu::Stage;
use crate::gpu::shader::source::{Loader, ShaderFile, Source};
use crate::gpu::shader::text::tokens::{declares_an_output, global_names, tokens};
use crate::{Error, Result};

pub const VERTEX_FILE: &str = "pass/pass.vert";
/// The file that has, one on each line, the declarations that a pass may leave out.
pub const INPUTS_FILE: &str = "pass/inputs.glsl";
/// The file whose `main` calls Shadertoy's `mainImage`.
pub const MAIN_IMAGE_FILE: &str = "pass/main_image.glsl";

const VERSION: &str = "#version 450 core";
/// The first version of GLSL that has `in`, `out` and integer samplers, which the declarations need.
const OLDEST_KEPT_VERSION: u32 = 130;

pub fn read(path: &Path, load: &mut Loader) -> Result<Source> {
    if let Some(stage) = Stage::of_file(path).filter(|&stage| stage != Stage::Fragment) {
        let cause = format!(
            "a pass is a fragment shader, and this is a {} shader",
            stage.name()
        );
        return Err(Error::file(path, cause));
    }
    let mut source = Source::of_own_file(path, Stage::Fragment, load)?;
    set_version(&mut source);

    let names = global_names(&source.text);
    if !names.contains("main") {
        if !names.contains("mainImage") {
            return Err(Error::file(
                path,
                "a pass needs a function main or mainImage",
            ));
        }
        let main = take_in(&mut source, MAIN_IMAGE_FILE, load)?;
        for line in 0..main.text.lines().count() {
            source.insert_line(source.text.lines().count(), &main, line);
        }
    }

    let inputs = take_in(&mut source, INPUTS_FILE, load)?;
    let directives = source.directives();
    let last_heading = directives
        .iter()
        .rfind(|(_, words)| matches!(words[..], ["version" | "extension", ..]));
    let mut at = last_heading.map_or(0, |(line, _)| *line);
    // An #extension is often inside an #ifdef, where the declarations must not be.
    let mut open_conditions = 0;
    for (line, words) in &directives {
        if *line > at && open_conditions == 0 {
            break;
        }
        match words[..] {
            ["if" | "ifdef" | "ifndef", ..] => open_conditions += 1,
            ["endif", ..] => open_conditions -= 1,
            _ => {}
        }
        at = at.max(*line);
    }
    for line in missing_declarations(&source.text, &inputs.text) {
        source.insert_line(at + 1, &inputs, line);
    }
    Ok(source)
}

/// Whether a file is a pass and no stage of a program, to judge by the names in it.
#[cfg(feature = "app")]
pub fn looks_like_a_pass(path: &Path) -> bool {
    const SIGNS: [&str; 9] = [
        "mainImage",
        "color_buffer",
        "depth_buffer",
        "distance_buffer",
        "normal_buffer",
        "id_buffer",
        "screenTexture",
        "RenderTex",
        "u_scene",
    ];
    let has_sign = |file: ShaderFile| tokens(&file.text).iter().any(|token| SIGNS.contains(token));
    matches!(Stage::of_file(path), None | Some(Stage::Fragment))
        && ShaderFile::read(path).is_ok_and(has_sign)
}

/// Loads one of Rastrum's files, and lists it among those of `source`.
fn take_in(source: &mut Source, name: &str, load: &mut Loader) -> Result<ShaderFile> {
    let file = load(name)?.unwrap_or_default();
    source.files.push((name.into(), file.clone()));
    Ok(file)
}

/// Gives the source Rastrum's version, unless it has a desktop version that is new enough.
fn set_version(source: &mut Source) {
    let directives = source.directives();
    let own = directives
        .iter()
        .find(|(_, words)| words.first() == Some(&"version"));
    let number = own.and_then(|(_, words)| words.get(1)?.parse::<u32>().ok());
    let line = own.map(|(line, _)| *line);
    if source.is_embedded() || number.is_none_or(|number| number < OLDEST_KEPT_VERSION) {
        source.set_version(VERSION, line);
    }
}

/// The indices of the lines of `inputs` that declare what `text` uses and does not declare, from the last to the first.
/// A line may use what an earlier one declares.
fn missing_declarations(text: &str, inputs: &str) -> Vec<usize> {
    let declared = global_names(text);
    let has_output = declares_an_output(text);
    let mut used: HashSet<&str> = tokens(text).into_iter().collect();
    let mut missing = Vec::new();
    for (index, line) in Vec::from_iter(inputs.lines().enumerate()).into_iter().rev() {
        let is_lacking = |name: &&str| used.contains(name) && !declared.contains(name);
        let is_second_output = has_output && declares_an_output(line);
        // A line that declares nothing is kept, so that the compiler reports it if it is no comment.
        let names = global_names(line);
        if (names.is_empty() || names.iter().any(is_lacking)) && !is_second_output {
            used.extend(tokens(line));
            missing.push(index);
        }
    }
    missing
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::shader::source::BUILT_IN;

    /// The completed pass, without comments and white space.
    fn completed(text: &str) -> String {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("pass.frag");
        std::fs::write(&path, text).unwrap();
        let source = read(&path, &mut |name| Ok(ShaderFile::find_in(BUILT_IN, name))).unwrap();
        tokens(&source.text).join(" ")
    }

    #[test]
    fn a_complete_pass_is_left_as_it_is() {
        let text = "#version 330\nin vec2 uv; out vec4 o; void main() { vec4 fragColor = uv.xyxy; o = fragColor; }";
        assert_eq!(completed(text), tokens(text).join(" "));
    }

    #[test]
    fn only_what_is_used_is_declared_and_after_the_extensions() {
        let heading = "#ifdef A\n#extension A : enable\n#endif\n";
        let main = "void main() { gl_FragColor = vec4(time); }";
        let expected = format!(
            "#version 450 core\n{heading}uniform float time; out vec4 fragColor;\n#define gl_FragColor fragColor\n{main}"
        );
        assert_eq!(
            completed(&format!("#version 100\n{heading}{main}")),
            tokens(&expected).join(" ")
        );
    }
}
