use std::fmt;

use crate::{Error, Halt, Number};

/// The kinds of promise that bound a function between samples.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Constant {
    /// L: |f′| ≤ L.
    Lipschitz,
    /// M: −f″ ≤ M when maximizing, f″ ≤ M when minimizing. It may be negative.
    Curvature,
    /// K: |f″| ≤ K.
    Smoothness,
}

impl Constant {
    /// The config key.
    pub fn key(self) -> &'static str {
        match self {
            Self::Lipschitz => "lipschitz",
            Self::Curvature => "curvature",
            Self::Smoothness => "smoothness",
        }
    }

    /// The letter in formulas.
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Lipschitz => "L",
            Self::Curvature => "M",
            Self::Smoothness => "K",
        }
    }

    /// Checks that `value` can be a constant of this kind.
    ///
    /// # Errors
    /// It is not finite, or it is a negative L or K.
    pub fn validate(self, value: f64) -> Result<(), Error> {
        if !value.is_finite() {
            Err(Error::new(self.key(), Number(value), "it must be finite"))
        } else if value < 0.0 && self != Self::Curvature {
            Err(Error::new(self.key(), Number(value), "it must not be negative"))
        } else {
            Ok(())
        }
    }

    /// The verdict on a `given` value where the samples from `from` to `to` need `least`.
    #[doc(hidden)]
    pub fn too_small(self, given: f64, least: f64, from: f64, to: f64) -> Halt {
        let [given, least, from, to] = [given, least, from, to].map(Number);
        Halt::violated(format!(
            "{self} = {given} is too small: the samples from x = {from} to {to} need at least {least}"
        ))
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.key(), self.symbol())
    }
}
