//! The figures of the five reports, each with the flags that show ours. The window's Reports menu opens them, and
//! docs/originals.md lists them beside the code.

use std::path::Path;

use super::saved_view::SavedView;
use super::technique::Technique;
use crate::Result;

pub struct Report {
    pub title: &'static str,
    pub technique: Technique,
    /// The sample that is shown, unless that is the technique's own.
    pub model: Option<&'static str>,
    /// The flags that all of the report's figures have, besides `--original`.
    pub flags: &'static str,
    pub figures: &'static [ReportFigure],
}

pub struct ReportFigure {
    /// The figure's place in the report.
    pub place: &'static str,
    pub subject: &'static str,
    pub flags: &'static str,
}

const fn figure(place: &'static str, subject: &'static str, flags: &'static str) -> ReportFigure {
    ReportFigure {
        place,
        subject,
        flags,
    }
}

#[rustfmt::skip]
pub const REPORTS: [Report; 5] = [
    Report {
        title: "Outlines",
        technique: Technique::Outline,
        model: Some("sample:knot.obj"),
        flags: "",
        figures: &[
            figure("Figures 2 and 3", "finding each edge's faces", "--adjacency pairwise"),
            figure("Figures 4 and 5", "quads that open at the silhouette", "--turn 60"),
            figure("Figure 6", "lines and surface", "--color red"),
            figure("Figures 7 and 8", "the line width", "--width 0.02"),
            figure("Figures 9 and 10", "lines from depth", "--method depth"),
            figure("Figures 11 to 19", "the search on threads", "--adjacency pairwise --search-threads 4"),
            figure("Figures 20 and 21", "without its maps", "--show-texture off --show-normal-map off"),
            figure("Figures 22 and 23", "the view from the side", "--frozen-eye 0,0,5 --eye 5,0,0"),
        ],
    },
    Report {
        title: "Subdivision",
        technique: Technique::Tessellate,
        model: None,
        flags: "",
        figures: &[
            figure("Figures 2 to 4", "two patches", "--level 1 --far-level 1"),
            figure("Figures 5 to 8", "the levels", "--level 12 --far-level 2"),
            figure("Figure 6", "levels by depth", "--near-depth 1 --far-depth 6"),
            figure("Figure 13", "flat", "--surface flat"),
            figure("Figure 14", "pushed out to the sphere", "--surface normalized"),
            figure("Figures 15 and 19", "even angles", "--surface angles"),
            figure("Figure 17", "the wireframe", "--level 3 --far-level 3"),
            figure("Figures 16 and 18", "without the wireframe", "--wireframe off"),
            figure("Section 4 f", "Phong lighting", "--level 32 --far-level 32 --wireframe off"),
        ],
    },
    Report {
        title: "Voxelization",
        technique: Technique::Voxelize,
        model: Some("sample:pawn.obj"),
        flags: "--grid 32 --view iso",
        figures: &[
            figure("Section 1", "one camera leaves holes", "--method single-axis"),
            figure("Figures 3, 4 and 7", "the three cameras", "--inspect projections"),
            figure("Section 2", "a camera for each triangle", "--method dominant-axis --color-by axis"),
            figure("Section 3", "conservative rasterization", "--inspect step --step 70"),
            figure("Figures 10 and 11", "a dilated triangle", "--inspect triangle --triangle 40"),
            figure("Figures 12 and 13", "the spikes", "--discard off"),
        ],
    },
    Report {
        title: "Interval scanline",
        technique: Technique::Render,
        model: Some("sample:dozen.obj"),
        flags: "--view front --pixel-rows 32 --algorithm interval --inspect step",
        figures: &[
            figure("Data structures", "edges and polygons", "--step 30"),
            figure("Step 1", "the edge table", "--step 0"),
            figure("Steps 2 and 3", "the sweep", "--step 60"),
            figure("Speeding up", "with the back face drawn", "--cull none --step 170"),
        ],
    },
    Report {
        title: "Z-buffers",
        technique: Technique::Render,
        model: Some("sample:dozen.obj"),
        flags: "--view front --pixel-rows 32 --inspect step",
        figures: &[
            figure("Scanline z-buffer", "edge pairs", "--algorithm scanline --step 11"),
            figure("Simple mode", "the pyramid", "--algorithm hzb --step 3"),
            figure("Complete mode", "the octree", "--algorithm octree --leaf-size 2 --step 17"),
        ],
    },
];

impl Report {
    pub fn view_of(&self, figure: &ReportFigure) -> Result<SavedView> {
        let mut lines = vec![
            format!("technique {}", self.technique.name()),
            "original on".into(),
        ];
        lines.extend(self.model.map(|model| format!("model {model}")));
        for flags in [self.flags, figure.flags] {
            lines.extend(flags.split("--").map(String::from));
        }
        let text = format!("rastrum-view 1\n{}\nend", lines.join("\n"));
        SavedView::parse(Path::new(figure.place), text.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::product::Products;
    use crate::settings::{SharedUses, Usage, table};
    use crate::tools::Runner;
    use crate::tools::run::lazy_gpu::LazyGpu;
    use crate::{Picture, Progress};

    #[test]
    fn the_manual_has_each_figure_with_its_flags_and_no_other() {
        let (_, page) = include_str!("../../docs/originals.md")
            .split_once("## From a report to the code")
            .unwrap();
        let (page, _) = page.split_once("\n## ").unwrap();
        let mut rows = Vec::new();
        for line in page.lines().filter(|line| line.starts_with("| ")) {
            let cells: Vec<&str> = line.trim_matches('|').split('|').map(str::trim).collect();
            if !cells[0].is_empty() && !cells[0].ends_with(" report") {
                rows.push((cells[0], cells[cells.len() - 1].trim_matches('`')));
            }
        }
        let figures = REPORTS.iter().flat_map(|report| report.figures);
        assert_eq!(
            rows,
            Vec::from_iter(figures.map(|figure| (figure.place, figure.flags)))
        );
        for report in &REPORTS {
            let words = [
                report.technique.name(),
                report.model.unwrap_or(""),
                "--original",
                report.flags,
            ]
            .join(" ");
            let command = Vec::from_iter(words.split_whitespace()).join(" ");
            assert!(page.contains(&format!("`rastrum {command}`")), "{command}");
        }
    }

    #[test]
    fn each_figure_draws_something_without_a_warning_or_a_flag_in_vain() {
        let gpu = LazyGpu::headless(None);
        let progress = Progress::default();
        for report in &REPORTS {
            for figure in report.figures {
                let mut saved = report.view_of(figure).unwrap();
                saved.view.resize(glam::uvec2(320, 240));
                let model = report
                    .technique
                    .load(&saved.view.model_files(saved.file.clone()), &progress)
                    .unwrap();
                let job = saved.a.job(
                    &saved.view,
                    &model.scene,
                    Products::PICTURE,
                    &gpu,
                    &progress,
                );
                let mut runner = Runner::new(&model);
                let outcome = runner.run(&saved.a, &job).unwrap();
                let blank = Picture::new(job.size, job.background).unwrap();
                assert!(outcome.picture().unwrap() != blank, "{}", figure.place);

                let mut warnings = outcome.report.warnings;
                let mut settings = saved.a.options.settings(Usage {
                    model: model.kind,
                    ..Usage::ANY
                });
                settings.extend(saved.view.table(SharedUses::ALL));
                warnings.extend(table::no_effect_warnings(&settings, |flag| {
                    figure.flags.contains(&format!("--{flag} "))
                }));
                assert_eq!(warnings, [""; 0], "{}", figure.place);
            }
        }
    }
}
