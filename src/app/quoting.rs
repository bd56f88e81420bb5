//! Quotes command-line arguments for the system's shell: `sh`, or `cmd` on Windows.

pub fn command_line(words: &[String]) -> String {
    let quoted: Vec<String> = words.iter().map(|word| quoted(word)).collect();
    quoted.join(" ")
}

fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.,:/=+".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else if cfg!(windows) {
        quoted_for_cmd(word)
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// cmd expands `%NAME%` even between quotes, where nothing can be escaped. So the quotes are closed before each `%` and
/// opened again after it. cmd then sees a name with quotes in it, which no variable has, and the program drops them.
fn quoted_for_cmd(word: &str) -> String {
    if word.is_empty() {
        return "\"\"".into();
    }
    let mut line = String::new();
    for piece in word.split_inclusive(['%', '"']) {
        let text = piece.trim_end_matches(['%', '"']);
        if !text.is_empty() {
            // The program's argument parser reads each pair of backslashes before a quote as one, so double them.
            let last_backslashes = &text[text.trim_end_matches('\\').len()..];
            line += &format!("\"{text}{last_backslashes}\"");
        }
        line += match &piece[text.len()..] {
            "%" => "%",
            "\"" => "\\^\"",
            _ => "",
        };
    }
    line
}

#[cfg(test)]
mod tests {
    #[test]
    fn words_for_cmd_keep_their_backslashes_percent_signs_and_quotes() {
        for (word, expected) in [
            (r"my models\a.obj", r#""my models\a.obj""#),
            (r"C:\my shaders\", r#""C:\my shaders\\""#),
            (r"a\%PATH% & b", r#""a\\"%"PATH"%" & b""#),
            (r#"%"a"#, r#"%\^""a""#),
            ("", r#""""#),
        ] {
            assert_eq!(super::quoted_for_cmd(word), expected);
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_quoted_argument_passes_through_sh_unchanged() {
        for word in [
            "plain.obj",
            "#ff00ff",
            "a b's $(echo x) `y` \"z\" \\ *;&\n.obj",
            "",
        ] {
            let echoed = std::process::Command::new("sh")
                .args(["-c", &format!("printf '[%s]' {}", super::quoted(word))])
                .output()
                .unwrap();
            assert_eq!(
                String::from_utf8(echoed.stdout).unwrap(),
                format!("[{word}]")
            );
        }
    }
}
