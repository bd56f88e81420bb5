//! The `edges` method.
//!
//! Every pixel of a line takes its visibility from the nearest point of the line's spine, its centre line (Cole and
//! Finkelstein, "Fast High-Quality Line Visibility", 2009). Lines are drawn into a mask that keeps each pixel's
//! greatest coverage, so that their joins are round and no darker than the rest.

use glam::IVec2;

use super::gather::{self, DrawItem, Gatherer, LineFrame, Programs};
use super::ink::Ink;
use super::sets::{LineSet, LineSets, Source};
use crate::gpu::{Framebuffer, GpuScene};
use crate::mesh::shaded::ShadedMesh;
use crate::outline::lines::SceneLines;
use crate::outline::settings::Settings;
use crate::outline::views::Views;
use crate::{Color, Gpu, Result};

pub struct EdgeLines {
    /// The revision of the `SceneLines` that were uploaded.
    pub revision: u64,
    sets: LineSets,
    edges: Programs,
    /// This and the next two pairs of programs are compiled only if a set needs them.
    contours: Option<Programs>,
    suggestive_contours: Option<Programs>,
    between_instances: Option<Programs>,
    gatherer: Gatherer,
    ink: Ink,
}

impl EdgeLines {
    pub fn new(
        gpu: &Gpu,
        lines: &SceneLines,
        surfaces: &GpuScene,
        shaded: &[ShadedMesh],
    ) -> Result<Self> {
        let sets = LineSets::new(gpu, lines, shaded)?;
        let mut most_records = 0;
        for group in &surfaces.instances.groups {
            for set in &sets.by_mesh[group.mesh] {
                most_records = most_records.max(set.count as usize * group.count() as usize);
            }
        }
        let mut between_instances = None;
        if let Some((set, _)) = &sets.between {
            most_records = most_records.max(set.count as usize);
            between_instances = Some(Programs::lone(gpu, gather::EDGES)?);
        }

        let for_scene = |files| Programs::for_scene(gpu, files, &lines.scene);
        let has_contours = sets
            .all()
            .any(|set| matches!(set.source, Source::Contours { .. }));
        let has_suggestive = sets
            .all()
            .any(|set| set.source == Source::SuggestiveContours);
        let has_weak_lines = sets.all().any(|set| set.is_weak);
        Ok(Self {
            revision: lines.revision,
            sets,
            edges: for_scene(gather::EDGES)?,
            contours: has_contours
                .then(|| for_scene(gather::CONTOURS))
                .transpose()?,
            suggestive_contours: has_suggestive
                .then(|| for_scene(gather::SUGGESTIVE_CONTOURS))
                .transpose()?,
            between_instances,
            gatherer: Gatherer::new(gpu, most_records)?,
            ink: Ink::new(gpu, has_weak_lines)?,
        })
    }

    /// The bytes of GPU memory in the line sets and the list of picked records.
    pub fn bytes(&self) -> usize {
        self.sets.all().map(LineSet::bytes).sum::<usize>() + self.gatherer.bytes()
    }

    /// Draws the lines over `picture`, which must already hold the surfaces and their depths. `mask` is scratch space.
    pub fn draw(
        &self,
        surfaces: &GpuScene,
        settings: &Settings,
        views: Views,
        color: Color,
        mask: &Framebuffer,
        picture: &Framebuffer,
    ) {
        let reach = IVec2::splat(settings.widest() as i32 / 2 + 3);
        let [low, high] = views.seen.view.pixels_around(surfaces.scene.bounds());
        let inked = [low.as_ivec2() - reach, high.as_ivec2() + reach];
        mask.wipe(inked);

        let frame = LineFrame {
            settings,
            views,
            mask,
            depths: picture.depth(),
        };
        for group in &surfaces.instances.groups {
            for set in &self.sets.by_mesh[group.mesh] {
                let vertices = match &set.vertices {
                    Some(own) => &own.texels,
                    None => &surfaces.meshes[group.mesh].vertex_texels,
                };
                let programs = self.programs_for(set);
                self.gatherer.gather(
                    &DrawItem {
                        programs,
                        set,
                        vertices,
                        group,
                    },
                    frame,
                );
            }
        }
        self.gather_between_instances(frame);
        self.ink.composite(settings, color, mask, picture, inked);
    }

    fn programs_for(&self, set: &LineSet) -> &Programs {
        let for_curves = match set.source {
            Source::Contours { .. } => self.contours.as_ref(),
            Source::SuggestiveContours => self.suggestive_contours.as_ref(),
            _ => None,
        };
        for_curves.unwrap_or(&self.edges)
    }

    fn gather_between_instances(&self, frame: LineFrame) {
        if let Some((set, place)) = &self.sets.between
            && let Some(programs) = &self.between_instances
            && let Some(vertices) = &set.vertices
        {
            let seen = place.seen_from(frame.views.seen.view);
            let views = Views {
                seen,
                judging: seen,
            };
            let item = DrawItem {
                programs,
                set,
                vertices: &vertices.texels,
                group: &place.groups[0],
            };
            self.gatherer.gather(&item, LineFrame { views, ..frame });
        }
    }
}
