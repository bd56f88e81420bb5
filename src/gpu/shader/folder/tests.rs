//! Tests of how this release, and an imagined later one, treat a shader folder that the first release wrote.

use std::path::Path;

use tempfile::TempDir;

use super::*;

const RELEASED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/released/shaders");

/// The built-in shaders of the imagined later release: `heat.glsl` has a new body, `ink.frag` has a new uniform,
/// `grazing.glsl` is gone, and `quad.frag` has moved.
const LATER: &[(&str, &str)] = &[
    (
        "common/heat.glsl",
        "vec3 heat(float amount) { return vec3(amount); }",
    ),
    (
        "outline/ink.frag",
        "#include \"common/heat.glsl\"\nuniform float ink_amount;",
    ),
    ("outline/surface.frag", "void main() {}"),
    ("outline/original/quad.frag", "void main() {}"),
];
const LATER_SUCCESSORS: &[Successor] = &[
    Successor {
        old: "outline/grazing.glsl",
        new: "outline/surface.frag",
        succession: Succession::Rewritten,
    },
    Successor {
        old: "outline/quad.frag",
        new: "outline/original/quad.frag",
        succession: Succession::Moved,
    },
    Successor {
        old: "outline/surface.frag",
        new: "outline/original/quad.frag",
        succession: Succession::Shared,
    },
];

fn released_names() -> Vec<&'static str> {
    let entries = FORMAT_1_RECORD.lines().filter_map(Fingerprint::parse_line);
    entries.map(|(name, _)| name).collect()
}

fn released_text(name: &str) -> String {
    fs::read_to_string(Path::new(RELEASED).join(name)).unwrap()
}

/// A copy of the released folder, in which these files have been edited.
fn released_folder(edited: &[&str]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for name in released_names() {
        let path = folder.path().join(name);
        let edit = if edited.contains(&name) {
            "// mine\n"
        } else {
            ""
        };
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, released_text(name) + edit).unwrap();
    }
    folder
}

fn in_a_later_release(folder: &TempDir) -> ShaderFolder {
    ShaderFolder {
        path: folder.path().into(),
        built_in: LATER,
        successors: LATER_SUCCESSORS,
    }
}

fn text_of(folder: &ShaderFolder, name: &str) -> String {
    folder.load(name).unwrap().unwrap().text
}

#[test]
fn the_record_of_format_1_is_that_of_the_released_files() {
    assert_eq!(released_names().len(), 44);
    for (name, recorded) in FORMAT_1_RECORD.lines().filter_map(Fingerprint::parse_line) {
        assert_eq!(Fingerprint::of(&released_text(name)), recorded, "{name}");
    }
}

#[test]
fn every_released_shader_is_built_in_or_has_a_successor_that_is() {
    for name in released_names() {
        let successor = SUCCESSORS.iter().find(|successor| successor.old == name);
        let today = successor.map_or(name, |successor| successor.new);
        assert!(
            ShaderFile::find_in(source::BUILT_IN, today).is_some(),
            "{name}"
        );
    }
}

#[test]
fn unedited_files_yield_to_the_built_in_ones_whatever_their_line_ends() {
    let folder = released_folder(&[]);
    let as_on_windows = released_text("outline/ink.frag").replace('\n', "\r\n");
    fs::write(folder.path().join("outline/ink.frag"), as_on_windows).unwrap();

    let later = in_a_later_release(&folder);
    for (name, text) in LATER {
        assert_eq!(text_of(&later, name), *text);
    }
    assert_eq!(later.warnings(), Vec::<String>::new());
}

#[test]
fn an_edited_file_that_still_fits_is_used_without_a_warning() {
    let folder = released_folder(&["common/heat.glsl"]);
    let later = in_a_later_release(&folder);
    assert!(text_of(&later, "common/heat.glsl").ends_with("// mine\n"));
    assert_eq!(later.warnings(), Vec::<String>::new());
}

#[test]
fn an_edited_file_that_no_longer_fits_is_used_and_named_with_its_successor() {
    let folder = released_folder(&["outline/ink.frag"]);
    let later = in_a_later_release(&folder);
    assert!(text_of(&later, "outline/ink.frag").ends_with("// mine\n"));
    let [warning] = later.warnings().try_into().unwrap();
    assert!(warning.starts_with(&folder.path().join("outline/ink.frag").display().to_string()));
    assert!(warning.contains("its successor is the built-in outline/ink.frag"));
}

#[test]
fn an_edited_file_that_is_no_longer_used_is_named_with_its_successor() {
    let folder = released_folder(&["outline/grazing.glsl"]);
    let [warning] = in_a_later_release(&folder).warnings().try_into().unwrap();
    assert!(warning.contains("grazing.glsl is no longer used"));
    assert!(warning.contains("its successor is outline/surface.frag"));
}

#[test]
fn an_edited_file_that_has_moved_is_used_until_its_successor_is_edited() {
    let folder = released_folder(&["outline/quad.frag"]);
    let later = in_a_later_release(&folder);
    let new = "outline/original/quad.frag";
    assert!(text_of(&later, new).ends_with("// mine\n"));
    assert_eq!(later.warnings(), Vec::<String>::new());

    fs::create_dir(folder.path().join("outline/original")).unwrap();
    fs::write(folder.path().join(new), "// newer").unwrap();
    assert_eq!(text_of(&later, new), "// newer");
    let [warning] = later.warnings().try_into().unwrap();
    assert!(
        warning
            .contains("quad.frag is no longer used; its successor is outline/original/quad.frag")
    );
}

#[test]
fn an_edited_file_of_format_1_that_was_partly_replaced_is_named_with_its_successor() {
    let folder = released_folder(&["outline/surface.frag"]);
    let later = in_a_later_release(&folder);
    let [warning] = later.warnings().try_into().unwrap();
    assert!(warning.contains("surface.frag is used, but no longer for the report's own picture"));
    assert!(warning.contains("its successor is outline/original/quad.frag"));

    let record = format!("{} outline/surface.frag\n", Fingerprint::of(LATER[2].1));
    fs::write(folder.path().join(RECORD_NAME), record).unwrap();
    assert_eq!(later.warnings(), Vec::<String>::new());
}

#[test]
fn an_edited_file_keeps_an_include_that_is_no_longer_built_in() {
    let folder = released_folder(&["outline/surface.frag"]);
    let later = in_a_later_release(&folder);
    let source = Source::new("outline/surface.frag", &mut |name| later.load(name)).unwrap();
    assert!(source.text.contains("uniform float grazing_sine;"));
}

#[test]
fn an_edited_include_that_no_shader_includes_gets_a_warning() {
    let folder = released_folder(&["common/heat.glsl"]);
    for (name, text) in source::BUILT_IN {
        if text.contains("common/heat.glsl") {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text.replace("#include \"common/heat.glsl\"", "")).unwrap();
        }
    }
    let warnings = ShaderFolder::new(folder.path().into()).warnings();
    let is_named =
        |warning: &String| warning.ends_with("heat.glsl is not used: no shader includes it");
    assert!(warnings.iter().any(is_named), "{warnings:?}");
}

#[test]
fn a_folders_own_record_tells_what_a_release_after_the_first_wrote() {
    let folder = released_folder(&[]);
    let written = "uniform float of_the_second_release;";
    fs::write(folder.path().join("outline/ink.frag"), written).unwrap();
    let later = in_a_later_release(&folder);
    assert_eq!(text_of(&later, "outline/ink.frag"), written);

    let record = format!("damaged\n{} outline/ink.frag\n", Fingerprint::of(written));
    fs::write(folder.path().join(RECORD_NAME), record).unwrap();
    assert_eq!(text_of(&later, "outline/ink.frag"), LATER[1].1);
}
