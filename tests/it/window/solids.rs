//! The remeshed solid in the window.

use super::*;

#[test]
fn the_solid_is_shown_cut_open_and_can_become_the_model() {
    let window = Window::open(
        Folder::new(),
        "rastrum voxelize sample:pawn.obj --grid 32 --show-solid --hollow 0.1 --cut 0.5",
    );
    assert_command_gives_the_view(&window);
    window.click_on("Use solid");
    window.line("wrote result/pawn-");
    let name = window
        .folder
        .list("result")
        .into_iter()
        .find(|name| name.ends_with(".obj"))
        .unwrap();
    let info = window.folder.json(&format!("rastrum info result/{name}"));
    assert!(info["closed"] == true && info["volume_is_estimate"] == false);
    window.quit();
}
