//! The engine's steps for strategies that work with enclosures.

use super::Search;
use crate::{Enclosure, Halt, Interval, Objective, Sample, Strategy, TraceRow};

/// Enclosures allowed for each evaluation of the budget, so that no run goes on for ever.
pub(super) const PER_EVALUATION: u64 = 4;

/// `a − b`, rounded up.
pub(super) fn difference_up(a: f64, b: f64) -> f64 {
    let difference = a - b;
    // Knuth's two-sum gives the rounding error exactly.
    let part_of_b = a - difference;
    let error = (a - (difference + part_of_b)) + (part_of_b - b);
    if error > 0.0 { difference.next_up() } else { difference }
}

impl<S: Strategy> Search<S> {
    pub(super) fn prove_value(
        &mut self,
        x: f64,
        objective: &mut (impl Objective + ?Sized),
        watch: &mut Option<impl FnMut(&TraceRow)>,
    ) -> Result<(), Halt> {
        let span = Interval::new(x, x);
        self.evaluations += 1;
        let enclosure = self.maximized(objective.enclose(span)?);
        self.pending = None;
        let told = self.strategy.tell_enclosure(span, enclosure);
        self.record(Sample::new(x, enclosure.value.lo), told, watch)
    }

    pub(super) fn enclose(
        &mut self,
        span: Interval,
        objective: &mut (impl Objective + ?Sized),
    ) -> Result<(), Halt> {
        let enclosure = self.maximized(objective.enclose(span)?);
        self.enclosures += 1;
        self.pending = None;
        let told = self.strategy.tell_enclosure(span, enclosure);
        self.update_bound(&told);
        told
    }

    fn maximized(&self, enclosure: Enclosure) -> Enclosure {
        if self.sign < 0.0 { -enclosure } else { enclosure }
    }
}
