//! Running users' fragment shaders over a finished picture, one after another.
//!
//! The frame's buffers are first copied into the form that such shaders expect: the bottom row first, straight alpha,
//! and a depth that grows with distance. Each pass keeps its own result, so that any of them can be shown.

use std::path::Path;

use glam::{DVec2, UVec2};

use super::buffer::Buffer;
use crate::base::cache::get_or_make;
use crate::gpu::shader::{Filling, Origin, Precedence};
use crate::gpu::{
    Blend, Convention, DrawState, Framebuffer, Geometry, NamedTexture, Pass, Primitive, Program,
    TexelFormat, Texture,
};
use crate::picture::sampler::{Filter, Sampler, Wrap};
use crate::raster::depth_shading_range;
use crate::{Error, Gpu, Result, Target};

const REPLACE: DrawState = DrawState::blended(Blend::Replace);
/// The rate at which Shadertoy's `iFrame` counts.
const FRAMES_PER_SECOND: f64 = 60.0;

/// The outputs of `pass/gather.frag`, in the order of their locations.
#[derive(Clone, Copy)]
enum Input {
    Color,
    Depth,
    Distance,
    Normal,
    Id,
    IdAsFloat,
}

const INPUT_FORMATS: [TexelFormat; 6] = [
    TexelFormat::Vec4,
    TexelFormat::Float,
    TexelFormat::Float,
    TexelFormat::Vec4,
    TexelFormat::Uint,
    TexelFormat::Float,
];

/// The samplers that get the picture so far: ours, Shadertoy's, LearnOpenGL's, the Cookbook's and glslViewer's.
const COLOR_SAMPLERS: [&str; 5] = [
    "color_buffer",
    "iChannel0",
    "screenTexture",
    "RenderTex",
    "u_scene",
];

/// Fragment shaders that run over the picture in a [`Target`], and the buffers that they read.
pub struct Passes {
    gpu: Gpu,
    programs: Vec<Program>,
    gather: Program,
    finish: Program,
    no_vertices: Geometry,
    /// The buffers of the last [`Self::apply`].
    frame: Option<PassFrame>,
}

struct PassFrame {
    inputs: Framebuffer,
    /// Each pass's result.
    results: Vec<Framebuffer>,
    /// The technique's own buffers.
    others: Vec<NamedTexture>,
    why_no_ids: Option<&'static str>,
}

impl Passes {
    /// The names of the buffers that every frame has.
    pub(crate) const COMMON_BUFFERS: [&str; 5] = ["color", "depth", "distance", "normal", "id"];

    /// Compiles the passes, in the order in which they run. Without any, it only reads a frame's buffers.
    pub fn new(gpu: &Gpu, files: &[impl AsRef<Path>]) -> Result<Self> {
        let compile = |file: &Path| Program::from_origin(gpu, Origin::Pass(file.into()));
        Ok(Self {
            gpu: gpu.clone(),
            programs: files
                .iter()
                .map(|file| compile(file.as_ref()))
                .collect::<Result<_>>()?,
            gather: Program::new(gpu, &["common/fullscreen.vert", "pass/gather.frag"])?,
            finish: Program::new(gpu, &["common/fullscreen.vert", "pass/finish.frag"])?,
            no_vertices: Geometry::empty(gpu, "passes")?,
            frame: None,
        })
    }

    /// Replaces the picture in `target` with the last pass's, and returns the milliseconds that this took. The target
    /// must have been made [with buffers](Target::with_buffers), and a technique must have drawn into it.
    pub fn apply(&mut self, target: &Target) -> Result<f64> {
        let drawn = target.frame.borrow();
        let Some(view) = drawn.view.filter(|_| target.has_buffers()) else {
            return Err(Error::invalid(
                "passes need a target that Target::with_buffers has made, and that has been drawn into",
            ));
        };
        let size = target.size();
        self.frame.take_if(|frame| frame.inputs.size() != size);
        let frame = get_or_make(&mut self.frame, || {
            PassFrame::new(&self.gpu, size, self.programs.len())
        })?;
        frame.others.clone_from(&drawn.others);
        frame.why_no_ids = drawn.ids.is_none().then_some(drawn.why_no_ids);

        let in_opengl = REPLACE.in_convention(Convention::OpenGl);
        let cover = |pass: &mut Pass| pass.draw(&self.no_vertices, Primitive::Triangles, 0..3);
        let ((), ms) = self.gpu.timed_frame(|| {
            let mut pass = self.gather.bind(&frame.inputs, in_opengl);
            pass.view(&view)
                .texture("picture", target.resolved.color())
                .texture("depths", target.resolved.depth())
                .uniform("has_surfaces", drawn.surfaces.is_some())
                .uniform("has_ids", drawn.ids.is_some())
                .uniform("view_from_clip", view.clip_from_view.inverse().as_mat4())
                .uniform(
                    "depth_range",
                    DVec2::from(depth_shading_range(&view)).as_vec2(),
                )
                .uniform("model_units", view.unit as f32);
            if let Some(surfaces) = &drawn.surfaces {
                pass.texture("surfaces", surfaces);
            }
            if let Some((ids, rows)) = &drawn.ids {
                pass.texture("ids", ids)
                    .uniform("are_ids_from_the_bottom", *rows == Convention::OpenGl);
            }
            cover(&mut pass);

            let mut so_far = &frame.inputs;
            for (program, result) in self.programs.iter().zip(&frame.results) {
                // A pixel that the pass discards stays as it was.
                so_far.copy_colors_to(result);
                let mut pass = program.bind(result, in_opengl);
                frame.fill(&self.gpu, program, &mut pass, so_far.color());
                cover(&mut pass);
                self.gpu.flush();
                so_far = result;
            }
            let mut pass = self.finish.bind(&target.resolved, REPLACE);
            cover(
                pass.texture("result", so_far.color())
                    .uniform("is_see_through", drawn.is_see_through),
            );
        })?;
        Ok(ms)
    }

    /// What the passes have read in vain in the last frame, in the command line's words.
    pub fn warnings(&self) -> Vec<String> {
        let reads_ids =
            |program: &Program| program.linked().inputs.find_added("id_buffer").is_some();
        match self.frame.as_ref().and_then(|frame| frame.why_no_ids) {
            Some(reason) if self.programs.iter().any(reads_ids) => {
                vec![format!("id_buffer is empty, because {reason}")]
            }
            _ => Vec::new(),
        }
    }

    /// The names that [`Self::buffer`] takes for the last frame: `color`, which is the picture before any pass,
    /// `depth`, `distance`, `normal`, `id`, the technique's own buffers, and `pass1`, `pass2` and so on.
    pub fn buffer_names(&self) -> Vec<String> {
        let mut names = Self::COMMON_BUFFERS.map(String::from).to_vec();
        for other in self.frame.iter().flat_map(|frame| &frame.others) {
            names.push(other.name.clone());
        }
        names.extend((0..self.programs.len()).map(name_of_pass));
        names
    }

    /// Reads a buffer of the last frame back.
    pub fn buffer(&self, name: &str) -> Result<Buffer> {
        let frame = self
            .frame
            .as_ref()
            .ok_or_else(|| Error::invalid("there are no buffers before Passes::apply"))?;
        let size = frame.inputs.size();
        let floats = |texture, channels, range| {
            Buffer::of_floats(texture, size, Convention::OpenGl, channels, range)
        };
        let unit_range = Some([0.0, 1.0]);
        match (name, frame.why_no_ids) {
            ("color", _) => return floats(frame.input(Input::Color), 4, unit_range),
            ("depth", _) => return floats(frame.input(Input::Depth), 1, unit_range),
            ("distance", _) => return floats(frame.input(Input::Distance), 1, None),
            ("normal", _) => return floats(frame.input(Input::Normal), 3, Some([-1.0, 1.0])),
            ("id", None) => {
                return Buffer::of_ids(frame.input(Input::Id), size, Convention::OpenGl);
            }
            ("id", Some(reason)) => {
                return Err(Error::invalid(format!(
                    "this frame has no ids, because {reason}"
                )));
            }
            _ => {}
        }
        for (index, result) in frame.results.iter().enumerate() {
            if name_of_pass(index) == name {
                return floats(result.color(), 4, unit_range);
            }
        }
        match frame.others.iter().find(|other| other.name == name) {
            Some(other) => {
                Buffer::of_floats(&other.texture, size, other.rows, other.channels, None)
            }
            None => Err(Error::invalid(format!(
                "this frame has no buffer {name}; it has {}",
                self.buffer_names().join(", ")
            ))),
        }
    }
}

fn name_of_pass(index: usize) -> String {
    format!("pass{}", index + 1)
}

impl PassFrame {
    fn new(gpu: &Gpu, size: UVec2, passes: usize) -> Result<Self> {
        let inputs = Framebuffer::new(gpu, "pass inputs", size, 1, &INPUT_FORMATS)?;
        let result = |_| Framebuffer::new(gpu, "pass result", size, 1, &[TexelFormat::Vec4]);
        let results = (0..passes).map(result).collect::<Result<Vec<_>>>()?;
        for framebuffer in results.iter().chain([&inputs]) {
            framebuffer.color().set_sampling(Sampler {
                wrap: [Wrap::Clamp; 2],
                filter: Filter::Smooth,
            });
        }
        Ok(Self {
            inputs,
            results,
            others: Vec::new(),
            why_no_ids: None,
        })
    }

    fn input(&self, input: Input) -> &Texture {
        self.inputs.output(input as usize)
    }

    /// Fills the uniforms of a pass by their names. `picture` is the picture so far.
    fn fill(&self, gpu: &Gpu, program: &Program, pass: &mut Pass, picture: &Texture) {
        let always = |meaning| Filling {
            meaning,
            precedence: Precedence::Always,
        };
        for name in COLOR_SAMPLERS {
            pass.fill_texture(name, picture, always("the picture so far"));
        }
        let linked = program.linked();
        let has_float_ids = linked
            .inputs
            .find_added("id_buffer")
            .is_some_and(|ids| ids.glsl_type.is_picture());
        let ids = if has_float_ids {
            Input::IdAsFloat
        } else {
            Input::Id
        };
        for (name, input, meaning) in [
            (
                "depth_buffer",
                Input::Depth,
                "each pixel's depth, from 0 to 1",
            ),
            (
                "distance_buffer",
                Input::Distance,
                "each pixel's distance, in the model's units",
            ),
            (
                "normal_buffer",
                Input::Normal,
                "each pixel's normal, in view space",
            ),
            ("id_buffer", ids, "each pixel's triangle, patch or cell"),
        ] {
            pass.fill_texture(name, self.input(input), always(meaning));
        }

        // Of a name's values, the one that has as many numbers as the uniform counts.
        let [width, height] = self.inputs.size().as_dvec2().to_array();
        let size = always("the picture's size");
        for name in [
            "resolution",
            "u_resolution",
            "iResolution",
            "iChannelResolution[0]",
        ] {
            pass.fill(name, &[width, height], size)
                .fill(name, &[width, height, 1.0], size);
        }
        pass.fill("Width", &[width], size)
            .fill("Height", &[height], size);
        if linked.inputs.find_added("iFrame").is_some() {
            let frame = (gpu.shaders().seconds() * FRAMES_PER_SECOND).round();
            pass.fill(
                "iFrame",
                &[frame],
                always("the time, in sixtieths of a second"),
            );
        }
        let start = |meaning| Filling {
            meaning,
            precedence: Precedence::Start,
        };
        pass.fill(
            "iTimeDelta",
            &[1.0 / FRAMES_PER_SECOND],
            start("a sixtieth of a second"),
        )
        .fill(
            "iMouse",
            &[0.0; 4],
            start("a mouse that has not been pressed"),
        );
    }
}
