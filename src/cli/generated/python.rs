//! Generates `python/rastrum/_keywords.py`: the types of Python's keyword arguments, for editors and type checkers.

use crate::base::choice::Choice;
use crate::named::{Declaration, Form, Purpose};

const HEAD: &str = r#""""The keywords of a scene's methods. tests/regenerate writes this file from the declarations of the settings."""

from os import PathLike
from typing import Literal, TypedDict

from numpy.typing import ArrayLike

Switch = bool | Literal["on", "off"]
"#;

/// The flags that Python methods take as explicit parameters, and which are therefore left out of the `TypedDict`s.
const POSE_FLAGS: [&str; 3] = ["intrinsics", "extrinsics", "size"];
const MAX_LINE_WIDTH: usize = 120;

pub fn typed_dictionaries() -> String {
    let mut text = String::from(HEAD);
    for purpose in Purpose::ALL {
        text += &format!("\n\nclass {purpose:?}Keywords(TypedDict, total=False):\n");
        for declaration in purpose.declarations() {
            if !POSE_FLAGS.contains(&declaration.flag) {
                let keyword = declaration.flag.replace('-', "_");
                text += &format!("    {keyword}: {} | None\n", type_of(&declaration.form));
                text += &docstring(&declaration);
            }
        }
    }
    text
}

/// The names of the Python methods, among those for `purposes`, that take `flag`.
pub fn methods_taking(flag: &str, purposes: &[Purpose]) -> Vec<&'static str> {
    let mut methods = Vec::new();
    for purpose in purposes {
        if purpose
            .declarations()
            .iter()
            .any(|declaration| declaration.flag == flag)
        {
            methods.push(purpose.name());
        }
    }
    methods
}

fn type_of(form: &Form) -> String {
    match form {
        Form::Switch => "Switch".into(),
        Form::Names(names) => {
            let literal = |name: &&str| match name.parse::<u32>() {
                Ok(number) => number.to_string(),
                Err(_) => format!("{name:?}"),
            };
            let literals: Vec<String> = names.iter().map(literal).collect();
            format!("Literal[{}]", literals.join(", "))
        }
        Form::Integer => "int".into(),
        Form::Real => "float".into(),
        Form::Color => "str".into(),
        Form::Path => "str | PathLike[str]".into(),
        Form::Lens => "str | tuple[str, ArrayLike]".into(),
        Form::Numbers(_) => "ArrayLike".into(),
    }
}

/// A keyword's docstring: the setting's help and default, word-wrapped, with each `--some-flag` spelt `some_flag`.
fn docstring(declaration: &Declaration) -> String {
    let mut help = format!(r#""""{}"#, declaration.help);
    if let Some(default) = &declaration.default {
        help += &format!(" The default is {default}.");
    }
    help += r#"""""#;

    let mut text = String::new();
    let mut line = String::from("   ");
    for word in help.split(' ') {
        let word = match word.strip_prefix("`--") {
            Some(flag) => format!("`{}", flag.replace('-', "_")),
            None => word.into(),
        };
        if line.len() + 1 + word.len() > MAX_LINE_WIDTH {
            text += &format!("{line}\n");
            line = "   ".into();
        }
        line += &format!(" {word}");
    }
    text + &line + "\n"
}
