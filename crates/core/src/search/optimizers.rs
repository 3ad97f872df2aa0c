//! Narrows where the optimizers of a proven run may be.
//!
//! A search stops once the optimum's value is known, which for cos(x) is at its first sample, so
//! the pieces that are left can be wide. The enclosures made here are analysis, and not counted.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use crate::{Halt, Interval, Objective, Outcome, Problem, Sense, Status, Stretch};

const MOST_SPANS: usize = 4096;

/// The share of the domain below which neither a span nor a gap is worth telling apart.
const FINEST: f64 = 1e-10;

pub(super) fn narrow(
    outcome: &mut Outcome,
    problem: &Problem,
    deadline: Option<Instant>,
    objective: &mut (impl Objective + ?Sized),
) {
    // A run that has reached a limit is given no more work.
    let (Status::Solved | Status::Stalled, Some(value)) = (outcome.status, outcome.value) else {
        return;
    };
    let level = problem.sense.sign() * value;
    let narrowed = catch_unwind(AssertUnwindSafe(|| {
        Sieve { problem, level }.sift(&outcome.optimizers, deadline, objective)
    }));
    // The wide intervals are true as well, so they stay if the objective fails now.
    if let Ok(Ok(narrowed)) = narrowed {
        outcome.optimizers = narrowed;
    }
}

struct Sieve<'a> {
    problem: &'a Problem,
    /// The best value of the maximized function.
    level: f64,
}

impl Sieve<'_> {
    fn sift(
        &self,
        spans: &[Interval],
        deadline: Option<Instant>,
        objective: &mut (impl Objective + ?Sized),
    ) -> Result<Vec<Interval>, Halt> {
        let mut waiting: VecDeque<_> = spans.iter().copied().collect();
        let mut kept = Vec::new();
        for _ in (0..MOST_SPANS).take_while(|_| deadline.is_none_or(|end| Instant::now() < end)) {
            let Some(span) = waiting.pop_front() else { break };
            let (above, below) = self.stretches(span, objective)?;
            let Some(rest) = above.reaching(self.level) else { continue };
            let (lo, hi) = (rest.lo.max(span.lo).min(span.hi), rest.hi.min(span.hi).max(span.lo));
            let middle = lo.midpoint(hi);
            let is_all_good = -below.bound() >= self.level - self.problem.task.epsilon;
            if is_all_good || hi - lo <= self.finest() || !(lo < middle && middle < hi) {
                kept.push(rest);
            } else {
                waiting.extend([Interval::new(lo, middle), Interval::new(middle, hi)]);
            }
        }
        kept.extend(waiting);
        self.merged(kept, objective)
    }

    /// Joins neighbours unless f clearly falls away between them, so that one flat optimum does
    /// not come out in shreds.
    fn merged(
        &self,
        mut spans: Vec<Interval>,
        objective: &mut (impl Objective + ?Sized),
    ) -> Result<Vec<Interval>, Halt> {
        spans.sort_by(|a, b| a.lo.total_cmp(&b.lo));
        let mut merged: Vec<Interval> = Vec::new();
        for span in spans {
            match merged.last_mut() {
                Some(last) if self.is_shallow(Interval::new(last.hi, span.lo), objective)? => {
                    *last = last.hull(span);
                }
                _ => merged.push(span),
            }
        }
        // Adding zero turns −0 into 0.
        Ok(merged.iter().map(|span| Interval::new(span.lo + 0.0, span.hi + 0.0)).collect())
    }

    fn is_shallow(
        &self,
        gap: Interval,
        objective: &mut (impl Objective + ?Sized),
    ) -> Result<bool, Halt> {
        if gap.hi - gap.lo <= self.finest() {
            return Ok(true);
        }
        let middle = objective.enclose(Interval::point(gap.lo.midpoint(gap.hi)))?.value;
        let middle = middle * Interval::point(self.problem.sense.sign());
        Ok(middle.hi + middle.width() >= self.level - self.problem.task.epsilon)
    }

    fn finest(&self) -> f64 {
        FINEST * (self.problem.task.b - self.problem.task.a)
    }

    /// What is known of the maximized function on `span`, and of its negative.
    fn stretches(
        &self,
        span: Interval,
        objective: &mut (impl Objective + ?Sized),
    ) -> Result<(Stretch, Stretch), Halt> {
        let left = objective.enclose(Interval::point(span.lo))?;
        let over = objective.enclose(span)?;
        let right = objective.enclose(Interval::point(span.hi))?;
        let (same, negated) =
            (Stretch::new(span, &left, &over, &right), Stretch::new(span, &-left, &-over, &-right));
        Ok(if self.problem.sense == Sense::Max { (same, negated) } else { (negated, same) })
    }
}
