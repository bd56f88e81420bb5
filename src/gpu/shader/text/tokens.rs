//! Splitting GLSL into tokens, to answer questions about a shader without compiling it. Macros are not expanded.

use std::collections::HashSet;

/// The token that ends a preprocessor directive. Line ends mean nothing anywhere else.
const END_OF_DIRECTIVE: &str = "\n";

fn is_word_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// The words and the single other characters of `text`, without its comments and white space.
pub fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut is_in_directive = false;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        if rest.starts_with("//") {
            length = rest.find('\n').unwrap_or(rest.len());
        } else if let Some(comment) = rest.strip_prefix("/*") {
            length = comment.find("*/").map_or(rest.len(), |end| end + 4);
        } else if rest.starts_with("\\\n") {
            length = 2;
        } else if first == '\n' && is_in_directive {
            tokens.push(END_OF_DIRECTIVE);
            is_in_directive = false;
        } else if !first.is_whitespace() {
            if is_word_letter(first) {
                length = rest
                    .find(|letter| !is_word_letter(letter))
                    .unwrap_or(rest.len());
            }
            is_in_directive |= first == '#';
            tokens.push(&rest[..length]);
        }
        rest = &rest[length..];
    }
    tokens
}

/// Whether two texts differ in nothing but comments and white space.
pub fn have_same_code(a: &str, b: &str) -> bool {
    a == b || tokens(a) == tokens(b)
}

/// The names that `text` declares outside all functions and blocks: its variables, functions and macros.
pub fn global_names(text: &str) -> HashSet<&str> {
    let mut names = HashSet::new();
    let mut code = Vec::new();
    let all = tokens(text);
    for piece in all.split(|token| *token == END_OF_DIRECTIVE) {
        let directive_start = piece.iter().position(|token| *token == "#");
        let (before, directive) = piece.split_at(directive_start.unwrap_or(piece.len()));
        code.extend_from_slice(before);
        if let ["#", "define", name, ..] = directive {
            names.insert(*name);
        }
    }

    let mut depth = 0;
    for &[previous, token, next] in code.array_windows() {
        match previous {
            "{" | "(" | "[" => depth += 1,
            "}" | ")" | "]" => depth -= 1,
            _ => {}
        }
        let follows_type =
            previous.starts_with(is_word_letter) || matches!(previous, "," | "}" | "]");
        let ends_name = matches!(next, ";" | "," | "=" | "[" | "(");
        if depth == 0 && follows_type && ends_name && token.starts_with(is_word_letter) {
            names.insert(token);
        }
    }
    names
}

/// Whether `text` declares an output variable or block. An `out` parameter is none.
pub fn declares_an_output(text: &str) -> bool {
    let mut depth = 0;
    for token in tokens(text) {
        match token {
            "(" => depth += 1,
            ")" => depth -= 1,
            "out" if depth == 0 => return true,
            _ => {}
        }
    }
    false
}

/// An input that `main` in `text` reads, and whose name appears nowhere in `earlier`, the stage before. Inputs that
/// are matched by their location do not count, nor do any in a text where the preprocessor may change the answer.
pub fn unmatched_input<'a>(earlier: &str, text: &'a str) -> Option<&'a str> {
    let written = tokens(earlier);
    let all = tokens(text);
    let is_conditional = all
        .array_windows()
        .any(|[sign, word]| *sign == "#" && word.starts_with("if"));
    let pastes_names = written.array_windows().any(|pair| *pair == ["#", "#"]);
    if is_conditional || pastes_names {
        return None;
    }
    let (before_main, main) = all.split_at(all.iter().position(|token| *token == "main")?);
    for statement in before_main.split(|token| matches!(*token, ";" | "}" | END_OF_DIRECTIVE)) {
        if let [qualifiers @ .., "in", _, name] | [qualifiers @ .., "in", _, name, "[", "]"] =
            statement
            && !qualifiers.contains(&"(")
            && name.starts_with(is_word_letter)
            && !name.starts_with("gl_")
            && main.contains(name)
            && !written.contains(name)
        {
            return Some(name);
        }
    }
    None
}

/// The functions of `text` that the subroutine uniform `uniform` can call, in the order of their definitions.
#[cfg(any(feature = "app", test))]
pub fn subroutines_for<'a>(text: &'a str, uniform: &str) -> Vec<&'a str> {
    let all = tokens(text);
    let mut declarations = all.array_windows();
    let Some([_, _, wanted_type, _]) = declarations
        .find(|words| matches!(words, ["subroutine", "uniform", _, name] if *name == uniform))
    else {
        return Vec::new();
    };
    let mut functions = Vec::new();
    for after_keyword in all.split(|token| *token == "subroutine").skip(1) {
        // A definition reads: subroutine(TYPE, ...) RESULT NAME(
        let mut parts = after_keyword.split(|token| matches!(*token, "(" | ")"));
        if let (Some([]), Some(types), Some([.., name])) =
            (parts.next(), parts.next(), parts.next())
            && types.contains(wanted_type)
        {
            functions.push(*name);
        }
    }
    functions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_white_space_are_no_code() {
        let plain = "#define A 1\nfloat f() { return 2.0; }";
        assert!(have_same_code(
            plain,
            "#define A 1 // one\n/* f\n */ float f()\n{\n return 2.0; } // é"
        ));
        assert!(!have_same_code(
            plain,
            "#define A 1 float f() { return 2.0; }"
        ));
        assert!(!have_same_code(
            plain,
            "#define A 1\nfloat f() { return 3.0; }"
        ));
        assert_eq!(tokens("a /*/ b */ c /* open"), ["a", "c"]);
    }

    #[test]
    fn global_names_leave_out_locals_parameters_and_members() {
        let text = "#version 330\n#define MACRO used\n\
            layout(binding = 1) uniform sampler2D first, second[COUNT];\n\
            uniform struct Light { vec3 member; } light;\n\
            const float third = other * 2.0;\n\
            vec3 shade(vec2 parameter) {\n#if 1\n float local = 1.0;\n#endif\n}\n in vec2 last;";
        let mut names = Vec::from_iter(global_names(text));
        names.sort_unstable();
        assert_eq!(
            names,
            [
                "MACRO", "first", "last", "light", "second", "shade", "third"
            ]
        );
    }

    #[test]
    fn a_subroutine_uniform_has_the_functions_of_its_type() {
        let text = "subroutine vec4 A(); subroutine uniform A a; subroutine uniform B b;\n\
            subroutine (A)\nvec4 one() {} subroutine(B, A) vec4 both(int x) {} // subroutine(A) vec4 no() {}";
        assert_eq!(subroutines_for(text, "a"), ["one", "both"]);
        assert_eq!(subroutines_for(text, "b"), ["both"]);
        assert!(subroutines_for(text, "c").is_empty());
    }

    #[test]
    fn an_input_is_unmatched_if_main_reads_it_and_the_stage_before_never_names_it() {
        let unmatched = |text| unmatched_input("out vec3 normal; // colour", text);
        assert_eq!(
            unmatched("#version 330\nflat in vec3 colour; void main() { colour; }"),
            Some("colour")
        );
        assert_eq!(
            unmatched("in vec3 normal[]; in vec3 Normal[]; void main() { normal; Normal; }"),
            Some("Normal")
        );
        assert_eq!(unmatched("in vec3 unused; void main() {}"), None);
        assert_eq!(
            unmatched("layout(location = 0) in vec3 colour; void main() { colour; }"),
            None
        );
        assert_eq!(
            unmatched("#ifdef A\nin vec3 colour;\n#endif\nvoid main() { colour; }"),
            None
        );
    }
}
