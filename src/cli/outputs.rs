//! Output paths: expanding their placeholders, and the checks that keep an output from overwriting an input or an
//! earlier result.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use file_id::FileId;

use crate::base::files::{input, output};
use crate::base::product::Product;
use crate::formats::output::{Contents, Output};
use crate::{Error, Result};

/// The values that replace `{name}`, `{algorithm}`, `{camera}` and `{frame}` in an output path.
pub struct Placeholders<'a> {
    pub name: &'a str,
    pub algorithm: &'a str,
    pub camera: &'a str,
    /// The total number of frames, at least 1.
    pub frames: u32,
}

pub fn mentions(output: &Output, placeholder: &str) -> bool {
    output.path.to_string_lossy().contains(placeholder)
}

/// The placeholder that gives each layer a file of its own.
pub const LAYER: &str = "{layer}";

/// The output for one of `count` layers. They are numbered from 1, as on their sheet.
pub fn of_layer(template: &Output, index: usize, count: usize) -> Output {
    if !mentions(template, LAYER) {
        return template.clone();
    }
    let digits = count.to_string().len().max(4);
    let path = template
        .path
        .to_string_lossy()
        .replace(LAYER, &format!("{:0digits$}", index + 1));
    Output {
        path: path.into(),
        ..*template
    }
}

/// Whether an output holds all frames in one file.
pub fn is_film(output: &Output) -> bool {
    output.format.film_writer().is_some() && !mentions(output, "{frame}")
}

impl Placeholders<'_> {
    /// The outputs to write after `frame`, counted from 0, with their placeholders expanded. A template with `{frame}`
    /// is written after every frame, and any other only after the last.
    pub fn due(&self, templates: &[Output], frame: u32) -> Vec<Output> {
        let mut due = Vec::new();
        for template in templates {
            if frame + 1 == self.frames || mentions(template, "{frame}") {
                let path = self.expand(&template.path, frame);
                due.push(Output { path, ..*template });
            }
        }
        due
    }

    pub fn result_key(&self, output: &Output) -> ResultKey {
        ResultKey {
            name: self.name.into(),
            camera: self.camera.into(),
            product: output.product,
            algorithm: self.algorithm.into(),
        }
    }

    pub fn expand(&self, template: &Path, frame: u32) -> PathBuf {
        let Some(template) = template.to_str() else {
            return template.into();
        };
        let digits = (self.frames - 1).to_string().len().max(4);
        // `{name}` is replaced last and the camera is joined in afterwards, so that braces in either stay as they are.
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

/// A key that is equal for the different spellings of one file's path, whether or not the file system ignores letter
/// case. It includes the canonical path because some network drives give every file the same file ID.
#[derive(PartialEq, Eq, Hash)]
struct FileIdentity {
    id: Option<FileId>,
    lower_case_path: String,
}

impl FileIdentity {
    /// The identity of the file at `path`, or `None` if there is no such file.
    fn of(path: &Path) -> Option<Self> {
        let path = path.canonicalize().ok()?;
        Some(Self {
            id: file_id::get_file_id(&path).ok(),
            lower_case_path: path.to_string_lossy().to_lowercase(),
        })
    }
}

/// Identifies the result that an output holds, by its input's stem, its camera, its product and its algorithm.
#[derive(Clone)]
pub struct ResultKey {
    name: String,
    camera: String,
    product: Product,
    algorithm: String,
}

impl ResultKey {
    /// Whether the two results should be the same, whichever algorithm made them.
    fn has_subject_of(&self, other: &Self) -> bool {
        self.name == other.name && self.camera == other.camera && self.product == other.product
    }
}

/// The files that one command has written. Clones share the list.
#[derive(Clone, Default)]
pub struct WrittenFiles(Arc<Mutex<HashMap<FileIdentity, (ResultKey, PathBuf)>>>);

impl WrittenFiles {
    /// Writes a file, or fails if that would overwrite a different result of this command. Returns warnings about data
    /// that the file's format cannot hold.
    pub fn write(
        &self,
        output: &Output,
        key: ResultKey,
        contents: &Contents,
    ) -> Result<Vec<String>> {
        let path = &output.path;
        let mut written = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let identity = FileIdentity::of(path);
        let earlier = identity.as_ref().and_then(|identity| written.get(identity));
        if let Some((earlier_key, earlier_path)) = earlier
            && !earlier_key.has_subject_of(&key)
        {
            let cause = format!(
                "this is the same file as {}, which holds another result; \
                 choose names that differ by more than letter case",
                earlier_path.display()
            );
            return Err(Error::file(path, cause));
        }
        let warnings = match earlier {
            Some((earlier_key, _)) if earlier_key.algorithm != key.algorithm => {
                write_if_the_same(output, contents, [&earlier_key.algorithm, &key.algorithm])?
            }
            _ => output.write(contents)?,
        };
        // The file that was replaced is gone, and the system may give its ID to another.
        if let Some(replaced) = identity {
            written.remove(&replaced);
        }
        if let Some(identity) = FileIdentity::of(path) {
            written.insert(identity, (key, path.into()));
        }
        Ok(warnings)
    }
}

/// Writes the second algorithm's result over the first one's. If they differ, it puts the first one's back and fails.
fn write_if_the_same(
    output: &Output,
    contents: &Contents,
    [first, second]: [&str; 2],
) -> Result<Vec<String>> {
    let path = &output.path;
    let of_first = input::read(path)?;
    let warnings = output.write(contents)?;
    if input::read(path)? == of_first {
        return Ok(warnings);
    }
    output::write(path, |out| out.write_all(&of_first))?;
    let cause = format!(
        "the results of {first} and {second} differ; put {{algorithm}} in the name to keep both"
    );
    Err(Error::file(path, cause))
}

/// The files that a command reads, and so must not overwrite.
#[derive(Default)]
pub struct Inputs(HashSet<FileIdentity>);

impl Inputs {
    pub fn add<'a>(&mut self, paths: impl IntoIterator<Item = &'a PathBuf>) {
        for path in paths {
            self.0.extend(FileIdentity::of(path));
        }
    }

    /// Fails if `output` is one of the input files.
    pub fn check_not_an_input(&self, output: &Path) -> Result<()> {
        match FileIdentity::of(output) {
            Some(identity) if self.0.contains(&identity) => Err(Error::file(
                output,
                "this is an input, and writing would destroy it; choose another output",
            )),
            _ => Ok(()),
        }
    }

    /// Fails if `output` is an input file or cannot be created. Makes its missing folders.
    pub fn check_writable(&self, output: &Path) -> Result<()> {
        // The inputs are checked a second time, since a path such as `new/../in.obj` resolves only after
        // `output::check_writable` has made the missing folder.
        self.check_not_an_input(output)?;
        output::check_writable(output)?;
        self.check_not_an_input(output)
    }
}
