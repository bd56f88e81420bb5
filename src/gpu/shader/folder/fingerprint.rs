//! Telling a shader that Rastrum wrote from one that its user has edited, without keeping its text.

use std::fmt;

/// Two hashes of a shader's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint {
    /// The hash of the whole text, which changes with any edit.
    pub text: u64,
    /// The hash of the includes, uniforms, inputs, outputs and function signatures: the interface that the host and the
    /// other shaders depend on.
    pub declarations: u64,
}

impl Fingerprint {
    /// Hashes a shader's text. White space at the ends of lines is ignored, since Git and editors change it unasked.
    pub fn of(text: &str) -> Self {
        let lines: Vec<&str> = text.split('\n').map(str::trim_end).collect();
        Self {
            text: hash(&lines.join("\n")),
            declarations: hash(&declarations(text)),
        }
    }

    /// Parses a line of a folder's record: the two hashes in hexadecimal, and then the file's name.
    pub fn parse_line(line: &str) -> Option<(&str, Self)> {
        let mut words = line.split_whitespace();
        let text = u64::from_str_radix(words.next()?, 16).ok()?;
        let declarations = u64::from_str_radix(words.next()?, 16).ok()?;
        Some((words.next()?, Self { text, declarations }))
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x} {:016x}", self.text, self.declarations)
    }
}

/// Fowler, Noll and Vo's FNV-1a. Users' folders hold its results, so it can never change.
fn hash(text: &str) -> u64 {
    let mut hash: u64 = 0xCBF2_9CE4_8422_2325;
    for byte in text.bytes() {
        hash = (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3);
    }
    hash
}

/// The text without line comments, white space and the bodies of functions.
fn declarations(text: &str) -> String {
    let mut kept = String::new();
    let mut open_braces = 0;
    for line in text.lines() {
        let code = line.split("//").next().unwrap_or_default();
        for letter in code.chars().filter(|letter| !letter.is_whitespace()) {
            let is_in_body = open_braces > 0;
            match letter {
                '{' if is_in_body || kept.ends_with(')') => open_braces += 1,
                '}' if is_in_body => open_braces -= 1,
                _ if is_in_body => {}
                _ => kept.push(letter),
            }
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hash_has_its_published_values() {
        assert_eq!(hash(""), 0xCBF2_9CE4_8422_2325);
        assert_eq!(hash("foobar"), 0x8594_4171_F739_67E8);
    }

    #[test]
    fn declarations_leave_out_comments_and_bodies_but_not_blocks() {
        let text =
            "in Line { float a; } line; // why\nfloat f(int b) {\n if (b) { g(); }\n}\nout vec4 c;";
        assert_eq!(
            declarations(text),
            "inLine{floata;}line;floatf(intb)outvec4c;"
        );
    }
}
