//! The views that a command draws: the single view that its flags describe, or one for each camera of `--cameras`.

use std::path::{Path, PathBuf};

use clap::ArgMatches;

use crate::cli::args::{is_given, one};
use crate::cli::terminal;
use crate::scene::ViewOptions;
use crate::tools::comparing::Reference;
use crate::tools::run::output::stem_of;
use crate::{CameraFile, Error, Result};

/// One view to draw.
pub struct Shot {
    /// The camera's name in the `--cameras` file, or `None` without that flag.
    pub name: Option<String>,
    pub view: ViewOptions,
}

pub struct Shots {
    /// The views to draw; never empty.
    pub all: Vec<Shot>,
    /// The index in `all` of the view that `--reference` is compared with, and that the window shows.
    pub chosen: usize,
    /// The files that the cameras were read from.
    pub sources: Vec<PathBuf>,
}

impl Shots {
    /// Makes the list of views from `view`, the options that the flags give. Without `--size`, they take the size
    /// of a reference that has pixels. `is_saved` says whether `view` has the size of a saved view.
    pub fn new(
        mut view: ViewOptions,
        reference: Option<&Reference>,
        is_saved: bool,
        matches: &ArgMatches,
    ) -> Result<Self> {
        let cameras: Option<PathBuf> = one(matches, "cameras");
        let size = is_given(matches, "size")
            .then_some(view.size)
            .or(reference.and_then(Reference::size));
        if let Some(path) = cameras {
            let file = match one(matches, "camera-space") {
                Some(space) => CameraFile::load_in(&path, size, space)?,
                None => CameraFile::load(&path, size)?,
            };
            return Self::of_file(
                &path,
                file,
                &view,
                reference.map(|reference| reference.path.as_path()),
            );
        }
        if size.is_none()
            && !is_saved
            && let Some(warning) = view.warning_of_default_size()
        {
            terminal::warning(warning);
        }
        view.size = size.unwrap_or(view.size);
        Ok(Self {
            all: vec![Shot { name: None, view }],
            chosen: 0,
            sources: Vec::new(),
        })
    }

    fn of_file(
        path: &Path,
        file: CameraFile,
        view: &ViewOptions,
        reference: Option<&Path>,
    ) -> Result<Self> {
        for warning in &file.warnings {
            terminal::warning(format_args!("{}: {warning}", path.display()));
        }
        let mut chosen = 0;
        if let Some(photograph) = reference
            && file.cameras.len() > 1
        {
            chosen = camera_of(photograph, &file).ok_or_else(|| {
                let cause = format!("no camera of {} has this photograph's name", path.display());
                Error::file(photograph, cause)
            })?;
        }
        let mut all = Vec::new();
        for camera in file.cameras {
            let mut view = view.clone();
            view.size = camera.size;
            let lens = view.camera.lens.or(camera.intrinsics.lens());
            view.camera
                .set_calibration(camera.intrinsics.with_lens(lens));
            view.camera.extrinsics = Some(camera.extrinsics);
            all.push(Shot {
                name: Some(camera.name),
                view,
            });
        }
        Ok(Self {
            all,
            chosen,
            sources: file.sources,
        })
    }

    pub fn chosen_view(&self) -> &ViewOptions {
        &self.all[self.chosen].view
    }
}

/// The index of the camera that took `photograph`. A camera's name is its photograph's file stem, perhaps prefixed by
/// parent folders, joined with `_`. The longest matching name wins.
fn camera_of(photograph: &Path, file: &CameraFile) -> Option<usize> {
    let mut name = stem_of(photograph);
    let named = |name: &str| file.cameras.iter().position(|camera| camera.name == name);
    let mut found = named(&name);
    for folder in photograph.ancestors().skip(1).filter_map(Path::file_name) {
        name = format!("{}_{name}", folder.to_string_lossy());
        found = named(&name).or(found);
    }
    found
}
