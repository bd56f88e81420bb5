//! The procedural scenes that the checks draw.

use std::f32::consts::{PI, TAU};
use std::sync::Arc;

use glam::{DAffine3, DVec3, UVec2, Vec2, Vec2Swizzles, Vec3, Vec4};

use crate::base::hash::mix;
use crate::mesh::material::{AlphaMode, Map, Mapping, Mixing, UvSet};
use crate::mesh::{VertexExtras, shapes};
use crate::{Color, Material, Mesh, Picture, Result, Scene};

/// A band with half a twist, so that its front and its back are both seen. It has a texture and a normal map.
pub fn ribbon() -> Result<Scene> {
    Ok(ribbon_of(vec![textured_material()])?.into())
}

/// The ribbon in three sections: one has cut-out holes, one is emissive, and one is half transparent. Its colours mix
/// in linear light, as glTF's do.
pub fn ribbon_of_many_materials() -> Result<Scene> {
    let mut pierced = textured_material();
    pierced.opacity.mode = AlphaMode::CutOut(0.5);
    pierced.opacity.map = Some(Map {
        picture: picture(|uv| {
            Vec3::ONE.extend(0.7 + 0.5 * (2.0 * TAU * uv.x).cos() * (TAU * uv.y).cos())
        }),
        mapping: Mapping::PLAIN,
    });
    let mut glowing = textured_material();
    glowing.emission = Vec3::new(0.6, 0.0, 0.3);
    let mut clear = textured_material();
    clear.opacity.mode = AlphaMode::Blended;
    clear.opacity.factor = 0.5;
    let mut ribbon = ribbon_of(vec![pierced, glowing, clear])?;
    ribbon.mixing = Mixing::Linear;
    Ok(ribbon.into())
}

/// The ribbon in three sections: a metal, a plastic with maps of its finish on a second set of coordinates, and one
/// that is unlit.
pub fn ribbon_of_finishes() -> Result<Scene> {
    let mut metal = textured_material();
    metal.set_finish(1.0, 0.45)?;
    let map = Map {
        picture: picture(|uv| Vec4::new(0.3 + 0.7 * uv.x, 0.4 + 0.6 * uv.y, uv.y, 1.0)),
        mapping: Mapping {
            set: UvSet::Second,
            ..Mapping::PLAIN
        },
    };
    let mut mapped = textured_material();
    mapped.set_finish(1.0, 1.0)?;
    mapped.finish.metallic_map = Some(map.clone());
    mapped.finish.roughness_map = Some(map.clone());
    mapped.finish.occlusion_map = Some(map);
    let mut unlit = textured_material();
    unlit.is_unlit = true;
    let mut ribbon = ribbon_of(vec![metal, mapped, unlit])?;
    let extras_at = |uv: &Vec2| VertexExtras {
        second_uv: 0.1 + 0.8 * uv.yx(),
        alpha: 1.0,
    };
    ribbon.extras = ribbon.uvs.iter().map(extras_at).collect();
    Ok(ribbon.into())
}

/// Three cubes that stand as steps do, so that there are corners, and surfaces for shadows to fall on.
pub fn steps() -> Result<Scene> {
    let cube = Arc::new(shapes::cube());
    let mut scene = Scene::default();
    for place in [DVec3::ZERO, DVec3::Y, DVec3::new(1.0, 0.0, -0.4)] {
        scene.add(&cube, DAffine3::from_translation(place), None)?;
    }
    Ok(scene)
}

/// A grid of 140 cubes, which is enough for the GPU to draw them by instancing.
pub fn many_cubes() -> Result<Scene> {
    let cube = Arc::new(shapes::cube());
    let mut scene = Scene::default();
    for column in 0..14 {
        for row in 0..10 {
            let place =
                DAffine3::from_translation(1.5 * DVec3::new(column.into(), row.into(), 0.0));
            let turn = DAffine3::from_rotation_y(0.1 * f64::from(row + column));
            scene.add(
                &cube,
                place * turn,
                Some(Color::rgb(18 * column, 25 * row, 120)),
            )?;
        }
    }
    Ok(scene)
}

/// A knot whose vertices are jittered, like the noise of a 3D scan.
pub fn scan() -> Result<Scene> {
    let knot = shapes::knot(8_000);
    let mut positions = Vec::new();
    for (index, position) in (0..).zip(knot.positions()) {
        let [x, y, z, ..] = mix(index)
            .to_le_bytes()
            .map(|byte| f32::from(byte) / 255.0 - 0.5);
        positions.push(position + 0.09 * Vec3::new(x, y, z));
    }
    Ok(Mesh::new(positions, knot.triangles().to_vec())?.into())
}

/// A height field whose slopes almost turn away from the eye, and so have suggestive contours.
pub fn hills() -> Result<Scene> {
    let place = |uv: Vec2| uv.extend(0.1 * (2.0 * TAU * uv.x).sin() * (1.5 * TAU * uv.y).sin());
    Ok(quad_grid(UVec2::splat(80), place)?.into())
}

/// A boss of radius 1 along z, with fillets at its foot and its top. Seen along z its wall is exactly edge-on, and no
/// crease hides a gap in the silhouette.
pub fn filleted_boss() -> Result<Scene> {
    const PROFILE: [[f32; 2]; 8] = [
        [1.3, 0.0],
        [1.1, 0.04],
        [1.02, 0.12],
        [1.0, 0.25],
        [1.0, 0.75],
        [0.98, 0.88],
        [0.9, 0.96],
        [0.7, 1.0],
    ];
    let rings = PROFILE.len() as u32 - 1;
    let place = |uv: Vec2| {
        let [radius, height] = PROFILE[(uv.y * rings as f32).round() as usize];
        (radius * Vec2::from_angle(0.1 + TAU * uv.x.fract())).extend(height)
    };
    Ok(quad_grid(UVec2::new(48, rings), place)?.into())
}

fn ribbon_of(materials: Vec<Material>) -> Result<Mesh> {
    let place = |uv: Vec2| {
        let (sine, cosine) = (PI * uv.x).sin_cos();
        Vec3::new(1.6 * uv.x, (uv.y - 0.5) * cosine, (uv.y - 0.5) * sine)
    };
    let mut ribbon = quad_grid(UVec2::new(24, 6), place)?;
    let count = ribbon.triangles().len();
    let material_of = |triangle| Some((triangle * materials.len() / count) as u32);
    let by_triangle: Vec<_> = (0..count).map(material_of).collect();
    ribbon.set_materials(materials, &by_triangle)?;
    Ok(ribbon)
}

/// A material with a texture and a normal map. Both are small enough to be magnified wherever the surface faces the
/// eye, since drivers differ most in minification.
fn textured_material() -> Material {
    Material {
        color: Some(Vec3::new(1.0, 0.9, 0.8)),
        texture: Some(picture(|uv| {
            Vec4::new(0.6 + 0.4 * (TAU * uv.x).sin(), 0.2 + 0.7 * uv.y, 0.5, 1.0)
        })),
        normal_map: Some(picture(|uv| {
            Vec4::new(0.5, 0.5 + 0.25 * (2.0 * TAU * uv.y).sin(), 0.9, 1.0)
        })),
        ..Material::default()
    }
}

fn picture(color_at: impl Fn(Vec2) -> Vec4) -> Arc<Picture> {
    const SIDE: u32 = 16;
    let mut pixels = Vec::new();
    for row in 0..SIDE {
        for column in 0..SIDE {
            let uv = (UVec2::new(column, row).as_vec2() + 0.5) / SIDE as f32;
            pixels.push(Color::from_vec4(color_at(uv)).0);
        }
    }
    Arc::new(Picture::from_pixels(UVec2::splat(SIDE), pixels))
}

/// A grid of `quads.x` by `quads.y` quads. `place` maps a vertex's texture coordinates, from 0 to 1, to its position.
fn quad_grid(quads: UVec2, place: impl Fn(Vec2) -> Vec3) -> Result<Mesh> {
    let mut uvs = Vec::new();
    let mut faces = Vec::new();
    for column in 0..=quads.x {
        for row in 0..=quads.y {
            let here = uvs.len() as u32;
            let beside = here + quads.y + 1;
            uvs.push(UVec2::new(column, row).as_vec2() / quads.as_vec2());
            if column < quads.x && row < quads.y {
                faces.push([here, beside, beside + 1, here + 1]);
            }
        }
    }
    let mut mesh = shapes::from_quads(uvs.iter().copied().map(place).collect(), faces);
    mesh.set_texture_coordinates(uvs)?;
    Ok(mesh)
}
