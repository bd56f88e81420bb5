//! The manual and `--help` have to stay true.

use std::fs;
use std::path::Path;

use crate::support::{Folder, ROOT};

fn pages() -> Vec<(String, String)> {
    let docs = fs::read_dir(format!("{ROOT}/docs"))
        .unwrap()
        .map(|entry| format!("docs/{}", entry.unwrap().file_name().display()));
    let names = docs
        .filter(|name| name.ends_with(".md"))
        .chain(["README.md".into()]);
    names
        .map(|name| (fs::read_to_string(format!("{ROOT}/{name}")).unwrap(), name))
        .collect()
}

/// Runs each command of a text, and returns how many there were. One that opens the window has to get as far as
/// finding that there is no display.
fn run_commands(text: &str) -> usize {
    let folder = Folder::new();
    let mut count = 0;
    for line in text.lines().map(str::trim) {
        let is_command = line.starts_with("rastrum ") && !line.starts_with("rastrum = ");
        // The benchmark on its own meshes takes minutes.
        if !is_command || line.starts_with("rastrum bench -") {
            continue;
        }
        let ending = folder.shell(line).output().unwrap();
        let errors = String::from_utf8_lossy(&ending.stderr);
        let lacks_a_display = errors.starts_with("error: no window can be opened");
        assert!(
            ending.status.success() || lacks_a_display,
            "{line}\n{errors}"
        );
        count += 1;
    }
    count
}

#[test]
#[should_panic(expected = "--no-such-flag")]
fn a_wrong_command_is_caught_however_it_is_spaced_and_whatever_it_writes() {
    run_commands("  rastrum outline  --no-such-flag");
}

#[test]
fn the_manuals_commands_run() {
    assert!(
        pages()
            .iter()
            .map(|(text, _)| run_commands(text))
            .sum::<usize>()
            > 45
    );
}

#[test]
fn the_examples_in_help_run() {
    for command in ["", "outline", "tessellate", "voxelize", "render", "info"] {
        assert!(
            run_commands(
                Folder::new()
                    .run(&format!("rastrum {command} --help"))
                    .split("Example")
                    .nth(1)
                    .unwrap()
            ) > 0
        );
    }
}

/// What a link to each of a page's headings ends with.
fn anchors_in(page: &str) -> Vec<String> {
    let mut anchors = Vec::new();
    for heading in page.lines().filter(|line| line.starts_with('#')) {
        let mut words = heading.trim_start_matches(['#', ' ']).to_lowercase();
        words.retain(|letter| letter.is_alphanumeric() || " -".contains(letter));
        anchors.push(words.replace(' ', "-"));
    }
    anchors
}

#[test]
fn every_link_leads_somewhere() {
    for (text, name) in pages() {
        let targets = text
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split(')').next());
        for target in targets.filter(|target| !target.starts_with("https://")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let mut path = Path::new(ROOT).join(&name);
            if !file.is_empty() {
                path.set_file_name(file);
            }
            assert!(path.exists(), "{name}: {target}");
            if !anchor.is_empty() {
                let anchors = anchors_in(&fs::read_to_string(path).unwrap());
                assert!(anchors.contains(&anchor.into()), "{name}: {target}");
            }
        }
    }
}

#[test]
fn the_tutorials_shader_edit_gives_a_new_control() {
    let tutorial = fs::read_to_string(format!("{ROOT}/docs/tutorial.md")).unwrap();
    let blocks = tutorial.split("```glsl\n").skip(1);
    let lines: Vec<&str> = blocks.filter_map(|block| block.lines().next()).collect();
    let [uniform, light] = lines.try_into().unwrap();

    let folder = Folder::new();
    folder.run("rastrum shaders my-glsl");
    let mut edited = Vec::new();
    let shader = folder.text("my-glsl/outline/surface.frag");
    for line in shader.lines() {
        let is_replaced = line.trim().starts_with("float light");
        edited.push(if is_replaced { light } else { line });
        if line == "out vec4 color;" {
            edited.push(uniform);
        }
    }
    folder.write("my-glsl/outline/surface.frag", edited.join("\n"));
    let command = "rastrum outline --shading toon --glsl my-glsl --size 160x120";
    folder.run(&format!(
        "{command} -o a.png && {command} --uniform bands=2 -o b.png"
    ));
    assert!(folder.read("a.png") != folder.read("b.png"));
}
