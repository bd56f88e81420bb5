//! The folder that `rastrum check --report` fills for a bug report.

use std::path::PathBuf;

use glam::UVec2;
use serde_json::{Map, Value, json};

use crate::base::files::output;
use crate::cli::commands::table::{self, TableFormat};
use crate::cli::terminal;
use crate::mesh::shapes;
use crate::tools::Technique;
use crate::tools::bench::{Bench, NamedModel};
use crate::tools::run::lazy_gpu::LazyGpu;
use crate::{Gpu, Result};

const RESULTS_FILE: &str = "check.json";
const BENCHMARK_FILE: &str = "bench.md";

#[derive(Default)]
pub struct BugReport {
    pub folder: PathBuf,
    pub driver: Map<String, Value>,
    pub checks: Vec<Map<String, Value>>,
    pub warnings: Vec<String>,
    /// Why no check could be run.
    pub error: Option<String>,
    /// The benchmark's tables, in Markdown.
    benchmark: Vec<String>,
}

impl BugReport {
    /// Fails at once if the folder cannot be written.
    pub fn new(folder: PathBuf) -> Result<Self> {
        output::check_writable(&folder.join(RESULTS_FILE))?;
        Ok(Self {
            folder,
            ..Self::default()
        })
    }

    /// Times each technique on one small model. A technique that fails has its error in the place of its tables.
    pub fn run_benchmark(&mut self, gpu: &Gpu) {
        let models = [NamedModel::new("5k", shapes::knot(5_000).into())];
        for technique in Technique::ALL {
            let measured = terminal::with_progress(|progress| {
                (technique.description().bench)(&Bench {
                    models: &models,
                    gpu: &LazyGpu::of(gpu),
                    progress,
                    size: UVec2::new(640, 480),
                    frames: 3,
                })
            });
            match measured {
                Ok(tables) => self.benchmark.extend(
                    tables
                        .iter()
                        .map(|table| table::to_text(table, TableFormat::Markdown)),
                ),
                Err(error) => self
                    .benchmark
                    .push(format!("{}: {error}\n", technique.name())),
            }
        }
    }

    /// Writes the files, and returns their folder.
    pub fn save(self) -> Result<PathBuf> {
        let results = json!({
            "error": self.error,
            "driver": self.driver,
            "threads": rayon::current_num_threads(),
            "warnings": self.warnings,
            "checks": self.checks,
        });
        let mut files = output::Group::default();
        files.add(&self.folder.join(RESULTS_FILE), |out| {
            writeln!(out, "{results:#}")
        })?;
        files.add(&self.folder.join(BENCHMARK_FILE), |out| {
            writeln!(out, "{}", self.benchmark.join("\n"))
        })?;
        files.publish()?;
        Ok(self.folder)
    }
}
