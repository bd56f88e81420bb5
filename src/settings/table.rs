//! What is asked of a whole table of settings. The command line and Python both come here, so they refuse and warn of
//! the same things.

use super::entry::{Group, Setting, Value};
use crate::base::error::require;
use crate::{Error, Result};

/// Refuses a number that a Rust program has set outside its range, if it has an effect.
pub fn check_ranges(table: Vec<Setting>) -> Result<()> {
    for setting in table {
        if let Value::Number(number) = &setting.value
            && setting.unmet_need.is_none()
            && setting.is_checked_in_rust
            && let Some(text) = number.field.text()
            && let Err(cause) = number.check(&text)
        {
            let name = setting.flag.replace('-', " ");
            return Err(Error::invalid(format!("the {name} is {text}, but {cause}")));
        }
    }
    Ok(())
}

/// The entries of `table` whose values differ from those in `defaults`, which is a table of the same kind.
pub fn changed<'a>(table: Vec<Setting<'a>>, defaults: Vec<Setting>) -> Vec<Setting<'a>> {
    let mut changed = Vec::new();
    for (mut setting, mut default) in table.into_iter().zip(defaults) {
        if setting.field().text() != default.field().text() {
            changed.push(setting);
        }
    }
    changed
}

/// Copies from `source`, which is a table of the same kind, each setting whose flag `is_copied` accepts.
pub fn copy(table: Vec<Setting>, source: Vec<Setting>, is_copied: impl Fn(&str) -> bool) {
    for (mut own, mut other) in table.into_iter().zip(source) {
        if !is_copied(own.flag) {
            continue;
        }
        match other.field().text() {
            Some(text) => own
                .field()
                .set_text(&text)
                .expect("a field reads what it writes"),
            None => own.field().unset(),
        }
    }
}

/// Refuses two changed settings of which one excludes the other.
pub fn check_exclusions(changed: &[Setting]) -> Result<()> {
    for setting in changed {
        for other in changed {
            require!(
                !setting.excludes.contains(&other.flag),
                "--{} takes the place of --{}; give only one of them",
                setting.flag,
                other.flag
            );
        }
    }
    Ok(())
}

/// A warning for each setting that was given, but has no effect with the others.
pub fn no_effect_warnings(table: &[Setting], is_given: impl Fn(&str) -> bool) -> Vec<String> {
    let mut warnings = Vec::new();
    for setting in table.iter().filter(|setting| is_given(setting.flag)) {
        warnings.extend(setting.unmet_need.map(|lack| no_effect(setting.flag, lack)));
    }
    warnings
}

/// The warning for a flag that was given in vain. `lack` is what it would need.
pub fn no_effect(flag: &str, lack: &str) -> String {
    format!("--{flag} has no effect here: it needs {lack}")
}

/// The settings by group: the main ones first, the advanced ones last, and the rest in the order of their first
/// declarations.
pub fn grouped<'a>(table: Vec<Setting<'a>>) -> Vec<(Group, Vec<Setting<'a>>)> {
    let mut groups: Vec<(Group, Vec<Setting>)> = Vec::new();
    for setting in table {
        match groups.iter_mut().find(|(group, _)| *group == setting.group) {
            Some((_, members)) => members.push(setting),
            None => groups.push((setting.group, vec![setting])),
        }
    }
    groups.sort_by_key(|&(group, _)| (group != Group::MAIN, group == Group::ADVANCED));
    groups
}
