//! Subdivision surfaces in the window.

use super::*;

#[test]
fn plus_adds_a_round_and_the_result_can_become_the_model() {
    let window = Window::open(
        Folder::new(),
        "rastrum tessellate sample:cage.obj --surface catmull-clark --rounds 1 --show-cage",
    );
    window.keys("plus");
    assert!(window.command().contains("--rounds 2"));
    assert_command_gives_the_view(&window);

    window.click_on("Use as model");
    window.line("wrote result/cage-001.obj");
    window.keys("1");
    wait_for("the new model", || {
        window
            .command()
            .starts_with("rastrum outline result/cage-001.obj")
            .then_some(())
    });
    assert_eq!(
        window.folder.json("rastrum info result/cage-001.obj")["triangles"],
        3328
    );
    window.quit();
}
