//! Gathering a file's lines into lists. A few chunks at a time are parsed in parallel, while the few before are
//! appended.

use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::cursor::zero_based_index;
use super::lines::PlainChunk;
use super::source::Source;
use crate::Progress;
use crate::base::limits;
use crate::base::memory;
use crate::mesh::origin::{may_need_origin, origin_of_sample};

/// What a file lists, each kind in the file's order.
#[derive(Default)]
pub struct Lists {
    pub origin: DVec3,
    /// The positions, relative to `origin`.
    pub positions: Vec<Vec3>,
    /// The positions in double precision, which are kept only while a mesh that may be far away is read.
    exact: Option<Vec<DVec3>>,
    pub colors: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    /// For each corner, the indices from 0 of its position, its texture coordinates and its normal. An array is empty
    /// if the file has no lines of its kind.
    pub corners: [Vec<u32>; 3],
    highest_indices: [u32; 3],
    pub face_sizes: Vec<u16>,
    /// As in a [`PlainChunk`].
    pub other_lines: Vec<u8>,
    pub faces_before: Vec<usize>,
}

/// A chunk, and the memory for its text.
type Slot = (PlainChunk, Vec<u8>);

impl Lists {
    /// Returns `None` if a line is not plain, an index is missing or out of range, or a count is past the limits.
    pub fn read(source: Source, chunk_bytes: usize, progress: &Progress) -> Option<Self> {
        let mut lists = Self::default().filled(source, chunk_bytes, progress)?;
        let count = lists.positions.len();
        if lists.exact.is_none()
            && may_need_origin(count, |vertex| lists.positions[vertex].as_dvec3())
        {
            lists = Self::default();
            lists.exact = Some(Vec::new());
            lists = lists.filled(source, chunk_bytes, progress)?;
        }
        if let Some(exact) = lists.exact.take() {
            lists.origin = origin_of_sample(exact.len(), |vertex| exact[vertex]);
            for (offset, position) in lists.positions.iter_mut().zip(exact) {
                *offset = (position - lists.origin).as_vec3();
            }
        }
        lists.is_consistent().then_some(lists)
    }

    fn filled(mut self, source: Source, chunk_bytes: usize, progress: &Progress) -> Option<Self> {
        let chunk_count = source.len().div_ceil(chunk_bytes);
        progress.begin("reading", chunk_count);
        // Growing would copy. Most files need less room than this, and what is never touched costs nothing.
        self.positions =
            memory::try_with_capacity(source.len() / 4 / size_of::<Vec3>(), "positions").ok()?;
        self.corners[0] =
            memory::try_with_capacity(source.len() / 2 / size_of::<u32>(), "corners").ok()?;
        let parse = |first: usize, slots: &mut Vec<Slot>| {
            let wave = (4 * rayon::current_num_threads()).min(chunk_count - first);
            slots.resize_with(wave, Slot::default);
            slots
                .par_iter_mut()
                .with_max_len(1)
                .enumerate()
                .try_for_each(|(index, (chunk, buffer))| {
                    progress.step().ok()?;
                    let start = (first + index) * chunk_bytes;
                    chunk.read(source.lines(start, start + chunk_bytes, buffer)?)
                })
        };
        let mut parsed = Vec::new();
        let mut next = Vec::new();
        let mut first = 0;
        loop {
            let append_all = || {
                parsed
                    .iter()
                    .try_for_each(|(chunk, _): &Slot| self.append(chunk))
            };
            let (appended, is_plain) = rayon::join(append_all, || parse(first, &mut next));
            appended.and(is_plain)?;
            if next.is_empty() {
                return Some(self);
            }
            first += next.len();
            std::mem::swap(&mut parsed, &mut next);
        }
    }

    fn line_counts(&self) -> [usize; 3] {
        [self.positions.len(), self.uvs.len(), self.normals.len()]
    }

    fn append(&mut self, chunk: &PlainChunk) -> Option<()> {
        for (kind, before) in self.line_counts().into_iter().enumerate() {
            limits::MESH_VERTICES.check(before as u64).ok()?;
            let all = &mut self.corners[kind];
            let start = all.len();
            all.extend(
                chunk.indices[kind]
                    .iter()
                    .map(|&index| zero_based_index(index, before as u32)),
            );
            self.highest_indices[kind] = all[start..]
                .iter()
                .copied()
                .fold(self.highest_indices[kind], u32::max);
        }
        if self.positions.is_empty()
            && may_need_origin(chunk.positions.len(), |vertex| chunk.positions[vertex])
        {
            self.exact.get_or_insert_default();
        }
        if let Some(exact) = &mut self.exact {
            exact.extend_from_slice(&chunk.positions);
        }
        self.positions
            .extend(chunk.positions.iter().map(|position| position.as_vec3()));
        self.colors.extend_from_slice(&chunk.colors);
        self.uvs.extend_from_slice(&chunk.uvs);
        self.normals.extend_from_slice(&chunk.normals);
        let faces = self.face_sizes.len();
        self.faces_before
            .extend(chunk.faces_before.iter().map(|own| faces + own));
        self.other_lines.extend_from_slice(&chunk.other_lines);
        self.face_sizes.extend_from_slice(&chunk.face_sizes);
        limits::MESH_TRIANGLES
            .check(self.face_sizes.len() as u64)
            .ok()
    }

    /// Whether every corner has an index of each kind that is listed, and all positions or none have a colour.
    fn is_consistent(&self) -> bool {
        let corner_count = self.corners[0].len();
        for (kind, lines) in self.line_counts().into_iter().enumerate() {
            let given = self.corners[kind].len();
            let is_absent = lines == 0 && given == 0;
            let is_whole = given == corner_count && (self.highest_indices[kind] as usize) < lines;
            if !(is_absent || is_whole) || limits::MESH_VERTICES.check(lines as u64).is_err() {
                return false;
            }
        }
        u32::try_from(corner_count).is_ok()
            && (self.colors.is_empty() || self.colors.len() == self.positions.len())
    }
}
