//! Size limits. Input beyond them is refused before anything is allocated for it. docs/formats.md lists them.

/// The largest count that is accepted, and the words for what is counted.
#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub most: u64,
    unit: &'static str,
}

pub const FILE_BYTES: Limit = Limit {
    most: 1 << 33,
    unit: "bytes in a file",
};
pub const UNPACKED_BYTES: Limit = Limit {
    most: 1 << 32,
    unit: "unpacked bytes",
};
pub const XML_DEPTH: Limit = Limit {
    most: 1024,
    unit: "levels of nested XML elements",
};
pub const LINE_BYTES: Limit = Limit {
    most: 1 << 24,
    unit: "bytes in a line",
};
pub const MESH_VERTICES: Limit = Limit {
    most: 200_000_000,
    unit: "vertices in a mesh",
};
pub const MESH_TRIANGLES: Limit = Limit {
    most: 200_000_000,
    unit: "triangles in a mesh",
};
pub const FACE_CORNERS: Limit = Limit {
    most: 65_536,
    unit: "corners in a face",
};
pub const SCENE_TRIANGLES: Limit = Limit {
    most: 1_000_000_000,
    unit: "triangles in a scene",
};
pub const INSTANCES: Limit = Limit {
    most: 1_000_000,
    unit: "instances",
};
pub const NODES: Limit = Limit {
    most: INSTANCES.most,
    unit: "nodes",
};
pub const NODE_DEPTH: Limit = Limit {
    most: 256,
    unit: "levels of nested nodes",
};
pub const INCLUDE_DEPTH: Limit = Limit {
    most: 32,
    unit: "levels of nested includes",
};
pub const PICTURE_SIDE: Limit = Limit {
    most: 16_384,
    unit: "pixels along a side",
};
pub const GRID_SIDE: Limit = Limit {
    most: 16_384,
    unit: "cells along a side",
};
pub const GRID_BYTES: Limit = Limit {
    most: 1 << 33,
    unit: "bytes in a grid",
};
pub const ARRAY_ELEMENTS: Limit = Limit {
    most: 1 << 31,
    unit: "elements in an array",
};
pub const PATCHES: Limit = Limit {
    most: 2_000_000,
    unit: "bicubic patches of a mesh",
};
pub const LAYERS: Limit = Limit {
    most: 100_000,
    unit: "layers",
};
pub const DASHES: Limit = Limit {
    most: 10_000_000,
    unit: "dashes as strokes",
};
pub const EXPORT_TRIANGLES: Limit = Limit {
    most: 50_000_000,
    unit: "triangles in an export",
};

impl Limit {
    /// Fails if `count` is over the limit. The error message names no file or line; the caller adds those.
    pub fn check(self, count: u64) -> Result<(), String> {
        if count > self.most {
            return Err(format!(
                "{count} {} is past the limit of {}",
                self.unit, self.most
            ));
        }
        Ok(())
    }
}

/// Formats a number of bytes in binary units: `1536` gives "1.5 KiB".
pub fn byte_size(bytes: f64) -> String {
    const UNITS: [&str; 7] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
    let power = ((bytes.max(1.0).log2() / 10.0) as usize).min(UNITS.len() - 1);
    let amount = bytes / 1024f64.powi(power as i32);
    let decimals = usize::from(power > 0 && amount < 10.0);
    format!("{amount:.decimals$} {}", UNITS[power])
}
