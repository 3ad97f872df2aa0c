//! Holds an objective's constants against extra samples.
//!
//! A constant that is far too small ends a search before it has seen anything, so the run's own
//! samples cannot refute it.

use piyavskii_core::{Constant, Halt, Problem, Referee, Sample};

/// About `count` increasing points from `a` to `b`, both included.
///
/// Each point of an even grid is moved within its cell, so that no period matches the spacing.
pub fn points(a: f64, b: f64, count: usize) -> Vec<f64> {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let cells = count.max(2) as u64 - 1;
    let inner = (1..cells).map(|i| {
        let unit = GOLDEN.wrapping_mul(i).wrapping_mul(i) as f64 / u64::MAX as f64;
        (a + (b - a) * ((i as f64 + 0.7 * (unit - 0.5)) / cells as f64)).min(b)
    });
    let mut points: Vec<f64> = [a].into_iter().chain(inner).chain([b]).collect();
    points.dedup();
    points
}

/// The least constant that some samples allow, once rounding is allowed for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Need {
    /// The constant. It is finite.
    pub least: f64,
    /// The leftmost of the samples that need it.
    pub from: f64,
    /// The rightmost of them.
    pub to: f64,
}

impl Need {
    /// Holds `constant` against the need.
    ///
    /// # Errors
    /// [`Halt::violated`] if it is too small.
    pub fn check(&self, kind: Constant, constant: f64) -> Result<(), Halt> {
        if self.least > constant {
            return Err(kind.too_small(constant, self.least, self.from, self.to));
        }
        Ok(())
    }
}

/// Samples to hold constants against.
#[derive(Debug, Clone)]
pub struct Evidence<'a> {
    samples: &'a [Sample],
    problem: Problem,
}

impl<'a> Evidence<'a> {
    /// Finite samples of the maximized function on [a, b], by increasing x, each wrong by at most
    /// `noise` beyond rounding.
    pub fn from_samples(samples: &'a [Sample], a: f64, b: f64, noise: f64) -> Self {
        let values = || samples.iter().map(|sample| sample.value);
        let range = values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min);
        // Unlike a run, an audit sees the whole range of f, which hints at the size of its terms.
        let noise = noise + 1e-12 * range.max(0.0);
        Self { samples, problem: Problem::maximize(a, b).noise(noise) }
    }

    /// What the samples need of this kind of constant, if they say anything.
    pub fn need(&self, kind: Constant) -> Option<Need> {
        let referee = Referee::new(kind, 0.0, self.problem.task());
        let mut most: Option<Need> = None;
        let mut hear = |group: &[Sample]| {
            if let Some(least) =
                referee.need(group, most.map_or(f64::NEG_INFINITY, |most| most.least))
            {
                most = Some(Need { least, from: group[0].x, to: group[group.len() - 1].x });
            }
        };
        // Close neighbours show fine detail, and distant ones what noise hides from those.
        let (samples, mut stride) = (self.samples, 1);
        while stride < samples.len() {
            for i in (stride..samples.len()).step_by(stride) {
                hear(&[samples[i - stride], samples[i]]);
                if let Some(&next) = samples.get(i + stride) {
                    hear(&[samples[i - stride], samples[i], next]);
                }
            }
            stride *= 4;
        }
        most
    }
}
