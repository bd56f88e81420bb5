use crate::screen::Screen;
use crate::support::{CUBE, Folder};

#[test]
fn check_passes_on_an_egl_device_and_behind_a_hidden_window() {
    let folder = Folder::new();
    let screen = Screen::start(64, 64);
    for (choice, context) in [("egl", "EGL device"), ("window", "hidden window")] {
        let lines = folder.json_lines(&format!(
            "DISPLAY={} RASTRUM_CONTEXT={choice} rastrum check",
            screen.display
        ));
        assert!(
            lines[0]["context"] == context
                && lines.len() > 8
                && lines[1..].iter().all(|line| line["passed"] == true)
        );
        assert!(
            !lines
                .iter()
                .any(|line| line["found"].to_string().contains("read back"))
        );
        let last = lines[lines.len() - 1]["check"].as_str().unwrap();
        assert_eq!(last.starts_with("on the display, window"), choice == "egl");
    }
}

#[test]
fn check_says_why_it_cannot_try_the_windows_driver() {
    let screen = Screen::start(64, 64);
    let folder = Folder::new()
        .with("lib/libXcursor.so.1", "")
        .with("lib/libXcursor.so", "");
    let line = format!(
        "DISPLAY={} LD_LIBRARY_PATH=lib rastrum check",
        screen.display
    );
    let [_, warnings] = folder.ends(0, &line);
    assert!(warnings.contains("could not be checked") && warnings.contains("libXcursor"));
}

#[test]
fn check_fails_when_a_technique_gives_a_wrong_answer() {
    let folder = Folder::new();
    folder.run("rastrum shaders glsl");
    folder.write(
        "glsl/voxel/exact.frag",
        folder
            .text("glsl/voxel/exact.frag")
            .replace("plane_meets(normal, p) && ", ""),
    );
    let [report, _] = folder.ends(1, "rastrum check --glsl glsl");
    assert!(
        report
            .lines()
            .any(|line| line.starts_with("FAIL") && line.contains("are not the CPU's")),
        "{report}"
    );
}

#[test]
fn a_wrong_picture_is_saved_beside_the_right_one() {
    let folder = Folder::new();
    folder.run("rastrum shaders glsl && sed -i 's/gl_FrontFacing/!gl_FrontFacing/' glsl/outline/surface.frag");
    let [report, _] = folder.ends(1, "rastrum check --glsl glsl");
    let names = [
        "outline-toon-shading-expected-001.png",
        "outline-toon-shading-found-001.png",
    ];
    assert_eq!(folder.list("result"), names);
    assert!(names.iter().all(|name| report.contains(name)));
}

#[test]
fn a_report_has_the_driver_the_results_the_wrong_pictures_and_a_benchmark() {
    let folder = Folder::new();
    folder.run("rastrum shaders glsl && sed -i 's/gl_FrontFacing/!gl_FrontFacing/' glsl/outline/surface.frag");
    folder.ends(1, "rastrum check --glsl glsl --report bug");
    let results: serde_json::Value = serde_json::from_str(&folder.text("bug/check.json")).unwrap();
    let checks = results["checks"].as_array().unwrap();
    let failed: Vec<_> = checks
        .iter()
        .filter(|check| check["passed"] == false)
        .collect();
    assert!(
        checks.len() > 25 && failed.len() == 1 && failed[0]["check"] == "outline: toon shading"
    );
    assert!(results["driver"]["renderer"].is_string() && results["error"].is_null());
    assert_eq!(folder.list("bug").len(), 4);
    assert!(folder.text("bug/bench.md").matches("| 5k").count() >= 4);

    folder.ends(1, "MESA_GL_VERSION_OVERRIDE=3.3 rastrum check --report old");
    assert!(
        folder
            .text("old/check.json")
            .contains("this needs OpenGL 4.5")
    );
}

#[test]
fn every_check_fails_on_a_driver_that_draws_nothing() {
    for sharing in ["on", "off"] {
        let [report, _] = Folder::new().ends(
            1,
            &format!("GALLIUM_NOOP=1 RASTRUM_SHARING={sharing} rastrum check"),
        );
        let failures = report.lines().filter(|line| line.starts_with("FAIL"));
        assert!(
            failures.count() > 25 && !report.contains("\nok "),
            "{report}"
        );
    }
}

#[test]
fn an_old_or_missing_driver_is_named_and_the_cpu_goes_on() {
    let folder = Folder::new()
        .with("cube.obj", CUBE)
        .with("lib/libEGL.so.1", "")
        .with("lib/libEGL.so", "");
    for setting in ["MESA_GL_VERSION_OVERRIDE=3.3", "LD_LIBRARY_PATH=lib"] {
        for command in [
            "check",
            "outline --json",
            "voxelize --device gpu --json",
            "render --algorithm gl --json",
        ] {
            folder.assert_fails(
                1,
                &format!("{setting} rastrum {command}"),
                "this needs OpenGL 4.5",
            );
        }
        for command in [
            "info cube.obj",
            "render cube.obj -o a.png",
            "compare a.png a.png",
            "outline cube.obj -o a.svg",
        ] {
            folder.run(&format!("{setting} rastrum {command}"));
        }
        assert_eq!(
            folder.json(&format!("{setting} rastrum voxelize cube.obj -o a.vox"))["device"],
            "cpu"
        );
    }
}

/// Mesa then gives this name, so it does not pass for software.
pub const AS_A_CARD: &str = "force_gl_renderer='A card'";

#[test]
fn the_automatic_device_is_the_cpu_unless_its_shaders_are_edited() {
    let folder = Folder::new();
    folder.run("rastrum shaders glsl");
    let device_with = |flags| {
        folder.json(&format!("{AS_A_CARD} rastrum voxelize --grid 8 {flags}"))["device"].clone()
    };
    assert!(device_with("-o a.png") == "cpu" && device_with("--glsl glsl") == "cpu");
    folder.run("echo 'const int MINE = 1;' >> glsl/voxel/lattice.glsl");
    assert_eq!(device_with("--glsl glsl"), "gpu");
}

#[test]
fn a_refused_context_comes_with_the_drivers_own_reason() {
    let line = "MESA_GL_VERSION_OVERRIDE=3.3 RASTRUM_CONTEXT=egl rastrum check";
    Folder::new().assert_fails(1, line, "too old: [3009]");
}

#[test]
fn a_missing_windowing_library_is_named() {
    let screen = Screen::start(64, 64);
    for library in ["libxkbcommon-x11.so", "libXcursor.so"] {
        let folder = ["", ".0", ".1"]
            .iter()
            .fold(Folder::new(), |folder, version| {
                folder.with(&format!("lib/{library}{version}"), "")
            });
        folder.assert_fails(
            1,
            &format!(
                "DISPLAY={} LD_LIBRARY_PATH=lib rastrum render",
                screen.display
            ),
            library,
        );
    }
}
