//! The engine's state, put into the user's sense and words.

use std::any::Any;

use super::Search;
use crate::{
    Guarantee, Halt, Interval, Number, Outcome, Piece, Sample, Status, Step, Strategy, TraceRow,
};

#[cold]
pub(super) fn not_finite(what: &str, x: f64, value: f64) -> Halt {
    Halt::undefined(format!("the {what} gave {value} at x = {}", Number(x)))
}

#[cold]
pub(super) fn outside_domain(from: f64, to: f64) -> Halt {
    let place = if from < to {
        format!("[{}, {}]", Number(from), Number(to))
    } else {
        format!("x = {}", Number(from))
    };
    Halt::crashed(format!("the strategy asked for {place}, which is outside the domain"))
}

#[cold]
pub(super) fn out_of_budget(enclosing: bool, limit: u64) -> Halt {
    let how = if enclosing { "allows no more enclosures" } else { "was reached" };
    Halt::budget(format!("max_evaluations = {limit} {how}"))
}

fn finite(value: f64) -> Option<f64> {
    // Adding zero turns the −0 that a change of sense leaves behind into 0.
    value.is_finite().then_some(value + 0.0)
}

impl<S: Strategy> Search<S> {
    #[inline]
    pub(super) fn trace_row(&self, sample: Sample) -> TraceRow {
        TraceRow {
            n: self.evaluations,
            x: sample.x,
            value: self.sign * sample.value,
            slope: sample.slope.map(|slope| self.sign * slope),
            best_x: self.best.x,
            best: self.sign * self.best.value,
            bound: finite(self.sign * self.bound),
            delta: finite(self.delta()),
            // f* is known only up to rounding, so the gap may come out a hair below zero.
            delta_prime: finite(self.bound - self.optimum).map(|gap| gap.max(0.0)),
        }
    }

    pub(super) fn panicked(&self, panic: &(dyn Any + Send)) -> Halt {
        let text = (panic.downcast_ref::<&str>().copied())
            .or_else(|| panic.downcast_ref::<String>().map(String::as_str))
            .unwrap_or("no message");
        Halt::crashed(match self.pending {
            Some(Step::Value(x) | Step::ValueAndSlope(x) | Step::ProvenValue(x)) => {
                format!("the objective panicked at x = {}: {text}", Number(x))
            }
            Some(Step::Enclose(span)) => {
                format!("the objective panicked from x = {}: {text}", Number(span.lo))
            }
            None => format!("the strategy panicked: {text}"),
        })
    }

    pub(super) fn into_outcome(self, ending: &Halt) -> Outcome {
        let status = ending.status();
        let bound = finite(self.sign * self.bound).filter(|_| status.keeps_bound());
        let value = finite(self.sign * self.best.value).filter(|_| status != Status::Skipped);
        let (pieces, optimizers) = if self.problem.task.keep_pieces && bound.is_some() {
            self.pieces_and_optimizers()
        } else {
            Default::default()
        };
        Outcome {
            status,
            guarantee: if bound.is_some() { self.guarantee } else { Guarantee::None },
            message: ending.message().to_owned(),
            x: value.and(finite(self.best.x)),
            value,
            bound,
            delta: bound.and_then(|_| finite(self.delta())),
            evaluations: self.evaluations,
            derivatives: self.derivatives,
            enclosures: self.enclosures,
            n_c: bound.and(self.n_c),
            n_hit: self.n_hit,
            trace: self.recorder.into_rows(status.keeps_bound()),
            pieces,
            optimizers,
        }
    }

    fn pieces_and_optimizers(&self) -> (Vec<Piece>, Vec<Interval>) {
        let mut pieces = self.strategy.pieces();
        if pieces.is_empty() {
            pieces.push(Piece::new(self.problem.task.a, self.problem.task.b, self.bound));
        }
        pieces
            .sort_by(|p, q| p.span.lo.total_cmp(&q.span.lo).then(p.span.hi.total_cmp(&q.span.hi)));
        let mut optimizers: Vec<Interval> = Vec::new();
        for piece in &mut pieces {
            if piece.bound >= self.best.value {
                match optimizers.last_mut() {
                    Some(last) if last.hi >= piece.span.lo => last.hi = last.hi.max(piece.span.hi),
                    _ => optimizers.push(piece.span),
                }
            }
            piece.bound *= self.sign;
        }
        (pieces, optimizers)
    }
}
