//! What best-first search stores of an interval.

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

/// A sample at an interval's end.
#[derive(Debug, Clone, Copy)]
pub(super) struct End<D> {
    pub(super) x: f64,
    pub(super) value: f64,
    slope: D,
}

impl<D: Derivative> End<D> {
    pub(super) fn new(sample: Sample) -> Self {
        Self { x: sample.x, value: sample.value, slope: D::keep(sample.slope) }
    }

    pub(super) fn sample(self) -> Sample {
        Sample { x: self.x, value: self.value, slope: self.slope.get() }
    }
}

/// An interval between neighbouring samples, and the height of its peak.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node<D> {
    pub(super) height: f64,
    pub(super) left: End<D>,
    pub(super) right: End<D>,
}

impl<D> Node<D> {
    #[inline]
    pub(super) fn is_ahead_of(&self, other: &Self) -> bool {
        self.height >= other.height && (self.height > other.height || self.left.x < other.left.x)
    }

    /// An integer that is lower for a node that is ahead.
    #[inline]
    pub(super) fn key(&self) -> u128 {
        u128::from(!rank(self.height)) << 64 | u128::from(rank(self.left.x))
    }
}

/// An integer that rises with `number`. Both zeros have the same one.
#[inline]
pub(super) fn rank(number: f64) -> u64 {
    let bits = (number + 0.0).to_bits();
    bits ^ ((bits.cast_signed() >> 63).cast_unsigned() | 1 << 63)
}
