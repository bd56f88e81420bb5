//! One entry of a table of settings.

use std::ops::RangeInclusive;

use super::field::{ChoiceField, Field, NumberField, TextField};
use super::number::Number;
use crate::Color;
use crate::base::choice::Choice;

/// What a flag or a control calls a value that is left to the program.
pub const AUTOMATIC: &str = "auto";

/// A setting's declaration, with its field lent to whoever reads or sets it.
pub struct Setting<'a> {
    /// The name of its flag, without the dashes. With `_` for `-`, that is its Python keyword too.
    pub flag: &'static str,
    /// One or more sentences of Markdown.
    pub help: &'static str,
    pub value: Value<'a>,
    pub group: Group,
    pub role: Role,
    /// If it has no effect with the other settings and the outputs, what it would need.
    pub unmet_need: Option<&'static str>,
    /// Whether the outputs alone keep it from having an effect, whatever the other settings are.
    pub lacks_output: bool,
    /// Its value in words while it is left to the program. A number has that in [`Number::automatic`].
    pub automatic: Option<String>,
    /// The flags that may not be given with it.
    pub excludes: &'static [&'static str],
    /// The flags that have no effect beside it.
    pub overrules: &'static [&'static str],
    /// The subroutine uniform that it chooses a function for.
    pub subroutine: Option<Subroutine>,
    pub(super) is_checked_in_rust: bool,
}

/// A subroutine uniform of a built-in shader. Its functions are named `UNIFORM_CHOICE`.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(feature = "app"),
    expect(
        dead_code,
        reason = "only the program takes added functions by a setting"
    )
)]
pub struct Subroutine {
    pub uniform: &'static str,
    /// The path under `glsl/` of a stage that has it.
    pub stage_file: &'static str,
}

/// A heading in `--help` and in the manual, and a part of the panel that folds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Group(pub &'static str);

impl Group {
    /// The few settings that most people need. They come first, and never fold.
    pub const MAIN: Self = Self("Main settings");
    pub const ADVANCED: Self = Self("Advanced");
    pub const INSPECTORS: Self = Self("Inspectors");
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    /// The setting picks the method, which `{algorithm}` stands for and a benchmark goes through.
    Method,
    /// The setting matters to exports. The window can make one at any moment, and so always shows its control.
    Export,
    /// The window sets it from the mouse or from its own size, and shows no control for it.
    SetByWindow,
}

/// A setting's field, by the kind of control that it gets.
pub enum Value<'a> {
    /// A switch whose flag takes no value.
    Flag(&'a mut bool),
    /// A switch whose flag takes `on` or `off`.
    Switch(&'a mut bool),
    Choice(Choices<'a>),
    Number(Number<'a>),
    Color(&'a mut Option<Color>),
    /// Any other field, with the form that it is typed in, such as `X,Y,Z`.
    Text(&'a mut dyn TextField, &'static str),
}

pub struct Choices<'a> {
    pub field: &'a mut dyn ChoiceField,
    /// The indices of the names that are worth choosing for this model.
    pub offered: Vec<usize>,
}

/// Declaring a setting.
impl<'a> Setting<'a> {
    fn new(flag: &'static str, value: Value<'a>) -> Self {
        Self {
            flag,
            help: "",
            value,
            group: Group::MAIN,
            role: Role::Plain,
            unmet_need: None,
            lacks_output: false,
            automatic: None,
            excludes: &[],
            overrules: &[],
            subroutine: None,
            is_checked_in_rust: true,
        }
    }

    pub fn flag(flag: &'static str, field: &'a mut bool) -> Self {
        Self::new(flag, Value::Flag(field))
    }

    pub fn switch(flag: &'static str, field: &'a mut bool) -> Self {
        Self::new(flag, Value::Switch(field))
    }

    pub fn choice<F: Field<Value: Choice>>(flag: &'static str, field: &'a mut F) -> Self {
        Self::choice_among(flag, field, |_| true)
    }

    pub fn choice_among<F: Field<Value: Choice>>(
        flag: &'static str,
        field: &'a mut F,
        is_offered: impl Fn(F::Value) -> bool,
    ) -> Self {
        let all = F::Value::ALL;
        let offered = (0..all.len())
            .filter(|&index| is_offered(all[index]))
            .collect();
        Self::new(flag, Value::Choice(Choices { field, offered }))
    }

    /// A number whose slider spans all that is allowed, unless [`Self::usually`] says otherwise.
    pub fn number(
        flag: &'static str,
        field: &'a mut dyn NumberField,
        allowed: RangeInclusive<f64>,
    ) -> Self {
        let number = Number {
            field,
            usual: allowed.clone(),
            allowed,
            automatic: None,
        };
        Self::new(flag, Value::Number(number))
    }

    pub fn color(flag: &'static str, field: &'a mut Option<Color>) -> Self {
        Self::new(flag, Value::Color(field))
    }

    pub fn text(flag: &'static str, field: &'a mut dyn TextField, form: &'static str) -> Self {
        Self::new(flag, Value::Text(field, form))
    }

    pub fn help(self, help: &'static str) -> Self {
        let help = help.trim_start();
        Self { help, ..self }
    }

    pub fn group(self, group: Group) -> Self {
        Self { group, ..self }
    }

    pub fn role(self, role: Role) -> Self {
        Self { role, ..self }
    }

    /// Like [`Self::needs`], for a condition on the outputs. Python has no keyword for a setting that fails it.
    pub fn needs_output(mut self, is_met: bool, what: &'static str) -> Self {
        self.lacks_output |= !is_met;
        self.needs(is_met, what)
    }

    /// The setting has an effect only if `is_met`. Otherwise a warning reads "it needs `what`".
    pub fn needs(mut self, is_met: bool, what: &'static str) -> Self {
        if !is_met && self.unmet_need.is_none() {
            self.unmet_need = Some(what);
        }
        self
    }

    pub fn excluding(mut self, flags: &'static [&'static str]) -> Self {
        self.excludes = flags;
        self
    }

    pub fn overruling(mut self, flags: &'static [&'static str]) -> Self {
        self.overrules = flags;
        self
    }

    /// Only flags and keywords are held to the range, because a release took any value from Rust.
    pub fn unchecked_in_rust(mut self) -> Self {
        self.is_checked_in_rust = false;
        self
    }

    pub fn for_subroutine(mut self, uniform: &'static str, stage_file: &'static str) -> Self {
        self.subroutine = Some(Subroutine {
            uniform,
            stage_file,
        });
        self
    }

    pub fn usually(mut self, usual: RangeInclusive<f64>) -> Self {
        if let Value::Number(number) = &mut self.value {
            number.usual = usual;
        }
        self
    }

    pub fn resolves_to(mut self, automatic: impl ToString) -> Self {
        self.automatic = Some(automatic.to_string());
        self
    }

    pub fn if_unset(mut self, automatic: impl Into<f64>) -> Self {
        if let Value::Number(number) = &mut self.value {
            number.automatic = Some(automatic.into());
        }
        self
    }
}

/// Reading and setting one as text.
impl Setting<'_> {
    /// The help without its Markdown, for a terminal or a tooltip.
    pub fn plain_help(&self) -> String {
        self.help.replace('`', "")
    }

    pub fn field(&mut self) -> &mut dyn TextField {
        match &mut self.value {
            Value::Flag(field) | Value::Switch(field) => *field,
            Value::Choice(choices) => choices.field,
            Value::Number(number) => number.field,
            Value::Color(field) => *field,
            Value::Text(field, _) => *field,
        }
    }

    /// Sets the field from a flag's value. The error says what the value has to be.
    pub fn parse(&mut self, text: &str) -> Result<(), String> {
        // A file may be called "auto".
        let can_be_automatic = self.field().is_optional() && !matches!(self.value, Value::Text(..));
        if can_be_automatic && text.eq_ignore_ascii_case(AUTOMATIC) {
            self.field().unset();
            return Ok(());
        }
        if let Value::Number(number) = &self.value {
            number.check(text)?;
        }
        self.field().set_text(text)
    }

    /// The value, or what that comes to if it is left to the program.
    pub fn value_in_words(&mut self) -> String {
        let mut automatic = self.automatic.clone();
        if let Value::Number(Number {
            automatic: Some(number),
            ..
        }) = self.value
        {
            automatic = Some((number as f32).to_string());
        }
        self.field()
            .text()
            .or(automatic)
            .unwrap_or(AUTOMATIC.into())
    }

    /// The flag with its value, as [`Self::parse`] reads it back.
    pub fn words(&mut self) -> Vec<String> {
        let flag = format!("--{}", self.flag);
        if matches!(self.value, Value::Flag(_)) {
            return vec![flag];
        }
        vec![flag, self.field().text().unwrap_or(AUTOMATIC.into())]
    }
}
