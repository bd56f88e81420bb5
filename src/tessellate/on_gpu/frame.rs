//! Issues the draw calls for one frame's patches.

use super::uploads::Uploads;
use crate::base::choice::Choice;
use crate::gpu::shader::Switch;
use crate::gpu::{InstanceGroup, Pass, Placements, Query, Stage, TextureCache, TranslucentPart};
use crate::scene::paint::Translucency;
use crate::tessellate::levels::{Batch, Levels, batches, vertices_a_triangle};
use crate::tessellate::model::PatchGroup;
use crate::tessellate::runs::PatchSide;
use crate::tessellate::shape::{Shape, bicubic_size};
use crate::tessellate::triangles::clusters::Clusters;
use crate::{Gpu, Result};

impl PatchGroup<'_> {
    pub(super) fn choose_surface(&self, pass: &mut Pass) {
        if self.surface.rules().is_none() {
            let evaluate = format!("evaluate_{}", self.surface.name());
            pass.subroutine(Stage::TessEvaluation, "evaluate", &evaluate);
        }
    }
}

/// What all the draws of a frame share.
pub struct PatchFrame<'a> {
    pub uploads: &'a Uploads,
    pub textures: &'a TextureCache,
    pub levels: Levels,
    /// The instances' placements in the view that is drawn.
    pub seen: Placements<'a>,
    /// The instances' placements in the view that sets the levels and the culling.
    pub judging: Placements<'a>,
}

impl PatchFrame<'_> {
    /// Draws the solid layer and then the translucent one. `groups` are each mesh's. Returns the counter of the solid
    /// layer's triangles, which are all.
    pub fn draw_layers(
        &self,
        gpu: &Gpu,
        pass: &mut Pass,
        groups: &[Vec<PatchGroup>],
        translucency: Translucency,
    ) -> Result<Query> {
        let mut counter = Query::of_primitives(gpu)?;
        self.draw_solid_layer(pass, groups, translucency);
        counter.end();
        let mut translucent = Vec::new();
        for instances in &self.uploads.instances.groups {
            for group in &groups[instances.mesh] {
                if translucency == Translucency::Shown && group.paint.is_translucent() {
                    let middle =
                        self.uploads.shapes[instances.mesh].middle_of(group.patches.clone());
                    translucent.extend(TranslucentPart::of_each(
                        self.seen, instances, middle, group,
                    ));
                }
            }
        }
        pass.draw_translucent_layer(translucent, |pass, instance, group| {
            self.draw(pass, instance, group);
        });
        Ok(counter)
    }

    pub fn draw_solid_layer(
        &self,
        pass: &mut Pass,
        groups: &[Vec<PatchGroup>],
        translucency: Translucency,
    ) {
        pass.begin_solid_layer(translucency);
        for instances in &self.uploads.instances.groups {
            for group in &groups[instances.mesh] {
                self.draw(pass, instances, group);
            }
        }
    }

    fn draw(&self, pass: &mut Pass, instances: &InstanceGroup, group: &PatchGroup) {
        let buffers = &self.uploads.buffers[instances.mesh];
        let end_of_halves = buffers.ends_of_halves.get(&group.patches.start).copied();
        let corners = buffers.primitive.vertices();
        let batches = self.batches(instances, group, end_of_halves);
        let most_vertices = batches.iter().map(|batch| batch.vertices).max();
        let mut paint = group.paint;
        if !pass.has(Switch::PatchExtras) {
            paint = paint.without_extras();
        }
        group.choose_surface(pass);
        buffers.bind_tables(pass);
        for together in instances.split(pass.instances_a_draw(most_vertices.unwrap_or(0))) {
            pass.group(self.seen, &together)
                .judged(self.judging, &together)
                .paint(paint, self.textures)
                .two_sided(group.look.side != PatchSide::Both);
            for Batch { patches, vertices } in &batches {
                pass.uniform("draws_halves", Some(patches.end) <= end_of_halves);
                pass.draw(
                    &buffers.geometry,
                    buffers.primitive,
                    corners * patches.start..corners * patches.end,
                );
                pass.count_vertices(*vertices);
            }
        }
    }

    /// Splits a group's patches into batches that stay within the vertex limit for every one of the instances.
    fn batches(
        &self,
        instances: &InstanceGroup,
        group: &PatchGroup,
        end_of_halves: Option<u32>,
    ) -> Vec<Batch> {
        let range = group.patches.clone();
        match &self.uploads.shapes[instances.mesh] {
            Shape::Triangles(patches) => {
                self.batches_of_triangles(instances, group, &patches.clusters)
            }
            Shape::Bicubic(bicubic) => batches(range.map(|patch| {
                let size =
                    bicubic_size(bicubic, patch, |curve| curve.segments_at(self.levels.most));
                (patch..patch + 1, size.vertices)
            })),
            Shape::Refined(_) => {
                let middle = end_of_halves.unwrap_or(range.start);
                let batch_of = |patches: std::ops::Range<u32>| Batch {
                    vertices: 3 * patches.len() as u64,
                    patches,
                };
                [range.start..middle, middle..range.end]
                    .map(batch_of)
                    .into()
            }
        }
    }

    fn batches_of_triangles(
        &self,
        instances: &InstanceGroup,
        group: &PatchGroup,
        clusters: &Clusters,
    ) -> Vec<Batch> {
        let patches = group.patches.clone();
        let members = self.judging.members_of(instances);
        if let [only] = members {
            let runs = clusters.most_segments(
                patches,
                &self.levels,
                only.view_from_local(self.judging.view),
            );
            return batches(
                runs.into_iter()
                    .map(|(run, segments)| (run, vertices_a_triangle(segments))),
            );
        }
        let mut most_segments = 1;
        for member in members {
            let view_from_local = member.view_from_local(self.judging.view);
            most_segments =
                most_segments.max(clusters.whole.most_segments(&self.levels, view_from_local));
        }
        batches([(patches, vertices_a_triangle(most_segments))])
    }
}
