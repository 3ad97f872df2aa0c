//! The objective as a task sees it: watched, limited in time, and never paid for twice.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use piyavskii_core::{Enclosure, Halt, Interval, Number, Objective};

use super::Board;
use super::definition::crashed;
use crate::journal::Replay;

/// How many points a formula is given at a time, between looks at the clock.
const BLOCK: usize = 1024;

pub(super) struct Probe<'a> {
    pub(super) objective: &'a mut dyn Objective,
    pub(super) interrupted: &'a AtomicBool,
    pub(super) deadline: Option<Instant>,
    pub(super) board: Option<Board<'a>>,
    pub(super) replay: Option<&'a mut Replay>,
    /// Whether a block of points is safe to hand over in one call.
    pub(super) takes_blocks: bool,
}

impl Probe<'_> {
    #[inline]
    fn may_go_on(&self) -> Result<(), Halt> {
        if self.interrupted.load(Ordering::Relaxed) {
            Err(Halt::stopped("interrupted"))
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Halt::timeout("the time limit was reached"))
        } else {
            Ok(())
        }
    }

    /// Posts `x` for as long as `call` lasts, so that a crash or a hang can be placed.
    #[inline]
    fn at<T>(&mut self, x: f64, call: impl FnOnce(&mut dyn Objective) -> T) -> T {
        let Some(board) = self.board else { return call(self.objective) };
        board.post_x(x);
        let answer = call(self.objective);
        board.post_x(f64::NAN);
        answer
    }

    /// f(x), which has to be finite.
    pub(super) fn finite_value(&mut self, x: f64) -> Result<f64, Halt> {
        let value = self.value(x)?;
        if value.is_finite() {
            return Ok(value);
        }
        Err(Halt::undefined(format!("the objective gave {value} at x = {}", Number(x))))
    }
}

impl Objective for Probe<'_> {
    #[inline]
    fn value(&mut self, x: f64) -> Result<f64, Halt> {
        self.may_go_on()?;
        if let Some(value) = self.replay.as_ref().and_then(|replay| replay.get(x)) {
            return Ok(value);
        }
        let value = self.at(x, |objective| objective.value(x))?;
        if let Some(replay) = self.replay.as_mut().filter(|_| value.is_finite()) {
            replay.store(x, value).map_err(crashed)?;
        }
        Ok(value)
    }

    fn slope(&mut self, x: f64) -> Result<f64, Halt> {
        self.at(x, |objective| objective.slope(x))
    }

    fn enclose(&mut self, span: Interval) -> Result<Enclosure, Halt> {
        self.may_go_on()?;
        self.objective.enclose(span)
    }

    /// A formula's values come as they are: its interval arithmetic judges overflow and
    /// definedness. Anything else must be finite.
    fn values(&mut self, xs: &[f64], values: &mut [f64]) -> Result<(), Halt> {
        if self.takes_blocks {
            return xs.chunks(BLOCK).zip(values.chunks_mut(BLOCK)).try_for_each(|(xs, values)| {
                self.may_go_on()?;
                self.objective.values(xs, values)
            });
        }
        for (&x, value) in xs.iter().zip(values) {
            *value = self.finite_value(x)?;
        }
        Ok(())
    }
}
