//! Writes each input over the file `$MUTATED`, and opens `$OPENED`. `run` sets both.
#![no_main]

use std::env;

libfuzzer_sys::fuzz_target!(
    init: drop(rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()),
    |bytes: &[u8]| {
        std::fs::write(env::var("MUTATED").unwrap(), bytes).unwrap();
        if let Ok(scene) = rastrum::Scene::load(env::var("OPENED").unwrap()) {
            assert!(scene.triangle_count() > 0 && scene.bounds().size().is_finite());
        }
    }
);
