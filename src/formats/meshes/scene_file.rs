//! The reader for scene files. The format is that of the original interval scanline program, with comments, quotes and
//! a camera added. docs/formats.md describes it.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use glam::{DAffine3, DVec3, DVec4, Vec3};

use crate::base::choice::{self, Choice, choice};
use crate::base::files::input;
use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::formats::format::Reads;
use crate::formats::meshes::Opened;
use crate::formats::reader::Reader;
use crate::formats::table;
use crate::mesh::assembly::Placement;
use crate::{Camera, Error, Projection, Result, Scene};

choice! {
    enum Keyword {
        Background = "background",
        Camera = "camera",
        Mesh = "mesh",
        Color = "color",
        Translate = "translate",
        Rotate = "rotate",
        Scale = "scale",
        End = "end",
    }
}

/// One block of a scene file, from a `mesh` statement to its `end`.
struct MeshBlock<'a> {
    name: &'a [u8],
    world_from_mesh: DAffine3,
    color: Option<Vec3>,
}

fn statements(text: &Text) -> impl Iterator<Item = (&[u8], &[u8])> {
    let is_comment =
        |word: &[u8]| word.is_empty() || word.starts_with(b"#") || word.starts_with(b"//");
    text::lines(&text.bytes)
        .map(text::first_word)
        .filter(move |(word, _)| !is_comment(word))
}

fn keyword(word: &[u8]) -> Option<Keyword> {
    let word = str::from_utf8(text::without_comment(word)).ok()?;
    Keyword::from_name(if word.eq_ignore_ascii_case("colour") {
        "color"
    } else {
        word
    })
}

pub fn read(text: &Text, reader: &mut Reader) -> Result<Scene> {
    if !statements(text).any(|(word, _)| keyword(word).is_some()) {
        let formats = table::names_reading(Reads::is_model);
        return Err(Error::file(
            &text.path,
            format!("this is not an {formats} file"),
        ));
    }
    let mut scene = Scene::default();
    let blocks = parse(text, &mut scene)?;
    if blocks.is_empty() {
        return Err(Error::file(&text.path, "the scene has no mesh"));
    }

    let mut by_name: HashMap<&[u8], Rc<[Placement]>> = HashMap::new();
    let mut by_path: HashMap<PathBuf, Rc<[Placement]>> = HashMap::new();
    for block in blocks {
        if !by_name.contains_key(block.name) {
            let missing = || {
                text.error(
                    block.name,
                    format!(
                        "cannot find the mesh {}, from this file's folder or the working one",
                        text::quoted(block.name)
                    ),
                )
            };
            let path = input::find(&text.path, block.name, &[Path::new("")]).ok_or_else(missing)?;
            let identity = path.canonicalize().unwrap_or(path.clone());
            if !by_path.contains_key(&identity) {
                let no_mesh = || {
                    text.error(
                        block.name,
                        format!(
                            "{} is not a mesh; a scene cannot hold another",
                            text::quoted(block.name)
                        ),
                    )
                };
                let Opened::Meshes(_, assembly) = reader.meshes(&path)? else {
                    return Err(no_mesh());
                };
                let placements = scene.adopt(assembly);
                by_path.insert(identity.clone(), placements.into());
            }
            by_name.insert(block.name, by_path[&identity].clone());
        }
        let placements = &by_name[block.name];
        let has_no_colors = |placement: &Placement| {
            let mesh = &scene.meshes[placement.mesh];
            mesh.materials.is_empty() && mesh.colors.is_empty()
        };
        // The original program draws a mesh that has no colour in red.
        let red = placements.iter().all(has_no_colors).then_some(Vec3::X);
        for placement in placements.iter() {
            let placement = Placement {
                world_from_mesh: block.world_from_mesh * placement.world_from_mesh,
                ..placement.clone()
            };
            scene
                .place(placement, block.color.or(red))
                .map_err(|cause| text.error(block.name, cause))?;
        }
    }
    Ok(scene)
}

fn parse<'a>(text: &'a Text, scene: &mut Scene) -> Result<Vec<MeshBlock<'a>>> {
    let mut blocks: Vec<MeshBlock> = Vec::new();
    let mut is_open = false;
    for (word, rest) in statements(text) {
        let fault = |cause: String| text.error(word, cause);
        let Some(keyword) = keyword(word) else {
            let nearest = choice::nearest(&String::from_utf8_lossy(word), &Keyword::names());
            return Err(fault(format!(
                "{} is no keyword; did you mean '{nearest}'?",
                text::quoted(word)
            )));
        };
        let name = keyword.name();
        let numbers = |counts: &[usize], meaning: &str| {
            let words = text::words(text::without_comment(rest))
                .take_while(|word| !word.starts_with(b"//"));
            let numbers = words
                .map(|word| text.number(word))
                .collect::<Result<Vec<_>>>()?;
            if counts.contains(&numbers.len()) {
                Ok(numbers)
            } else {
                Err(fault(format!(
                    "'{name}' takes {meaning}, but has {} numbers",
                    numbers.len()
                )))
            }
        };
        let color = || {
            let given = numbers(&[3, 4], "red, green, blue and perhaps alpha")?;
            if given.iter().all(|level| (0.0..=1.0).contains(level)) {
                Ok(DVec4::from((DVec3::from_slice(&given), 1.0)).as_vec4())
            } else {
                Err(fault(format!("the numbers of '{name}' run from 0 to 1")))
            }
        };
        match (keyword, blocks.last_mut().filter(|_| is_open)) {
            (Keyword::Background, _) => scene.background = Some(color()?),
            (Keyword::Camera, _) => {
                let given = numbers(
                    &[6, 7],
                    "the eye's x y z, the target's x y z and perhaps a field of view",
                )?;
                let mut camera =
                    Camera::new(DVec3::from_slice(&given), DVec3::from_slice(&given[3..]));
                let fov = given.get(6).copied().unwrap_or(Camera::DEFAULT_FOV);
                if camera.eye == camera.target || fov <= 0.0 || fov >= 180.0 {
                    let cause = "a camera needs an eye apart from its target, \
                        and a field of view between 0 and 180";
                    return Err(fault(cause.into()));
                }
                camera.projection = Projection::Perspective(fov);
                scene.camera = Some(camera);
            }
            (Keyword::Mesh, _) if text::name(rest).is_empty() => {
                return Err(fault("'mesh' needs the path of a file".into()));
            }
            (Keyword::Mesh, _) => {
                limits::INSTANCES
                    .check(blocks.len() as u64 + 1)
                    .map_err(fault)?;
                blocks.push(MeshBlock {
                    name: text::name(rest),
                    world_from_mesh: DAffine3::IDENTITY,
                    color: None,
                });
                is_open = true;
            }
            (_, None) => {
                return Err(fault(format!(
                    "'{name}' belongs between a 'mesh' and its 'end'"
                )));
            }
            (Keyword::End, Some(_)) => is_open = false,
            (Keyword::Color, Some(block)) => block.color = Some(color()?.truncate()),
            (Keyword::Translate, Some(block)) => {
                block.world_from_mesh *=
                    DAffine3::from_translation(DVec3::from_slice(&numbers(&[3], "x y z")?));
            }
            (Keyword::Scale, Some(block)) => {
                let factors = numbers(&[1, 3], "x y z, or one factor")?.repeat(3);
                block.world_from_mesh *= DAffine3::from_scale(DVec3::from_slice(&factors));
            }
            (Keyword::Rotate, Some(block)) => {
                let given = numbers(&[4], "degrees and an axis x y z")?;
                let axis = DVec3::from_slice(&given[1..])
                    .try_normalize()
                    .ok_or_else(|| fault("the axis of 'rotate' has no length".into()))?;
                block.world_from_mesh *= DAffine3::from_axis_angle(axis, given[0].to_radians());
            }
        }
    }
    Ok(blocks)
}
