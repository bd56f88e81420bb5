//! Whether the view is split, and how its sides are compared.

use glam::UVec2;

use super::reference::ReferenceFile;
use super::zoom_pan::ZoomPan;
use crate::base::choice::Choice;
use crate::compare::Kind;
use crate::tools::comparing::{Reference, ReferenceOptions};
use crate::tools::split::{Side, SplitLayout, SplitMode};

pub struct Comparison {
    pub is_split: bool,
    pub layout: SplitLayout,
    /// How far the sides may differ unnoticed, in the units of their kind. 0 stands for the kind's default.
    pub tolerance: f64,
    /// Whether the command line asked to compare pictures by their coverage alone, in every layout.
    is_coverage_given: bool,
    /// Another program's result, which is shown in place of side B.
    pub reference: Option<ReferenceFile>,
    /// The zoom and pan of both pictures, while there is a reference.
    pub zoom_pan: ZoomPan,
    /// The side that the user chose to edit. It counts only while B has settings of its own.
    pub chosen_side: Side,
    pub shows_magnifier: bool,
}

impl Default for Comparison {
    fn default() -> Self {
        Self {
            is_split: false,
            layout: SplitLayout::PANES,
            tolerance: 0.0,
            is_coverage_given: false,
            reference: None,
            zoom_pan: ZoomPan::WHOLE,
            chosen_side: Side::A,
            shows_magnifier: false,
        }
    }
}

impl Comparison {
    pub fn set_reference(&mut self, file: ReferenceFile) {
        let Reference { kind, options, .. } = file.reference;
        // A tolerance in levels means nothing for depths, for example.
        if kind != self.kind() {
            self.tolerance = 0.0;
        }
        self.tolerance = options.tolerance.unwrap_or(self.tolerance);
        self.is_coverage_given = options.coverage;
        self.reference = Some(file);
        self.zoom_pan = ZoomPan::WHOLE;
        self.is_split = true;
        self.chosen_side = Side::A;
    }

    /// The comparison of a saved view.
    pub fn restored(
        layout: Option<SplitLayout>,
        comparing: ReferenceOptions,
        reference: Option<ReferenceFile>,
    ) -> Self {
        let mut comparison = Self {
            is_split: layout.is_some(),
            layout: layout.unwrap_or(SplitLayout::PANES),
            tolerance: comparing.tolerance.unwrap_or(0.0),
            is_coverage_given: comparing.coverage,
            ..Self::default()
        };
        if let Some(file) = reference {
            comparison.set_reference(file);
        }
        comparison
    }

    /// What a saved view keeps of how the sides are compared.
    pub fn options_to_save(&self) -> ReferenceOptions {
        let own = self.shown_reference().map(|reference| reference.options);
        ReferenceOptions {
            coverage: self.is_coverage_given,
            ..self.applied_to(own.unwrap_or_default())
        }
    }

    pub fn remove_reference(&mut self) {
        if self.kind() != Kind::Picture {
            self.tolerance = 0.0;
        }
        self.is_coverage_given = false;
        self.reference = None;
    }

    /// The kind of result that is compared.
    pub fn kind(&self) -> Kind {
        self.reference
            .as_ref()
            .map_or(Kind::Picture, |file| file.reference.kind)
    }

    pub fn offers(&self, mode: SplitMode) -> bool {
        match mode {
            SplitMode::Panes | SplitMode::Wipe | SplitMode::HeatMap => true,
            SplitMode::Coverage => self.kind() == Kind::Picture,
            SplitMode::ThreePanes => self.reference.is_some(),
        }
    }

    pub fn next_mode(&mut self) {
        self.layout.mode = self.layout.mode.next();
        while !self.offers(self.layout.mode) {
            self.layout.mode = self.layout.mode.next();
        }
    }

    /// How the sides are laid out, or `None` if the view is not split.
    pub fn mode(&self) -> Option<SplitMode> {
        let chosen = self.layout.mode;
        self.is_split.then_some(if self.offers(chosen) {
            chosen
        } else {
            SplitMode::Panes
        })
    }

    /// `others` with the tolerance and the coverage that the window asks for.
    pub fn applied_to(&self, others: ReferenceOptions) -> ReferenceOptions {
        ReferenceOptions {
            tolerance: (self.tolerance > 0.0).then_some(self.tolerance),
            coverage: self.is_coverage_given || self.mode() == Some(SplitMode::Coverage),
            ..others
        }
    }

    pub fn shown_reference(&self) -> Option<&Reference> {
        let file = self.reference.as_ref().filter(|_| self.is_split)?;
        Some(&file.reference)
    }

    /// The size of a reference that has pixels. The camera then holds still, and the mouse zooms and pans the pictures.
    pub fn fixed_size(&self) -> Option<UVec2> {
        self.shown_reference()?.size()
    }

    /// Whether B is shown, with settings of its own.
    pub fn has_settings_for_b(&self) -> bool {
        self.is_split && self.reference.is_none()
    }

    /// The side whose settings the panel and the keys change.
    pub fn edited_side(&self) -> Side {
        if self.has_settings_for_b() {
            self.chosen_side
        } else {
            Side::A
        }
    }
}
