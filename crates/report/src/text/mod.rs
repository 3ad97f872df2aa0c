//! Words and numbers, written once as markup and then set in SVG, HTML, LaTeX or plain text.

mod formula;
mod latex;
mod markup;
mod numbers;

pub use formula::formula;
pub use latex::{latex, latex_lines};
pub use markup::{Level, Span, escape_xml, html, literal, plain, spans};
pub use numbers::{
    ascii_bracket, bracket, count, counted, decimal, power_of_ten, ratio, significant,
};

/// `text` with a space for each character that could break a line, a terminal or an XML file.
pub fn one_line(text: &str) -> String {
    let breaks =
        |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{fffe}' | '\u{ffff}');
    text.replace(breaks, " ")
}

/// At most `most` characters. The middle goes, since names often differ only at their ends.
pub fn shorten(text: &str, most: usize) -> String {
    let length = text.chars().count();
    if length <= most {
        return text.to_owned();
    }
    let tail = most / 3;
    let head = text.chars().take(most.saturating_sub(tail + 1));
    head.chain(['…']).chain(text.chars().skip(length - tail)).collect()
}

/// A user's name for something, as markup of a length that a line can hold.
pub fn name(text: &str) -> String {
    literal(&shorten(text, 60))
}
