//! How `solve` and `verify` word an optimum. Every interval is rounded outward.

use piyavskii_core::{Interval, Number, Sense};
use piyavskii_report::ascii_bracket;

const MOST_INTERVALS: usize = 8;

/// Labelled lines.
#[derive(Default)]
pub struct Answer(pub String);

impl Answer {
    pub fn line(&mut self, label: &str, text: impl AsRef<str>) {
        self.0 += &format!("{label:<12} {}\n", text.as_ref());
    }

    pub fn optimum(&mut self, sense: Sense, bracket: Interval, epsilon: f64) {
        let label = if sense == Sense::Min { "minimum" } else { "maximum" };
        self.line(label, format!("in {}", ascii_bracket(bracket.lo, bracket.hi, epsilon)));
    }

    pub fn slivers(&mut self, slivers: &[Interval]) {
        if !slivers.is_empty() {
            self.line("caveat", "rounding hides whether the formula is defined");
            self.intervals("", slivers);
        }
    }

    pub fn intervals(&mut self, label: &str, intervals: &[Interval]) {
        for (index, span) in intervals.iter().take(MOST_INTERVALS).enumerate() {
            let place = match span.lo == span.hi {
                true => format!("at {}", Number(span.lo)),
                false => format!("in {}", ascii_bracket(span.lo, span.hi, 0.0)),
            };
            self.line(if index == 0 { label } else { "" }, place);
        }
        if intervals.len() > MOST_INTERVALS {
            self.line("", format!("and in {} more", intervals.len() - MOST_INTERVALS));
        }
    }
}
