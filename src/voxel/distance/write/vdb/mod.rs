//! Writes OpenVDB files of version 224, with one grid of floats. The topology of the whole tree comes first, and then
//! the values of its leaves.

mod tree;

use std::io::{self, Write};

use self::tree::{Band, Leaf, Node, UpperNode};
use super::write_floats;
use crate::base::hash::mix;
use crate::voxel::distance::field::DistanceField;

const MAGIC: u64 = 0x5644_4220;
const FILE_VERSION: u32 = 224;
/// A release of the library that reads this version.
const LIBRARY_VERSION: [u32; 2] = [8, 1];
const GRID_NAME: &str = "distance";
/// The compression flag which says that only active values are stored.
const COMPRESS_ACTIVE_MASK: u32 = 2;
/// The code for how a node's inactive values are stored: they are the background value where the mask that follows has
/// a bit set, and minus the background elsewhere.
const MASK_AND_NO_INACTIVE_VALUES: u8 = 3;

#[derive(Default)]
struct Bytes(Vec<u8>);

pub fn write(field: &DistanceField, out: &mut dyn Write) -> io::Result<()> {
    let band = Band {
        field,
        width: field.sparse_width(),
    };
    let uppers = band.upper_nodes();
    let lowers = uppers.iter().flat_map(|upper| &upper.children);
    let leaves: Vec<&Leaf> = lowers.flat_map(|lower| &lower.children).collect();

    let mut grid = grid_header(field);
    grid.add_topology(band.width, &uppers);
    let mut header = file_header(uuid(&grid, &leaves));
    let grid_start = header.0.len() + 3 * size_of::<u64>();
    let values_start = grid_start + grid.0.len();
    let mut end = values_start;
    for leaf in &leaves {
        end += leaf_header(leaf).0.len() + leaf.active.count() * size_of::<f32>();
    }
    for position in [grid_start, values_start, end] {
        header.add(&(position as u64).to_le_bytes());
    }

    out.write_all(&header.0)?;
    out.write_all(&grid.0)?;
    for leaf in leaves {
        out.write_all(&leaf_header(leaf).0)?;
        write_floats(&band.active_values(leaf), out)?;
    }
    Ok(())
}

/// The file's UUID, by which readers tell files apart. It is a hash, so that the same field gives the same file.
fn uuid(grid: &Bytes, leaves: &[&Leaf]) -> String {
    let of_shape = grid
        .0
        .iter()
        .fold(0, |hash, &byte| mix(hash ^ u64::from(byte)));
    let of_values = leaves.iter().fold(0, |hash, leaf| mix(hash ^ leaf.hash));
    let mut digits = format!("{of_shape:016x}{of_values:016x}");
    for place in [8, 13, 18, 23] {
        digits.insert(place, '-');
    }
    digits
}

fn file_header(uuid: String) -> Bytes {
    let has_grid_offsets = true;
    let mut bytes = Bytes::default();
    bytes.add(&MAGIC.to_le_bytes());
    bytes.add_numbers(&[FILE_VERSION]);
    bytes.add_numbers(&LIBRARY_VERSION);
    bytes.add(&[has_grid_offsets.into()]);
    bytes.add(uuid.as_bytes());
    bytes.add_metadata(&[("creator", "Rastrum")]);
    let grids = 1;
    let shared_with = "";
    bytes.add_numbers(&[grids]);
    for text in [GRID_NAME, "Tree_float_5_4_3", shared_with] {
        bytes.add_text(text);
    }
    bytes
}

fn grid_header(field: &DistanceField) -> Bytes {
    let class = if field.made_with.unsigned {
        "unknown"
    } else {
        "level set"
    };
    let mut bytes = Bytes::default();
    bytes.add_numbers(&[COMPRESS_ACTIVE_MASK]);
    bytes.add_metadata(&[("class", class), ("name", GRID_NAME)]);

    let side = field.voxel_size();
    let first_centre = field.origin() + side / 2.0;
    bytes.add_text("UniformScaleTranslateMap");
    for coordinate in first_centre.to_array() {
        bytes.add(&coordinate.to_le_bytes());
    }
    // The map holds the scale, the voxel size and three values that OpenVDB derives from the scale, each once for every
    // axis.
    for number in [side, side, 1.0 / side, 1.0 / (side * side), 0.5 / side] {
        bytes.add(&number.to_le_bytes().repeat(3));
    }
    bytes
}

fn leaf_header(leaf: &Leaf) -> Bytes {
    let mut bytes = Bytes::default();
    bytes.add(&leaf.active.0);
    bytes.add(&[MASK_AND_NO_INACTIVE_VALUES]);
    bytes.add(&leaf.outside.0);
    bytes
}

impl Bytes {
    fn add(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn add_numbers(&mut self, numbers: &[u32]) {
        for number in numbers {
            self.add(&number.to_le_bytes());
        }
    }

    fn add_text(&mut self, text: &str) {
        self.add_numbers(&[text.len() as u32]);
        self.add(text.as_bytes());
    }

    fn add_metadata(&mut self, entries: &[(&str, &str)]) {
        self.add_numbers(&[entries.len() as u32]);
        for (name, value) in entries {
            for text in [name, "string", value] {
                self.add_text(text);
            }
        }
    }

    fn add_topology(&mut self, background: f32, uppers: &[UpperNode]) {
        let buffers_a_leaf = 1;
        let root_tiles = 0;
        self.add_numbers(&[
            buffers_a_leaf,
            background.to_bits(),
            root_tiles,
            uppers.len() as u32,
        ]);
        for upper in uppers {
            self.add_numbers(&upper.low.to_array());
            self.add_node(upper);
            for lower in &upper.children {
                self.add_node(lower);
                for leaf in &lower.children {
                    self.add(&leaf.active.0);
                }
            }
        }
    }

    fn add_node<Child>(&mut self, node: &Node<Child>) {
        let active_tiles = vec![0; node.has_child.0.len()];
        self.add(&node.has_child.0);
        self.add(&active_tiles);
        self.add(&[MASK_AND_NO_INACTIVE_VALUES]);
        self.add(&node.outside.0);
    }
}
