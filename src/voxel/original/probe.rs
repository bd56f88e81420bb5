//! Reads back the fragments of the report's method for the inspectors. It uses the voxelizer's own cameras and geometry
//! shader.

use glam::{DVec2, DVec3, UVec2, Vec3};

use super::cameras::{AxisCameras, WINDOW};
use super::count::{self, TRIANGLES_A_DRAW};
use crate::base::choice::Choice;
use crate::base::error::require;
use crate::gpu::{Attribute, DrawState, Geometry, Primitive, Program};
use crate::voxel::layout::GridLayout;
use crate::voxel::settings::{Axis, Method, Settings};
use crate::{Bounds, Color, Gpu, Picture, Result, Scene, Target};

const STAGES: [&str; 3] = [
    count::STAGES[0],
    count::STAGES[1],
    "voxel/original/inspect.frag",
];

pub struct Probe {
    gpu: Gpu,
    program: Program,
}

/// The scene and the settings that a probe inspects.
pub struct Subject<'a> {
    pub scene: &'a Scene,
    pub settings: &'a Settings,
}

/// The nearest fragment at each pixel of a camera's view.
pub struct Fragments(Picture);

#[derive(Clone, Copy)]
pub struct Fragment {
    /// The dominant axis of the fragment's triangle.
    pub best_camera: Axis,
    /// Whether the fragment is outside its triangle's expanded bounding box.
    pub is_outside_box: bool,
    /// The absolute cosine of the angle between the triangle's normal and its dominant axis.
    pub facing: f32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Coverage {
    /// The triangle covers the pixel's centre.
    Ordinary,
    /// Only the dilated triangle covers the pixel's centre.
    Conservative,
    /// Only the dilated triangle covers the pixel's centre, and that is outside the expanded bounding box.
    Discarded,
}

/// The pixels that one triangle covers in the report's window.
pub struct TrianglePixels {
    /// The triangle's corners in pixels, or `None` if it has no fragment.
    pub corners: Option<[DVec2; 3]>,
    pub camera: Axis,
    pub pixels: Vec<(UVec2, Coverage)>,
    /// The place of a corner of the grid's cells, and the width and height of one cell, both in pixels.
    pub cell_corner: DVec2,
    pub cell_size: DVec2,
}

#[derive(Clone, Copy, PartialEq)]
enum Rasterization {
    Ordinary,
    Conservative,
}

impl Fragments {
    pub fn at(&self, pixel: UVec2) -> Option<Fragment> {
        let [camera, is_outside_box, facing, alpha] = self.0.pixel(pixel);
        (alpha > 0).then(|| Fragment {
            best_camera: Axis::ALL[usize::from(camera).min(2)],
            is_outside_box: is_outside_box > 0,
            facing: f32::from(facing) / 255.0,
        })
    }
}

impl Subject<'_> {
    /// The box that the cameras frame.
    pub fn seen(&self) -> Bounds {
        self.settings.bounds.unwrap_or(self.scene.bounds())
    }

    fn layout(&self) -> Result<GridLayout> {
        GridLayout::new(self.settings, self.scene.bounds())
    }
}

impl Probe {
    pub fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            program: Program::new(gpu, &STAGES)?,
        })
    }

    /// Rasterizes the whole mesh with each of the three cameras, in windows of these sizes in pixels.
    pub fn projections(&self, subject: &Subject, sizes: [UVec2; 3]) -> Result<Vec<Fragments>> {
        let layout = subject.layout()?;
        let cameras = AxisCameras::new(subject.seen(), &layout);
        let triangles = count::triangles_in_cells(subject.scene, subject.settings, &layout);
        let mut projections = Vec::new();
        for (camera, size) in (0..).zip(sizes) {
            projections.push(self.rasterize(
                &triangles,
                &cameras,
                camera,
                Rasterization::Ordinary,
                size,
            )?);
        }
        Ok(projections)
    }

    pub fn triangle_pixels(&self, subject: &Subject, triangle: u32) -> Result<TrianglePixels> {
        let count = subject.scene.triangle_count();
        require!(
            triangle < count,
            "there is no triangle {triangle}: they are numbered from 0 to {}",
            count - 1
        );
        let layout = subject.layout()?;
        let cameras = AxisCameras::new(subject.seen(), &layout);
        let corners = subject
            .scene
            .world_corners(triangle)
            .map(|corner| layout.in_cells(corner));
        let triangles = [corners.map(|corner| corner.as_vec3())];
        let only_camera = count::only_camera(subject.settings);
        let ordinary = self.rasterize(
            &triangles,
            &cameras,
            only_camera,
            Rasterization::Ordinary,
            WINDOW,
        )?;
        let grown = self.rasterize(
            &triangles,
            &cameras,
            only_camera,
            Rasterization::Conservative,
            WINDOW,
        )?;

        let mut found = TrianglePixels {
            corners: None,
            camera: subject.settings.axis,
            pixels: Vec::new(),
            cell_corner: DVec2::ZERO,
            cell_size: DVec2::ONE,
        };
        for y in 0..WINDOW.y {
            for x in 0..WINDOW.x {
                let pixel = UVec2::new(x, y);
                let (fragment, coverage) = match (ordinary.at(pixel), grown.at(pixel)) {
                    (Some(fragment), _) => (fragment, Coverage::Ordinary),
                    (None, Some(fragment)) if fragment.is_outside_box => {
                        (fragment, Coverage::Discarded)
                    }
                    (None, Some(fragment)) => (fragment, Coverage::Conservative),
                    (None, None) => continue,
                };
                found.pixels.push((pixel, coverage));
                if subject.settings.method != Method::SingleAxis {
                    found.camera = fragment.best_camera;
                }
            }
        }
        if !found.pixels.is_empty() {
            let clip_from_world = cameras.0[found.camera as usize].clip_from_world;
            let projected = |point| in_window(clip_from_world.transform_point3(point));
            found.corners = Some(corners.map(projected));
            found.cell_corner = projected(DVec3::ZERO);
            found.cell_size = (projected(DVec3::ONE) - found.cell_corner).abs();
        }
        Ok(found)
    }

    fn rasterize(
        &self,
        triangles: &[[Vec3; 3]],
        cameras: &AxisCameras,
        only_camera: i32,
        rasterization: Rasterization,
        size: UVec2,
    ) -> Result<Fragments> {
        let target = Target::new(&self.gpu, size, 1)?;
        let mut pass = self
            .program
            .bind(target.begin(Color::TRANSPARENT), DrawState::OPAQUE);
        cameras.set_uniforms(&mut pass);
        pass.uniform("only_camera", only_camera).uniform(
            "is_conservative",
            rasterization == Rasterization::Conservative,
        );
        for batch in triangles.chunks(TRIANGLES_A_DRAW) {
            let vertices = batch.as_flattened();
            let geometry = Geometry::new(
                &self.gpu,
                "inspected triangles",
                vertices,
                &[Attribute::Floats(3)],
            )?;
            pass.draw(&geometry, Primitive::Triangles, 0..vertices.len() as u32);
            self.gpu.flush();
        }
        target.read_raw().map(Fragments)
    }
}

/// Converts a point from clip space to pixels, counted from the window's top left.
fn in_window(clip: DVec3) -> DVec2 {
    DVec2::new(1.0 + clip.x, 1.0 - clip.y) / 2.0 * WINDOW.as_dvec2()
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    use super::*;
    use crate::testing::soup;

    /// The box is 100 × 80 cells and is seen with 2% to spare, so a cell is 10 / 1.02 pixels.
    #[test]
    fn a_triangle_grows_by_half_a_cell_and_is_trimmed_to_its_box() {
        let corners = [
            dvec3(20.0, 20.0, 1.0),
            dvec3(60.0, 20.0, 1.0),
            dvec3(20.0, 30.0, 1.0),
        ];
        let settings = Settings {
            voxel_size: Some(1.0),
            bounds: Some(Bounds {
                low: DVec3::ZERO,
                high: dvec3(100.0, 80.0, 2.0),
            }),
            ..Settings::original()
        };
        let probe = Probe::new(&Gpu::headless().unwrap()).unwrap();
        let [a, b, c] = corners;
        for corners in [[a, b, c], [a, c, b]] {
            let scene = soup(&[corners]).into();
            let subject = Subject {
                scene: &scene,
                settings: &settings,
            };
            let found = probe.triangle_pixels(&subject, 0).unwrap();
            assert_eq!(found.camera, Axis::Z);
            assert!(found.cell_size.abs_diff_eq(DVec2::splat(10.0 / 1.02), 1e-9));

            // Half a cell is 5 pixels. The slanted edge moves by 5 + 5 / 4 pixels upward.
            let width = 400.0 / 1.02;
            let height = width / 4.0;
            let grown_height = height + 5.0 + 6.25 + 5.0 / 4.0;
            let spikes = 2.0 * 2.5f64.powi(2) + 2.0 * 10.0f64.powi(2);
            let ordinary = width * height / 2.0;
            let added = 2.0 * grown_height * grown_height - ordinary;
            for (coverage, area) in [
                (Coverage::Ordinary, ordinary),
                (Coverage::Conservative, added - spikes),
                (Coverage::Discarded, spikes),
            ] {
                let count = found
                    .pixels
                    .iter()
                    .filter(|(_, own)| *own == coverage)
                    .count();
                assert!(
                    (count as f64 / area - 1.0).abs() < 0.05,
                    "{coverage:?}: {count}, not {area}"
                );
            }
        }
    }
}
