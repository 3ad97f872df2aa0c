//! The samples of a best-first search, each linked to its neighbours.

use crate::{Sample, Step};

/// What is kept of the derivative: `()` costs no memory where the rule has no use for it.
pub(super) trait Derivative: Copy {
    const KEPT: bool;

    fn keep(slope: Option<f64>) -> Self;
    fn get(self) -> Option<f64>;

    #[inline]
    fn step(x: f64) -> Step {
        if Self::KEPT { Step::ValueAndSlope(x) } else { Step::Value(x) }
    }
}

impl Derivative for () {
    const KEPT: bool = false;

    #[inline]
    fn keep(_: Option<f64>) {}

    #[inline]
    fn get(self) -> Option<f64> {
        None
    }
}

impl Derivative for f64 {
    const KEPT: bool = true;

    #[inline]
    fn keep(slope: Option<f64>) -> Self {
        slope.unwrap_or(f64::NAN)
    }

    #[inline]
    fn get(self) -> Option<f64> {
        Some(self)
    }
}

/// A sample's place in the order of evaluation. Four bytes keep the queue small and quick.
pub(super) type Index = u32;

/// A sample and its neighbours. The first and the last are their own outer neighbours.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link<D> {
    pub(super) x: f64,
    value: f64,
    slope: D,
    /// Where the interval to its right would be split.
    pub(super) split: f64,
    pub(super) before: Index,
    pub(super) after: Index,
}

impl<D: Derivative> Link<D> {
    #[inline]
    pub(super) fn new(sample: Sample, split: f64, before: Index, after: Index) -> Self {
        Self {
            x: sample.x,
            value: sample.value,
            slope: D::keep(sample.slope),
            split,
            before,
            after,
        }
    }

    #[inline]
    pub(super) fn sample(&self) -> Sample {
        Sample { x: self.x, value: self.value, slope: self.slope.get() }
    }
}
