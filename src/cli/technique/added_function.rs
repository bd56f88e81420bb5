//! Taking a subroutine that the user has added by the flag of its setting, as in `--shading mine`.

use std::path::Path;

use crate::cli::failure::{CommandResult, Failure};
use crate::gpu::shader::Tweak;
use crate::gpu::shader::folder::ShaderFolder;
use crate::settings::Setting;

/// Gives a setting the value `text`. If that names a function in the shader folder instead, it returns the tweak which
/// chooses that. The function's name may be written without the prefix that the built-in ones have.
pub fn parse_setting(
    setting: &mut Setting,
    text: &str,
    shader_folder: Option<&Path>,
) -> CommandResult<Option<Tweak>> {
    let Err(mut cause) = setting.parse(text) else {
        return Ok(None);
    };
    if let (Some(subroutine), Some(folder)) = (setting.subroutine, shader_folder) {
        let functions = ShaderFolder::new(folder.into())
            .added_functions(subroutine.stage_file, subroutine.uniform)?;
        let prefix = format!("{}_", subroutine.uniform);
        let mut choices = Vec::new();
        for function in &functions {
            let choice = function.strip_prefix(&prefix).unwrap_or(function);
            if [function, choice].contains(&text) {
                return Ok(Some(Tweak {
                    name: subroutine.uniform.into(),
                    value: function.clone(),
                }));
            }
            choices.push(choice);
        }
        if !choices.is_empty() {
            cause += &format!(" Your shaders add {}", choices.join(", "));
        }
    }
    Err(Failure::Usage(format!(
        "--{} {text}: {cause}",
        setting.flag
    )))
}
