//! Embeds `glsl/` and `media/`, and asks Windows laptops for their discrete GPU.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

fn main() -> io::Result<()> {
    embed("glsl", "include_str")?;
    embed("media", "include_bytes")?;

    // Without optimisation each inlined call keeps its own stack slots, and the shading of lanes would overflow a
    // thread's stack. So it is not inlined then.
    println!("cargo::rustc-check-cfg=cfg(unoptimized)");
    if env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=unoptimized");
    }

    let is_windows = env::var_os("CARGO_CFG_WINDOWS").is_some();
    if is_windows && env::var_os("CARGO_FEATURE_APP").is_some() {
        ask_for_the_discrete_gpu()?;
    }
    Ok(())
}

/// The drivers look for two symbols, which src/main.rs defines, among the .exe's exports.
fn ask_for_the_discrete_gpu() -> io::Result<()> {
    let symbols = [
        "NvOptimusEnablement",
        "AmdPowerXpressRequestHighPerformance",
    ];
    if env::var("CARGO_CFG_TARGET_ENV").is_ok_and(|name| name == "msvc") {
        for symbol in symbols {
            println!("cargo::rustc-link-arg-bins=/EXPORT:{symbol},DATA");
        }
        return Ok(());
    }
    // MinGW's linker takes exports from a file.
    let mut exports = String::from("EXPORTS\n");
    for symbol in symbols {
        exports += &format!("{symbol} DATA\n");
    }
    let path = cargo_folder("OUT_DIR").join("exports.def");
    println!("cargo::rustc-link-arg-bins={}", path.display());
    fs::write(path, exports)
}

/// Writes `FOLDER.rs`: a slice of (path within the folder, contents).
fn embed(folder: &str, include: &str) -> io::Result<()> {
    println!("cargo::rerun-if-changed={folder}");
    let root = cargo_folder("CARGO_MANIFEST_DIR").join(folder);
    let mut table = String::from("&[\n");
    for name in files_under(&root, "")? {
        let path = root.join(&name);
        table += &format!("({name:?}, {include}!({path:?})),\n");
    }
    let out = cargo_folder("OUT_DIR").join(format!("{folder}.rs"));
    fs::write(out, table + "]")
}

fn cargo_folder(variable: &str) -> PathBuf {
    env::var_os(variable).expect("cargo sets it").into()
}

fn files_under(folder: &Path, prefix: &str) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(['.', '#']) || name.ends_with('~') {
            continue; // An editor's swap file or backup.
        }
        if entry.path().is_dir() {
            names.extend(files_under(&entry.path(), &format!("{prefix}{name}/"))?);
        } else {
            names.push(format!("{prefix}{name}"));
        }
    }
    names.sort();
    Ok(names)
}
