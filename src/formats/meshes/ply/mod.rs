//! Stanford PLY, as text or in either byte order.

mod header;
pub mod write;

use std::borrow::Cow;
use std::path::Path;
use std::sync::Arc;

use glam::{DVec3, Vec2, Vec3};

use self::header::{Element, Encoding, Header, Scalar};
use super::colors::scale_to_unit_range;
use super::faults::{SHORT_FACE, has_uneven_attributes, missing_vertex};
use crate::base::files::text::{self, Text};
use crate::base::limits;
use crate::formats::file_start::{Evidence, FileStart};
use crate::formats::format::{MeshReader, Recognition};
use crate::formats::reader::Reader;
use crate::mesh::source::FileVertices;
use crate::mesh::{Material, source};
use crate::{Error, Mesh, Result};

pub const READER: MeshReader = MeshReader {
    name: "PLY",
    recognition: Recognition::Signature(evidence),
    read: |path, bytes, reader| Ok(read(path, bytes, reader)?.into()),
    read_in_chunks: None,
};

fn evidence(start: &FileStart) -> Option<Evidence> {
    let (word, _) = text::first_word(start.head());
    word.eq_ignore_ascii_case(b"ply")
        .then_some(Evidence::Signature)
}

fn read(path: &Path, mut bytes: Vec<u8>, reader: &mut Reader) -> Result<Mesh> {
    match text::narrow(&bytes) {
        Cow::Borrowed(same) if same.len() == bytes.len() => {}
        narrowed => bytes = narrowed.into_owned(),
    }
    let Some(length) = header::length(&bytes) else {
        let cause = "the header has no end_header; the file may be cut off";
        return Err(Error::file(path, cause));
    };
    let header_text = Text::new(path, bytes[..length].to_vec())?;
    let header = Header::read(&header_text, &mut reader.warnings)?;
    let rest = &bytes[length..];
    let mut mesh = match header.encoding {
        Encoding::LittleEndian => {
            read_elements(&header, &mut Binary::<false>::new(path, rest), reader)?
        }
        Encoding::BigEndian => {
            read_elements(&header, &mut Binary::<true>::new(path, rest), reader)?
        }
        Encoding::Text => {
            let text = Text::new(path, bytes)?;
            let mut values = TextValues::new(&text, header_text.bytes.len());
            read_elements(&header, &mut values, reader)?
        }
    };
    for name in &header.textures {
        Arc::make_mut(&mut mesh.materials).push(Material {
            texture: reader.texture(path, name),
            ..Material::default()
        });
    }
    Ok(mesh)
}

/// A stream of the numbers in a PLY file's body, whatever its encoding. Every number that matters is
/// exact in an `f64`.
trait Values<'a> {
    fn begin(&mut self, element: &'a str, index: u64) -> Result<()>;
    fn next(&mut self, scalar: Scalar) -> Result<f64>;
    fn is_used_up(&self) -> bool;
    /// Makes an error that points at the item being read.
    fn error(&self, cause: String) -> Error;
}

struct Binary<'a, const BIG_ENDIAN: bool> {
    path: &'a Path,
    rest: &'a [u8],
    /// The name of the element being read, for error messages. `index` counts its items.
    element: &'a str,
    index: u64,
}

impl<'a, const BIG_ENDIAN: bool> Binary<'a, BIG_ENDIAN> {
    fn new(path: &'a Path, rest: &'a [u8]) -> Self {
        Self {
            path,
            rest,
            element: "",
            index: 0,
        }
    }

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
        self.element = element;
        self.index = index;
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
        let element = self.element.escape_debug();
        Error::file(self.path, format!("{element} {}: {cause}", self.index))
    }
}

/// The body of a text PLY file, which has one item (a vertex, a face and so on) per line.
struct TextValues<'a> {
    text: &'a Text,
    rest: &'a [u8],
    line: &'a [u8],
}

impl<'a> TextValues<'a> {
    fn new(text: &'a Text, start: usize) -> Self {
        let rest = text.bytes.get(start..).unwrap_or_default();
        Self {
            text,
            rest,
            line: rest,
        }
    }
}

impl<'a> Values<'a> for TextValues<'a> {
    fn begin(&mut self, element: &str, index: u64) -> Result<()> {
        self.rest = self.rest.trim_ascii_start();
        if self.rest.is_empty() {
            let cause = format!(
                "the file is cut off before {} {index}",
                element.escape_debug()
            );
            return Err(self.text.error_at_end(cause));
        }
        let end = memchr::memchr(b'\n', self.rest).unwrap_or(self.rest.len());
        self.line = &self.rest[..end];
        self.rest = &self.rest[end..];
        Ok(())
    }

    fn next(&mut self, _: Scalar) -> Result<f64> {
        let (word, rest) = text::first_word(self.line);
        self.line = rest;
        if word.is_empty() {
            return Err(self.error("the line has fewer numbers than the header says".into()));
        }
        match text::parse(word) {
            // NaN gets through, as it does in binary: only positions have to be finite.
            Some(number) => Ok(number),
            // `Text::number` fails too, but with a message that says why.
            None => self.text.number(word),
        }
    }

    fn is_used_up(&self) -> bool {
        self.rest.trim_ascii().is_empty()
    }

    fn error(&self, cause: String) -> Error {
        self.text.error(self.line, cause)
    }
}

/// Finds the indices of `N` named properties in an element. `spellings` lists alternative sets of names, and the
/// first set that is wholly present is used.
fn columns<const N: usize>(element: &Element, spellings: &[[&str; N]]) -> Option<[usize; N]> {
    let find_all = |names: &[&str; N]| {
        let mut columns = [0; N];
        for (column, name) in columns.iter_mut().zip(names) {
            *column = element
                .properties
                .iter()
                .position(|property| property.name == *name)?;
        }
        Some(columns)
    };
    spellings.iter().find_map(find_all)
}

#[derive(Clone, Copy)]
struct ColorColumns {
    columns: [usize; 3],
    /// The stored value that means full intensity: 1, 255 or 65,535.
    full: f32,
}

impl ColorColumns {
    fn of(element: &Element) -> Option<Self> {
        let spellings = [
            ["red", "green", "blue"],
            ["diffuse_red", "diffuse_green", "diffuse_blue"],
            ["r", "g", "b"],
        ];
        let columns = columns(element, &spellings)?;
        let full = match element.properties[columns[0]].scalar {
            Scalar::F32 | Scalar::F64 => 1.0,
            Scalar::U16 => 65_535.0,
            _ => 255.0,
        };
        Some(Self { columns, full })
    }

    #[inline]
    fn color(self, row: &Row) -> Vec3 {
        Vec3::from(row.pick(self.columns)) / self.full
    }
}

/// The faces, buffered until all vertices are read, since a file may list its faces first.
#[derive(Default)]
struct PlyFaces {
    /// The vertex indices of all faces, one face after another.
    corners: Vec<u32>,
    /// The number of corners of each face.
    sizes: Vec<u32>,
    corner_uvs: Vec<Vec2>,
    colors: Vec<Vec3>,
    /// The index of each face at which the texture changes, with the index of the new texture.
    texture_changes: Vec<(usize, i64)>,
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
    for element in &header.elements {
        if element.properties.is_empty() {
            continue;
        }
        let indices = columns(element, &[["vertex_indices"], ["vertex_index"]]);
        match (element.name.as_str(), indices) {
            ("vertex", _) => read_vertices(element, values, reader, &mut mesh)?,
            ("face", Some([indices])) => {
                let colors = ColorColumns::of(element);
                let uvs = columns(element, &[["texcoord"]]);
                let textures = columns(element, &[["texnumber"], ["texture_number"]]);
                each_row(element, values, reader, |row| {
                    faces.push(&row.lists[indices], vertex_count)?;
                    if let Some(colors) = colors {
                        faces.colors.push(colors.color(row));
                    }
                    if let Some([uvs]) = uvs {
                        faces.push_uvs(&row.lists[uvs]);
                    }
                    if let Some([textures]) = textures {
                        faces.use_texture(row.scalars[textures] as i64);
                    }
                    Ok(())
                })?;
            }
            ("tristrips", Some([indices])) => each_row(element, values, reader, |row| {
                faces.push_strips(&row.lists[indices], vertex_count)
            })?,
            ("face", None) if element.count > 0 => {
                return Err(values.error("the faces have no vertex_indices".into()));
            }
            (name, _) => {
                each_row(element, values, reader, |_| Ok(()))?;
                let warning = format!("skipped the element {}", text::quoted(name.as_bytes()));
                reader.warnings.add_times(warning, element.count as usize);
            }
        }
    }
    if !values.is_used_up() {
        reader
            .warnings
            .add("skipped what follows the last element that the header counts");
    }
    if mesh.positions.len() as u64 != vertex_count || has_uneven_attributes(&mesh) {
        return Err(values.error("the header describes its vertices in more than one way".into()));
    }
    let short_faces = faces.sizes.iter().filter(|&&size| size < 3).count();
    reader.warnings.add_times(SHORT_FACE, short_faces);
    let is_missing = |&(_, number): &(usize, i64)| number >= header.textures.len().max(1) as i64;
    if faces.texture_changes.iter().any(is_missing) {
        reader
            .warnings
            .add("a face uses a texture that the header does not name");
    }
    mesh.file_vertices = FileVertices::Same;
    faces.add_to(&mut mesh, header.textures.len());
    scale_to_unit_range(&mut mesh.colors);
    if !mesh.triangles.is_empty() {
        mesh.drop_unused_vertices();
    }
    Ok(mesh)
}

fn read_vertices<'a>(
    element: &'a Element,
    values: &mut impl Values<'a>,
    reader: &mut Reader,
    mesh: &mut Mesh,
) -> Result<()> {
    let Some(axes) = columns(element, &[["x", "y", "z"]]) else {
        return Err(values.error("the vertices have no x, y and z".into()));
    };
    let normals = columns(element, &[["nx", "ny", "nz"]]);
    let uv_spellings = [
        ["s", "t"],
        ["u", "v"],
        ["texture_u", "texture_v"],
        ["texture_s", "texture_t"],
    ];
    let uvs = columns(element, &uv_spellings);
    let colors = ColorColumns::of(element);
    let alphas = columns(element, &[["alpha"]]);
    let mut is_translucent = false;
    let mut positions = mesh.exact_positions();
    each_row(element, values, reader, |row| {
        let position = DVec3::from(axes.map(|column| row.scalars[column]));
        if !position.as_vec3().is_finite() {
            return Err("a position is not a finite number".into());
        }
        positions.push(position);
        if let Some(normals) = normals {
            mesh.normals.push(row.pick(normals).into());
        }
        if let Some(uvs) = uvs {
            mesh.uvs.push(row.pick(uvs).into());
        }
        if let Some(colors) = colors {
            mesh.colors.push(colors.color(row));
            if let Some(alphas) = alphas {
                // Writers that have no use for alpha put 0 there as often as the maximum.
                let [alpha] = row.pick(alphas);
                is_translucent |= alpha > 0.0 && alpha < colors.full;
            }
        }
        Ok(())
    })?;
    if is_translucent {
        reader
            .warnings
            .add("skipped the alpha of the vertices' colours");
    }
    mesh.set_exact_positions(&positions);
    Ok(())
}

/// The values of one item, such as a vertex or a face. Both arrays are indexed by property.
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
    const ROWS_PER_STEP: u64 = 1 << 16;
    let width = element.properties.len();
    let mut row = Row {
        scalars: vec![0.0; width],
        lists: vec![Vec::new(); width],
    };
    reader
        .progress
        .begin("reading", element.count.div_ceil(ROWS_PER_STEP) as usize);
    for index in 0..element.count {
        if index % ROWS_PER_STEP == 0 {
            reader.progress.step()?;
        }
        values.begin(&element.name, index)?;
        let cells = row.scalars.iter_mut().zip(&mut row.lists);
        for (property, (scalar, list)) in element.properties.iter().zip(cells) {
            // For a list, this first number is its length.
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

    /// Adds the texture coordinates of the face that was pushed last. `numbers` holds u and v for each corner.
    fn push_uvs(&mut self, numbers: &[f64]) {
        for &[u, v] in numbers.as_chunks().0 {
            self.corner_uvs.push(Vec2::new(u as f32, v as f32));
        }
        self.corner_uvs.resize(self.corners.len(), Vec2::ZERO);
    }

    /// Sets the texture of the face that was pushed last.
    fn use_texture(&mut self, number: i64) {
        if self
            .texture_changes
            .last()
            .is_none_or(|&(_, last)| last != number)
        {
            self.texture_changes.push((self.sizes.len() - 1, number));
        }
    }

    /// Adds the triangles of a list of triangle strips. A negative index ends a strip.
    fn push_strips(&mut self, indices: &[f64], vertex_count: u64) -> Result<(), String> {
        for strip in indices.split(|&index| index < 0.0) {
            for (place, &[a, b, c]) in strip.array_windows().enumerate() {
                // Every other triangle of a strip is listed with the opposite winding.
                let ring = if place % 2 == 0 { [a, b, c] } else { [b, a, c] };
                self.push(&ring, vertex_count)?;
            }
        }
        Ok(())
    }

    /// Triangulates the faces into `mesh`. Texture indices become material indices, so the caller must add a material
    /// for each of the `texture_count` textures.
    fn add_to(mut self, mesh: &mut Mesh, texture_count: usize) {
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
            for (&color, &size) in self.colors.iter().zip(&self.sizes) {
                mesh.colors
                    .extend(std::iter::repeat_n(color, size as usize));
            }
        }
        let mut corners = self.corners.as_slice();
        mesh.triangles.reserve(self.sizes.len());
        let material = |number: i64| {
            (0..texture_count as i64)
                .contains(&number)
                .then_some(number as u32)
        };
        mesh.use_material(0, material(0));
        let mut changes = self.texture_changes.into_iter().peekable();
        for (face, size) in self.sizes.into_iter().enumerate() {
            if let Some((_, number)) = changes.next_if(|&(first_face, _)| first_face == face) {
                mesh.use_material(mesh.triangles.len(), material(number));
            }
            let ring = corners.split_off(..size as usize).unwrap_or_default();
            source::split(
                &mesh.positions,
                ring,
                &mut mesh.triangles,
                &mut mesh.polygons,
            );
        }
        if has_uvs || has_colors {
            mesh.merge_equal_vertices();
        }
    }
}
