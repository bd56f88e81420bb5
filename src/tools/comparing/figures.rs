//! The figures of a comparison, which differ from kind to kind.

use serde_json::Value;

use crate::compare::{Comparison, Kind};
use crate::tools::run::figure::{Figure, ListFigures};

impl ListFigures for Comparison {
    fn list(&self) -> Vec<Figure> {
        let mut list = vec![Figure::fact("kind", self.kind.to_string())];
        match self.kind {
            Kind::Mesh => list.push(Figure::fact("differing_share", self.differing_share)),
            Kind::Voxels | Kind::Distances => {
                list.push(Figure::fact("differing_cells", self.differing));
            }
            _ => list.push(Figure::fact("differing_pixels", self.differing)),
        }
        if self.missing.is_some() {
            list.push(Figure::fact("missing", self.missing));
            list.push(Figure::fact("extra", self.extra));
        }
        match self.kind {
            Kind::Indices | Kind::Voxels => {}
            Kind::Picture => {
                list.push(Figure::fact(
                    "max_error",
                    self.max_error.map(whole_if_possible),
                ));
                list.push(Figure::fact("psnr_db", self.psnr_db));
            }
            Kind::Mesh => {
                list.push(Figure::fact("max_error", self.max_error));
                list.push(Figure::fact("mean_error", self.mean_error));
                list.push(Figure::fact("max_errors", self.max_errors.map(Vec::from)));
                list.push(Figure::fact("mean_errors", self.mean_errors.map(Vec::from)));
            }
            Kind::Depth | Kind::Normals | Kind::Distances => {
                list.push(Figure::fact("max_error", self.max_error));
                list.push(Figure::fact("mean_error", self.mean_error));
                list.push(Figure::fact("median_error", self.median_error));
            }
        }
        list.extend(
            self.wrong_signs
                .map(|count| Figure::fact("wrong_signs", count)),
        );
        list.push(Figure::fact("agreement", self.agreement));
        list.push(Figure::fact("overlap", self.overlap));
        list.push(Figure::fact(
            "explanation",
            self.explanation.as_ref().map(ToString::to_string),
        ));
        list
    }
}

/// The errors of 8-bit pictures are whole levels, and scripts read them as integers.
fn whole_if_possible(levels: f64) -> Value {
    if levels.fract() == 0.0 {
        (levels as u64).into()
    } else {
        levels.into()
    }
}
