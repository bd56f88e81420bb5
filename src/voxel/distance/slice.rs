//! One layer of a field's cells, drawn with contour lines over the mesh.

use std::sync::{Arc, Weak};

use glam::{DAffine3, DMat3, DMat4, DVec2, DVec3, UVec2, UVec3, Vec4Swizzles};

use super::field::DistanceField;
use crate::base::cache::get_or_make;
use crate::gpu::{
    Blend, Buffer, Depth, DrawState, Geometry, GpuInstance, Primitive, Program, TexelBuffer,
    TexelFormat,
};
use crate::scene::View;
use crate::voxel::overlay::MeshOverlay;
use crate::voxel::settings::Axis;
use crate::{Color, Gpu, Repair, Result, Scene, Target};

pub const OUTSIDE_COLOR: Color = Color::rgb(245, 160, 70);
pub const INSIDE_COLOR: Color = Color::rgb(70, 130, 240);
pub const SURFACE_COLOR: Color = Color::WHITE;
pub const CONTOUR_COLOR: Color = Color::rgb(70, 50, 45);

/// The depth test and the opacity of the slice's two draws. The first covers the whole slice, and the second only the
/// part that the mesh does not hide.
const OPACITIES: [(Depth, f32); 2] = [(Depth::Ignored, 0.55), (Depth::Nearer, 0.75)];

pub struct Slice {
    pub axis: Axis,
    pub layer: u32,
    /// The distance between contour lines, in the mesh's units.
    pub spacing: f64,
    /// The grid's axes that run across the slice, and down it.
    axes: [usize; 2],
    size: UVec2,
    /// The layer's distances in the mesh's units, row by row.
    values: Vec<f32>,
    /// The transform from the slice's own space, which is in cells from its low corner.
    world_from_slice: DAffine3,
}

/// A slice and the view that it is drawn from, which is what picking a cell needs.
#[derive(Clone)]
pub struct SliceView {
    pub slice: Arc<Slice>,
    pub view: View,
}

impl Slice {
    pub fn new(field: &DistanceField, axis: Axis, layer: u32, spacing: f64) -> Self {
        let fixed = axis as usize;
        let across = (fixed + 1) % 3;
        let down = (fixed + 2) % 3;
        let size = UVec2::new(field.dims()[across], field.dims()[down]);
        let mut values = vec![0.0; size.element_product() as usize];
        field.copy_plane([fixed, down, across], layer, &mut values);

        let step = |axis: usize| DVec3::AXES[axis] * field.voxel_size();
        let corner = field.origin() + step(fixed) * (f64::from(layer) + 0.5);
        Self {
            axis,
            layer,
            spacing,
            axes: [across, down],
            size,
            values,
            world_from_slice: DAffine3::from_cols(step(across), step(down), step(fixed), corner),
        }
    }
}

impl SliceView {
    /// The cell under a point of the picture, and its distance. `place` runs from 0 to 1 on each axis, from the top
    /// left.
    pub fn cell_at(&self, place: DVec2) -> Option<(UVec3, f32)> {
        let slice = &self.slice;
        // A plane is projected by a 3x3 matrix, which can be inverted.
        let clip = self.view.clip_from_world() * DMat4::from(slice.world_from_slice);
        let picture_from_slice =
            DMat3::from_cols(clip.x_axis.xyw(), clip.y_axis.xyw(), clip.w_axis.xyw());
        let in_picture = DVec3::new(2.0 * place.x - 1.0, 1.0 - 2.0 * place.y, 1.0);
        let homogeneous = picture_from_slice.try_inverse()? * in_picture;
        let point = homogeneous.truncate() / homogeneous.z;
        let is_in_front = homogeneous.z > 0.0;
        if !(is_in_front
            && point.cmpge(DVec2::ZERO).all()
            && point.cmplt(slice.size.as_dvec2()).all())
        {
            return None;
        }
        let [column, row] = point.as_uvec2().to_array();
        let mut cell = UVec3::splat(slice.layer);
        cell[slice.axes[0]] = column;
        cell[slice.axes[1]] = row;
        Some((cell, slice.values[(row * slice.size.x + column) as usize]))
    }
}

pub struct SliceViewer {
    gpu: Gpu,
    scene: Scene,
    program: Program,
    no_vertices: Geometry,
    mesh: Option<MeshOverlay>,
    /// The slice that is on the GPU, and its distances in units of the contour spacing.
    uploaded: Option<(Weak<Slice>, TexelBuffer)>,
}

impl SliceViewer {
    pub fn new(gpu: &Gpu, scene: &Scene) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            scene: scene.clone(),
            program: Program::new(gpu, &["voxel/slice.vert", "voxel/slice.frag"])?,
            no_vertices: Geometry::empty(gpu, "slice")?,
            mesh: None,
            uploaded: None,
        })
    }

    /// Draws the mesh and the slice, and returns the frame time in milliseconds.
    pub fn draw(
        &mut self,
        seen: &SliceView,
        repair: Repair,
        background: Color,
        target: &Target,
    ) -> Result<f64> {
        let SliceView { slice, view } = seen;
        self.mesh.take_if(|mesh| mesh.repair != repair);
        let mesh = get_or_make(&mut self.mesh, || {
            MeshOverlay::new(&self.gpu, &self.scene, repair)
        })?;
        let identity = Arc::downgrade(slice);
        self.uploaded.take_if(|(own, _)| !own.ptr_eq(&identity));
        let (_, levels) = get_or_make(&mut self.uploaded, || {
            Ok((identity, upload(&self.gpu, slice)?))
        })?;

        let ((), frame_ms) = self.gpu.timed_frame(|| {
            let framebuffer = target.begin(background);
            target.note_view(view, "a slice has no cells");
            mesh.draw(view, framebuffer);
            for (depth, opacity) in OPACITIES {
                let state = DrawState {
                    depth,
                    ..DrawState::blended(Blend::Over)
                };
                self.program
                    .bind(framebuffer, state)
                    .view(view)
                    .placed(view, &GpuInstance::lone(slice.world_from_slice))
                    .texture("levels", &levels.texels)
                    .uniform("slice_size", slice.size.as_vec2())
                    .uniform("slice_opacity", opacity)
                    .uniform("outside_color", OUTSIDE_COLOR.to_vec4())
                    .uniform("inside_color", INSIDE_COLOR.to_vec4())
                    .uniform("surface_color", SURFACE_COLOR.to_vec4())
                    .uniform("contour_color", CONTOUR_COLOR.to_vec4())
                    .draw(&self.no_vertices, Primitive::Triangles, 0..6);
            }
            target.resolve();
        })?;
        Ok(frame_ms)
    }
}

fn upload(gpu: &Gpu, slice: &Slice) -> Result<TexelBuffer> {
    let in_spacings = |&value: &f32| (f64::from(value) / slice.spacing) as f32;
    let levels: Vec<f32> = slice.values.iter().map(in_spacings).collect();
    let buffer = Buffer::new(gpu, "distances", &levels)?;
    TexelBuffer::new(gpu, "distances of a slice", buffer, TexelFormat::Float)
}

#[cfg(test)]
mod tests {
    use glam::{dvec2, dvec3, uvec2, uvec3};

    use super::*;
    use crate::Camera;
    use crate::testing::{cuboid, soup};
    use crate::voxel::{self, DistanceSettings, Settings};

    #[test]
    fn the_pointer_reads_the_cell_that_is_projected_there() {
        let scene = soup(&cuboid(DVec3::ZERO, dvec3(3.0, 2.0, 1.0))).into();
        let settings = Settings {
            grid: 12,
            padding: 2,
            ..Settings::default()
        };
        let field = voxel::distance_field(&scene, &settings, &DistanceSettings::default()).unwrap();
        let camera = Camera::new(dvec3(7.0, 6.0, 8.0), DVec3::ONE);
        let view = View::new(&camera, field.layout.bounds(), uvec2(400, 300)).unwrap();
        for axis in [Axis::X, Axis::Y, Axis::Z] {
            for cell in [uvec3(0, 1, 7), uvec3(9, 6, 3), uvec3(15, 11, 0)] {
                let slice = Arc::new(Slice::new(&field, axis, cell[axis as usize], 1.0));
                let seen = SliceView { slice, view };
                let centre = field.origin() + (cell.as_dvec3() + 0.5) * field.voxel_size();
                let pixel = view.pixel_of(view.clip_from_world() * centre.extend(1.0));
                let found = seen.cell_at(pixel / view.size.as_dvec2());
                assert_eq!(found, Some((cell, field.get(cell).unwrap())));
                assert_eq!(seen.cell_at(dvec2(0.0, 0.0)), None);
            }
        }
    }
}
