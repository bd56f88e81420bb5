//! The real window, driven by xdotool.

mod comfort;
mod comparing;
mod cuts;
mod frames;
mod light;
mod own_shaders;
mod references;
mod shaders;
mod solids;
mod steps;
mod subdivision;
mod views;

use rastrum::Picture;
use rastrum::glam::{UVec2, uvec2};

use crate::screen::{Screen, Window, wait_for};
use crate::support::{CUBE, Folder};

/// A point of the view that the cube covers, and that no card does.
const ON_THE_MODEL: UVec2 = uvec2(800, 420);

fn with_cube() -> Folder {
    Folder::new().with("cube.obj", CUBE)
}

/// The screen shows exactly the picture that the copied command makes, wherever no card lies on it.
#[track_caller]
fn assert_command_gives_the_view(window: &Window) -> Picture {
    assert_command_gives_the_view_with(window, "")
}

/// `variables` choose the command's driver.
#[track_caller]
fn assert_command_gives_the_view_with(window: &Window, variables: &str) -> Picture {
    let command = window.command();
    window.folder.run(&format!("{variables} {command}"));
    let expected = window.folder.picture("view.png");
    assert!(window.screenshot() == expected, "{command}");
    let size = expected.size();
    let rows = 190..expected.size().y as usize - 110;
    let band = |picture: &Picture| {
        picture.pixels()[rows.start * size.x as usize..rows.end * size.x as usize].to_vec()
    };
    wait_for(&command, || {
        (band(&window.screen.grab(Window::VIEW, size)) == band(&expected)).then_some(())
    });
    expected
}

#[test]
fn it_starts_in_a_close_well_lit_three_quarter_view() {
    let window = Window::open(Folder::new(), "rastrum");
    assert_eq!(window.xdotool("getwindowname $WINDOW"), "Rastrum - sample");
    window.keys("4");
    let command = window.command();
    assert!(
        command.contains("--shading pbr --shadows on --occlusion on --ground on")
            && command.contains("--view iso --samples 4"),
        "{command}"
    );
    let picture = assert_command_gives_the_view(&window);
    let rows = picture.pixels().chunks(picture.size().x as usize);
    let covered = rows
        .filter(|row| row.iter().any(|pixel| *pixel != row[0]))
        .count();
    assert!(covered as f64 > 0.86 * f64::from(picture.size().y));
    window.quit();
}

#[test]
fn the_originals_controls_move_the_camera() {
    let window = Window::open(
        with_cube(),
        "rastrum render cube.obj --eye 0,0,5 --target 0,0,0",
    );
    assert_eq!(
        window.xdotool("getwindowname $WINDOW"),
        "Rastrum - cube.obj"
    );
    let camera = || {
        let words: Vec<String> = window.sync().split(' ').map(Into::into).collect();
        [1, 3].map(|index| {
            words[index]
                .split(',')
                .map(|number| number.parse().unwrap())
                .collect::<Vec<f64>>()
        })
    };
    window.keys("w d");
    let walked = wait_for("a step", || {
        Some(camera()).filter(|[eye, _]| eye[0] > 0.0 && eye[2] < 5.0)
    });
    window.drag(1, [700, 300], [800, 300]);
    let orbited = camera();
    assert!(orbited[0] != walked[0] && orbited[1] == walked[1]);
    window.keys("c");
    window.drag(1, [700, 300], [800, 300]);
    let looked = camera();
    assert!(looked[0] == orbited[0] && looked[1] != orbited[1]);
    window.xdotool("click 4");
    wait_for("the lens to zoom", || {
        (!window.sync().contains("--fov 45 ")).then_some(())
    });
    window.keys("f 7");
    let [eye, target] = camera();
    assert!(
        eye[..2]
            .iter()
            .chain(&target)
            .all(|number| (number - 0.5).abs() < 1e-9)
    );
    window.keys("space");
    wait_for("the turntable", || (camera()[0] != eye).then_some(()));
    window.quit();

    let window = Window::open(with_cube(), "rastrum outline cube.obj --original");
    let turning = window.sync();
    wait_for("the original's turntable", || {
        (window.sync() != turning).then_some(())
    });
    window.keys("space plus");
    assert!(
        window.sync() == window.sync() && window.command().contains("--original --width 0.011")
    );
    let eye = || window.sync().split(' ').nth(1).map(String::from);
    let (eye_before, view_before) = (eye(), window.sync());
    window.drag(1, [700, 300], [800, 300]);
    assert!(eye() == eye_before && window.sync() != view_before);
    window.quit();
}

#[test]
fn results_exports_and_screenshots_never_overwrite_each_other() {
    let window = Window::open(with_cube(), "rastrum render cube.obj --fov 45");
    for _ in 0..2 {
        window.keys("r");
        assert!(
            window
                .line("wrote result/scanline")
                .contains("ms, +0% against the scanline; culled 0%: 0 outside")
        );
        window.screenshot();
    }
    assert_eq!(
        (
            window.folder.list("result").len(),
            &window.folder.list("")[2..]
        ),
        (
            10,
            &["screenshot-001.png".to_owned(), "screenshot-002.png".into()][..]
        )
    );
    window.click(ON_THE_MODEL.x, ON_THE_MODEL.y);
    assert!(
        window
            .line("pixel")
            .contains("triangle 10, mesh 0 (cube.obj), depth 1.89")
    );
    window.keys("b");
    assert!(window.line("octree").contains(", gl "));

    window.keys("1");
    window.click_on("svg");
    assert_eq!(
        window.line("wrote result/cube"),
        "wrote result/cube-001.svg"
    );
    window.quit();
}

#[test]
fn each_inspector_paints_its_own_picture() {
    let window = Window::open(
        Folder::new(),
        "rastrum render sample:piercing.txt --algorithm interval --samples 1",
    );
    let mut pictures = vec![window.screenshot()];
    window.keys("i");
    window.drag(1, [600, 365], [600, 504]);
    assert!(window.command().contains("--inspect row --row 470"));
    pictures.push(window.screenshot());
    assert!(
        pictures[1].pixels().contains(&[255, 70, 200, 255]),
        "the row has bisections"
    );
    window.keys("i");
    assert!(
        !window.command().contains("--inspect"),
        "the tuned interval has only a row"
    );
    window.quit();

    let window = Window::open(
        Folder::new(),
        "rastrum render sample:piercing.txt --samples 1",
    );
    for keys in ["i", "plus", "i", "i g 8"] {
        window.keys(keys);
        pictures.push(assert_command_gives_the_view(&window));
    }
    assert!((1..pictures.len()).all(|index| !pictures[..index].contains(&pictures[index])));
    for tab in ["1", "2"] {
        window.keys(tab);
        assert!(window.command().contains("--frozen-eye"));
        assert_command_gives_the_view(&window);
    }
    window.keys("t");
    window.wait_for_pixel("the plot", uvec2(1100, 170), UVec2::ONE, |pixel| {
        pixel == [10, 10, 10, 255]
    });
    window.quit();
}

#[test]
fn saved_scenes_and_meshes_reload_and_a_broken_one_keeps_the_model() {
    let scene = |color: &str| format!("mesh cube.obj\ncolor {color}\n");
    let window = Window::open(
        with_cube().with("scene.txt", scene("1 0 0")),
        "rastrum render scene.txt --fov 45 --shading flat",
    );
    let shows = |channel: usize| {
        window.wait_for_pixel("the scene's colour", ON_THE_MODEL, UVec2::ONE, |pixel| {
            pixel[channel] > 200
        });
    };
    shows(0);
    window.folder.write("scene.txt", scene("0 1 0"));
    shows(1);
    window.folder.write("cube.obj", "f 1 2 3\n");
    window.wait_for_pixel(
        "the error",
        uvec2(320, 660),
        uvec2(300, 30),
        |[red, green, ..]| red > 200 && green < 150,
    );
    shows(1);
    window.folder.write(
        "cube.obj",
        CUBE.replace("f 5 6 8 7\n", "").replace("f 1 3 4 2\n", ""),
    );
    window.wait_for_pixel("the hole", ON_THE_MODEL, UVec2::ONE, |pixel| {
        pixel == [26, 26, 26, 255]
    });
    window.quit();
}

#[test]
fn keys_typed_into_a_field_stay_there() {
    let window = Window::open(with_cube(), "rastrum voxelize cube.obj --grid 8");
    let camera = window.sync();
    window.click_on("The grid's place");
    let field = window.place_of("Bounds");
    window.click_on("Bounds");
    let has_focus = |window: &Window| {
        let frame = window.screen.grab(field.corner - 6, uvec2(10, 26));
        frame
            .pixels()
            .iter()
            .any(|&[red, _, blue, _]| blue > 200 && red < 200)
    };
    wait_for("the field's focus", || has_focus(&window).then_some(()));
    window.xdotool("type --delay 40 0,0,0,1,1,2");
    window.keys("Return");
    wait_for("the field to let go of the keyboard", || {
        (!has_focus(&window)).then_some(())
    });
    window.wait_until_it_takes_keys();
    let command = window.command();
    assert!(
        command.contains("voxelize cube.obj --grid 8 --bounds 0,0,0,1,1,2 "),
        "{command}"
    );
    assert_eq!(window.sync(), camera);
    window.quit();
}

#[test]
fn it_takes_input_while_a_file_loads_and_while_a_technique_works() {
    let folder = Folder::new();
    folder.run("mkfifo slow.obj");
    let window = Window::start(folder, "rastrum outline slow.obj");
    window.keys("Up");
    window.line("speed");
    window.folder.write("slow.obj", CUBE);
    window.wait_for_pixel("the cube", Window::VIEW + 20, UVec2::ONE, |pixel| {
        pixel == [255; 4]
    });
    window.quit();

    let strip: String = (0..400_000)
        .map(|index| format!("v {index} {} 0\nf 1 -1 -1\n", index % 2))
        .collect();
    let window = Window::open(
        Folder::new().with("long.obj", strip),
        "rastrum outline long.obj --adjacency pairwise",
    );
    window.keys("4");
    window.wait_for_pixel("the other tab", Window::VIEW + 20, UVec2::ONE, |pixel| {
        pixel == [92, 97, 106, 255]
    });
    window.quit();
}

#[test]
fn the_picture_follows_the_windows_size_and_scale() {
    let window = Window::open(with_cube(), "rastrum render cube.obj");
    let size = || window.screenshot().size();
    let full = size();
    window.xdotool("windowunmap --sync $WINDOW windowsize $WINDOW 1230 500 windowmap --sync $WINDOW windowfocus --sync $WINDOW");
    wait_for("the smaller picture", || {
        (size() == full - uvec2(50, 220)).then_some(())
    });
    window.quit();

    let window = Window::open(
        with_cube(),
        "WINIT_X11_SCALE_FACTOR=2 rastrum render cube.obj --size 640x400",
    );
    assert_eq!(window.screenshot().size().x, 1280 - 2 * Window::VIEW.x);
    window.quit();
}

#[test]
fn with_an_old_driver_the_window_still_renders_on_the_cpu() {
    let window = Window::open(with_cube(), "MESA_GL_VERSION_OVERRIDE=3.3 rastrum cube.obj");
    window.wait_for_pixel(
        "the message",
        uvec2(330, 80),
        uvec2(300, 30),
        |[red, green, ..]| red > 200 && green < 150,
    );
    window.keys("4");
    window.wait_for_pixel("the cube", ON_THE_MODEL, UVec2::ONE, |[red, ..]| red > 60);
    window.quit();
}

#[test]
fn a_file_that_cannot_be_read_ends_the_program() {
    let screen = Screen::start(1280, 720);
    Folder::new().assert_fails(
        1,
        &format!("DISPLAY={} rastrum absent.obj", screen.display),
        "absent.obj: cannot read it",
    );
}
