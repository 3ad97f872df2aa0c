//! Words for a POSIX shell, in which users' text stays text.

use std::ffi::OsStr;

/// One word, in quotes if it needs them.
pub fn quote(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref().to_string_lossy();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./:,=+%@".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.into_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

/// A command line that gives a program exactly these words.
pub fn join(words: impl IntoIterator<Item = impl AsRef<OsStr>>) -> String {
    words.into_iter().map(quote).collect::<Vec<_>>().join(" ")
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::Command;

    #[test]
    fn a_shell_reads_the_words_back() {
        let words = ["plain", "", "a b", "it's", "$HOME", "`x`", "a\nb", "*", "~", "é", "\\", "#"];
        let script = format!("printf '[%s]' {}", super::join(words));
        let output = Command::new("sh").args(["-c", &script]).output().unwrap();
        assert_eq!(output.stdout, words.map(|word| format!("[{word}]")).concat().as_bytes());
    }
}
