//! File names made from users' text.

const LONGEST: usize = 80;

/// A file name, without extension, that is safe on every platform and in LaTeX, and that no other
/// text shares, even where letter case is ignored. `hansen20/f1` gives `hansen20_f1`.
pub fn file_stem(text: &str) -> String {
    let keep = |c: char| {
        if c.is_ascii_alphanumeric() {
            c
        } else if c == '/' {
            '_'
        } else {
            '-'
        }
    };
    let stem: String = text.chars().take(LONGEST).map(keep).collect();
    if is_plain(text) {
        return stem;
    }
    // No plain name has a double underscore, so a hashed one never meets it.
    let stem = stem.trim_matches(['-', '_']);
    format!("{}__{:016x}", if stem.is_empty() { "name" } else { stem }, fnv1a(text))
}

/// Whether the text can be told from its stem alone.
fn is_plain(text: &str) -> bool {
    let device = matches!(
        text.trim_end_matches(|c: char| c.is_ascii_digit()),
        "con" | "prn" | "aux" | "nul" | "com" | "lpt"
    );
    text.len() <= LONGEST
        && text.starts_with(|c: char| c.is_ascii_alphanumeric())
        && text.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'/'))
        && !text.contains("//")
        && !device
}

fn fnv1a(text: &str) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    text.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::file_stem;

    #[test]
    fn plain_names_stay_readable() {
        assert_eq!(file_stem("hansen20/f1"), "hansen20_f1");
    }

    #[test]
    fn awkward_names_are_safe_and_distinct() {
        let long = "x".repeat(500);
        let names =
            ["../x", "..\\x", "x", "X", "a/b", "a_b", "a b", "", ".", "-x", "é", "nul", &long];
        let stems: HashSet<_> = names.iter().map(|name| file_stem(name).to_lowercase()).collect();
        assert_eq!(stems.len(), names.len());
        for stem in stems {
            assert!(stem.starts_with(|c: char| c.is_ascii_alphanumeric()), "{stem}");
            assert!(
                stem.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_".contains(&b)),
                "{stem}"
            );
            assert!(stem.len() < 100 && stem != "nul");
        }
    }
}
