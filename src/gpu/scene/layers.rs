//! The order in which translucent surfaces are drawn.
//!
//! Opaque fragments come first. They include the opaque fragments of translucent materials, which make up most of hair
//! and leaves. The rest is blended over them part by part from far to near, with each part's back faces before its
//! front faces. That is exact for convex parts that do not intersect.

use glam::DVec3;

use crate::gpu::pass::Side;
use crate::gpu::{Blend, Depth, DrawState, InstanceGroup, Pass, Placements};
use crate::scene::paint::Translucency;

/// Which fragments a draw keeps. The values match the constants in `common/opacity.glsl`.
#[derive(Clone, Copy)]
enum Layer {
    WholeSurface,
    SolidPart,
    TranslucentPart,
}

/// One instance of a mesh part with a translucent material: the unit that is sorted by depth.
pub struct TranslucentPart<T> {
    /// The distance from the eye to the part's centre, along the direction of view.
    distance: f64,
    instance: InstanceGroup,
    part: T,
}

impl<T: Copy> TranslucentPart<T> {
    /// Makes an entry for `part` on each instance of `group`. `middle` is the part's centre in local space.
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
    /// Starts the opaque layer, in which the caller draws every part once, translucent or not.
    pub fn begin_solid_layer(&mut self, translucency: Translucency) -> &mut Self {
        self.layer(match translucency {
            Translucency::Shown => Layer::SolidPart,
            Translucency::Ignored => Layer::WholeSurface,
        })
    }

    /// Blends `parts` over the finished opaque layer, from far to near. Afterwards the depth buffer holds the nearest
    /// surfaces, translucent or not.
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
