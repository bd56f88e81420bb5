//! Which algorithm draws, and what the colours show.

use crate::base::choice::{Choice, choice};
use crate::base::product::Product;
use crate::mesh::topology::Analysis;
use crate::scene::RepairReport;
use crate::scene::lighting::LightModel;
use crate::scene::paint::Maps;
use crate::settings::{A_PICTURE, Group, Preset, Role, SharedUses, Usage, settings};
use crate::{Color, Lights, Repair, Scene};

choice! {
    /// How the nearest triangle at each pixel is found.
    pub enum Algorithm {
        /// A hierarchical z-buffer that skips whole nodes of an octree. The fastest on large scenes.
        Octree = "octree",
        /// A hierarchical z-buffer that tests each triangle.
        Hzb = "hzb",
        /// A z-buffer filled row by row from the triangles' edges.
        Scanline = "scanline",
        /// A scanline algorithm without any depth buffer.
        Interval = "interval",
        /// The plain z-buffer that the others are tested against.
        ZBuffer = "zbuffer",
    }
}

choice! {
    /// How an algorithm is written. Both forms give the same picture.
    pub enum Form {
        /// The algorithm works in tiles and SIMD, on all threads.
        Tuned = "tuned",
        /// The algorithm is as its report describes it: scalar, on one thread, and over the whole picture.
        Original = "original",
    }
}

choice! {
    /// The order in which the original [`Algorithm::Hzb`] takes the triangles.
    pub enum Order {
        /// As they are in the file.
        File = "file",
        /// By their nearest corners, from near to far. No order culls more.
        NearFirst = "near-first",
        /// By their nearest corners, from far to near. The pyramid then hides nothing.
        FarFirst = "far-first",
        /// In a random order, which is the same in every frame.
        Shuffled = "shuffled",
    }
}

choice! {
    /// Which triangles are left out by the way that they face.
    pub enum Cull {
        /// No triangle is left out.
        None = "none",
        /// Triangles that are seen from behind are left out, unless their material is double-sided.
        Back = "back",
        /// Triangles that are seen from the front are left out, so a closed surface shows the inside of its far side.
        Front = "front",
    }
}

choice! {
    /// What a pixel's colour shows.
    pub enum Shading {
        /// The surface's colour times |n·l|, with l from the triangle's centre to the eye.
        Flat = "flat",
        /// Phong lighting, with textures, normal maps and vertex colours.
        Smooth = "smooth",
        /// A random colour for each triangle.
        Id = "id",
        /// White near the eye, dark far from it.
        Depth = "depth",
        /// The smooth normal in view space.
        Normal = "normal",
        /// How many triangles cover the pixel, from dark red through yellow to white.
        Overdraw = "overdraw",
        /// glTF's metallic-roughness model, under the key light and the scene's environment.
        Pbr = "pbr",
        /// The base colour exactly: the material's, times its texture's and its vertices'.
        Unlit = "unlit",
    }
}

/// The renderer that `--algorithm` names.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RenderMethod {
    Cpu(Algorithm),
    /// The OpenGL driver.
    Gl,
    /// Each of the CPU's algorithms in turn. Where only one picture is shown, it is the octree's.
    All,
}

impl Choice for RenderMethod {
    const ALL: &'static [Self] = &[
        Self::Cpu(Algorithm::Octree),
        Self::Cpu(Algorithm::Hzb),
        Self::Cpu(Algorithm::Scanline),
        Self::Cpu(Algorithm::Interval),
        Self::Cpu(Algorithm::ZBuffer),
        Self::Gl,
        Self::All,
    ];

    fn name(self) -> &'static str {
        match self {
            Self::Cpu(algorithm) => algorithm.name(),
            Self::Gl => "gl",
            Self::All => "all",
        }
    }
}

settings! {
    /// What a [`Renderer`](super::renderer::Renderer) is to do.
    #[derive(Copy)]
    #[non_exhaustive]
    pub struct Settings {
        /// How the nearest triangle at each pixel is found.
        algorithm: Algorithm = Algorithm::Octree,
        /// Whether the algorithm is tuned, or follows the original step for step on one thread.
        form: Form = Form::Tuned => choice("form")
            .needs(method.has_two_forms(), "another algorithm than zbuffer or gl"),
        /// Whether triangles that are seen from behind are left out.
        cull: Cull = Cull::None,
        /// What the colours show.
        shading: Shading = Shading::Flat => choice("shading")
            .for_subroutine("shade", "raster/preview.frag")
            .needs_output(usage.products.has_frame(), A_PICTURE),
        /// The key light and the shadows of `flat`, `smooth` and `pbr`.
        lights: Lights = Lights::DEFAULT => table(usage.products.has_frame(), now.shading.light_model() != LightModel::Unlit),
        /// Whether flat shading shows textures and vertex colours. The originals give each triangle one colour.
        flat_textures: bool = true => switch("flat-textures")
            .group(Group::ADVANCED)
            .needs_output(usage.products.has_frame(), A_PICTURE)
            .needs(now.shading == Shading::Flat, "--shading flat"),
        /// Stops an original after this many steps: rows for `scanline`, intervals for `interval`, triangles for `hzb`
        /// and nodes for `octree`.
        step: Option<u32> = None => number("step", 0.0..=f64::from(u32::MAX))
            .group(Group::INSPECTORS)
            .role(Role::SetByWindow)
            .needs(is_original, "--form original, and another algorithm than zbuffer or gl"),
        /// The order in which the original `hzb` takes the triangles. It changes how many are culled, but no pixel.
        order: Order = Order::File => choice("order")
            .needs(is_original && method.includes(Algorithm::Hzb), "--algorithm hzb and --form original"),
        /// The most triangles in a leaf of the original `octree`.
        leaf_size: u32 = 16 => number("leaf-size", 1.0..=65536.0)
            .usually(1.0..=64.0)
            .needs(is_original && method.includes(Algorithm::Octree), "--algorithm octree and --form original"),
        /// Whether gaps, T-junctions, doubled faces and mixed winding are mended before normals are made.
        repair: Repair = Repair::On => choice("repair").group(Group::ADVANCED),
    }

    fn table(now, usage: Usage, method: RenderMethod) {
        let is_original = now.form == Form::Original && method.has_two_forms();
    }
}

settings! {
    /// [`Settings`] as flags and keywords give them. Two of those have more values than the fields that were released.
    #[derive(Copy)]
    pub struct GivenSettings {
        /// How the nearest triangle is found. `gl` is the OpenGL driver, and `all` runs the five others in turn; Python
        /// has neither.
        method: RenderMethod = RenderMethod::Cpu(Algorithm::Octree)
            => choice_among("algorithm", is_offered).role(Role::Method),
        /// The other settings. Their `algorithm` and `cull` are not used.
        rest: Settings = Settings::default() => table(usage, now.method),
        /// Whether triangles that are seen from behind are left out; by default only by the original `interval`.
        cull: Option<Cull> = None => choice("cull").resolves_to(now.automatic_cull().name()),
    }

    fn table(now, usage: Usage, is_offered: fn(RenderMethod) -> bool) {}
}

impl RenderMethod {
    pub fn includes(self, algorithm: Algorithm) -> bool {
        self == Self::All || self == Self::Cpu(algorithm)
    }

    pub fn has_two_forms(self) -> bool {
        !matches!(self, Self::Gl | Self::Cpu(Algorithm::ZBuffer))
    }
}

impl GivenSettings {
    pub fn new(preset: Preset) -> Self {
        let mut given = Self::default();
        if preset == Preset::Original {
            given.rest.form = Form::Original;
            given.rest.flat_textures = false;
            given.rest.repair = Repair::Off;
        }
        given
    }

    /// The settings that these come to.
    pub fn settings(&self) -> Settings {
        Settings {
            algorithm: match self.method {
                RenderMethod::Cpu(algorithm) => algorithm,
                RenderMethod::Gl | RenderMethod::All => Algorithm::Octree,
            },
            cull: self.cull.unwrap_or(self.automatic_cull()),
            ..self.rest
        }
    }

    pub fn shared_uses(&self, usage: Usage) -> SharedUses {
        let is_drawn = usage.products.has_frame();
        let shading = self.rest.shading;
        let shows_normals = is_drawn && self.rest.needs_normals();
        SharedUses {
            frozen_camera: is_drawn || self.method != RenderMethod::Gl,
            background: is_drawn,
            samples: is_drawn,
            texture: is_drawn
                && matches!(
                    shading,
                    Shading::Flat | Shading::Smooth | Shading::Pbr | Shading::Unlit
                ),
            environment: is_drawn && shading == Shading::Pbr,
            normal_map: shows_normals || usage.products.has(Product::Normals),
            height_map: false,
            ..SharedUses::ALL
        }
    }

    /// Whether the method's original program rounds its background down, so that 0.1 grey is level 25 and not 26.
    pub fn original_truncates_background(&self) -> bool {
        self.method == RenderMethod::Cpu(Algorithm::Interval)
    }

    /// Of the original programs, only the interval scanline culls back faces.
    fn automatic_cull(&self) -> Cull {
        match (self.method, self.rest.form) {
            (RenderMethod::Cpu(Algorithm::Interval), Form::Original) => Cull::Back,
            _ => Cull::None,
        }
    }
}

impl Shading {
    pub(crate) fn light_model(self) -> LightModel {
        match self {
            Self::Flat | Self::Smooth => LightModel::Classic,
            Self::Pbr => LightModel::Physical,
            _ => LightModel::Unlit,
        }
    }

    /// The maps that the shading reads, if it reads any.
    pub(super) fn maps(self) -> Maps {
        match self {
            Self::Pbr => Maps::All,
            Self::Smooth => Maps::Phong,
            Self::Normal => Maps::Normal,
            _ => Maps::Color,
        }
    }
}

impl Settings {
    pub(super) fn runs_an_original(&self) -> bool {
        self.form == Form::Original && self.algorithm != Algorithm::ZBuffer
    }

    pub(super) fn lights_in_effect(&self) -> Lights {
        self.lights.in_effect(self.shading.light_model())
    }

    pub(crate) fn default_background(&self) -> Color {
        self.lights.default_background(self.shading.light_model())
    }

    pub(super) fn needs_normals(&self) -> bool {
        matches!(
            self.shading,
            Shading::Smooth | Shading::Normal | Shading::Pbr
        )
    }

    pub(super) fn reads_textures(&self) -> bool {
        self.needs_normals()
            || self.shading == Shading::Unlit
            || (self.shading == Shading::Flat && self.flat_textures)
    }

    /// How much of an analysis a frame needs. The meshes' edges are needed only to make missing normals.
    pub(crate) fn analysis(&self, scene: &Scene) -> Analysis {
        if self.needs_normals() && scene.meshes.iter().any(|mesh| mesh.lacks_normals()) {
            Analysis::Topology
        } else {
            Analysis::TwoSidedFaces
        }
    }

    /// Analyses the meshes as far as a frame needs.
    pub(crate) fn analyse_meshes(&self, scene: &Scene) -> RepairReport {
        let sides = scene.analyse_meshes(self.repair, Analysis::TwoSidedFaces);
        if self.analysis(scene) == Analysis::TwoSidedFaces {
            return sides;
        }
        let mut account = scene.analyse_meshes(self.repair, Analysis::Topology);
        account.ms += sides.ms;
        account
    }
}
