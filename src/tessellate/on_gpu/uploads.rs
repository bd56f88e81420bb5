//! A scene's shapes on the GPU.

use std::collections::HashMap;

use glam::{UVec4, Vec4};

use super::extras;
use crate::gpu::{Buffer, Geometry, Instances, Pass, Primitive, TexelBuffer, TexelFormat};
use crate::tessellate::point::Point;
use crate::tessellate::runs::{PatchLook, PatchSide, runs_of};
use crate::tessellate::settings::MOST_LEVEL;
use crate::tessellate::shape::Shape;
use crate::tessellate::subdivision::Refined;
use crate::tessellate::subdivision::patches::{BicubicPatches, CurveUse, PatchKind};
use crate::tessellate::triangles::corners::PatchCorner;
use crate::{Gpu, Mesh, Result, Scene};

/// Each mesh's shape, its copy on the GPU, and where it is placed.
pub struct Uploads {
    pub shapes: Vec<Shape>,
    pub buffers: Vec<ShapeBuffers>,
    pub instances: Instances,
}

pub struct ShapeBuffers {
    pub geometry: Geometry,
    pub primitive: Primitive,
    /// The tables of bicubic patches and of their curves, which `tessellate/subdivision/patch.glsl` describes.
    tables: Option<[TexelBuffer; 2]>,
    /// The triangles of a mesh's run are reordered, so that the halves of quads come first. This has where those end,
    /// by the run's start.
    pub ends_of_halves: HashMap<u32, u32>,
}

impl Uploads {
    pub fn new(gpu: &Gpu, scene: &Scene, shapes: Vec<Shape>) -> Result<Self> {
        let has_extras = extras::switch_for(scene).is_some();
        let mut buffers = Vec::new();
        for (shape, mesh) in shapes.iter().zip(&scene.meshes) {
            buffers.push(match shape {
                Shape::Triangles(patches) if has_extras => ShapeBuffers::plain(
                    extras::upload(gpu, scene, mesh, patches)?,
                    Primitive::Patches,
                ),
                _ => ShapeBuffers::new(gpu, shape)?,
            });
        }
        Ok(Self {
            shapes,
            buffers,
            instances: Instances::new(gpu, scene)?,
        })
    }

    /// A scene of one mesh, which is drawn as it is.
    pub fn of_mesh(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        let source = &scene.meshes[0];
        let space = source.local_space();
        let mesh = Mesh {
            positions: source
                .positions
                .iter()
                .map(|&position| space.point(position))
                .collect(),
            colors: source.colors_to_mix().to_vec(),
            ..Mesh::clone(source)
        };
        let look = |material| PatchLook {
            material,
            side: PatchSide::Both,
            object: None,
        };
        let runs = runs_of(
            source
                .parts()
                .map(|(triangles, material)| (look(material), triangles.len() as u32)),
        );
        Self::new(
            gpu,
            scene,
            vec![Shape::Refined(Refined { mesh, runs }.into())],
        )
    }
}

impl ShapeBuffers {
    fn plain(geometry: Geometry, primitive: Primitive) -> Self {
        Self {
            geometry,
            primitive,
            tables: None,
            ends_of_halves: HashMap::new(),
        }
    }

    fn new(gpu: &Gpu, shape: &Shape) -> Result<Self> {
        Ok(match shape {
            Shape::Triangles(patches) => {
                let corners = patches.corners.as_flattened();
                Self::plain(
                    Geometry::new(gpu, "patches", corners, &PatchCorner::LAYOUT)?,
                    Primitive::Patches,
                )
            }
            Shape::Bicubic(bicubic) => {
                let points: Vec<_> = bicubic
                    .patches
                    .iter()
                    .map(|patch| patch.control_points)
                    .collect();
                let geometry =
                    Geometry::new(gpu, "control points", points.as_flattened(), &Point::LAYOUT)?;
                Self {
                    tables: tables_of(gpu, bicubic)?,
                    ..Self::plain(geometry, Primitive::BicubicPatches)
                }
            }
            Shape::Refined(refined) => {
                let vertices = 0..refined.mesh.positions.len() as u32;
                let points: Vec<_> = vertices
                    .map(|vertex| Point::of_vertex(&refined.mesh, vertex))
                    .collect();
                let (triangles, ends_of_halves) = with_halves_first(refined);
                let geometry = Geometry::new(gpu, "subdivided mesh", &points, &Point::LAYOUT)?
                    .with_triangles(&triangles)?;
                Self {
                    ends_of_halves,
                    ..Self::plain(geometry, Primitive::Triangles)
                }
            }
        })
    }

    pub fn bind_tables(&self, pass: &mut Pass) {
        if let Some([patches, curves]) = &self.tables {
            pass.texture("patch_table", &patches.texels)
                .texture("curve_table", &curves.texels);
        }
    }
}

fn tables_of(gpu: &Gpu, bicubic: &BicubicPatches) -> Result<Option<[TexelBuffer; 2]>> {
    if bicubic.patches.is_empty() {
        return Ok(None);
    }
    let word = |used: CurveUse| 2 * used.curve + u32::from(used.is_reversed);
    let mut patches = Vec::new();
    for patch in &bicubic.patches {
        let (color, _) = PatchKind::LEGEND[patch.kind as usize];
        // Smaller patches are darker, so that the rounds can be told apart.
        let (first, second) = patch.sides[0];
        let share =
            bicubic.curves[first.curve as usize].share * if second.is_some() { 2.0 } else { 1.0 };
        let is_irregular = patch.kind == PatchKind::Irregular;
        let brightness = if is_irregular { 1.0 } else { share.powf(0.3) };
        let kind = (brightness * color.to_vec4()).with_w(f32::from(is_irregular));
        patches.push(UVec4::from(patch.sides.map(|(first, _)| word(first))));
        patches.push(UVec4::from(
            patch.sides.map(|(_, second)| second.map_or(u32::MAX, word)),
        ));
        patches.push(UVec4::from(kind.to_array().map(f32::to_bits)));
    }
    let mut curves: Vec<Vec4> = Vec::new();
    for curve in &bicubic.curves {
        let most_segments = if curve.is_undivided { 1 } else { MOST_LEVEL };
        let extras = [curve.share, most_segments as f32, 0.0, 0.0];
        curves.extend(
            curve
                .points
                .iter()
                .zip(extras)
                .map(|(point, extra)| point.extend(extra)),
        );
    }
    Ok(Some([
        TexelBuffer::new(
            gpu,
            "patches",
            Buffer::new(gpu, "patches", &patches)?,
            TexelFormat::UVec4,
        )?,
        TexelBuffer::new(
            gpu,
            "curves",
            Buffer::new(gpu, "curves", &curves)?,
            TexelFormat::Vec4,
        )?,
    ]))
}

/// A mesh's triangles, with each half of a quad starting opposite its diagonal; and [`ShapeBuffers::ends_of_halves`].
fn with_halves_first(Refined { mesh, runs }: &Refined) -> (Vec<[u32; 3]>, HashMap<u32, u32>) {
    let mut triangles = Vec::with_capacity(mesh.triangles.len());
    let mut ends_of_halves = HashMap::new();
    for run in runs {
        let mut others = Vec::new();
        let mut rest = run.patches.clone();
        while let Some(first) = rest.next() {
            let [a, b, c] = mesh.triangles[first as usize];
            if mesh.polygons.are_of_one_polygon(first, first + 1) {
                let [.., d] = mesh.triangles[first as usize + 1];
                triangles.extend([[b, c, a], [d, a, c]]);
                rest.next();
            } else {
                others.push([a, b, c]);
            }
        }
        ends_of_halves.insert(run.patches.start, triangles.len() as u32);
        triangles.extend(others);
    }
    (triangles, ends_of_halves)
}
