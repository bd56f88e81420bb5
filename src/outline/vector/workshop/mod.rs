//! A drawing sheet for a workshop: three views and an isometric one at a standard scale, with sizes and a title block.

mod annotations;
mod bores;
mod layout;
mod title_block;

use std::collections::BTreeMap;

use glam::{DAffine3, DMat3, DVec2, DVec3, UVec2, dvec2};

use self::annotations::{Area, BoreNote, NOTE_GAP, NOTE_STEP, TEXT_HEIGHT, length_text};
use self::bores::{Bore, bores_along};
use self::layout::{Need, Needs};
use super::drawing::Drawing;
use super::label::width_of;
use super::sheet::Sheet;
use super::view;
use crate::base::error::require;
use crate::base::files::input;
use crate::outline::lines::SceneLines;
use crate::outline::settings::{Paper, Settings, SheetAngle};
use crate::{Bounds, Camera, Progress, Projection, Result, Scene, Up, Viewpoint};

/// A drawing to scale does not depend on a picture's size.
const ANY_SIZE: UVec2 = UVec2::splat(1024);

pub struct Subject<'a> {
    /// The lines of the whole model, with tangents.
    pub whole: &'a SceneLines,
    /// The lines of what the section leaves, if there is one.
    pub cut: Option<&'a SceneLines>,
    pub up: Up,
}

/// One view before the scale is known.
struct PlannedView<'a> {
    lines: &'a SceneLines,
    settings: Settings,
    /// A parallel camera that looks at the middle of the model's extent.
    camera: Camera,
    /// The model's extent in the view, in millimetres at 1:1.
    extent: DVec2,
    /// The bores that the view looks into, by the label of their diameter.
    bores: Vec<(String, Vec<Bore>)>,
}

/// A view that lies on the sheet.
struct PlacedView {
    area: Area,
    sheet: Sheet,
    shift: DVec2,
}

pub fn drawing(
    subject: &Subject,
    paper: Paper,
    settings: &Settings,
    progress: &Progress,
) -> Result<Drawing> {
    let Subject { whole, cut, up } = *subject;
    let scene = &whole.scene;
    require!(
        scene.bounds().size() != DVec3::ZERO,
        "the model is a single point, which has no views"
    );
    let angle = settings.angle_of_sheet();
    let plain = Settings {
        hatching: false,
        kerf: 0.0,
        hidden: false,
        ..*settings
    };
    let principal = |viewpoint: Viewpoint| {
        let mut view = PlannedView::new(
            whole,
            Settings {
                hidden: true,
                ..plain
            },
            viewpoint.direction(up),
            up,
        );
        view.find_bores(viewpoint.direction(up));
        view
    };
    let from_side = if angle == SheetAngle::First {
        Viewpoint::Left
    } else {
        Viewpoint::Right
    };
    let principals = [Viewpoint::Front, Viewpoint::Top, from_side].map(principal);
    let iso = PlannedView::new(
        whole,
        Settings {
            tangents: true,
            ..plain
        },
        Viewpoint::Iso.direction(up),
        up,
    );
    let section = cut.and_then(|cut| Some(PlannedView::new(cut, plain, cut.plane()?.normal, up)));

    let most_notes = (paper.room_for_notes() / NOTE_STEP) as usize;
    let unlabelled: usize = principals
        .iter()
        .map(|view| view.bores.len().saturating_sub(most_notes))
        .sum();
    let [front, top, side] = principals.each_ref().map(|view| view.need(most_notes));
    let needs = Needs {
        front,
        top,
        side,
        iso: iso.need(0),
        section: section.as_ref().map(|view| view.need(0)),
    };
    let layout = needs.layout(paper, angle);
    let factor = layout.scale.factor();

    let mut sheet = Sheet::new(
        &principals[0].settings_at(factor),
        &principals[0].camera,
        scene.bounds(),
        ANY_SIZE,
    )?;
    sheet.size = paper.size();
    let mut drawing = Drawing::empty(settings, sheet);
    drawing.add_title_block(&name_of(scene), &layout.scale.to_string(), angle);
    let mut placed = Vec::new();
    for (view, middle) in principals
        .iter()
        .zip([layout.front, layout.top, layout.side])
    {
        let on_sheet = view.draw(&mut drawing, middle, factor, progress)?;
        view.annotate_bores(&mut drawing, &on_sheet, most_notes);
        placed.push(on_sheet);
    }
    drawing.add_width(placed[0].area, front.extent.x);
    drawing.add_height(placed[0].area, front.extent.y);
    drawing.add_height(placed[1].area, top.extent.y);

    let area = iso
        .draw(
            &mut drawing,
            layout.iso,
            layout.iso_scale.factor(),
            progress,
        )?
        .area;
    if layout.iso_scale != layout.scale {
        drawing.add_caption(area, &format!("({})", layout.iso_scale));
    }
    if let Some(view) = &section {
        let area = view
            .draw(&mut drawing, layout.section, factor, progress)?
            .area;
        drawing.add_caption(area, "A–A");
        mark_plane(&mut drawing, view.lines, &placed);
    }

    // Hidden lines come first, so that the others are drawn over them.
    drawing.groups.sort_by_key(|group| !group.is_hidden);
    drawing.scale = Some(layout.scale.to_string());
    if unlabelled > 0 {
        drawing.warnings.push(format!(
            "the sheet has no room for the {unlabelled} smallest diameters; take a larger one"
        ));
    }
    Ok(drawing)
}

fn name_of(scene: &Scene) -> String {
    match scene.sources().first() {
        Some(path) => input::file_name(path),
        None if scene.meshes[0].name().is_empty() => "unnamed".into(),
        None => scene.meshes[0].name().into(),
    }
}

/// Marks the section's plane in the first view that sees it edge-on.
fn mark_plane(drawing: &mut Drawing, cut: &SceneLines, views: &[PlacedView]) {
    let Some(section) = &cut.section else {
        return;
    };
    drawing.section_ms = Some(section.section_ms);
    for view in views {
        let normal = view
            .sheet
            .view
            .view_from_world
            .transform_vector3(section.frame.normal)
            .normalize();
        if normal.z.abs() < 1e-6 {
            let point = view.sheet.place_of(section.frame.origin) + view.shift;
            return drawing.add_cutting_plane(view.area, point, dvec2(-normal.x, normal.y), "A");
        }
    }
}

impl<'a> PlannedView<'a> {
    fn new(lines: &'a SceneLines, settings: Settings, backward: DVec3, up: Up) -> Self {
        let scene = &lines.scene;
        let mut camera = Camera {
            up,
            projection: Projection::Parallel(1.0),
            ..Camera::new(backward, DVec3::ZERO)
        };
        let [right, upward, _] = camera.axes();
        let frame = DAffine3::from_mat3(DMat3::from_cols(right, upward, backward).transpose());
        let mut bounds = Bounds::default();
        for instance in &scene.instances {
            bounds = scene
                .mesh_of(instance)
                .extend_bounds(bounds, &(frame * instance.world_from_mesh));
        }
        camera.target = frame.inverse().transform_point3(bounds.centre());
        camera.eye = camera.target + 2.0 * scene.bounds().size().length() * backward;
        Self {
            lines,
            settings,
            camera,
            extent: bounds.size().truncate() * settings.mm_per_unit.unwrap_or(1.0),
            bores: Vec::new(),
        }
    }

    /// Finds the bores along an axis, and sorts them from the widest down.
    fn find_bores(&mut self, axis: DVec3) {
        let mut by_diameter: BTreeMap<String, Vec<Bore>> = BTreeMap::new();
        for bore in bores_along(&self.lines.scene, axis, self.settings.repair) {
            let diameter =
                length_text(2.0 * bore.radius * self.settings.mm_per_unit.unwrap_or(1.0));
            by_diameter.entry(diameter).or_default().push(bore);
        }
        for (diameter, bores) in by_diameter {
            let text = if bores.len() > 1 {
                format!("{}× Ø{diameter}", bores.len())
            } else {
                format!("Ø{diameter}")
            };
            self.bores.push((text, bores));
        }
        self.bores
            .sort_by(|a, b| b.1[0].radius.total_cmp(&a.1[0].radius));
    }

    fn need(&self, most_notes: usize) -> Need {
        let notes = &self.bores[..self.bores.len().min(most_notes)];
        let widths = notes
            .iter()
            .map(|(text, _)| NOTE_GAP + width_of(text, TEXT_HEIGHT));
        Need {
            extent: self.extent,
            notes: dvec2(widths.fold(0.0, f64::max), NOTE_STEP * notes.len() as f64),
        }
    }

    fn settings_at(&self, factor: f64) -> Settings {
        Settings {
            mm_per_unit: Some(factor * self.settings.mm_per_unit.unwrap_or(1.0)),
            ..self.settings
        }
    }

    fn draw(
        &self,
        drawing: &mut Drawing,
        middle: DVec2,
        factor: f64,
        progress: &Progress,
    ) -> Result<PlacedView> {
        let own = view::drawing(
            self.lines,
            &self.settings_at(factor),
            &self.camera,
            ANY_SIZE,
            progress,
        )?;
        let shift = middle - own.sheet.place_of(self.camera.target);
        drawing.paste(&own, shift);
        let reach = self.extent * factor / 2.0;
        Ok(PlacedView {
            area: Area {
                low: middle - reach,
                high: middle + reach,
            },
            sheet: own.sheet,
            shift,
        })
    }

    fn annotate_bores(&self, drawing: &mut Drawing, placed: &PlacedView, most_notes: usize) {
        let note_of = |(text, bores): &(String, Vec<Bore>)| BoreNote {
            text: text.clone(),
            centres: bores
                .iter()
                .map(|bore| placed.sheet.place_of(bore.centre) + placed.shift)
                .collect(),
            radius: bores[0].radius * placed.sheet.scale(),
        };
        let notes: Vec<BoreNote> = self.bores.iter().map(note_of).collect();
        for note in &notes {
            drawing.add_centre_marks(note);
        }
        drawing.add_diameters(placed.area, &notes[..notes.len().min(most_notes)]);
    }
}
