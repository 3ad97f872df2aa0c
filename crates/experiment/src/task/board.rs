//! The few words of memory that a worker shares with its parent. They cost no message, and they
//! outlive a crash.

use std::sync::atomic::{AtomicU64, Ordering};

use piyavskii_core::TraceRow;

/// The tasks begun, in the high half, and the tasks allowed, in the low half.
const CLAIMS: usize = 0;
const FINISHED: usize = 1;
const X: usize = 2;
const EVALUATIONS: usize = 3;
const BEST_X: usize = 4;
const BEST: usize = 5;
const BOUND: usize = 6;

const ONE_BEGUN: u64 = 1 << 32;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Board<'a>(pub(crate) &'a [AtomicU64; 16]);

/// How far a task had come when its process ended.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LastWords {
    /// The point that was being evaluated.
    pub(crate) x: Option<f64>,
    pub(crate) evaluations: u64,
    pub(crate) best_x: Option<f64>,
    pub(crate) best: Option<f64>,
    pub(crate) bound: Option<f64>,
}

impl Board<'_> {
    /// The parent offers a list of tasks to an idle worker.
    pub(crate) fn offer(self, tasks: usize) {
        self.0[FINISHED].store(0, Ordering::SeqCst);
        self.0[CLAIMS].store(tasks as u64, Ordering::SeqCst);
    }

    /// The worker begins the next task, unless there is none or the parent took it back.
    pub(crate) fn claim(self) -> Option<usize> {
        self.0[EVALUATIONS].store(0, Ordering::Relaxed);
        [X, BEST_X, BEST, BOUND].into_iter().for_each(|place| self.post(place, f64::NAN));
        let next = |claims| (claims / ONE_BEGUN < claims % ONE_BEGUN).then_some(claims + ONE_BEGUN);
        let claims = self.0[CLAIMS].fetch_update(Ordering::SeqCst, Ordering::SeqCst, next).ok()?;
        Some((claims / ONE_BEGUN) as usize)
    }

    /// The worker has stored the task that it began.
    pub(crate) fn finish(self) {
        self.0[FINISHED].fetch_add(1, Ordering::SeqCst);
    }

    /// The parent takes back the tasks not yet begun, bar the first. Gives how many it leaves.
    pub(crate) fn revoke(self) -> usize {
        let left = |claims: u64| (claims / ONE_BEGUN).max(1);
        let cut = |claims| Some(claims - claims % ONE_BEGUN + left(claims));
        let (Ok(claims) | Err(claims)) =
            self.0[CLAIMS].fetch_update(Ordering::SeqCst, Ordering::SeqCst, cut);
        left(claims) as usize
    }

    pub(crate) fn begun(self) -> usize {
        (self.0[CLAIMS].load(Ordering::SeqCst) / ONE_BEGUN) as usize
    }

    pub(crate) fn finished(self) -> usize {
        self.0[FINISHED].load(Ordering::SeqCst) as usize
    }

    #[inline]
    pub(crate) fn post_x(self, x: f64) {
        self.post(X, x);
    }

    #[inline]
    pub(crate) fn post_row(self, row: &TraceRow) {
        self.0[EVALUATIONS].store(row.n, Ordering::Relaxed);
        self.post(BEST_X, row.best_x);
        self.post(BEST, row.best);
        self.post(BOUND, row.bound.unwrap_or(f64::NAN));
    }

    pub(crate) fn last_words(self) -> LastWords {
        let read = |place: usize| {
            Some(f64::from_bits(self.0[place].load(Ordering::SeqCst))).filter(|v| v.is_finite())
        };
        LastWords {
            x: read(X),
            evaluations: self.0[EVALUATIONS].load(Ordering::SeqCst),
            best_x: read(BEST_X),
            best: read(BEST),
            bound: read(BOUND),
        }
    }

    #[inline]
    fn post(self, place: usize, value: f64) {
        self.0[place].store(value.to_bits(), Ordering::Relaxed);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn revoked_tasks_cannot_be_claimed() {
        let memory = Default::default();
        let board = Board(&memory);
        board.offer(5);
        assert_eq!([board.claim(), board.claim()], [Some(0), Some(1)]);
        assert_eq!((board.revoke(), board.claim()), (2, None));

        board.offer(5);
        assert_eq!((board.revoke(), board.claim(), board.claim()), (1, Some(0), None));
    }
}
