//! Sections and sheets in the window.

use super::*;

#[test]
fn a_section_and_a_sheet_are_shown_as_their_commands_draw_them_and_can_be_written() {
    for flags in [
        "--section z --section-shift 0.1",
        "--section x --sheet a4 --mm-per-unit 25",
    ] {
        let window = Window::open(
            Folder::new(),
            &format!("rastrum outline sample:nozzle.obj {flags}"),
        );
        assert_command_gives_the_view(&window);
        window.click_on("pdf");
        window.line("wrote result/nozzle-");
        assert!(window.folder.run("pdfinfo result/*.pdf").contains("Pages"));
        window.quit();
    }
}
