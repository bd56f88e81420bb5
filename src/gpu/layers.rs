//! The order in which translucent surfaces are drawn.
//!
//! Whatever covers its pixel comes first, with the solid pixels of translucent materials, since hair and leaves
//! are mostly that. The rest is blended over it part by part from far to near, and each part's back before its
//! front. That is exact for convex parts that do not pierce each other.

use glam::DVec3;

use super::pass::Side;
use super::{Blend, Depth, DrawState, InstanceGroup, Pass, Placements};
use crate::scene::paint::Translucency;

/// As in `common/opacity.glsl`.
#[derive(Clone, Copy)]
enum Layer {
    WholeSurface,
    SolidPart,
    TranslucentPart,
}

/// Something with a translucent material, on one instance.
pub struct TranslucentPart<T> {
    /// Of its middle, along the direction of view.
    distance: f64,
    instance: InstanceGroup,
    part: T,
}

impl<T: Copy> TranslucentPart<T> {
    /// One for each instance of a group. `middle` is in local space.
    pub fn of_each(
        placements: Placements,
        group: &InstanceGroup,
        middle: DVec3,
        part: T,
    ) -> Vec<Self> {
        let mut parts = Vec::new();
        for (instance, member) in group.split(1).zip(placements.members_of(group)) {
            let distance = -member
                .view_from_local(placements.view)
                .transform_point3(middle)
                .z;
            parts.push(Self {
                distance,
                instance,
                part,
            });
        }
        parts
    }
}

impl Pass<'_> {
    /// Before everything is drawn once.
    pub fn begin_solid_layer(&mut self, translucency: Translucency) -> &mut Self {
        self.layer(match translucency {
            Translucency::Shown => Layer::SolidPart,
            Translucency::Ignored => Layer::WholeSurface,
        })
    }

    /// After that. It leaves the depths of the nearest surfaces, translucent or not.
    pub fn draw_translucent_layer<T>(
        &mut self,
        mut parts: Vec<TranslucentPart<T>>,
        mut draw: impl FnMut(&mut Self, &InstanceGroup, &T),
    ) {
        if parts.is_empty() {
            return;
        }
        parts.sort_by(|a, b| b.distance.total_cmp(&a.distance));
        let solid = self.state;
        self.layer(Layer::TranslucentPart).set_state(DrawState {
            depth: Depth::Nearer,
            blend: Blend::Over,
            ..solid
        });
        for TranslucentPart { instance, part, .. } in &parts {
            for side in [Side::Back, Side::Front] {
                self.only_side = Some(side);
                draw(self, instance, part);
            }
        }

        self.only_side = None;
        self.set_state(DrawState {
            blend: Blend::Keep,
            ..solid
        });
        for TranslucentPart { instance, part, .. } in &parts {
            draw(self, instance, part);
        }
        self.set_state(solid);
    }

    fn layer(&mut self, layer: Layer) -> &mut Self {
        self.uniform("layer", layer as i32)
    }
}
