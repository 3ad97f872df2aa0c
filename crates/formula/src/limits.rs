//! Limits on a formula's size. They are far above real use, and keep every refusal quick.

/// Bytes in a formula, a parameter's value or an end.
pub(crate) const LENGTH: usize = 200_000;

/// Levels of brackets, calls, signs and powers within each other.
pub(crate) const NESTING: usize = 128;

/// Terms of all sums together.
pub(crate) const TERMS: usize = 100_000;

/// Numbers, names and operations, once the sums are written out.
pub(crate) const SIZE: usize = 2_000_000;

/// Digits in a number.
pub(crate) const DIGITS: usize = 1_100;
