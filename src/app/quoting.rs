//! Words as this system's shell reads them back.

pub fn command_line(words: &[String]) -> String {
    let quoted: Vec<String> = words.iter().map(|word| quoted(word)).collect();
    quoted.join(" ")
}

fn quoted(word: &str) -> String {
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.,:/=+".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else if cfg!(windows) {
        format!("\"{word}\"")
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

#[cfg(all(test, unix))]
mod tests {
    #[test]
    fn a_copied_word_reaches_the_program_as_it_is() {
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
