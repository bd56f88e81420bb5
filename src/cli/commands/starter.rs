//! `rastrum shaders --starter`: writes a short program or pass to begin from.

use std::path::Path;

use crate::base::choice::{Choice, choice};
use crate::base::files::{input, output};
use crate::cli::failure::CommandResult;
use crate::cli::terminal;
use crate::gpu::shader::{STARTER_FOLDER, shader_files_in, stem_of};

choice! {
    /// Each is the name of its files in `media/shaders/`.
    pub enum Starter {
        Lit = "lit",
        Geometry = "geometry",
        Tessellation = "tessellation",
        Pass = "pass",
        Shadertoy = "shadertoy",
    }
}

pub fn write(starter: Starter, folder: &Path) -> CommandResult {
    for file in shader_files_in(Path::new(STARTER_FOLDER)) {
        if stem_of(&file) != starter.name() {
            continue;
        }
        let path = folder.join(input::file_name(&file));
        if path.symlink_metadata().is_ok() {
            terminal::print(format_args!(
                "kept {}, which is there already",
                path.display()
            ));
            continue;
        }
        let text = input::read(&file)?;
        output::write(&path, |out| out.write_all(&text))?;
        terminal::print(format_args!("wrote {}", path.display()));
    }
    let stem = folder.join(starter.name());
    match starter {
        Starter::Pass | Starter::Shadertoy => terminal::print(format_args!(
            "run it with: rastrum --pass {}.frag",
            stem.display()
        )),
        _ => terminal::print(format_args!(
            "draw with it: rastrum render --program {}",
            stem.display()
        )),
    }
    Ok(())
}
