//! Issues the draw calls for one frame's patches.

use std::ops::Range;

use crate::base::choice::Choice;
use crate::gpu::{Geometry, InstanceGroup, Pass, Placements, Primitive, Stage, TextureCache};
use crate::scene::paint::Paint;
use crate::tessellate::levels::{Batch, Levels, batches};
use crate::tessellate::settings::Surface;
use crate::tessellate::triangles::patches::{PatchSide, Patches};

/// A range of a mesh's patches that share their surface, paint and side.
pub struct PatchGroup<'a> {
    pub patches: Range<u32>,
    pub surface: Surface,
    pub paint: Paint<'a>,
    pub side: PatchSide,
}

impl PatchGroup<'_> {
    pub fn choose_surface(&self, pass: &mut Pass) {
        let evaluate = format!("evaluate_{}", self.surface.name());
        pass.subroutine(Stage::TessEvaluation, "evaluate", &evaluate);
    }
}

/// What all the draws of a frame share.
pub struct PatchFrame<'a> {
    pub meshes: &'a [(Patches, Geometry)],
    pub textures: &'a TextureCache,
    pub levels: Levels,
    /// The instances' placements in the view that is drawn.
    pub seen: Placements<'a>,
    /// The instances' placements in the view that sets the levels and the culling.
    pub judging: Placements<'a>,
}

impl PatchFrame<'_> {
    pub fn draw(&self, pass: &mut Pass, instances: &InstanceGroup, group: &PatchGroup) {
        let (_, geometry) = &self.meshes[instances.mesh];
        let batches = self.batches(instances, group);
        let most_vertices = batches.iter().map(|batch| batch.vertices).max();
        group.choose_surface(pass);
        for together in instances.split(pass.instances_a_draw(most_vertices.unwrap_or(0))) {
            pass.group(self.seen, &together)
                .judged(self.judging, &together)
                .paint(group.paint, self.textures)
                .two_sided(group.side != PatchSide::Both);
            for Batch { patches, vertices } in &batches {
                pass.draw(
                    geometry,
                    Primitive::Patches,
                    3 * patches.start..3 * patches.end,
                );
                pass.count_vertices(*vertices);
            }
        }
    }

    /// Splits a group's patches into batches that stay within the vertex limit for every one of the instances.
    fn batches(&self, instances: &InstanceGroup, group: &PatchGroup) -> Vec<Batch> {
        let (Patches { clusters, .. }, _) = &self.meshes[instances.mesh];
        let patches = group.patches.clone();
        let members = self.judging.members_of(instances);
        if let [only] = members {
            let view_from_local = only.view_from_local(self.judging.view);
            return batches(clusters.most_segments(patches, &self.levels, view_from_local));
        }
        let mut most_segments = 1;
        for member in members {
            let view_from_local = member.view_from_local(self.judging.view);
            most_segments =
                most_segments.max(clusters.whole.most_segments(&self.levels, view_from_local));
        }
        batches([(patches, most_segments)])
    }
}
