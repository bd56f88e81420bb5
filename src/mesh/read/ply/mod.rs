//! Stanford PLY, as text or in either byte order.

mod header;

use std::borrow::Cow;
use std::path::Path;

use glam::{Vec2, Vec3};

use self::header::{Element, Encoding, Header, Scalar};
use super::colors::scale_to_unit_range;
use super::faults::{SHORT_FACE, missing_vertex};
use super::reader::Reader;
use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::mesh::{Material, polygon};
use crate::{Error, Mesh, Result};

pub fn read(path: &Path, mut bytes: Vec<u8>, reader: &mut Reader) -> Result<Mesh> {
    match text::narrow(&bytes) {
        Cow::Borrowed(same) if same.len() == bytes.len() => {}
        narrowed => bytes = narrowed.into_owned(),
    }
    let length = header::length(&bytes).ok_or_else(|| {
        Error::file(
            path,
            "the header has no end_header; the file may be cut off",
        )
    })?;
    let header_text = Text::new(path, bytes[..length].to_vec())?;
    let header = Header::read(&header_text, &mut reader.warnings)?;
    let rest = &bytes[length..];
    let mut mesh = match header.encoding {
        Encoding::LittleEndian => read_elements(
            &header,
            &mut Binary::<false> {
                path,
                rest,
                item: ("", 0),
            },
            reader,
        ),
        Encoding::BigEndian => read_elements(
            &header,
            &mut Binary::<true> {
                path,
                rest,
                item: ("", 0),
            },
            reader,
        ),
        Encoding::Text => {
            let text = Text::new(path, bytes)?;
            let rest = text
                .bytes
                .get(header_text.bytes.len()..)
                .unwrap_or_default();
            read_elements(
                &header,
                &mut TextValues {
                    text: &text,
                    rest,
                    line: rest,
                },
                reader,
            )
        }
    }?;
    if let Some(name) = &header.texture {
        mesh.materials.push(Material {
            texture: reader.texture(path, name),
            ..Material::default()
        });
        mesh.use_material(0, Some(0));
    }
    Ok(mesh)
}

/// The numbers of a file, whatever its encoding. Every one that matters is exact in an `f64`.
trait Values<'a> {
    fn begin(&mut self, element: &'a str, index: u64) -> Result<()>;
    fn next(&mut self, scalar: Scalar) -> Result<f64>;
    fn is_used_up(&self) -> bool;
    /// An error at the current item.
    fn error(&self, cause: String) -> Error;
}

struct Binary<'a, const BIG_ENDIAN: bool> {
    path: &'a Path,
    rest: &'a [u8],
    item: (&'a str, u64),
}

impl<const BIG_ENDIAN: bool> Binary<'_, BIG_ENDIAN> {
    #[inline(always)]
    fn take<const N: usize>(&mut self) -> Result<[u8; N]> {
        let Some((&(mut bytes), rest)) = self.rest.split_first_chunk::<N>() else {
            return Err(self.error("the file is cut off here".into()));
        };
        self.rest = rest;
        if BIG_ENDIAN {
            bytes.reverse();
        }
        Ok(bytes)
    }
}

impl<'a, const BIG_ENDIAN: bool> Values<'a> for Binary<'a, BIG_ENDIAN> {
    fn begin(&mut self, element: &'a str, index: u64) -> Result<()> {
        self.item = (element, index);
        Ok(())
    }

    #[inline(always)]
    fn next(&mut self, scalar: Scalar) -> Result<f64> {
        Ok(match scalar {
            Scalar::I8 => i8::from_le_bytes(self.take()?).into(),
            Scalar::U8 => u8::from_le_bytes(self.take()?).into(),
            Scalar::I16 => i16::from_le_bytes(self.take()?).into(),
            Scalar::U16 => u16::from_le_bytes(self.take()?).into(),
            Scalar::I32 => i32::from_le_bytes(self.take()?).into(),
            Scalar::U32 => u32::from_le_bytes(self.take()?).into(),
            Scalar::I64 => i64::from_le_bytes(self.take()?) as f64,
            Scalar::U64 => u64::from_le_bytes(self.take()?) as f64,
            Scalar::F32 => f32::from_le_bytes(self.take()?).into(),
            Scalar::F64 => f64::from_le_bytes(self.take()?),
        })
    }

    fn is_used_up(&self) -> bool {
        self.rest.trim_ascii().is_empty()
    }

    #[cold]
    fn error(&self, cause: String) -> Error {
        Error::file(
            self.path,
            format!("{} {}: {cause}", self.item.0.escape_debug(), self.item.1),
        )
    }
}

/// One item a line.
struct TextValues<'a> {
    text: &'a Text,
    rest: &'a [u8],
    line: &'a [u8],
}

impl<'a> Values<'a> for TextValues<'a> {
    fn begin(&mut self, element: &str, index: u64) -> Result<()> {
        self.rest = self.rest.trim_ascii_start();
        if self.rest.is_empty() {
            return Err(self.text.error_at_end(format!(
                "the file is cut off before {} {index}",
                element.escape_debug()
            )));
        }
        (self.line, self.rest) = self
            .rest
            .split_at(memchr::memchr(b'\n', self.rest).unwrap_or(self.rest.len()));
        Ok(())
    }

    fn next(&mut self, _: Scalar) -> Result<f64> {
        let word;
        (word, self.line) = text::first_word(self.line);
        match word {
            [] => Err(self.error("the line has fewer numbers than the header says".into())),
            // NaN gets through, as it does in binary: only positions have to be finite.
            _ => text::parse(word).map_or_else(|| self.text.number(word), Ok),
        }
    }

    fn is_used_up(&self) -> bool {
        self.rest.trim_ascii().is_empty()
    }

    fn error(&self, cause: String) -> Error {
        self.text.error(self.line, cause)
    }
}

/// Which of an element's properties are the given ones, if it has them all.
fn columns<const N: usize>(element: &Element, spellings: &[[&str; N]]) -> Option<[usize; N]> {
    let find = |name: &&str| {
        element
            .properties
            .iter()
            .position(|property| property.name == *name)
    };
    spellings.iter().find_map(|names| {
        names
            .iter()
            .map(find)
            .collect::<Option<Vec<_>>>()?
            .try_into()
            .ok()
    })
}

fn color_columns(element: &Element) -> Option<([usize; 3], f32)> {
    let found = columns(
        element,
        &[
            ["red", "green", "blue"],
            ["diffuse_red", "diffuse_green", "diffuse_blue"],
            ["r", "g", "b"],
        ],
    )?;
    let full = match element.properties[found[0]].scalar {
        Scalar::F32 | Scalar::F64 => 1.0,
        Scalar::U16 => 65_535.0,
        _ => 255.0,
    };
    Some((found, full))
}

/// Faces wait until all vertices are read, since they may come first.
#[derive(Default)]
struct PlyFaces {
    corners: Vec<u32>,
    sizes: Vec<u32>,
    corner_uvs: Vec<Vec2>,
    colors: Vec<Vec3>,
}

fn read_elements<'a>(
    header: &'a Header,
    values: &mut impl Values<'a>,
    reader: &mut Reader,
) -> Result<Mesh> {
    let vertex_count: u64 = header
        .elements
        .iter()
        .filter(|element| element.name == "vertex")
        .map(|element| element.count)
        .sum();
    let mut mesh = Mesh::default();
    let mut faces = PlyFaces::default();
    for element in header
        .elements
        .iter()
        .filter(|element| !element.properties.is_empty())
    {
        let colors = color_columns(element);
        let color = |row: &Row| colors.map(|(columns, full)| Vec3::from(row.pick(columns)) / full);
        match (
            element.name.as_str(),
            columns(element, &[["vertex_indices"], ["vertex_index"]]),
        ) {
            ("vertex", _) => {
                let positions = columns(element, &[["x", "y", "z"]])
                    .ok_or_else(|| values.error("the vertices have no x, y and z".into()))?;
                let normals = columns(element, &[["nx", "ny", "nz"]]);
                let uvs = columns(
                    element,
                    &[
                        ["s", "t"],
                        ["u", "v"],
                        ["texture_u", "texture_v"],
                        ["texture_s", "texture_t"],
                    ],
                );
                each_row(element, values, reader, |row| {
                    let position = Vec3::from(row.pick(positions));
                    mesh.positions.push(position);
                    mesh.normals
                        .extend(normals.map(|columns| Vec3::from(row.pick(columns))));
                    mesh.uvs
                        .extend(uvs.map(|columns| Vec2::from(row.pick(columns))));
                    mesh.colors.extend(color(row));
                    if position.is_finite() {
                        Ok(())
                    } else {
                        Err("a position is not a finite number".into())
                    }
                })?;
            }
            ("face", Some([indices])) => {
                let uvs = columns(element, &[["texcoord"]]);
                each_row(element, values, reader, |row| {
                    faces.push(&row.lists[indices], vertex_count)?;
                    faces.colors.extend(color(row));
                    if let Some([uvs]) = uvs {
                        faces.corner_uvs.extend(
                            row.lists[uvs]
                                .as_chunks()
                                .0
                                .iter()
                                .map(|&[u, v]| Vec2::new(u as f32, v as f32)),
                        );
                        faces.corner_uvs.resize(faces.corners.len(), Vec2::ZERO);
                    }
                    Ok(())
                })?;
            }
            ("tristrips", Some([indices])) => each_row(element, values, reader, |row| {
                let triangles = row.lists[indices]
                    .split(|&index| index < 0.0)
                    .flat_map(|strip| strip.windows(3).enumerate());
                triangles.into_iter().try_for_each(|(place, ring)| {
                    faces.push(
                        &[ring[place % 2], ring[1 - place % 2], ring[2]],
                        vertex_count,
                    )
                })
            })?,
            ("face", None) if element.count > 0 => {
                return Err(values.error("the faces have no vertex_indices".into()));
            }
            (name, _) => {
                each_row(element, values, reader, |_| Ok(()))?;
                reader.warnings.add_times(
                    format!("skipped the element {}", text::quoted(name.as_bytes())),
                    element.count as usize,
                );
            }
        }
    }
    if !values.is_used_up() {
        reader
            .warnings
            .add("skipped what follows the last element that the header counts");
    }
    let count = mesh.positions.len();
    if count as u64 != vertex_count
        || [mesh.normals.len(), mesh.uvs.len(), mesh.colors.len()]
            .iter()
            .any(|&own| own != 0 && own != count)
    {
        return Err(values.error("the header describes its vertices in more than one way".into()));
    }
    reader.warnings.add_times(
        SHORT_FACE,
        faces.sizes.iter().filter(|&&size| size < 3).count(),
    );
    faces.add_to(&mut mesh);
    scale_to_unit_range(&mut mesh.colors);
    Ok(mesh)
}

/// One item's values, by property.
struct Row {
    scalars: Vec<f64>,
    lists: Vec<Vec<f64>>,
}

impl Row {
    #[inline]
    fn pick<const N: usize>(&self, columns: [usize; N]) -> [f32; N] {
        columns.map(|column| self.scalars[column] as f32)
    }
}

#[inline]
fn each_row<'a>(
    element: &'a Element,
    values: &mut impl Values<'a>,
    reader: &Reader,
    mut take: impl FnMut(&Row) -> Result<(), String>,
) -> Result<()> {
    const ROWS_A_STEP: u64 = 1 << 16;
    let width = element.properties.len();
    let mut row = Row {
        scalars: vec![0.0; width],
        lists: vec![Vec::new(); width],
    };
    reader
        .progress
        .begin("reading", element.count.div_ceil(ROWS_A_STEP) as usize);
    for index in 0..element.count {
        if index % ROWS_A_STEP == 0 {
            reader.progress.step()?;
        }
        values.begin(&element.name, index)?;
        for ((property, scalar), list) in element
            .properties
            .iter()
            .zip(&mut row.scalars)
            .zip(&mut row.lists)
        {
            *scalar = values.next(property.length.unwrap_or(property.scalar))?;
            if property.length.is_some() {
                list.clear();
                for _ in 0..*scalar as u32 {
                    list.push(values.next(property.scalar)?);
                }
            }
        }
        take(&row).map_err(|cause| values.error(cause))?;
    }
    Ok(())
}

impl PlyFaces {
    #[inline]
    fn push(&mut self, ring: &[f64], vertex_count: u64) -> Result<(), String> {
        limits::FACE_CORNERS.check(ring.len() as u64)?;
        for &index in ring {
            if f64::from(index as u32) != index || u64::from(index as u32) >= vertex_count {
                return Err(missing_vertex(index, vertex_count as usize));
            }
            self.corners.push(index as u32);
        }
        self.sizes.push(ring.len() as u32);
        Ok(())
    }

    fn add_to(mut self, mesh: &mut Mesh) {
        let has_uvs = !self.corners.is_empty() && self.corner_uvs.len() == self.corners.len();
        let has_colors = mesh.colors.is_empty()
            && !self.corners.is_empty()
            && self.colors.len() == self.sizes.len();
        if has_uvs || has_colors {
            mesh.keep_vertices(&self.corners);
            self.corners = (0..self.corners.len() as u32).collect();
        }
        if has_uvs {
            mesh.uvs = self.corner_uvs;
        }
        if has_colors {
            mesh.colors = self
                .colors
                .iter()
                .zip(&self.sizes)
                .flat_map(|(&color, &size)| std::iter::repeat_n(color, size as usize))
                .collect();
        }
        let mut corners = self.corners.as_slice();
        mesh.triangles.reserve(self.sizes.len());
        for size in self.sizes {
            polygon::split(
                &mesh.positions,
                corners.split_off(..size as usize).unwrap_or_default(),
                &mut mesh.triangles,
            );
        }
        if has_uvs || has_colors {
            mesh.merge_equal_vertices();
        }
    }
}
