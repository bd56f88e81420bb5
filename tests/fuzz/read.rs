//! Writes each input over a file in the working folder, and opens the model that uses it. `run` names the
//! reader in `$READER`, and `samples.py` has put the other files there.
#![no_main]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{Cursor, Write};
use std::{env, fs, panic, process};

/// Stops at a request that no small file can justify, even if its memory would never be touched.
struct Bounded;

#[global_allocator]
static ALLOCATOR: Bounded = Bounded;

fn check(bytes: usize) {
    if bytes > 1 << 30 {
        process::abort();
    }
}

// SAFETY: every request is passed on to the system's allocator as it is.
unsafe impl GlobalAlloc for Bounded {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        check(layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        check(layout.size());
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// An OBJ file takes the reader's quick way only if it is longer than this.
const LARGE_OBJ_BYTES: usize = 1 << 19;

fn start() {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1);
    pool.use_current_thread().build_global().unwrap();
    // libFuzzer's own hook would stop at a decoder's panic too, which the library catches.
    drop(panic::take_hook());
}

/// COLMAP's two files stand on either side of a `|`. An input without one is a `transforms.json`.
fn read_cameras(bytes: &[u8]) {
    let Some(bar) = bytes.iter().position(|&byte| byte == b'|') else {
        fs::write("transforms.json", bytes).unwrap();
        return drop(rastrum::CameraFile::load("transforms.json", None));
    };
    for extension in ["txt", "bin"] {
        let images = format!("images.{extension}");
        fs::write(format!("cameras.{extension}"), &bytes[..bar]).unwrap();
        fs::write(&images, &bytes[bar + 1..]).unwrap();
        drop(rastrum::CameraFile::load(images, None));
    }
}

/// A 3MF file of a model part. Changes to a whole archive would seldom get past its checksums.
fn archive_of(model: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let texture = fs::read("red-blue.png").unwrap();
    for (name, bytes) in [("3D/3dmodel.model", model), ("3D/Textures/a.png", &texture)] {
        zip.start_file(name, stored).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(init: start(), |bytes: &[u8]| {
    let reader = env::var("READER").unwrap();
    if reader == "cameras" {
        return read_cameras(bytes);
    }
    let mut bytes = bytes.to_vec();
    let (written, opened) = match reader.as_str() {
        "mtl" => ("a.mtl", "pawn.obj"),
        "picture" => ("a.tga", "pawn.obj"),
        "draco" | "meshopt" => ("a.bin", "a.gltf"),
        _ => ("input", "input"),
    };
    if reader == "large_obj" {
        bytes.splice(..0, [&[b'#'; LARGE_OBJ_BYTES][..], b"\n"].concat());
    }
    if reader == "model" {
        bytes = archive_of(&bytes);
    }
    if reader == "draco" {
        let document = fs::read_to_string("template.gltf").unwrap();
        fs::write(opened, document.replace("\"LENGTH\"", &bytes.len().to_string())).unwrap();
    }
    if reader == "meshopt" {
        // The first line says how the rest is packed.
        let length = bytes.iter().position(|&byte| byte == b'\n').unwrap_or(0);
        let packing = String::from_utf8_lossy(&bytes[..length]).into_owned();
        bytes.drain(..bytes.len().min(length + 1));
        let document = fs::read_to_string("template.gltf").unwrap();
        let packing = format!("{{\"buffer\": 0, \"byteLength\": {}, {packing}}}", bytes.len());
        fs::write(opened, document.replace("\"PACKING\"", &packing)).unwrap();
    }
    fs::write(written, bytes).unwrap();
    if let Ok(scene) = rastrum::Scene::load(opened) {
        assert!(scene.triangle_count() > 0 && scene.bounds().size().is_finite());
    }
});
