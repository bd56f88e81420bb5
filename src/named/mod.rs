//! Settings by the names and the values of the command line's flags, for a program that takes them as text: from a
//! configuration file, say, or from another language. They have the flags' defaults, refusals and warnings.
//!
//! ```
//! use rastrum::named::{Purpose, Settings};
//!
//! let mut settings = Settings::new(Purpose::Voxelize);
//! settings.set("voxel-size", "0.1")?;
//! settings.set("grid", "64")?;
//! let resolved = settings.resolve()?;
//! assert_eq!(resolved.voxel.voxel_size, Some(0.1));
//! assert_eq!(resolved.warnings, ["--grid has no effect here: it needs cells whose size is not given"]);
//! # Ok::<(), rastrum::Error>(())
//! ```

mod declaration;
mod purpose;
mod settings;
mod values;

pub use self::declaration::{Declaration, Form};
pub use self::purpose::Purpose;
pub use self::settings::{Resolved, Settings};
