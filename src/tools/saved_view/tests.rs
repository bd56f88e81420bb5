//! Saved views come back as they were, and damaged ones name their line.

use std::fs;

use super::*;
use crate::settings::Usage;
use crate::tools::split::SplitMode;

fn set(side: &mut Configuration, flag: &str, value: &str) {
    let mut table = side.options.settings(Usage::ANY);
    let setting = table
        .iter_mut()
        .find(|setting| setting.flag == flag)
        .unwrap();
    if value == "auto" {
        setting.field().unset();
    } else {
        setting.parse(value).unwrap();
    }
}

#[test]
fn a_view_with_everything_comes_back_from_a_short_file_with_relative_paths() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().canonicalize().unwrap();
    fs::write(root.join("hatch.png"), "").unwrap();
    let mut saved = SavedView::new(Technique::Voxelize);
    saved.file = Some(root.join("models/ odd \"name\"\n#1.obj "));
    saved.a = Configuration::new(Technique::Voxelize, Preset::Original);
    for (flag, value) in [("step", "7"), ("bounds", "0,0,0,1,2,3"), ("show-box", "on")] {
        set(&mut saved.a, flag, value);
    }
    saved.a.shaders.passes = vec![root.join("edges.frag"), "sample:shaders/pass.frag".into()];
    saved.a.tweaks = vec![
        "tint=1,0".parse().unwrap(),
        format!("hatch={}", root.join("hatch.png").display())
            .parse()
            .unwrap(),
    ];
    saved.view.camera.eye = Some(glam::dvec3(0.1, 1e-9, 3.0));
    saved.view.texture = Some(root.join("auto"));
    saved.shader_folder = Some(root.join("glsl"));
    saved.reference = Some(root.join("theirs.npy"));
    saved.comparing.tolerance = Some(1.5);
    let mut b = Configuration {
        options: saved.a.options,
        ..Configuration::new(Technique::Voxelize, Preset::Default)
    };
    for (flag, value) in [("method", "exact"), ("bounds", "auto"), ("show-box", "off")] {
        set(&mut b, flag, value);
    }
    b.shaders.ignores_folder = true;
    saved.split = Some(Split {
        layout: SplitLayout {
            mode: SplitMode::Wipe,
            wipe: 0.25,
        },
        b,
    });

    let path = root.join("view.rastrum");
    saved.save(&path).unwrap();
    assert!(SavedView::load(&path).unwrap() == saved);
    let expected = r#"rastrum-view 1
technique voxelize
model "models/ odd \"name\"\n#1.obj "
original on
step 7
bounds 0,0,0,1,2,3
show-box on
pass edges.frag
pass sample:shaders/pass.frag
uniform tint=1,0
picture hatch=hatch.png
eye 0.1,0.000000001,3
texture auto
glsl glsl
reference theirs.npy
reference-tolerance 1.5
split wipe
wipe 0.25

side-b
original off
method exact
bounds auto
show-box off
built-in-shaders on
end
"#;
    assert_eq!(fs::read_to_string(&path).unwrap(), expected);

    saved.save(&root.join("a/b/view.rastrum")).unwrap();
    assert!(
        fs::read_to_string(root.join("a/b/view.rastrum"))
            .unwrap()
            .contains("\nglsl ../../glsl\n")
    );
    for end in 0..expected.len() - 1 {
        let cut = SavedView::parse(&path, expected.as_bytes()[..end].into());
        assert!(
            matches!(cut, Err(crate::Error::File { line: Some(_), .. })),
            "{end}"
        );
    }
}

#[test]
fn a_damaged_view_gets_an_error_with_its_line() {
    for (lines, expected) in [
        (
            "stepp 3",
            "3: 'stepp': render has no such setting; did you mean step?",
        ),
        ("# note\n\nstep -1", "5: 'step': it has to be"),
        ("eye 1,2", "3: 'eye': it has to be 3 numbers"),
        (
            "fov 30\northo 2",
            "4: 'ortho': --ortho takes the place of --fov",
        ),
        ("step 1\nstep 2", "4: 'step': line 3 has this already"),
        ("model", "3: 'model': a path has to follow"),
        ("model \"a", "3: a value that starts with a quote"),
        ("side-b", "3: 'side-b': this needs a line `split`"),
        ("split panes\nwipe 2", "4: 'wipe': it has to be from 0 to 1"),
        (
            "split panes\nside-b\neye 0,0,1",
            "5: 'eye': both sides share this",
        ),
        ("end\nstep 1", "4: 'step': this comes after `end`"),
    ] {
        let text = format!("rastrum-view 1\ntechnique render\n{lines}\nend\n");
        let error = SavedView::parse(Path::new("v.rastrum"), text.into())
            .err()
            .unwrap()
            .to_string();
        assert!(
            error.starts_with(&format!("v.rastrum:{expected}")),
            "{error}"
        );
    }
    for (text, expected) in [
        ("rastrum-view 2\nnew", "version 2, from a later"),
        ("v 0 0 0", "no saved view"),
        ("rastrum-view 1\nend", "no line `technique`"),
    ] {
        let error = SavedView::parse(Path::new("v.rastrum"), text.into())
            .err()
            .unwrap()
            .to_string();
        assert!(
            error.starts_with("v.rastrum:1: ") && error.contains(expected),
            "{error}"
        );
    }
}

#[test]
fn no_setting_has_the_name_of_another_kind_of_line() {
    use crate::base::choice::Choice;

    for technique in Technique::ALL {
        let mut saved = SavedView::new(technique);
        let mut table = saved.a.options.settings(Usage::ANY);
        table.extend(saved.view.table(crate::settings::SharedUses::ALL));
        for setting in table {
            assert!(
                statement::Key::from_name(setting.flag).is_none(),
                "{}",
                setting.flag
            );
        }
    }
}
