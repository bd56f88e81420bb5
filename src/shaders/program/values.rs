//! The values of the uniforms that are filled by their names.
//!
//! LearnOpenGL lights its models in world space, and the Cookbook in view space. Lights and the normal matrix are given
//! in view space if the program has a model-view matrix, or if their name is capitalised as the Cookbook's are.

use std::f64::consts::TAU;

use glam::{DMat3, DMat4, DVec2, DVec3, DVec4};

use super::maps::MapKind;
use super::names::{Quantity, light_of, map_of, quantity_of};
use crate::gpu::Pass;
use crate::gpu::shader::{Filling, GlslType, LinkedProgram, NumberType, Precedence, Scalar};
use crate::mesh::normals::normal_matrix;
use crate::scene::View;
use crate::scene::lighting::LIGHT;
use crate::{Camera, Result, Scene};

/// How far the lights are from the model's centre, in its radii.
const LIGHT_DISTANCE: f64 = 4.0;
/// How far from the model's centre a program may move its vertices before they are clipped, in its radii.
const REACH: f64 = 50.0;
/// The near plane's distance as a fraction of the model's. Ordinary depth has no precision to spare for a nearer one.
const NEAREST: f64 = 0.02;
/// The number of triangles that the starting tessellation level aims at.
const TESSELLATED_TRIANGLES: f64 = 500_000.0;
const HIGHEST_STARTING_LEVEL: f64 = 16.0;

/// All that is the same for every draw of a frame. Lengths are in the file's units.
pub struct FrameValues {
    pub view: View,
    /// The rotation of `--turn`, which belongs to the model matrix.
    turning: DMat4,
    view_matrix: DMat4,
    projection: DMat4,
    /// The centre of the model's box, in view space.
    centre: DVec3,
    size: f64,
    pub level: f64,
}

/// What changes from one draw to the next.
pub struct DrawValues {
    pub model: DMat4,
    pub color: DVec3,
}

enum Value {
    Matrix(DMat4),
    /// A vector with the `w` that it has in a `vec4`.
    Vector(DVec4),
    Pair(DVec2),
    Number(f64),
    True,
}

/// A uniform of numbers whose name is known.
pub struct KnownUniform {
    name: String,
    number_type: NumberType,
    quantity: Quantity,
    filling: Filling,
    is_in_view_space: bool,
    /// The index of the light that the uniform belongs to, among the program's `light_count`.
    light: usize,
    light_count: usize,
}

impl FrameValues {
    pub fn new(scene: &Scene, camera: &Camera, size: glam::UVec2) -> Result<Self> {
        let mut view = View::new(camera, scene.bounds(), size)?;
        let centre = view
            .view_from_world
            .transform_point3(scene.bounds().centre());
        if camera.clip.is_none() {
            let middle = -centre.z;
            let mut near = middle - REACH;
            if view.is_perspective {
                near = near.max(NEAREST * middle.max(0.5));
            }
            view = view.with_clip([near, middle.max(0.0) + REACH]);
        }

        // Reversed depth z runs from w to 0, and ordinary depth from -w to w. The factor makes w a length again.
        let mut rows =
            (view.clip_from_view * DMat4::from_scale(DVec3::splat(1.0 / view.unit))).transpose();
        rows.z_axis = rows.w_axis - 2.0 * rows.z_axis;
        let factor = if view.is_perspective { view.unit } else { 1.0 };
        let level = (TESSELLATED_TRIANGLES / (1.5 * f64::from(scene.triangle_count()))).sqrt();
        Ok(Self {
            view,
            turning: DMat4::from_quat(camera.turning()),
            view_matrix: camera.eye_from_stage(),
            projection: rows.transpose() * factor,
            centre: centre * view.unit,
            size: scene.bounds().size().max_element(),
            level: level.floor().clamp(1.0, HIGHEST_STARTING_LEVEL),
        })
    }

    pub fn model_matrix(&self, world_from_mesh: glam::DAffine3) -> DMat4 {
        self.turning * DMat4::from(world_from_mesh)
    }

    fn value_of(&self, uniform: &KnownUniform, draw: &DrawValues) -> Value {
        let Self {
            view,
            view_matrix,
            projection,
            ..
        } = *self;
        let world_from_view = view_matrix.inverse();
        let space_from_view = if uniform.is_in_view_space {
            DMat4::IDENTITY
        } else {
            world_from_view
        };
        // Further lights stand in a ring around the direction of view.
        let around =
            DMat3::from_rotation_z(TAU * uniform.light as f64 / uniform.light_count as f64);
        let to_light = around * LIGHT.direction.as_dvec3();
        let light_distance = LIGHT_DISTANCE * view.unit;
        let share = 1.0 / uniform.light_count as f64;
        let color = |rgb: DVec3| Value::Vector(rgb.extend(1.0));
        let half_size = view.size.as_dvec2() / 2.0;
        match uniform.quantity {
            Quantity::Model => Value::Matrix(draw.model),
            Quantity::View => Value::Matrix(view_matrix),
            Quantity::Projection => Value::Matrix(projection),
            Quantity::ModelView => Value::Matrix(view_matrix * draw.model),
            Quantity::ViewProjection => Value::Matrix(projection * view_matrix),
            Quantity::ModelViewProjection => Value::Matrix(projection * view_matrix * draw.model),
            Quantity::NormalMatrix => {
                let linear = DMat3::from_mat4(space_from_view * view_matrix * draw.model);
                Value::Matrix(DMat4::from_mat3(unit_normal_matrix(linear)))
            }
            Quantity::Viewport => Value::Matrix(
                DMat4::from_translation(half_size.extend(0.0))
                    * DMat4::from_scale(half_size.extend(1.0)),
            ),
            Quantity::Resolution => Value::Pair(view.size.as_dvec2()),
            Quantity::Near => Value::Number(view.near * view.unit),
            Quantity::Far => Value::Number(view.far * view.unit),
            Quantity::EyePosition => Value::Vector(world_from_view.w_axis),
            Quantity::ModelCentre => {
                Value::Vector(self.turning.inverse() * world_from_view * self.centre.extend(1.0))
            }
            Quantity::LightPosition => Value::Vector(
                space_from_view * (self.centre + light_distance * to_light).extend(1.0),
            ),
            Quantity::LightDirection(sign) => {
                Value::Vector(space_from_view * (sign * to_light).extend(0.0))
            }
            Quantity::Brightness(total) => color(DVec3::splat(total * share)),
            Quantity::Radiance(total) => {
                color(DVec3::splat(total * share * light_distance.powi(2)))
            }
            Quantity::MaterialColor(factor) => color(factor * draw.color),
            Quantity::Rgb(rgb) => color(rgb.into()),
            Quantity::Number(number) => Value::Number(number),
            Quantity::True => Value::True,
            Quantity::Distance(radii) => {
                Value::Number((radii * view.unit - self.centre.z).max(0.0))
            }
            Quantity::Size(factor) => Value::Number(factor * self.size),
            Quantity::Level(factor) => Value::Number((factor * self.level).ceil()),
        }
    }

    pub fn fill(&self, pass: &mut Pass, uniforms: &[KnownUniform], draw: &DrawValues) {
        for uniform in uniforms {
            if let Some(numbers) = self
                .value_of(uniform, draw)
                .numbers_for(uniform.number_type)
            {
                pass.fill(&uniform.name, &numbers, uniform.filling);
            }
        }
    }
}

/// The matrix for normals, scaled so that it keeps their length unless `linear` stretches unevenly. Some programs do
/// not normalise after it.
fn unit_normal_matrix(linear: DMat3) -> DMat3 {
    let matrix = normal_matrix(linear);
    let scale = matrix.determinant().abs().cbrt();
    if scale > 0.0 { matrix / scale } else { matrix }
}

impl Value {
    /// The components for a uniform of this type, or `None` if the type shows that the name means something else.
    fn numbers_for(self, number_type: NumberType) -> Option<Vec<f64>> {
        let NumberType {
            scalar,
            columns,
            rows,
        } = number_type;
        Some(match (self, columns, rows) {
            (Self::True, 1, 1) => vec![1.0],
            _ if scalar == Scalar::Bool => return None,
            (Self::Matrix(matrix), 4, 4) => matrix.to_cols_array().to_vec(),
            (Self::Matrix(matrix), 3, 3) => DMat3::from_mat4(matrix).to_cols_array().to_vec(),
            (Self::Vector(vector), 1, 3 | 4) => vector.to_array()[..rows].to_vec(),
            // A grey may be wanted as one number, as a light's intensity often is.
            (Self::Vector(grey), 1, 1) if grey.x == grey.y && grey.y == grey.z => vec![grey.x],
            (Self::Pair(pair), 1, 2) => pair.to_array().to_vec(),
            (Self::Number(number), 1, 1) => vec![number],
            _ => return None,
        })
    }
}

pub fn known_uniforms(linked: &LinkedProgram) -> Vec<KnownUniform> {
    let mut known = Vec::new();
    let mut lights = Vec::new();
    for added in &linked.inputs.added {
        let (GlslType::Numbers(number_type), Some((quantity, meaning))) =
            (added.glsl_type, quantity_of(&added.name))
        else {
            continue;
        };
        let is_of_a_light = matches!(
            quantity,
            Quantity::LightPosition
                | Quantity::LightDirection(_)
                | Quantity::Brightness(_)
                | Quantity::Radiance(_)
        );
        let light = light_of(&added.name);
        if is_of_a_light && !lights.contains(&light) {
            lights.push(light);
        }
        let follows_camera = number_type.is_matrix()
            || matches!(
                quantity,
                Quantity::Resolution | Quantity::Near | Quantity::Far | Quantity::EyePosition
            );
        known.push(KnownUniform {
            name: added.name.clone(),
            number_type,
            quantity,
            filling: Filling {
                meaning,
                precedence: if follows_camera {
                    Precedence::Always
                } else {
                    Precedence::Start
                },
            },
            is_in_view_space: added.name.starts_with(char::is_uppercase),
            light: lights.iter().position(|known| *known == light).unwrap_or(0),
            light_count: 1,
        });
    }
    let has_model_view = known
        .iter()
        .any(|uniform| uniform.quantity == Quantity::ModelView);
    let has_view = has_model_view
        || known.iter().any(|uniform| {
            matches!(
                uniform.quantity,
                Quantity::View | Quantity::ViewProjection | Quantity::ModelViewProjection
            )
        });
    let has_attenuation = known
        .iter()
        .any(|uniform| uniform.name.to_lowercase().ends_with(".quadratic"));
    for uniform in &mut known {
        // A program from before its course's lesson on cameras would otherwise look from inside the model.
        if uniform.quantity == Quantity::Projection && !has_view {
            uniform.quantity = Quantity::ViewProjection;
            uniform.filling.meaning = "projection × view, since there is no view matrix";
        }
        // LearnOpenGL's lights without terms of attenuation fall off with the square of the distance.
        if uniform.name.starts_with("lights[")
            && uniform.name.ends_with(".Color")
            && !has_attenuation
        {
            uniform.quantity = Quantity::Radiance(1.0);
        }
        uniform.is_in_view_space |= has_model_view;
        uniform.light_count = lights.len().max(1);
    }
    known
}

/// The samplers whose names are known, each with its kind of map.
pub fn known_samplers(linked: &LinkedProgram) -> Vec<(&str, MapKind, Filling)> {
    let mut known = Vec::new();
    for added in linked
        .inputs
        .added
        .iter()
        .filter(|added| added.glsl_type.is_picture())
    {
        if let Some((kind, meaning)) = map_of(&added.name) {
            let precedence = Precedence::Start;
            known.push((
                added.name.as_str(),
                kind,
                Filling {
                    meaning,
                    precedence,
                },
            ));
        }
    }
    known
}
