//! The light in the window.

use super::*;

#[test]
fn a_dragged_light_stays_in_other_tabs_and_the_view_is_refined_afterwards() {
    let window = Window::open(with_cube(), "rastrum render cube.obj --eye 0.5,0.5,4");
    let camera = window.sync();
    // P is no key with Ctrl, so the drag cannot wait for the window as `Window::drag` does.
    window.xdotool("mousemove 800 380 keydown ctrl mousedown 1 sleep 0.3 mousemove 900 375 sleep 0.3 mousemove 1000 370 sleep 0.5");
    window.xdotool("mouseup 1 sleep 0.3 keyup ctrl");
    let direction_in = |command: String| -> Option<Vec<f64>> {
        let text = command
            .split("--light-direction ")
            .nth(1)?
            .split(' ')
            .next()?;
        Some(
            text.split(',')
                .map(|number| number.parse().unwrap())
                .collect(),
        )
    };
    let direction = wait_for("the light", || direction_in(window.command()));
    assert!(
        direction[0] > 0.4 && direction[1].abs() < 0.1 && direction[2] > 0.0,
        "{direction:?}"
    );
    assert_eq!(window.sync(), camera);
    assert_command_gives_the_view(&window);
    window.keys("1");
    assert_eq!(direction_in(window.command()), Some(direction));
    window.quit();
}
