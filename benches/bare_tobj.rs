//! Prints the milliseconds that tobj alone takes to load a file: a yardstick for `yardsticks.py`.
//! `cargo bench --bench bare_tobj -- FILE.obj`

use std::time::Instant;

fn main() -> Result<(), tobj::LoadError> {
    for path in std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
    {
        let start = Instant::now();
        let loaded = tobj::load_obj(path, &tobj::GPU_LOAD_OPTIONS)?;
        println!("{:.1}", start.elapsed().as_secs_f64() * 1e3);
        drop(loaded);
    }
    Ok(())
}
