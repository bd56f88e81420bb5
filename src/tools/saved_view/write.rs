//! Writes a saved view. Only what differs from the defaults is written, and for side B only what differs from A.

use std::path::Path;

use super::statement::{Key, PATH_FLAGS, line_of};
use super::{EXTENSION, SIGNATURE, SavedView, VERSION, is_view_file, paths};
use crate::Environment;
use crate::base::choice::Choice;
use crate::base::files::output;
use crate::scene::ViewOptions;
use crate::settings::text::TextForm;
use crate::settings::{AUTOMATIC, Preset, SharedUses, Usage, table};
use crate::tools::split::SplitMode;
use crate::tools::{Configuration, Options, checkouts_shader_folder};
use crate::{Error, Result};

impl SavedView {
    pub fn check_name(path: &Path) -> Result<()> {
        if !is_view_file(path) {
            return Err(Error::file(
                path,
                format!("a saved view's name has to end in .{EXTENSION}"),
            ));
        }
        Ok(())
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        Self::check_name(path)?;
        // This makes the folder, which the relative paths start from.
        output::check_writable(path)?;
        let mut writer = Writer {
            text: format!("{SIGNATURE} {VERSION}\n"),
            folder: path.parent().unwrap_or(path),
        };
        writer
            .view(self)
            .map_err(|cause| Error::file(path, cause))?;
        output::write(path, |out| out.write_all(writer.text.as_bytes()))
    }
}

struct Writer<'a> {
    text: String,
    folder: &'a Path,
}

impl Writer<'_> {
    fn line(&mut self, key: Key, value: &str) {
        self.text += &line_of(key.name(), value);
    }

    fn switch_if(&mut self, key: Key, is_on: bool) {
        if is_on {
            self.line(key, &true.to_text());
        }
    }

    fn paths<P: AsRef<Path>>(
        &mut self,
        key: Key,
        all: impl IntoIterator<Item = P>,
    ) -> Result<(), String> {
        for path in all {
            self.line(key, &paths::written(path.as_ref(), self.folder)?);
        }
        Ok(())
    }

    fn view(&mut self, saved: &SavedView) -> Result<(), String> {
        let a = &saved.a;
        self.line(Key::Technique, a.technique().name());
        self.paths(Key::Model, &saved.file)?;
        self.switch_if(Key::Original, a.preset == Preset::Original);
        self.side(a, Options::new(a.technique(), a.preset))?;
        self.camera_and_picture(&saved.view)?;
        // Nobody chose the checkout's folder, and it does not move along with the view.
        if saved.shader_folder != checkouts_shader_folder() {
            self.paths(Key::ShaderFolder, &saved.shader_folder)?;
        }

        self.paths(Key::Reference, &saved.reference)?;
        if let Some(tolerance) = saved.comparing.tolerance {
            self.line(Key::Tolerance, &tolerance.to_text());
        }
        self.switch_if(Key::Coverage, saved.comparing.coverage);
        self.switch_if(
            Key::PrefersDepth,
            saved.reference.is_some() && saved.comparing.prefers_depth,
        );
        self.switch_if(
            Key::HasObjects,
            saved.reference.is_some() && saved.comparing.has_objects,
        );
        if let Some(split) = &saved.split {
            self.line(
                Key::Split,
                &split.layout.mode.name().to_lowercase().replace(' ', "-"),
            );
            if split.layout.mode == SplitMode::Wipe {
                self.line(Key::Wipe, &split.layout.wipe.to_text());
            }
            self.text += &format!("\n{}\n", Key::SideB.name());
            if split.b.preset != a.preset {
                self.line(
                    Key::Original,
                    &(split.b.preset == Preset::Original).to_text(),
                );
            }
            self.side(&split.b, a.options)?;
        }
        self.text += &format!("{}\n", Key::End.name());
        Ok(())
    }

    /// Writes a side's shaders and uniforms, and those of its settings that differ from `base`.
    fn side(&mut self, side: &Configuration, mut base: Options) -> Result<(), String> {
        let mut options = side.options;
        for mut setting in table::changed(options.settings(Usage::ANY), base.settings(Usage::ANY)) {
            let value = setting.field().text().unwrap_or(AUTOMATIC.into());
            self.text += &line_of(setting.flag, &value);
        }
        self.paths(Key::Program, &side.shaders.program)?;
        self.paths(Key::Pass, &side.shaders.passes)?;
        if let Some(name) = &side.shaders.shown_buffer {
            self.line(Key::ShownBuffer, name);
        }
        self.switch_if(Key::BuiltInShaders, side.shaders.ignores_folder);
        for tweak in &side.tweaks {
            let value = Path::new(&tweak.value);
            if value.is_file() && value.extension().is_some() {
                self.line(
                    Key::Picture,
                    &format!("{}={}", tweak.name, paths::written(value, self.folder)?),
                );
            } else {
                self.line(Key::Uniform, &tweak.to_string());
            }
        }
        Ok(())
    }

    fn camera_and_picture(&mut self, view: &ViewOptions) -> Result<(), String> {
        let mut own = view.clone();
        let mut defaults = ViewOptions::default();
        for mut setting in
            table::changed(own.table(SharedUses::ALL), defaults.table(SharedUses::ALL))
        {
            if !PATH_FLAGS.contains(&setting.flag) {
                self.text += &line_of(setting.flag, &setting.field().text().unwrap_or_default());
            }
        }
        for (flag, path) in PATH_FLAGS.into_iter().zip([
            &view.texture,
            &view.normal_map,
            &view.height_map,
            &view.environment,
        ]) {
            let Some(path) = path else { continue };
            let is_a_name = flag == "environment" && Environment::named(path).is_some();
            let value = if is_a_name {
                path.to_text()
            } else {
                paths::written(path, self.folder)?
            };
            self.text += &line_of(flag, &value);
        }
        Ok(())
    }
}
