//! A COLLADA `<geometry>`: its triangles, polygons, strips and fans.

use std::collections::HashMap;
use std::rc::Rc;

use glam::DVec3;

use super::document::Document;
use super::material::Bindings;
use super::source;
use crate::base::warnings::Warnings;
use crate::formats::containers::xml::Element;
use crate::formats::meshes::corners::{CornerMesh, FaceCorner};
use crate::{Mesh, Result};

/// The sources that have been read, by the index of their element.
type Sources = HashMap<usize, Rc<[DVec3]>>;

/// One attribute of a primitive's corners.
struct Input {
    /// Which of a corner's indices selects the value.
    offset: usize,
    values: Rc<[DVec3]>,
}

/// How a primitive's list of indices is read.
struct IndexLayout {
    indices_per_corner: usize,
    position_offset: usize,
    normals: Option<Input>,
    uvs: Option<Input>,
    colors: Option<Input>,
}

pub fn read(
    document: &Document,
    geometry: Element,
    bindings: &Bindings,
    warnings: &mut Warnings,
) -> Result<Mesh> {
    let Some(element) = geometry.child("mesh") else {
        warnings.add("skipped a geometry that is not a mesh, such as a spline");
        return Ok(Mesh::default());
    };
    let Some(vertices) = element.child("vertices") else {
        return Ok(Mesh::default());
    };
    let positions = inputs(vertices, "POSITION").next();
    let positions = positions.ok_or_else(|| vertices.lacks("POSITION"))?;
    let mut mesh = CornerMesh::new(&source::read(
        document,
        document.follow(positions, "source", "source")?,
    )?);

    let mut sources = Sources::new();
    for primitive in element.all_children() {
        match primitive.name() {
            "triangles" | "polylist" | "polygons" | "tristrips" | "trifans" => {}
            "lines" | "linestrips" => {
                warnings.add("skipped a primitive of points or lines");
                continue;
            }
            _ => continue,
        }
        let binding = bindings.of(primitive);
        let uv_set = binding.and_then(|binding| binding.uv_set);
        let layout = IndexLayout::new(document, primitive, vertices, uv_set, &mut sources)?;
        mesh.use_material(binding.map(|binding| binding.material));
        add_faces(primitive, &layout, &mut mesh, warnings)?;
    }
    Ok(mesh.finish())
}

fn inputs<'a>(parent: Element<'a>, semantic: &'a str) -> impl Iterator<Item = Element<'a>> {
    let has_semantic = move |input: &Element| {
        input
            .attribute("semantic")
            .is_some_and(|own| own == semantic)
    };
    parent.children("input").filter(has_semantic)
}

fn offset_of(input: Element) -> Result<usize> {
    Ok(input.whole_number("offset")?.unwrap_or(0))
}

impl IndexLayout {
    /// Of several sets of texture coordinates, `uv_set` is taken if it is there, and otherwise the first.
    fn new(
        document: &Document,
        primitive: Element,
        vertices: Element,
        uv_set: Option<usize>,
        sources: &mut Sources,
    ) -> Result<Self> {
        let mut last_offset = 0;
        for input in primitive.children("input") {
            last_offset = last_offset.max(offset_of(input)?);
        }
        let position_offset = inputs(primitive, "VERTEX")
            .next()
            .map_or(Ok(0), offset_of)?;
        let mut input_of = |semantic, set: Option<usize>| -> Result<Option<Input>> {
            let is_of_set = |input: &Element| set.is_some() && input.whole_number("set") == Ok(set);
            let own = inputs(primitive, semantic).find(is_of_set);
            let (input, offset) = match own.or(inputs(primitive, semantic).next()) {
                Some(own) => (own, offset_of(own)?),
                None => match inputs(vertices, semantic).next() {
                    Some(shared) => (shared, position_offset),
                    None => return Ok(None),
                },
            };
            let source = document.follow(input, "source", "source")?;
            let values = match sources.get(&source.index) {
                Some(known) => known.clone(),
                None => source::read(document, source)?.into(),
            };
            sources.insert(source.index, values.clone());
            Ok((!values.is_empty()).then_some(Input { offset, values }))
        };
        Ok(Self {
            indices_per_corner: last_offset.saturating_add(1),
            position_offset,
            normals: input_of("NORMAL", None)?,
            uvs: input_of("TEXCOORD", uv_set)?,
            colors: input_of("COLOR", None)?,
        })
    }

    /// The corners that a list of indices, such as a `<p>`, describes.
    fn corners(&self, list: Element, warnings: &mut Warnings) -> Result<Vec<FaceCorner>> {
        let indices = indices_of(list)?;
        if !indices.len().is_multiple_of(self.indices_per_corner) {
            let count = indices.len();
            let each = self.indices_per_corner;
            return Err(list.error(format!(
                "it has {count} indices, but each corner has {each}"
            )));
        }
        let mut missing = 0;
        let mut corners = Vec::new();
        for indices in indices.chunks(self.indices_per_corner) {
            let mut look_up = |input: &Option<Input>| {
                let input = input.as_ref()?;
                // Exporters write -1 for a corner without the attribute.
                let index = usize::try_from(indices[input.offset]).ok()?;
                missing += usize::from(index >= input.values.len());
                Some(input.values.get(index)?.as_vec3())
            };
            let position = indices[self.position_offset];
            corners.push(FaceCorner {
                position: usize::try_from(position)
                    .map_err(|_| list.error(format!("a face uses vertex {position}")))?,
                normal: look_up(&self.normals),
                uv: look_up(&self.uvs).map(|uv| uv.truncate()),
                color: look_up(&self.colors).map(|color| color.max(glam::Vec3::ZERO)),
            });
        }
        warnings.add_times(
            "skipped a normal, texture coordinate or colour that the file lacks",
            missing,
        );
        Ok(corners)
    }
}

fn indices_of(list: Element) -> Result<Vec<i32>> {
    let text = list.text();
    let words = text.split_ascii_whitespace();
    words.map(|word| list.parse(word, "an index")).collect()
}

fn add_faces(
    primitive: Element,
    layout: &IndexLayout,
    mesh: &mut CornerMesh,
    warnings: &mut Warnings,
) -> Result<()> {
    let kind = primitive.name();
    for list in primitive.all_children() {
        if list.name() == "ph" {
            add_pierced_face(list, layout, mesh, warnings)?;
        }
        if list.name() != "p" {
            continue;
        }
        let corners = layout.corners(list, warnings)?;
        let mut add = |face: &[FaceCorner]| {
            mesh.add_face(face, warnings)
                .map_err(|cause| list.error(cause))
        };
        match kind {
            "triangles" => corners.chunks(3).try_for_each(add)?,
            "polylist" => {
                let counts = primitive
                    .child("vcount")
                    .map_or(Ok(Vec::new()), indices_of)?;
                let mut rest = &corners[..];
                for count in counts {
                    let split = usize::try_from(count)
                        .ok()
                        .and_then(|count| rest.split_at_checked(count));
                    let (face, after) = split
                        .ok_or_else(|| list.error("it has fewer corners than <vcount> says"))?;
                    add(face)?;
                    rest = after;
                }
                if !rest.is_empty() {
                    return Err(list.error("it has more corners than <vcount> says"));
                }
            }
            "tristrips" => {
                for (index, &[a, b, c]) in corners.array_windows().enumerate() {
                    add(&if index.is_multiple_of(2) {
                        [a, b, c]
                    } else {
                        [b, a, c]
                    })?;
                }
            }
            "trifans" => {
                for &[b, c] in corners.array_windows().skip(1) {
                    add(&[corners[0], b, c])?;
                }
            }
            _ => add(&corners)?,
        }
    }
    Ok(())
}

/// Adds a `<ph>`, which is an outline in a `<p>` and a hole in each `<h>`.
fn add_pierced_face(
    face: Element,
    layout: &IndexLayout,
    mesh: &mut CornerMesh,
    warnings: &mut Warnings,
) -> Result<()> {
    let outline = face.child("p").ok_or_else(|| face.lacks("<p>"))?;
    let mut corners = layout.corners(outline, warnings)?;
    if corners.len() < 3 {
        return mesh
            .add_face(&corners, warnings)
            .map_err(|cause| face.error(cause));
    }
    let mut hole_starts = Vec::new();
    for hole in face.children("h") {
        let ring = layout.corners(hole, warnings)?;
        if ring.len() >= 3 {
            hole_starts.push(corners.len());
            corners.extend(ring);
        }
    }
    mesh.add_pierced_face(&corners, &hole_starts)
        .map_err(|cause| face.error(cause))
}
