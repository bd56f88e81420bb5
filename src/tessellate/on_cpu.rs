//! Tessellates a whole scene on all cores, without OpenGL.

use std::ops::Range;

use glam::{DMat4, UVec2};
use rayon::prelude::*;

use super::domain::{self, Pattern};
use super::export::{self, Export};
use super::levels::{Levels, batches};
use super::model::{Model, Use};
use super::octants::Destination;
use super::point::{mesh_of_cells, mesh_of_triangles};
use super::settings::{Settings, Surface};
use super::shape::{Recipe, Shape, highest_level};
use super::subdivision::patches::BicubicPatches;
use super::triangles::patches::Patches;
use super::triangles::surfaces::{blend, evaluate};
use crate::scene::View;
use crate::settings::ModelKind;
use crate::{Camera, Mesh, Progress, Result, Scene};

/// The number of batches that are tessellated side by side before they are added to the mesh.
const BATCHES_AT_ONCE: usize = 64;

/// The tessellated or subdivided scene as one mesh with its materials, made on all of rayon's threads without OpenGL.
/// The camera and the picture's size matter only to levels that depend on them.
pub fn refine(scene: &Scene, settings: &Settings, camera: &Camera, size: UVec2) -> Result<Mesh> {
    refine_with_progress(scene, settings, camera, size, &Progress::default())
}

/// Like [`refine`], but reports its progress and can be cancelled.
pub fn refine_with_progress(
    scene: &Scene,
    settings: &Settings,
    camera: &Camera,
    size: UVec2,
    progress: &Progress,
) -> Result<Mesh> {
    Ok(Model::new(scene, ModelKind::Loaded)?
        .refine(settings, camera, size, progress)?
        .mesh)
}

pub struct Tessellated {
    pub mesh: Mesh,
    pub highest_level: u32,
}

impl Model {
    pub fn refine(
        &self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<Tessellated> {
        let Tessellated {
            mesh,
            highest_level,
        } = self.undisplaced(settings, camera, size, progress)?;
        let mesh = export::displaced(
            mesh,
            self,
            settings,
            self.warnings(settings, Use::CpuExport),
        )?;
        Ok(Tessellated {
            mesh,
            highest_level,
        })
    }

    pub(super) fn undisplaced(
        &self,
        settings: &Settings,
        camera: &Camera,
        size: UVec2,
        progress: &Progress,
    ) -> Result<Tessellated> {
        self.check(settings)?;
        let view = self.view(settings, camera, size)?;
        let levels = self.levels(settings, &view)?;
        let recipe = self.recipe(settings, Use::CpuExport);
        // From inside the pool, each parallel step starts at once instead of waking a thread.
        rayon::scope(|_| {
            let shapes = self.shapes(recipe, progress)?;
            let highest_level = highest_level(&shapes, &self.instances(settings), &levels, &view);
            let export = match recipe {
                Recipe::Refined { .. } => self.place_refined(shapes, settings),
                _ => self.tessellate(&shapes, settings, &levels, &view, progress)?,
            };
            Ok(Tessellated {
                mesh: export.finish(recipe)?,
                highest_level: highest_level.unwrap_or(1 << self.rounds(settings)),
            })
        })
    }

    fn place_refined(&self, mut shapes: Vec<Shape>, settings: &Settings) -> Export<'_> {
        let mut export = Export::new(self);
        let mut uses_left = vec![0; shapes.len()];
        for instance in &self.scene.instances {
            uses_left[instance.mesh] += 1;
        }
        for (index, instance) in self.scene.instances.iter().enumerate() {
            let shape = &mut shapes[instance.mesh];
            for group in self.groups(instance.mesh, shape, settings, Destination::Mesh) {
                export.begin_group(index, &group, group.patches.start);
            }
            uses_left[instance.mesh] -= 1;
            if let Shape::Refined(refined) = shape {
                let is_last = uses_left[instance.mesh] == 0;
                export.append(
                    if is_last {
                        std::mem::take(&mut refined.mesh)
                    } else {
                        refined.mesh.clone()
                    },
                    index,
                );
            }
        }
        export
    }

    fn tessellate(
        &self,
        shapes: &[Shape],
        settings: &Settings,
        levels: &Levels,
        view: &View,
        progress: &Progress,
    ) -> Result<Export<'_>> {
        let total = export::checked_size(self, shapes, settings, levels, view)?;
        progress.begin("tessellating", total as usize);
        let mut export = Export::new(self);
        for (index, instance) in self.instances(settings).iter().enumerate() {
            let shape = &shapes[instance.mesh];
            let view_from_local = instance.view_from_local(view);
            for group in self.groups(instance.mesh, shape, settings, Destination::Mesh) {
                export.begin_group(index, &group, 0);
                let piece_of = |range: Range<u32>| match shape {
                    Shape::Triangles(patches) => {
                        triangles_piece(patches, range, group.surface, levels, view_from_local)
                    }
                    Shape::Bicubic(patches) => {
                        bicubic_piece(patches, range, levels, view_from_local)
                    }
                    Shape::Refined(_) => unreachable!("a refined mesh is placed whole"),
                };
                let sizes = shape.sizes(group.patches.clone(), levels, view_from_local);
                let singles = group
                    .patches
                    .clone()
                    .zip(sizes)
                    .map(|(patch, size)| (patch..patch + 1, size.vertices));
                for some in batches(singles).chunks(BATCHES_AT_ONCE) {
                    let pieces: Vec<Mesh> = some
                        .par_iter()
                        .map(|batch| piece_of(batch.patches.clone()))
                        .collect();
                    for piece in pieces {
                        progress.advance(piece.triangles.len())?;
                        export.append(piece, index);
                    }
                }
            }
        }
        Ok(export)
    }
}

/// The pattern for some levels. It is kept in `last`, since neighbours mostly have the same.
fn pattern_for<L: Copy + PartialEq, P>(
    last: &mut Option<(L, Pattern<P>)>,
    levels: L,
    make: impl Fn(L) -> Pattern<P>,
) -> &Pattern<P> {
    last.take_if(|(own, _)| *own != levels);
    &last.get_or_insert_with(|| (levels, make(levels))).1
}

fn shifted(triangles: &[[u32; 3]], first_vertex: usize) -> impl Iterator<Item = [u32; 3]> {
    triangles
        .iter()
        .map(move |triangle| triangle.map(|vertex| vertex + first_vertex as u32))
}

fn triangles_piece(
    patches: &Patches,
    range: Range<u32>,
    surface: Surface,
    levels: &Levels,
    view_from_local: DMat4,
) -> Mesh {
    let mut points = Vec::new();
    let mut triangles = Vec::new();
    let mut last = None;
    for patch in range {
        let corners = &patches.corners[patch as usize];
        let own_levels = levels.of_patch(corners, view_from_local);
        let pattern = pattern_for(&mut last, own_levels, |own| {
            domain::triangle(own, levels.spacing)
        });
        triangles.extend(shifted(&pattern.triangles, points.len()));
        let extras = patches.extras.get(patch as usize);
        for &weights in &pattern.places {
            let mut point = evaluate(surface, corners, weights);
            if let Some(&extras) = extras {
                point.extras = blend(weights, extras);
            }
            points.push(point);
        }
    }
    mesh_of_triangles(&points, triangles)
}

fn bicubic_piece(
    bicubic: &BicubicPatches,
    range: Range<u32>,
    levels: &Levels,
    view_from_local: DMat4,
) -> Mesh {
    let mut points = Vec::new();
    let mut places = Vec::new();
    let mut triangles = Vec::new();
    let mut last = None;
    for number in range {
        let patch = &bicubic.patches[number as usize];
        let segments =
            bicubic.side_segments(patch, |curve| curve.segments(levels, view_from_local));
        let pattern = pattern_for(
            &mut last,
            segments.map(|[first, second]| first + second),
            domain::square,
        );
        triangles.extend(shifted(&pattern.triangles, points.len()));
        points.extend(
            pattern
                .places
                .iter()
                .map(|&place| bicubic.point(patch, segments, place)),
        );
        places.extend(
            pattern
                .places
                .iter()
                .map(|place| place.extend(number as f32)),
        );
    }
    mesh_of_cells(&points, &places, &triangles)
}
