//! A vector drawing: paths in groups, and labels, ready for a file.

use glam::DVec2;

use super::label::Label;
use super::path::Path;
use super::sheet::Sheet;
use crate::outline::lines::edges::LineKind;
use crate::outline::settings::Settings;

/// A vector drawing, as [`LineArt::drawing`](crate::outline::LineArt::drawing) makes it. Its coordinates are
/// millimetres or pixels from the top left corner, with y running down.
#[derive(Clone)]
pub struct Drawing {
    pub(super) settings: Settings,
    pub(super) sheet: Sheet,
    /// The groups of paths, in drawing order. No group is empty.
    pub(super) groups: Vec<Group>,
    pub(crate) labels: Vec<Label>,
    pub(super) layers: Vec<Drawing>,
    /// The scale of a drawing sheet, such as "1:2".
    pub(crate) scale: Option<String>,
    /// Milliseconds spent making the loops of a section or of layers.
    pub(crate) section_ms: Option<f64>,
    pub(in crate::outline) warnings: Vec<String>,
}

/// The visible or the hidden paths of one kind of line.
#[derive(Clone, Debug)]
pub struct Group {
    pub(super) content: Content,
    pub(super) is_hidden: bool,
    pub(super) paths: Vec<Path>,
}

/// What a group's paths show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    Lines(LineKind),
    Profile,
    CentreMarks,
    /// The lines and arrows of sizes and diameters.
    Dimensions,
    /// The trace of a section's plane in another view.
    CuttingPlane,
    /// A sheet's border and title block.
    Frame,
}

impl Drawing {
    pub(super) fn empty(settings: &Settings, sheet: Sheet) -> Self {
        Self {
            settings: *settings,
            sheet,
            groups: Vec::new(),
            labels: Vec::new(),
            layers: Vec::new(),
            scale: None,
            section_ms: None,
            warnings: Vec::new(),
        }
    }

    /// Adds paths to their group, which is begun if there is none yet.
    pub(super) fn add(&mut self, content: Content, is_hidden: bool, paths: Vec<Path>) {
        match self
            .groups
            .iter_mut()
            .find(|group| group.content == content && group.is_hidden == is_hidden)
        {
            Some(group) => group.paths.extend(paths),
            None if paths.is_empty() => {}
            None => self.groups.push(Group {
                content,
                is_hidden,
                paths,
            }),
        }
    }

    /// Adds the paths of another drawing, moved by `shift`.
    pub(super) fn paste(&mut self, other: &Self, shift: DVec2) {
        for group in &other.groups {
            let mut paths = group.paths.clone();
            for point in paths.iter_mut().flat_map(|path| &mut path.points) {
                *point += shift;
            }
            self.add(group.content, group.is_hidden, paths);
        }
    }

    /// The width and the height.
    pub fn size(&self) -> DVec2 {
        self.sheet.size
    }

    /// Whether the drawing is to scale and in millimetres, and not in pixels.
    pub fn is_in_millimetres(&self) -> bool {
        self.sheet.mm_per_unit.is_some()
    }

    /// The groups of paths, in the order in which they are drawn. None is empty.
    pub fn groups(&self) -> &[Group] {
        &self.groups
    }

    /// With [`Settings::layers`], each layer from the bottom up, as a drawing of its own. They are all in register.
    /// This drawing has them side by side.
    pub fn layers(&self) -> &[Drawing] {
        &self.layers
    }
}

impl std::fmt::Debug for Drawing {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let names: Vec<String> = self.groups.iter().map(Group::name).collect();
        write!(f, "Drawing({}, {names:?})", self.size())
    }
}

impl Group {
    /// The name that the group has in a file, such as "creases", "hidden-creases" or "section".
    pub fn name(&self) -> String {
        let prefix = if self.is_hidden { "hidden-" } else { "" };
        let name = match self.content {
            Content::Lines(kind) => LineKind::ALL[kind as usize].1,
            Content::Profile => "profile",
            Content::CentreMarks => "centre-marks",
            Content::Dimensions => "dimensions",
            Content::CuttingPlane => "cutting-plane",
            Content::Frame => "frame",
        };
        format!("{prefix}{name}")
    }

    /// The paths, in the order in which they are drawn.
    pub fn paths(&self) -> &[Path] {
        &self.paths
    }
}
