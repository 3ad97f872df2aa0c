//! Best-first search: evaluate the ends, then always split the interval with the highest peak.

mod bound;
mod queue;
mod run;
mod samples;

pub use bound::{Bound, Peak};
use run::Run;
use samples::Derivative;

use crate::{Error, Guarantee, Halt, Piece, Referee, Sample, Step, Strategy, Task};

/// The strategy that always evaluates at the highest peak of `bound`.
///
/// The rule is not trusted. A peak that is NaN, outside its interval or below its samples, or a
/// sample above its peak, ends the run as `violated`.
pub fn best_first<B: Bound>(bound: B) -> impl Strategy + use<B> {
    BestFirst::<B, ()> { rule: bound, run: None }
}

/// As [`best_first`], for a rule that needs [`Sample::slope`].
pub fn best_first_with_slopes<B: Bound>(bound: B) -> impl Strategy + use<B> {
    BestFirst::<B, f64> { rule: bound, run: None }
}

struct BestFirst<B, D> {
    rule: B,
    run: Option<Run<D>>,
}

#[cold]
fn not_started() -> Halt {
    Halt::crashed("the strategy was used before its start")
}

impl<B: Bound, D: Derivative> Strategy for BestFirst<B, D> {
    fn guarantee(&self) -> Guarantee {
        Guarantee::Assumed
    }

    fn start(&mut self, task: &Task) -> Result<(), Error> {
        let (kind, constant) = self.rule.constant();
        kind.validate(constant)?;
        self.run = Some(Run::new(task, Referee::new(kind, constant, task)));
        Ok(())
    }

    #[inline(always)]
    fn ask(&mut self) -> Result<Step, Halt> {
        self.run.as_ref().ok_or_else(not_started)?.next_point().map(D::step)
    }

    #[inline(always)]
    fn tell(&mut self, sample: Sample) -> Result<(), Halt> {
        self.run.as_mut().ok_or_else(not_started)?.take(&self.rule, sample)
    }

    #[inline]
    fn bound(&self) -> f64 {
        self.run.as_ref().map_or(f64::INFINITY, Run::bound)
    }

    fn pieces(&self) -> Vec<Piece> {
        self.run.as_ref().map_or_else(Vec::new, Run::pieces)
    }
}
