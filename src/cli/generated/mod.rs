//! Generators for the files that are derived from the declarations of settings. The tests here fail while a file is out
//! of date, and `tests/regenerate` rewrites it.

mod flag_page;
mod python;

use std::path::Path;

use crate::base::files::output;

fn assert_is_current(name: &str, text: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
    if std::env::var_os("RASTRUM_REGENERATE").is_some() {
        output::write(&path, |out| out.write_all(text.as_bytes())).unwrap();
    }
    let on_disk = std::fs::read_to_string(path).unwrap();
    assert!(
        on_disk.lines().eq(text.lines()),
        "{name} is out of date; run tests/regenerate"
    );
}

#[test]
fn the_page_of_flags_is_current() {
    assert_is_current("docs/flags.md", &flag_page::page());
}

#[test]
fn the_types_of_pythons_keywords_are_current() {
    assert_is_current("python/rastrum/_keywords.py", &python::typed_dictionaries());
}
