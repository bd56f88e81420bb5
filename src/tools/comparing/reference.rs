//! A *reference*: another program's result, which is compared with the same kind of result of ours.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use glam::UVec2;

use crate::base::product::Product;
use crate::compare::{Comparison, Input, Kind, Pair, Settings};
use crate::formats::arrays::PixelValues;
use crate::formats::output::Contents;
use crate::tools::render::RenderOptions;
use crate::tools::run::outcome::{Outcome, not_made};
use crate::tools::{Configuration, Job, Model, Options, Technique};
use crate::{Error, Result, Scene};

/// What our own result is called in errors, explanations and legends.
const OURS: &str = "ours";

/// Clones share the file's contents, and equality is by pointer, not by content.
#[derive(Clone)]
pub struct Reference {
    pub path: PathBuf,
    pub input: Arc<Input>,
    pub kind: Kind,
    pub options: ReferenceOptions,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct ReferenceOptions {
    /// In the kind's own units, or `None` for its default.
    pub tolerance: Option<f64>,
    /// Whether pictures are compared only by which pixels they cover.
    pub coverage: bool,
    /// Whether a file that could be a picture or a depth map is the latter.
    pub prefers_depth: bool,
    /// Whether indices are those of objects, and not of triangles.
    pub has_objects: bool,
}

impl PartialEq for Reference {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.input, &other.input) && self.options == other.options
    }
}

impl Reference {
    /// Reads a file as the likeliest kind that `technique` makes. If it makes none of them, the file has its likeliest.
    pub fn load(path: &Path, technique: Technique, options: ReferenceOptions) -> Result<Self> {
        let input = Input::load(path)?;
        let mut kinds = input.kinds_with(&Settings::default());
        if options.prefers_depth {
            kinds.sort_by_key(|&kind| kind != Kind::Depth);
        }
        kinds.sort_by_key(|&kind| maker_of(kind).is_some_and(|maker| maker != technique));
        Ok(Self {
            path: path.into(),
            input: Arc::new(input),
            kind: kinds[0],
            options,
        })
    }

    /// The size that our pictures must have, if the reference has pixels.
    pub fn size(&self) -> Option<UVec2> {
        self.input.size().filter(|_| self.kind.has_pixels())
    }

    /// The reference's contents, if they are voxels.
    pub fn cells(&self) -> Option<&Arc<Input>> {
        (self.kind == Kind::Voxels).then_some(&self.input)
    }

    /// The only technique that makes this kind, or `None` if all do.
    pub fn maker(&self) -> Option<Technique> {
        maker_of(self.kind)
    }

    /// The product that a run has to make for the comparison. It is `None` for a mesh beside any technique but
    /// tessellation, since that is compared with the model itself.
    pub fn product_of(&self, technique: Technique) -> Result<Option<Product>> {
        if let Some(maker) = self.maker().filter(|&maker| maker != technique) {
            let cause = format!(
                "this holds {}, which {} makes, and {} makes a picture",
                self.kind.in_words(),
                maker.name(),
                technique.name()
            );
            return Err(Error::file(&self.path, cause));
        }
        Ok(match self.kind {
            Kind::Picture => Some(Product::Picture),
            Kind::Depth => Some(Product::Depth),
            Kind::Indices if self.options.has_objects => Some(Product::Objects),
            Kind::Indices => Some(Product::Ids),
            Kind::Normals => Some(Product::Normals),
            Kind::Voxels => Some(Product::Cells),
            Kind::Distances => Some(Product::Distances),
            Kind::Mesh => (technique == Technique::Tessellate).then_some(Product::Mesh),
        })
    }

    /// Sets the result of a run first, and the reference second. The run has made [`Self::product_of`].
    pub fn pair(
        &self,
        outcome: &Outcome,
        model: &Model,
        configuration: &Configuration,
        job: &Job,
    ) -> Result<Pair> {
        let ours = match self.product_of(configuration.technique())? {
            Some(product) => input_of(outcome.contents(product, &mut Vec::new())?, product)?,
            None => Input::from_scene(OURS, Scene::clone(&model.scene))?,
        };
        let mut settings = Settings {
            kind: Some(self.kind),
            tolerance: self.options.tolerance,
            coverage: self.options.coverage,
            up: job.camera.up,
            ..Settings::default()
        };
        if let (Kind::Depth, Options::Render(options)) = (self.kind, configuration.options) {
            let is_changed = options.depth_scale != RenderOptions::default().depth_scale;
            settings.depth_scale = is_changed.then_some(options.depth_scale);
            settings.clip = job.camera.clip;
            settings.is_parallel = !job.camera.is_perspective();
        }
        Pair::new(&ours, &self.input, &settings)
    }

    /// Compares what [`Self::pair`] gave. The figures go from the reference to ours, so what is missing is what we
    /// lack. The explanation still says what is wrong with the reference.
    pub fn compare(pair: &Pair) -> Comparison {
        let mut comparison = pair.compare();
        std::mem::swap(&mut comparison.missing, &mut comparison.extra);
        for both_ways in [&mut comparison.max_errors, &mut comparison.mean_errors]
            .into_iter()
            .flatten()
        {
            both_ways.reverse();
        }
        comparison
    }
}

fn maker_of(kind: Kind) -> Option<Technique> {
    match kind {
        Kind::Depth | Kind::Indices | Kind::Normals => Some(Technique::Render),
        Kind::Voxels | Kind::Distances => Some(Technique::Voxelize),
        Kind::Picture | Kind::Mesh => None,
    }
}

fn input_of(contents: Contents, product: Product) -> Result<Input> {
    match contents {
        Contents::Picture(picture) => Input::from_picture(OURS, &picture),
        Contents::Mesh(mesh) => Input::from_scene(OURS, mesh.clone().into()),
        Contents::Cells(cells) => Input::from_grid(OURS, cells.grid),
        Contents::Distances(field) => Input::from_distances(OURS, field),
        Contents::PixelArray(array) => match &array.values {
            PixelValues::Indices(indices) => Input::from_indices(OURS, array.size, indices),
            PixelValues::Reals(depths) => Input::from_depths(OURS, array.size, depths),
            PixelValues::Vectors(normals) => Input::from_normals(OURS, array.size, normals),
        },
        _ => Err(not_made(product)),
    }
}
