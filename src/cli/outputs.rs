//! Output paths: their placeholders, and what is checked before the work starts.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use file_id::FileId;

use crate::base::files::output;
use crate::base::product::Product;
use crate::formats::output::{Contents, Output};
use crate::{Error, Result};

/// What `{name}`, `{algorithm}`, `{camera}` and `{frame}` stand for.
pub struct Placeholders<'a> {
    pub name: &'a str,
    pub algorithm: &'a str,
    pub camera: &'a str,
    pub frames: u32,
}

pub fn mentions(output: &Output, placeholder: &str) -> bool {
    output.path.to_string_lossy().contains(placeholder)
}

impl Placeholders<'_> {
    /// The outputs that are due after this frame.
    pub fn due(&self, templates: &[Output], frame: u32) -> Vec<Output> {
        let mut due = Vec::new();
        for template in templates {
            if frame + 1 == self.frames || mentions(template, "{frame}") {
                let path = self.filled_in(&template.path, frame);
                due.push(Output { path, ..*template });
            }
        }
        due
    }

    pub fn subject_of(&self, output: &Output) -> Subject {
        Subject {
            name: self.name.into(),
            camera: self.camera.into(),
            product: output.product,
        }
    }

    fn filled_in(&self, template: &Path, frame: u32) -> PathBuf {
        let Some(template) = template.to_str() else {
            return template.into();
        };
        let digits = (self.frames - 1).to_string().len().max(4);
        // Piece by piece, so that braces in a name stay as they are.
        let fill = |piece: &str| {
            piece
                .replace("{frame}", &format!("{frame:0digits$}"))
                .replace("{algorithm}", self.algorithm)
                .replace("{name}", self.name)
        };
        let pieces: Vec<String> = template.split("{camera}").map(fill).collect();
        pieces.join(self.camera).into()
    }
}

/// What all the names of one file have in common, on a file system that ignores letter case as on one that does not.
/// The path is there because some network drives give every file the same number.
#[derive(PartialEq, Eq, Hash)]
struct FileIdentity {
    number: Option<FileId>,
    lower_case_path: String,
}

impl FileIdentity {
    /// `None` if there is no such file.
    fn of(path: &Path) -> Option<Self> {
        let path = path.canonicalize().ok()?;
        Some(Self {
            number: file_id::get_file_id(&path).ok(),
            lower_case_path: path.to_string_lossy().to_lowercase(),
        })
    }
}

/// What an output shows. One command may write a file again, but not with something else in it.
#[derive(Clone, PartialEq)]
pub struct Subject {
    name: String,
    camera: String,
    product: Product,
}

/// The files that one command has written. Clones share the list.
#[derive(Clone, Default)]
pub struct Written(Arc<Mutex<HashMap<FileIdentity, (Subject, PathBuf)>>>);

impl Written {
    /// Writes a file, unless that would destroy an earlier result. Returns warnings of what its format cannot hold.
    pub fn write(
        &self,
        output: &Output,
        subject: Subject,
        contents: &Contents,
    ) -> Result<Vec<String>> {
        let path = &output.path;
        let mut written = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let earlier = FileIdentity::of(path).and_then(|identity| written.get(&identity));
        if let Some((earlier_subject, earlier_path)) = earlier
            && *earlier_subject != subject
        {
            let cause = format!(
                "this is the same file as {}, which holds another result; \
                 choose names that differ by more than letter case",
                earlier_path.display()
            );
            return Err(Error::file(path, cause));
        }
        let warnings = output.write(contents)?;
        if let Some(identity) = FileIdentity::of(path) {
            written.insert(identity, (subject, path.into()));
        }
        Ok(warnings)
    }
}

/// The files that are read, and so may not be written.
#[derive(Default)]
pub struct Inputs(HashSet<FileIdentity>);

impl Inputs {
    pub fn add<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        for path in paths {
            self.0.extend(FileIdentity::of(path));
        }
    }

    pub fn check_spares(&self, output: &Path) -> Result<()> {
        match FileIdentity::of(output) {
            Some(identity) if self.0.contains(&identity) => Err(Error::file(
                output,
                "this is an input, and writing would destroy it; choose another output",
            )),
            _ => Ok(()),
        }
    }

    pub fn check_writable(&self, output: &Path) -> Result<()> {
        // In this order, since a path through a missing folder leads nowhere until that is made.
        self.check_spares(output)?;
        output::check_writable(output)?;
        self.check_spares(output)
    }
}
