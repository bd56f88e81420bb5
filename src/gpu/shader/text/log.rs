//! Rewriting a compiler's log with our files, lines and source text. For line 32, drivers write:
//!
//! ```text
//! NVIDIA  0(32) : error C1503: ...
//! Mesa    0:32(16): error: ...
//! AMD     ERROR: 0:32: error(#132) ...
//! Intel   ERROR: 0:32: 'name' : ...
//! ```

use super::source::Source;
use super::stage::Stage;

/// Rewrites a compile or link log so that each message has its file, line number and source line. `sources` are the
/// stages that the log may be about; in a link log, NVIDIA names the stage in a heading such as `Vertex info`. Lines
/// that cannot be parsed are kept as they are.
pub fn explain(log: &str, sources: &[Source]) -> String {
    let mut current = match sources {
        [only] => Some(only),
        _ => None,
    };
    let mut explained: Vec<String> = Vec::new();
    let mut is_located = false;
    for line in log.lines().map(|line| line.trim_matches([' ', '\0', '\r'])) {
        if let Some(stage) = stage_of_heading(line) {
            current = sources.iter().find(|source| source.stage == stage);
        } else if let Some((number, message)) = split_location(line)
            && let Some((file, number, text)) = current.and_then(|source| source.locate(number))
        {
            explained.push(format!("{file}:{number}: {message}\n    {}", text.trim()));
            is_located = true;
        } else if !line.trim_matches('-').is_empty() {
            explained.push(line.into());
        }
    }
    if !is_located {
        let names: Vec<&str> = sources.iter().map(|source| source.name.as_str()).collect();
        explained.insert(0, format!("{} cannot be built:", names.join(" + ")));
    }
    explained.join("\n")
}

/// The first error of a log that `explain` has rewritten, with its source line. Later errors mostly follow from it.
#[cfg(feature = "app")]
pub fn first_cause(explained: &str) -> String {
    let lines: Vec<&str> = explained.lines().collect();
    for pair in lines.windows(2) {
        let is_located = pair[1].starts_with("    ");
        if is_located && !pair[0].to_lowercase().contains(": warning") {
            return pair.join("\n");
        }
    }
    explained.into()
}

fn stage_of_heading(line: &str) -> Option<Stage> {
    let line = line.to_lowercase();
    let wanted = line.strip_suffix(" info")?;
    Stage::ALL.into_iter().find(|stage| stage.name() == wanted)
}

/// Splits a line of a driver's log into the source line number and the message.
fn split_location(line: &str) -> Option<(usize, &str)> {
    let line = strip_any(line, ["ERROR: ", "WARNING: "]).unwrap_or(line);
    let rest = strip_any(line, ["0:", "0("])?;
    let digits = rest.find(|c: char| !c.is_ascii_digit())?;
    let number = rest[..digits].parse().ok()?;
    let (_, message) = rest[digits..].split_once(':')?;
    Some((number, message.trim()))
}

fn strip_any<'a>(text: &'a str, prefixes: [&str; 2]) -> Option<&'a str> {
    prefixes.iter().find_map(|prefix| text.strip_prefix(prefix))
}
