//! A typed formula as it would be printed. This changes only its looks, and parses nothing.

use super::literal;

/// Markup with true minus signs, raised powers and no stars. Prose is left as it is.
pub fn formula(typed: &str) -> String {
    let typed = typed.replace("**", "^");
    let tokens = tokens(&typed);
    if is_prose(&tokens) {
        return literal(&typed);
    }
    let at = |index: usize| tokens.get(index).copied().unwrap_or("");
    let (mut markup, mut index) = (String::new(), 0);
    while index < tokens.len() {
        let (before, after) = (at(index.wrapping_sub(1)), at(index + 1));
        markup += &match at(index) {
            "-" => "−".to_owned(),
            "pi" => "$π$".to_owned(),
            // Nothing is ambiguous in 2x, but it is in 1/2x and in 2e.
            "*" if is_number(before)
                && matches!(after, "x" | "pi")
                && is_free(&tokens[..index - 1]) =>
            {
                String::new()
            }
            "*" => "·".to_owned(),
            "^" if is_number(after) && at(index + 2) != "^" && at(index.wrapping_sub(2)) != "^" => {
                index += 1;
                format!("^{{{after}}}")
            }
            word if word.len() == 1 && is_word(word) => format!("${word}$"),
            other => literal(other),
        };
        index += 1;
    }
    markup
}

/// Words, numbers and single signs.
fn tokens(text: &str) -> Vec<&str> {
    let joins = |c: char| c.is_ascii_alphanumeric() || c == '.' || c == '_';
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let length = if joins(first) {
            rest.find(|c| !joins(c)).unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        tokens.push(&rest[..length]);
        rest = &rest[length..];
    }
    tokens
}

/// Whether a number after these tokens is neither a divisor nor an exponent.
fn is_free(before: &[&str]) -> bool {
    !matches!(before.iter().rfind(|token| !matches!(**token, " " | "-")), Some(&("/" | "^")))
}

fn is_word(token: &str) -> bool {
    token.starts_with(|c: char| c.is_ascii_alphabetic())
}

fn is_number(token: &str) -> bool {
    token.parse::<f64>().is_ok() && !is_word(token)
}

/// The definition of a plugin's or a command's objective is a few words, and has no `x` of its own.
fn is_prose(tokens: &[&str]) -> bool {
    !tokens.contains(&"x")
        || tokens.windows(3).any(|t| is_word(t[0]) && t[1] == " " && is_word(t[2]))
}

#[cfg(test)]
mod tests {
    use super::formula;

    #[test]
    fn a_formula_is_set_and_keeps_its_meaning() {
        assert_eq!(formula("-3*x**2*sin(pi*x)"), "−3$x$^{2}·sin($π$·$x$)");
        assert_eq!(formula("1/2*x + x^2*x"), "1/2·$x$ + $x$^{2}·$x$");
        assert_eq!(formula("x^2^3 + x^-1"), r"$x$\^2\^3 + $x$\^−1");
        assert_eq!(formula("python3 model.py -x"), "python3 model.py -x");
    }
}
