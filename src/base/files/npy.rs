//! Writing NumPy's `.npy` array files: format version 1.0, in C order.

use std::io::{self, Write};

/// Writes the header, which the caller follows with the elements. `element` is their NumPy dtype, such as `<u4`.
pub fn write_header(out: &mut dyn Write, element: &str, shape: &[u32]) -> io::Result<()> {
    const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
    let shape: String = shape.iter().map(|length| format!("{length}, ")).collect();
    let header = format!("{{'descr': '{element}', 'fortran_order': False, 'shape': ({shape}), }}");
    let before = MAGIC.len() + 2;
    let padded = (before + header.len() + 1).next_multiple_of(64) - before;
    out.write_all(MAGIC)?;
    out.write_all(&(padded as u16).to_le_bytes())?;
    writeln!(out, "{header:<0$}", padded - 1)
}
