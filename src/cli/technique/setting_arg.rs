//! Builds the clap argument for one setting. The argument accepts any text, and the setting validates it later.

use std::ffi::OsStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, Command};

use crate::settings::{Setting, Value};

pub fn setting_arg(mut setting: Setting) -> Arg {
    let mut help = setting.plain_help().trim_end_matches('.').to_owned();
    if let Value::Number(number) = &setting.value
        && let Some(range) = number.range_in_words()
    {
        help += &format!(" [{range}]");
    }
    if !matches!(setting.value, Value::Flag(_))
        && let Some(default) = setting.field().text()
    {
        help += &format!(" [default: {default}]");
    }
    let arg = Arg::new(setting.flag).long(setting.flag).help(help);
    match setting.value {
        Value::Flag(_) => arg
            .num_args(0)
            .default_missing_value("on")
            .action(ArgAction::Set),
        Value::Switch(_) => arg
            .value_name("on|off")
            .value_parser(SuggestedNames(vec!["on", "off"]))
            .hide_possible_values(true),
        Value::Choice(choices) => arg
            .value_name("NAME")
            .value_parser(SuggestedNames(choices.field.names())),
        Value::Number(_) => arg.value_name("N").allow_hyphen_values(true),
        Value::Color(_) => arg.value_name("COLOR"),
        Value::Text(_, form) => arg.value_name(form).allow_hyphen_values(true),
    }
}

/// A value parser that lists the valid names for help and shell completion, but accepts any string. The setting
/// validates the value later.
#[derive(Clone)]
struct SuggestedNames(Vec<&'static str>);

impl TypedValueParser for SuggestedNames {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        arg: Option<&Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        StringValueParser::new().parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().map(PossibleValue::new)))
    }
}
