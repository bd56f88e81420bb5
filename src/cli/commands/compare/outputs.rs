//! The files that `rastrum compare` writes: sheets of pictures, tables of figures, and coloured meshes.

use std::path::{Path, PathBuf};

use glam::UVec2;
use serde_json::{Map, Value};

use super::csv;
use crate::base::files::{input, output};
use crate::cli::failure::{CommandResult, Failure};
use crate::cli::outputs::Inputs;
use crate::cli::terminal;
use crate::compare::{Comparison, Pair};
use crate::tools::run::figure::{Figure, ListFigures, json_object};
use crate::tools::sheet;
use crate::{Color, Error, Picture, Result};

const EXTENSIONS: [&str; 6] = ["png", "jpg", "jpeg", "csv", "ply", "obj"];
/// The size at which grids and meshes are drawn. A class's pictures are shrunk to about this width too.
const PANEL: UVec2 = UVec2::new(640, 480);

pub struct Outputs {
    sheets: Vec<PathBuf>,
    tables: Vec<PathBuf>,
    meshes: Vec<PathBuf>,
    reference: PathBuf,
    is_class: bool,
    /// The sheet's labelled pictures, starting with the reference's.
    panels: Vec<(String, Picture)>,
    footer: Vec<String>,
    rows: Vec<Map<String, Value>>,
}

impl Outputs {
    /// Sorts the paths by their extensions, and checks that each can be written.
    pub fn new(paths: Vec<PathBuf>, reference: &Path, others: &[PathBuf]) -> CommandResult<Self> {
        let reference = reference.to_path_buf();
        let mut inputs = Inputs::default();
        inputs.add(others.iter().chain([&reference]));
        let mut outputs = Self {
            sheets: Vec::new(),
            tables: Vec::new(),
            meshes: Vec::new(),
            reference,
            is_class: others.len() > 1,
            panels: Vec::new(),
            footer: Vec::new(),
            rows: Vec::new(),
        };
        for path in paths {
            let list = match input::extension(&path).as_str() {
                "png" | "jpg" | "jpeg" => &mut outputs.sheets,
                "csv" => &mut outputs.tables,
                "ply" | "obj" if others.len() == 1 => &mut outputs.meshes,
                "ply" | "obj" => {
                    return Err(Failure::usage(Error::file(
                        &path,
                        "a mesh can show only one comparison",
                    )));
                }
                _ => return Err(Failure::usage(output::wrong_extension(&path, &EXTENSIONS))),
            };
            inputs.check_writable(&path)?;
            list.push(path);
        }
        Ok(outputs)
    }

    pub fn add(&mut self, path: &Path, pair: &Pair, comparison: &Comparison) -> Result<()> {
        self.add_row(path, comparison.list());
        for target in &self.meshes {
            let cause = format!(
                "only meshes give a mesh, and this is {}",
                comparison.kind.in_words()
            );
            let mesh = pair
                .colored_mesh()
                .ok_or_else(|| Error::file(target, cause))?;
            for warning in mesh.save_with_warnings(target)? {
                terminal::warning(warning);
            }
        }
        if self.sheets.is_empty() {
            return Ok(());
        }

        let pictures = pair.pictures(PANEL)?;
        let explanation = comparison.explanation.as_ref().map(ToString::to_string);
        if !self.is_class {
            self.panels = vec![
                (
                    format!("A: {}", input::file_name(&self.reference)),
                    pictures.first,
                ),
                (format!("B: {}", input::file_name(path)), pictures.second),
                (
                    "Difference".into(),
                    sheet::with_legend(&pictures.difference, &pictures.legend)?,
                ),
            ];
            self.footer.push(comparison.to_string());
            self.footer.extend(explanation);
            return Ok(());
        }
        if self.panels.is_empty() {
            let label = format!("Reference: {}", self.reference.display());
            self.panels.push((label, shrunk(pictures.first)?));
        }
        let label = format!("{:.1}%  {}", 100.0 * comparison.agreement, path.display());
        self.panels.push((
            label,
            sheet::with_legend(&shrunk(pictures.difference)?, &pictures.legend)?,
        ));
        self.footer.extend(explanation);
        Ok(())
    }

    pub fn add_failure(&mut self, path: &Path, error: &Error) {
        self.add_row(path, vec![Figure::fact("error", error.to_string())]);
        self.footer.push(error.to_string());
    }

    fn add_row(&mut self, path: &Path, mut figures: Vec<Figure>) {
        figures.insert(0, Figure::fact("file", path.display().to_string()));
        self.rows.push(json_object(figures));
    }

    pub fn write(&self) -> Result<()> {
        for path in &self.tables {
            output::write(path, |out| out.write_all(csv::table(&self.rows).as_bytes()))?;
        }
        if self.panels.is_empty() {
            return Ok(());
        }
        let columns = (self.panels.len() as u32).isqrt().max(3);
        let sheet = sheet::compose(&self.panels, columns, &self.footer)?;
        for path in &self.sheets {
            sheet.save(path)?;
        }
        Ok(())
    }
}

fn shrunk(picture: Picture) -> Result<Picture> {
    let factor = picture.size().x.div_ceil(PANEL.x).min(picture.size().y);
    let mut small = Picture::new(picture.size() / factor, Color::BLACK)?;
    small.shrink_from(&picture, factor);
    Ok(small)
}
