//! What there is to know of a setting before it is set.

use super::purpose::Purpose;
use super::values::Values;
use crate::settings::{Preset, Setting, Value};

/// One setting's name, help and kind of value.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Declaration {
    /// The name of its flag, without the leading dashes.
    pub flag: &'static str,
    /// One or more sentences of Markdown.
    pub help: &'static str,
    /// The kind of value that it takes.
    pub form: Form,
    /// Its default as text, or `None` if that is left to the program.
    pub default: Option<String>,
}

/// The kind of value that a setting takes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Form {
    /// `on` or `off`.
    Switch,
    /// One of these names.
    Names(Vec<&'static str>),
    /// A whole number.
    Integer,
    /// A number.
    Real,
    /// A colour's name, or `#rrggbb`.
    Color,
    /// Several numbers, in the form that the text shows, such as `X,Y,Z`.
    Numbers(&'static str),
    /// A file's path, or one of the names that the help gives.
    Path,
    /// The name of a lens's model, and then its values, with commas between them.
    Lens,
}

impl Purpose {
    /// The settings that can have an effect on this result.
    pub fn declarations(self) -> Vec<Declaration> {
        let mut defaults = Values::new(self, Preset::Default);
        let mut declarations = Vec::new();
        for mut setting in defaults.offered() {
            declarations.push(Declaration {
                flag: setting.flag,
                help: setting.help,
                form: form_of(&setting),
                default: setting.field().text(),
            });
        }
        declarations
    }
}

fn form_of(setting: &Setting) -> Form {
    match &setting.value {
        Value::Flag(_) | Value::Switch(_) => Form::Switch,
        Value::Choice(choices) => {
            let all = choices.field.names();
            let names: Vec<&str> = choices.offered.iter().map(|&index| all[index]).collect();
            if names == ["on", "off"] {
                Form::Switch
            } else {
                Form::Names(names)
            }
        }
        Value::Number(number) if number.field.is_integer() => Form::Integer,
        Value::Number(_) => Form::Real,
        Value::Color(_) => Form::Color,
        Value::Text(_, form) if form.ends_with("FILE") => Form::Path,
        Value::Text(_, form) if form.starts_with("MODEL") => Form::Lens,
        Value::Text(_, form) => Form::Numbers(form),
    }
}
