//! Writes MagicaVoxel's format. Its z is up, and a model is at most 256 cells a side, so a grid is written as blocks
//! that a scene graph puts in place.

use std::io::{self, Write};

use glam::{IVec3, UVec3};

use super::colored_grid::ColoredGrid;
use super::count::as_i32;
use crate::Up;
use crate::picture::palette::Palette;
use crate::voxel::grid::Grid;

const VERSION: i32 = 150;
const BLOCK: u32 = 256;
const CHUNK_HEADER_BYTES: u64 = 12;

/// The grid with z up. Swapping y and z would mirror it, so one of them is reversed too.
struct ZUpGrid<'a> {
    grid: &'a Grid,
    up: Up,
}

struct VoxBlock {
    low: UVec3,
    size: UVec3,
    filled: u64,
}

impl ZUpGrid<'_> {
    fn dims(&self) -> UVec3 {
        let dims = self.grid.dims();
        if self.up == Up::Z {
            dims
        } else {
            UVec3::new(dims.x, dims.z, dims.y)
        }
    }

    /// The filled cells of a block. Each item is a cell's coordinates in the grid, and its z-up coordinates in the
    /// block.
    fn cells(&self, low: UVec3, size: UVec3) -> impl Iterator<Item = (UVec3, UVec3)> {
        let depth = self.grid.dims().z;
        let high = low + size;
        let is_upright = self.up == Up::Z;
        let cells = if is_upright {
            self.grid.cells_within(low, high)
        } else {
            let from = UVec3::new(low.x, low.z, depth - high.y);
            let to = UVec3::new(high.x, high.z, depth - low.y);
            self.grid.cells_within(from, to)
        };
        cells.map(move |cell| {
            let upright = if is_upright {
                cell
            } else {
                UVec3::new(cell.x, depth - 1 - cell.z, cell.y)
            };
            (cell, upright - low)
        })
    }

    fn block(&self, low: UVec3) -> VoxBlock {
        let size = (self.dims() - low).min(UVec3::splat(BLOCK));
        let filled = self.cells(low, size).count() as u64;
        VoxBlock { low, size, filled }
    }

    /// The blocks that have a filled cell, or one empty block if there are none.
    fn blocks(&self) -> Vec<VoxBlock> {
        let starts = |axis: usize| (0..self.dims()[axis]).step_by(BLOCK as usize);
        let mut blocks = Vec::new();
        for z in starts(2) {
            for y in starts(1) {
                for x in starts(0) {
                    let block = self.block(UVec3::new(x, y, z));
                    if block.filled > 0 {
                        blocks.push(block);
                    }
                }
            }
        }
        if blocks.is_empty() {
            blocks.push(self.block(UVec3::ZERO));
        }
        blocks
    }
}

fn integers(values: &[i32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

fn string(text: &str) -> Vec<u8> {
    [integers(&[text.len() as i32]), text.into()].concat()
}

/// The header of a chunk. The chunk's own content follows it, and then its child chunks.
fn chunk_header(name: &str, content_bytes: i32, children_bytes: i32) -> Vec<u8> {
    [name.into(), integers(&[content_bytes, children_bytes])].concat()
}

fn chunk(name: &str, content: &[u8]) -> Vec<u8> {
    let mut bytes = chunk_header(name, content.len() as i32, 0);
    bytes.extend(content);
    bytes
}

/// A transform node that translates its child by `shift`. It has no name, and one frame.
fn transform(node: i32, child: i32, layer: i32, shift: Option<IVec3>) -> Vec<u8> {
    let mut content = integers(&[node, 0, child, -1, layer, 1]);
    // The frame is a dictionary: a count, and then each key with its value.
    match shift {
        Some(IVec3 { x, y, z }) => {
            content.extend(integers(&[1]));
            content.extend(string("_t"));
            content.extend(string(&format!("{x} {y} {z}")));
        }
        None => content.extend(integers(&[0])),
    }
    chunk("nTRN", &content)
}

/// The scene graph: a root transform holds a group, which holds a transform and its shape for each block.
fn scene_graph(blocks: &[VoxBlock], dims: UVec3) -> Vec<u8> {
    let members: Vec<i32> = (0..blocks.len() as i32)
        .map(|index| 2 + 2 * index)
        .collect();
    let mut group = integers(&[1, 0, members.len() as i32]);
    group.extend(integers(&members));
    let mut graph = transform(0, 1, -1, None);
    graph.extend(chunk("nGRP", &group));
    // The editor's world ends at ±1000, so x and y are centred.
    let centre = (dims / 2).with_z(0).as_ivec3();
    for ((model, block), node) in (0..).zip(blocks).zip(members) {
        let shift = (block.low + block.size / 2).as_ivec3() - centre;
        graph.extend(transform(node, node + 1, 0, Some(shift)));
        graph.extend(chunk("nSHP", &integers(&[node + 1, 0, 1, model, 0])));
    }
    graph
}

pub fn write(cells: &ColoredGrid, out: &mut dyn Write) -> io::Result<()> {
    let ColoredGrid { grid, up, .. } = *cells;
    let colors = cells.colors();
    let upright = ZUpGrid { grid, up };
    let palette = Palette::new(colors.all());
    let blocks = upright.blocks();
    let mut entries: Vec<[u8; 4]> = palette.colors.iter().map(|color| color.0).collect();
    entries.resize(256, [0, 0, 0, 255]);
    let mut ending = scene_graph(&blocks, upright.dims());
    ending.extend(chunk("RGBA", entries.as_flattened()));
    // Each model is a SIZE chunk of three integers, and an XYZI chunk of a count and four bytes for each cell.
    let model_bytes = |block: &VoxBlock| 2 * CHUNK_HEADER_BYTES + 12 + 4 + 4 * block.filled;
    let all_model_bytes: u64 = blocks.iter().map(model_bytes).sum();
    let children_bytes = as_i32(all_model_bytes + ending.len() as u64, "bytes")?;

    out.write_all(b"VOX ")?;
    out.write_all(&integers(&[VERSION]))?;
    out.write_all(&chunk_header("MAIN", 0, children_bytes))?;
    for block in &blocks {
        let filled = block.filled as i32;
        out.write_all(&chunk("SIZE", &integers(&block.size.as_ivec3().to_array())))?;
        out.write_all(&chunk_header("XYZI", 4 + 4 * filled, 0))?;
        out.write_all(&integers(&[filled]))?;
        for (cell, place) in upright.cells(block.low, block.size) {
            let color = palette.index_of(colors.at(cell));
            out.write_all(&[place.x as u8, place.y as u8, place.z as u8, color])?;
        }
    }
    out.write_all(&ending)
}
