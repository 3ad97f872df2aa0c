//! The engine: the one loop that every strategy is measured in.

mod by_hand;
mod enclosing;
mod optimizers;
mod report;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Instant;

use crate::trace::Recorder;
use crate::{
    Error, Guarantee, Halt, Objective, Outcome, Problem, Sample, Status, Step, Strategy, TraceRow,
};

/// Runs `strategy` on the closure `f`.
///
/// # Errors
/// A setting or a constant that is out of range. What goes wrong later is in the [`Outcome`].
pub fn solve(
    problem: &Problem,
    strategy: impl Strategy,
    mut f: impl FnMut(f64) -> f64,
) -> Result<Outcome, Error> {
    Ok(Search::new(problem, strategy)?.run(&mut f))
}

/// One run. Either [`run`](Self::run) it on an objective, or drive it yourself with
/// [`ask`](Self::ask), [`tell`](Self::tell) and [`finish`](Self::finish).
#[derive(Debug)]
pub struct Search<S> {
    strategy: S,
    problem: Problem,
    guarantee: Guarantee,
    /// Inside the engine, as in the strategy, values are those of the maximized function.
    sign: f64,
    best: Sample,
    bound: f64,
    /// The known optimum, or NaN, which no comparison passes.
    optimum: f64,
    /// f* − ε until n_hit is found and f* + ε until n_C is, and otherwise NaN.
    hit_level: f64,
    cover_level: f64,
    evaluations: u64,
    derivatives: u64,
    enclosures: u64,
    n_c: Option<u64>,
    n_hit: Option<u64>,
    recorder: Recorder,
    deadline: Option<Instant>,
    /// The step that awaits its answer.
    pending: Option<Step>,
    ending: Option<Halt>,
}

impl<S: Strategy> Search<S> {
    /// Checks the problem and starts the strategy. The clock of the timeout starts here.
    ///
    /// # Errors
    /// A setting or a constant that is out of range.
    #[inline]
    pub fn new(problem: &Problem, mut strategy: S) -> Result<Self, Error> {
        problem.validate()?;
        strategy.start(&problem.task)?;
        let (guarantee, sign) = (strategy.guarantee(), problem.sense.sign());
        let known = strategy.known_optimizer().filter(|_| guarantee == Guarantee::Oracle);
        let optimum = problem.optimum.map_or(f64::NAN, |optimum| sign * optimum);
        Ok(Self {
            strategy,
            problem: problem.clone(),
            guarantee,
            sign,
            best: known.unwrap_or(Sample::new(f64::NAN, f64::NEG_INFINITY)),
            bound: f64::INFINITY,
            optimum,
            hit_level: optimum - problem.task.epsilon,
            cover_level: optimum + problem.task.epsilon,
            evaluations: 0,
            derivatives: 0,
            enclosures: 0,
            n_c: None,
            n_hit: None,
            recorder: Recorder::new(problem.trace),
            deadline: problem.timeout.and_then(|limit| Instant::now().checked_add(limit)),
            pending: None,
            ending: None,
        })
    }

    /// Runs to the end. A panic in the objective ends the run as `crashed`.
    #[inline]
    pub fn run(self, objective: &mut (impl Objective + ?Sized)) -> Outcome {
        self.drive(objective, None::<fn(&TraceRow)>)
    }

    /// As [`run`](Self::run), and shows `watch` the state after every evaluation.
    pub fn run_watched(
        self,
        objective: &mut (impl Objective + ?Sized),
        watch: impl FnMut(&TraceRow),
    ) -> Outcome {
        self.drive(objective, Some(watch))
    }

    /// The result so far. A run that is left before its end has the status `budget`.
    #[inline]
    pub fn finish(mut self) -> Outcome {
        let ending = self.ending.take().or_else(|| self.solved());
        self.into_outcome(&ending.unwrap_or_else(|| Halt::budget("the caller ended the run")))
    }

    #[inline]
    fn drive(
        mut self,
        objective: &mut (impl Objective + ?Sized),
        mut watch: Option<impl FnMut(&TraceRow)>,
    ) -> Outcome {
        if self.ending.is_none() {
            let ending = catch_unwind(AssertUnwindSafe(|| {
                let mut next = self.pending.map_or_else(|| self.next_step(), Ok);
                loop {
                    if let Err(halt) = next.and_then(|step| self.take(step, objective, &mut watch))
                    {
                        return halt;
                    }
                    next = self.next_step();
                }
            }));
            self.ending = Some(ending.unwrap_or_else(|panic| self.panicked(&*panic)));
        }
        if self.guarantee != Guarantee::Proven {
            return self.finish();
        }
        let (problem, deadline) = (self.problem.clone(), self.deadline);
        let mut outcome = self.finish();
        optimizers::narrow(&mut outcome, &problem, deadline, objective);
        outcome
    }

    #[inline(always)]
    fn take(
        &mut self,
        step: Step,
        objective: &mut (impl Objective + ?Sized),
        watch: &mut Option<impl FnMut(&TraceRow)>,
    ) -> Result<(), Halt> {
        match step {
            Step::Value(x) => {
                self.evaluations += 1;
                self.accept(x, objective.value(x)?, None, watch)
            }
            Step::ValueAndSlope(x) => {
                self.evaluations += 1;
                let value = objective.value(x)?;
                let slope = objective.slope(x)?;
                self.derivatives += 1;
                self.accept(x, value, Some(slope), watch)
            }
            Step::ProvenValue(x) => self.prove_value(x, objective, watch),
            Step::Enclose(span) => self.enclose(span, objective),
        }
    }

    /// The strategy's next step, unless the run is solved or a limit forbids it.
    #[inline(always)]
    fn next_step(&mut self) -> Result<Step, Halt> {
        if let Some(solved) = self.solved() {
            return Err(solved);
        }
        let step = self.strategy.ask()?;
        let (from, to, spent) = match step {
            Step::Value(x) | Step::ValueAndSlope(x) | Step::ProvenValue(x) => {
                (x, x, self.evaluations)
            }
            Step::Enclose(span) => (span.lo, span.hi, self.enclosures / enclosing::PER_EVALUATION),
        };
        let task = &self.problem.task;
        if !(task.a <= from && from <= to && to <= task.b) {
            return Err(report::outside_domain(from, to));
        }
        if spent >= task.max_evaluations {
            return Err(report::out_of_budget(
                matches!(step, Step::Enclose(_)),
                task.max_evaluations,
            ));
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Halt::timeout("the time limit was reached"));
        }
        self.pending = Some(step);
        Ok(step)
    }

    #[inline(always)]
    fn solved(&self) -> Option<Halt> {
        let epsilon = self.problem.task.epsilon;
        // The plain difference is never above δₙ, and is all that most steps need.
        let within = self.bound - self.best.value <= epsilon && self.delta() <= epsilon;
        within.then(|| Halt::new(Status::Solved, ""))
    }

    /// δₙ. Under a proof it is rounded up, so that "within ε" is true of the real numbers.
    #[inline(always)]
    fn delta(&self) -> f64 {
        if self.guarantee == Guarantee::Proven {
            enclosing::difference_up(self.bound, self.best.value)
        } else {
            self.bound - self.best.value
        }
    }

    /// Takes in an evaluation, given in the user's sense.
    #[inline(always)]
    fn accept(
        &mut self,
        x: f64,
        value: f64,
        slope: Option<f64>,
        watch: &mut Option<impl FnMut(&TraceRow)>,
    ) -> Result<(), Halt> {
        self.pending = None;
        if !value.is_finite() {
            return Err(report::not_finite("objective", x, value));
        }
        if let Some(slope) = slope.filter(|slope| !slope.is_finite()) {
            return Err(report::not_finite("derivative", x, slope));
        }
        let slope = slope.map(|slope| self.sign * slope);
        let sample = Sample { x, value: self.sign * value, slope };
        let told = self.strategy.tell(sample);
        self.record(sample, told, watch)
    }

    /// Updates the bracket, the counts and the trace once the strategy has been `told` a sample.
    #[inline(always)]
    fn record(
        &mut self,
        sample: Sample,
        told: Result<(), Halt>,
        watch: &mut Option<impl FnMut(&TraceRow)>,
    ) -> Result<(), Halt> {
        if sample.value > self.best.value {
            self.best = sample;
        }
        if sample.value >= self.hit_level {
            (self.n_hit, self.hit_level) = (Some(self.evaluations), f64::NAN);
        }
        self.update_bound(&told);
        if watch.is_some() || self.recorder.is_on() {
            let row = self.trace_row(sample);
            if self.recorder.is_on() {
                self.recorder.push(row);
            }
            if let Some(watch) = watch {
                watch(&row);
            }
        }
        told
    }

    #[inline(always)]
    fn update_bound(&mut self, told: &Result<(), Halt>) {
        let stated = self.strategy.bound();
        let usual = told.is_ok() && self.guarantee != Guarantee::None && stated >= self.best.value;
        self.bound = if usual {
            stated
        } else {
            self.unusual_bound(stated, told.as_ref().err().map(Halt::status))
        };
        if self.bound <= self.cover_level {
            (self.n_c, self.cover_level) = (Some(self.evaluations), f64::NAN);
        }
    }

    #[cold]
    fn unusual_bound(&self, stated: f64, ending: Option<Status>) -> f64 {
        let refuted = ending.is_some_and(|status| !status.keeps_bound());
        if refuted || self.guarantee == Guarantee::None || stated.is_nan() {
            return f64::INFINITY;
        }
        // Noise can lift a sample just over its bound; the bracket must not turn inside out.
        stated.max(self.best.value)
    }
}
