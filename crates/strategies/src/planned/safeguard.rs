//! Limits a run to `FACTOR + 1` times the evaluations of `parabola`, plus `GRACE`.
//!
//! Planned steps are allowed up to `FACTOR` times a proven lower bound on what `parabola` needs,
//! plus `GRACE`. Every other step advances a run of `parabola` itself. If that run ends, so does
//! this one, which has all of its samples.

use piyavskii_core::{Error, Halt, Sample, Step, Strategy, Task};

use super::envelope::Envelope;

const FACTOR: usize = 4;
const GRACE: usize = 32;

/// A count takes O(n), so the next waits until n has grown by one part in this many.
const RECOUNT_AFTER: usize = 32;

pub(super) struct Safeguard<S> {
    fallback: S,
    ledger: Ledger,
}

#[derive(Default)]
struct Ledger {
    planned_steps: usize,
    least_needed: usize,
    next_count: usize,
}

impl Ledger {
    fn has_credit(&self) -> bool {
        self.planned_steps < FACTOR * self.least_needed + GRACE
    }
}

impl<S: Strategy> Safeguard<S> {
    pub(super) fn new(fallback: S) -> Self {
        Self { fallback, ledger: Ledger::default() }
    }

    pub(super) fn start(&mut self, task: &Task) -> Result<(), Error> {
        self.ledger = Ledger::default();
        self.fallback.start(task)
    }

    /// Whether the next step may be a planned one. If so, it is booked.
    pub(super) fn allows_planning(&mut self, envelope: &Envelope) -> bool {
        let (ledger, n) = (&mut self.ledger, envelope.samples().len());
        if !ledger.has_credit() && n >= ledger.next_count {
            ledger.least_needed = ledger.least_needed.max(least_needed(envelope));
            ledger.next_count = n + n / RECOUNT_AFTER;
        }
        let allowed = ledger.has_credit();
        ledger.planned_steps += usize::from(allowed);
        allowed
    }

    /// The first point of the fallback's run that has not been sampled. There is none only where
    /// rounding lets that run end a hair before this one.
    pub(super) fn fallback_point(&mut self, envelope: &Envelope) -> Result<Option<f64>, Halt> {
        while let Ok(Step::Value(x)) = self.fallback.ask() {
            match envelope.value_at(x) {
                Some(value) => self.fallback.tell(Sample::new(x, value))?,
                None => return Ok(Some(x)),
            }
        }
        Ok(None)
    }
}

/// A lower bound on the samples of any certificate.
///
/// A certificate's peaks are at most `level`, so one of them lies within the reach of each sample
/// here. Reaches that do not meet need a peak each, and there is one sample more than peaks.
fn least_needed(envelope: &Envelope) -> usize {
    let level = envelope.bound() + envelope.tolerance();
    let (mut peaks, mut edge) = (0, f64::NEG_INFINITY);
    for Sample { x, value, .. } in envelope.samples() {
        let reach = (2.0 * (level - value)).sqrt() / envelope.curvature().sqrt();
        if x - reach > edge {
            (peaks, edge) = (peaks + 1, x + reach);
        }
    }
    peaks + 1
}

#[cfg(test)]
mod tests {
    use piyavskii_core::{Problem, Status, solve};

    use super::super::{Planned, Planner};
    use super::{FACTOR, GRACE};
    use crate::parabola;

    /// No function misleads the real planner enough to test the limit, so these stand in for it.
    const HOPELESS: [Planner; 3] = [
        |_, span| span.left.x + 1e-4 * (span.right.x - span.left.x),
        |_, span| span.right.x.next_down(),
        |_, span| span.left.x + 0.02 * (span.right.x - span.left.x),
    ];

    #[test]
    fn the_limit_holds_for_any_planner() {
        let functions: [fn(f64) -> f64; 3] = [|_| 0.0, f64::sin, |x| x.cos().abs()];
        let problem = Problem::maximize(0.0, 9.0).epsilon(1e-2);
        let mut closest = 0.0f64;
        for (f, m) in functions.into_iter().flat_map(|f| [1.0, 10.0, 300.0].map(|m| (f, m))) {
            let needed = solve(&problem, parabola(m), f).unwrap().evaluations as usize;
            for planner in HOPELESS {
                let outcome = solve(&problem, Planned::new(m, parabola(m), planner), f).unwrap();
                assert_eq!(outcome.status, Status::Solved);
                let share = outcome.evaluations as f64 / ((FACTOR + 1) * needed + GRACE) as f64;
                closest = closest.max(share);
            }
        }
        assert!(0.5 < closest && closest <= 1.0, "{closest}");
    }
}
