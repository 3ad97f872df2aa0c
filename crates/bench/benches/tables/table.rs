//! Markdown tables of measurements against their targets.

use std::fmt::Display;

use crate::Result;

/// What a figure should be.
#[derive(Clone, Copy)]
pub enum Target {
    AtMost(f64),
    AtLeast(f64),
    /// It is only reported.
    None,
}

pub fn line<T: Display>(cells: impl IntoIterator<Item = T>) {
    let cells: Vec<String> = cells.into_iter().map(|cell| cell.to_string()).collect();
    println!("| {} |", cells.join(" | "));
}

pub fn header(names: &[&str]) {
    line(names);
    line(names.iter().map(|_| "---"));
}

pub fn targets_header() {
    header(&["figure", "from", "result", "target", "met"]);
}

/// One figure, with the measurements that it comes from. An error says why there is none.
pub fn row(name: &str, target: Target, measured: Result<(String, f64)>) {
    let figure = measured.as_ref().ok().map(|(_, figure)| *figure);
    let (wanted, met) = match target {
        Target::AtMost(limit) => (format!("≤ {}", rounded(limit)), figure.map(|f| f <= limit)),
        Target::AtLeast(limit) => (format!("≥ {}", rounded(limit)), figure.map(|f| f >= limit)),
        Target::None => (String::new(), None),
    };
    let from = measured.map_or_else(|error| format!("missing: {error}"), |(from, _)| from);
    let met = met.map_or("", |met| if met { "yes" } else { "no" });
    line([name, &from, &figure.map(rounded).unwrap_or_default(), &wanted, met]);
}

/// The ratio of two measurements in one unit.
pub fn ratio(ours: f64, theirs: f64, unit: &str) -> (String, f64) {
    (format!("{} {unit} / {} {unit}", rounded(ours), rounded(theirs)), ours / theirs)
}

/// Three significant digits, or a whole number.
pub fn rounded(number: f64) -> String {
    let decimals = (2.0 - number.abs().log10().floor()).clamp(0.0, 6.0) as usize;
    let text = format!("{number:.decimals$}");
    if decimals == 0 { text } else { text.trim_end_matches('0').trim_end_matches('.').to_owned() }
}
