//! Reads a saved view. Any fault is an error with its line, and nothing is skipped.

use std::path::{Path, PathBuf};

use super::statement::{Key, PATH_FLAGS, Statement};
use super::{SIGNATURE, SavedView, Split, VERSION, paths};
use crate::Environment;
use crate::base::choice::{self, Choice};
use crate::base::files::input;
use crate::base::files::text::{self, Text};
use crate::gpu::shader::Tweak;
use crate::settings::text::TextForm;
use crate::settings::{AUTOMATIC, Preset, Setting, SharedUses, Usage};
use crate::tools::split::{SplitLayout, SplitMode};
use crate::tools::{Configuration, Options, OwnShaders, Technique};
use crate::{Error, Result};

/// The keys that a side may have several times.
const LISTS: [Key; 4] = [Key::Program, Key::Pass, Key::Uniform, Key::Picture];

impl SavedView {
    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(path, input::read(path)?)
    }

    /// Reads the bytes of a file that is, or would be, at `path`.
    pub fn parse(path: &Path, bytes: Vec<u8>) -> Result<Self> {
        let text = Text::new(path, bytes)?;
        let reader = Reader { path };
        let statements = reader.statements(&text)?;
        let is_side_b = |statement: &Statement| statement.key == Key::SideB.name();
        let (of_a, of_b) = statements.split_at(
            statements
                .iter()
                .position(is_side_b)
                .unwrap_or(statements.len()),
        );

        let mut saved = reader.side_a(of_a)?;
        match (&mut saved.split, of_b.split_first()) {
            (Some(split), Some((_, own))) => split.b = reader.side_b(&saved.a, own)?,
            (Some(split), None) => split.b = saved.a.clone(),
            (None, Some((heading, _))) => {
                return Err(reader.error(heading, "this needs a line `split` before it"));
            }
            (None, None) => {}
        }
        Ok(saved)
    }
}

struct Reader<'a> {
    path: &'a Path,
}

impl Reader<'_> {
    fn error(&self, statement: &Statement, cause: impl std::fmt::Display) -> Error {
        let key = text::quoted(statement.key.as_bytes());
        Error::at_line(self.path, statement.line, format!("{key}: {cause}"))
    }

    /// The statements between the signature and `end`.
    fn statements<'a>(&self, text: &'a Text) -> Result<Vec<Statement<'a>>> {
        let mut statements = Vec::new();
        for (number, line) in (1..).zip(text::lines(&text.bytes)) {
            let statement = Statement::parse(number, line)
                .map_err(|cause| Error::at_line(self.path, number, cause))?;
            if let (Some(first), true) = (&statement, statements.is_empty()) {
                self.check_signature(first)?;
            }
            statements.extend(statement);
        }
        let Some(end) = statements
            .iter()
            .position(|statement| statement.key == Key::End.name())
        else {
            return Err(
                text.error_at_end("the last line is not `end`, so the file may be cut short")
            );
        };
        if let Some(after) = statements.get(end + 1) {
            return Err(self.error(after, "this comes after `end`"));
        }
        statements.truncate(end);
        statements.remove(0);
        Ok(statements)
    }

    fn check_signature(&self, first: &Statement) -> Result<()> {
        let cause = match first.value.parse::<u32>() {
            Ok(VERSION) if first.key == SIGNATURE => return Ok(()),
            Ok(later) if first.key == SIGNATURE && later > VERSION => {
                format!(
                    "this view has version {later}, from a later Rastrum; this one reads up to {VERSION}"
                )
            }
            _ => format!("this is no saved view, which would start with `{SIGNATURE} {VERSION}`"),
        };
        Err(Error::at_line(self.path, first.line, cause))
    }

    fn side_a(&self, statements: &[Statement]) -> Result<SavedView> {
        self.check_no_repeats(statements)?;
        let Some(named) = find(statements, Key::Technique) else {
            return Err(Error::at_line(self.path, 1, "no line `technique` follows"));
        };
        let technique = Technique::ALL
            .into_iter()
            .find(|technique| technique.name() == named.value);
        let names = Technique::ALL.map(Technique::name).join(", ");
        let technique =
            technique.ok_or_else(|| self.error(named, format!("it has to be one of {names}")))?;

        let mut saved = SavedView::new(technique);
        saved.a = Configuration::new(
            technique,
            self.preset(statements)?.unwrap_or(Preset::Default),
        );
        for statement in statements {
            self.apply_to_view(statement, &mut saved)
                .map_err(|cause| self.error(statement, cause))?;
            saved
                .view
                .check()
                .map_err(|error| self.error(statement, error))?;
        }
        Ok(saved)
    }

    fn side_b(&self, a: &Configuration, statements: &[Statement]) -> Result<Configuration> {
        self.check_no_repeats(statements)?;
        let mut b = Configuration {
            preset: self.preset(statements)?.unwrap_or(a.preset),
            options: a.options,
            tweaks: Vec::new(),
            shaders: OwnShaders::default(),
        };
        for statement in statements {
            self.apply_to_side(statement, &mut b)
                .map_err(|cause| self.error(statement, cause))?;
        }
        Ok(b)
    }

    /// The preset gives the defaults of the other lines, and so is read before them.
    fn preset(&self, statements: &[Statement]) -> Result<Option<Preset>> {
        let Some(statement) = find(statements, Key::Original) else {
            return Ok(None);
        };
        let is_original =
            bool::from_text(&statement.value).map_err(|cause| self.error(statement, cause))?;
        Ok(Some(Preset::original_if(is_original)))
    }

    fn check_no_repeats(&self, statements: &[Statement]) -> Result<()> {
        let mut lines = std::collections::HashMap::new();
        for statement in statements {
            let is_list = LISTS.iter().any(|key| key.name() == statement.key);
            if let (Some(earlier), false) = (lines.insert(statement.key, statement.line), is_list) {
                return Err(self.error(statement, format!("line {earlier} has this already")));
            }
        }
        Ok(())
    }

    fn path(&self, text: &str) -> Result<PathBuf, String> {
        if text.is_empty() {
            return Err("a path has to follow".into());
        }
        Ok(paths::found(text, self.path.parent().unwrap_or(self.path)))
    }

    fn apply_to_view(&self, statement: &Statement, saved: &mut SavedView) -> Result<(), String> {
        let value = statement.value.as_str();
        match key_of(statement) {
            Some(Key::Technique) => {}
            Some(Key::Model) => saved.file = Some(self.path(value)?),
            Some(Key::ShaderFolder) => saved.shader_folder = Some(self.path(value)?),
            Some(Key::Reference) => saved.reference = Some(self.path(value)?),
            Some(Key::Tolerance) => {
                saved.comparing.tolerance = Some(number_within(value, f64::MAX, "0 or more")?);
            }
            Some(Key::Coverage) => saved.comparing.coverage = bool::from_text(value)?,
            Some(Key::PrefersDepth) => saved.comparing.prefers_depth = bool::from_text(value)?,
            Some(Key::HasObjects) => saved.comparing.has_objects = bool::from_text(value)?,
            Some(Key::Split) => {
                let layout = SplitLayout {
                    mode: split_mode(value)?,
                    ..SplitLayout::PANES
                };
                saved.split = Some(Split {
                    layout,
                    b: saved.a.clone(),
                });
            }
            Some(Key::Wipe) => {
                let split = saved
                    .split
                    .as_mut()
                    .ok_or("this needs a line `split` before it")?;
                split.layout.wipe = number_within(value, 1.0, "from 0 to 1")? as f32;
            }
            _ if statement.key == PATH_FLAGS[0] => saved.view.texture = Some(self.path(value)?),
            _ if statement.key == PATH_FLAGS[1] => saved.view.normal_map = Some(self.path(value)?),
            _ if statement.key == PATH_FLAGS[2] => saved.view.height_map = Some(self.path(value)?),
            _ if statement.key == PATH_FLAGS[3] && Environment::named(value.as_ref()).is_none() => {
                saved.view.environment = Some(self.path(value)?);
            }
            _ => {
                let mut table = saved.view.table(SharedUses::ALL);
                match table
                    .iter_mut()
                    .find(|setting| setting.flag == statement.key)
                {
                    Some(setting) => set(setting, value)?,
                    None => self.apply_to_side(statement, &mut saved.a)?,
                }
            }
        }
        Ok(())
    }

    fn apply_to_side(&self, statement: &Statement, side: &mut Configuration) -> Result<(), String> {
        let value = statement.value.as_str();
        match key_of(statement) {
            Some(Key::Original) => {}
            Some(Key::Program) if side.technique() != Technique::Render => {
                return Err("only render takes a program".into());
            }
            Some(Key::Program) => side.shaders.program.push(self.path(value)?),
            Some(Key::Pass) => side.shaders.passes.push(self.path(value)?),
            Some(Key::ShownBuffer) => side.shaders.shown_buffer = Some(value.into()),
            Some(Key::BuiltInShaders) => side.shaders.ignores_folder = bool::from_text(value)?,
            Some(Key::Uniform) => side.tweaks.push(value.parse()?),
            Some(Key::Picture) => {
                let mut tweak: Tweak = value.parse()?;
                tweak.value = self.path(&tweak.value)?.display().to_string();
                side.tweaks.push(tweak);
            }
            _ => set_option(&mut side.options, statement)?,
        }
        Ok(())
    }
}

fn key_of(statement: &Statement) -> Option<Key> {
    Key::ALL
        .iter()
        .copied()
        .find(|key| key.name() == statement.key)
}

fn find<'a>(statements: &'a [Statement], key: Key) -> Option<&'a Statement<'a>> {
    statements
        .iter()
        .find(|statement| statement.key == key.name())
}

fn set_option(options: &mut Options, statement: &Statement) -> Result<(), String> {
    let technique = options.technique().name();
    let mut table = options.settings(Usage::ANY);
    if let Some(setting) = table
        .iter_mut()
        .find(|setting| setting.flag == statement.key)
    {
        return set(setting, &statement.value);
    }
    let mut view = SavedView::new(Technique::Render).view;
    let mut known = Key::names();
    known.extend(
        view.table(SharedUses::ALL)
            .iter()
            .map(|setting| setting.flag),
    );
    if known.contains(&statement.key) {
        return Err("both sides share this, so it belongs before `side-b`".into());
    }
    known.extend(table.iter().map(|setting| setting.flag));
    Err(format!(
        "{technique} has no such setting; did you mean {}?",
        choice::nearest(statement.key, &known)
    ))
}

fn set(setting: &mut Setting, value: &str) -> Result<(), String> {
    if value == AUTOMATIC && setting.field().is_optional() {
        setting.field().unset();
        return Ok(());
    }
    setting.parse(value)
}

fn number_within(text: &str, most: f64, range_in_words: &str) -> Result<f64, String> {
    let number = f64::from_text(text)?;
    if !(0.0..=most).contains(&number) {
        return Err(format!("it has to be {range_in_words}"));
    }
    Ok(number)
}

fn split_mode(name: &str) -> Result<SplitMode, String> {
    SplitMode::from_name(&name.replace('-', " "))
        .ok_or_else(|| "it has to be one of panes, wipe, heat-map, coverage, three-panes".into())
}
