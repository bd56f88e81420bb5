//! MagicaVoxel's format. Its z is up, and a model is at most 256 cells a side, so a grid is written as
//! blocks that a scene graph puts in place.

use std::io::{self, Write};

use glam::{IVec3, UVec3};

use super::count::as_i32;
use super::palette::Palette;
use crate::Up;
use crate::voxel::colors::CellColors;
use crate::voxel::grid::Grid;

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

    /// The block's cells in the grid, each with its place in the block.
    fn cells(&self, low: UVec3, size: UVec3) -> impl Iterator<Item = (UVec3, UVec3)> {
        let depth = self.grid.dims().z;
        let high = low + size;
        let is_upright = self.up == Up::Z;
        let (from, to) = if is_upright {
            (low, high)
        } else {
            (
                UVec3::new(low.x, low.z, depth - high.y),
                UVec3::new(high.x, high.z, depth - low.y),
            )
        };
        self.grid.cells_within(from, to).map(move |cell| {
            (
                cell,
                if is_upright {
                    cell
                } else {
                    UVec3::new(cell.x, depth - 1 - cell.z, cell.y)
                } - low,
            )
        })
    }

    /// Those that are not empty, but at least one.
    fn blocks(&self) -> Vec<VoxBlock> {
        let starts = |axis: usize| (0..self.dims()[axis]).step_by(BLOCK as usize);
        let lows = starts(2)
            .flat_map(|z| starts(1).flat_map(move |y| starts(0).map(move |x| UVec3::new(x, y, z))));
        let block = |low: UVec3| {
            let size = (self.dims() - low).min(UVec3::splat(BLOCK));
            VoxBlock {
                low,
                size,
                filled: self.cells(low, size).count() as u64,
            }
        };
        let blocks: Vec<VoxBlock> = lows.map(block).filter(|block| block.filled > 0).collect();
        if blocks.is_empty() {
            vec![block(UVec3::ZERO)]
        } else {
            blocks
        }
    }
}

fn integers(values: &[i32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|value| value.to_le_bytes())
        .collect()
}

fn chunk(name: &str, content: &[u8]) -> Vec<u8> {
    [
        name.as_bytes(),
        &integers(&[content.len() as i32, 0]),
        content,
    ]
    .concat()
}

/// A node that moves its child. It has no name, and one frame.
fn transform(node: i32, child: i32, layer: i32, shift: Option<IVec3>) -> Vec<u8> {
    let string = |text: &str| [integers(&[text.len() as i32]), text.into()].concat();
    let frame = shift.map_or(integers(&[0]), |shift| {
        [
            integers(&[1]),
            string("_t"),
            string(&format!("{} {} {}", shift.x, shift.y, shift.z)),
        ]
        .concat()
    });
    chunk(
        "nTRN",
        &[integers(&[node, 0, child, -1, layer, 1]), frame].concat(),
    )
}

/// A transform over a group, which has a transform over a shape for each block.
fn scene_graph(blocks: &[VoxBlock], dims: UVec3) -> Vec<u8> {
    let members: Vec<i32> = (0..blocks.len() as i32)
        .map(|index| 2 + 2 * index)
        .collect();
    let mut graph = [
        transform(0, 1, -1, None),
        chunk(
            "nGRP",
            &[integers(&[1, 0, members.len() as i32]), integers(&members)].concat(),
        ),
    ]
    .concat();
    // The editor's world ends at ±1000, so x and y are centred.
    let centre = (dims / 2).with_z(0).as_ivec3();
    for ((model, block), node) in (0..).zip(blocks).zip(members) {
        graph.extend(transform(
            node,
            node + 1,
            0,
            Some((block.low + block.size / 2).as_ivec3() - centre),
        ));
        graph.extend(chunk("nSHP", &integers(&[node + 1, 0, 1, model, 0])));
    }
    graph
}

pub fn write(grid: &Grid, colors: &CellColors, up: Up, out: &mut dyn Write) -> io::Result<()> {
    let upright = ZUpGrid { grid, up };
    let palette = Palette::new(colors.all());
    let blocks = upright.blocks();
    let mut entries: Vec<[u8; 4]> = palette.colors.iter().map(|color| color.0).collect();
    entries.resize(256, [0, 0, 0, 255]);
    let ending = [
        scene_graph(&blocks, upright.dims()),
        chunk("RGBA", entries.as_flattened()),
    ]
    .concat();
    let model_bytes: u64 = blocks
        .iter()
        .map(|block| 2 * CHUNK_HEADER_BYTES + 12 + 4 + 4 * block.filled)
        .sum();

    out.write_all(
        &[
            b"VOX ",
            &integers(&[150])[..],
            b"MAIN",
            &integers(&[0, as_i32(model_bytes + ending.len() as u64, "bytes")?]),
        ]
        .concat(),
    )?;
    for block in &blocks {
        out.write_all(&chunk("SIZE", &integers(&block.size.as_ivec3().to_array())))?;
        out.write_all(
            &[
                b"XYZI",
                &integers(&[4 + 4 * block.filled as i32, 0, block.filled as i32])[..],
            ]
            .concat(),
        )?;
        for (cell, place) in upright.cells(block.low, block.size) {
            out.write_all(&[
                place.x as u8,
                place.y as u8,
                place.z as u8,
                palette.index_of(colors.at(cell)),
            ])?;
        }
    }
    out.write_all(&ending)
}
