//! The flags that name a run's output files.

use std::path::Path;

use crate::base::files::input;
use crate::base::product::Product;
use crate::formats::table;

/// A flag that names an output file. Each may be repeated.
#[derive(Clone, Copy)]
pub struct OutputFlag {
    pub name: &'static str,
    /// The products that the flag can write. The file's extension picks one.
    pub products: &'static [Product],
    pub help: &'static str,
}

impl OutputFlag {
    /// The name of the flag that every technique has, and that is `-o` for short.
    pub const MAIN: &str = "output";

    pub const fn main(products: &'static [Product]) -> Self {
        Self {
            name: Self::MAIN,
            products,
            help: "Writes FILE and opens no window; {name}, {algorithm}, {camera}, {frame} and {layer} in it are filled in",
        }
    }

    pub fn is_main(self) -> bool {
        self.name == Self::MAIN
    }

    /// The usual extension of each format that the flag can write.
    pub fn extensions(self) -> Vec<&'static str> {
        let formats = table::holding(self.products);
        formats
            .iter()
            .map(|(format, _)| format.extensions[0])
            .collect()
    }
}

/// The name of an input file without its folder and extension. Outputs are named after it.
pub fn stem_of(input: &Path) -> String {
    input::file_name(&input.with_extension(""))
}
