use std::fmt;

use crate::{Error, Halt, Number, Sample, Task};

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
}

impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.key(), self.symbol())
    }
}

/// Decides whether samples refute a constant, beyond what rounding can explain.
///
/// Samples are those of the maximized function, from left to right.
#[derive(Debug, Clone, Copy)]
pub struct Referee {
    kind: Constant,
    constant: f64,
    /// The part of the allowance that is the same for all samples.
    floor: f64,
}

impl Referee {
    /// A referee for one run.
    pub fn new(kind: Constant, constant: f64, task: &Task) -> Self {
        // Small values may be differences of large terms, as in cos(x) − 1 or an expanded square.
        // Such terms are about the constant times a power of x. The cap keeps a narrow domain far
        // from the origin from excusing everything.
        let reach = task.a.abs().max(task.b.abs()).max(1.0).min(1e3 * (task.b - task.a));
        let terms = match kind {
            Constant::Lipschitz => constant * reach,
            Constant::Curvature | Constant::Smoothness => constant.abs() * reach * reach,
        };
        Self { kind, constant, floor: 2.0 * task.noise + 8.0 * f64::EPSILON * terms }
    }

    /// How far noise may move a difference of values near these two samples.
    pub fn allowance(&self, left: Sample, right: Sample) -> f64 {
        let width = right.x - left.x;
        let slope = if width > 0.0 { (right.value - left.value).abs() / width } else { 0.0 };
        // Rounding x inside the objective moves its value by the slope times an ulp of x.
        let shift = (slope * left.x.abs().max(right.x.abs())).min(1e9 * slope * width);
        let size = left.value.abs().max(right.value.abs());
        self.floor + f64::EPSILON * (64.0 * size + 8.0 * shift) + f64::MIN_POSITIVE
    }

    /// Checks two neighbours: their chord against L, or their slopes against K.
    ///
    /// # Errors
    /// [`Halt::violated`], with the least constant that the samples allow.
    #[inline]
    pub fn check_pair(&self, left: Sample, right: Sample) -> Result<(), Halt> {
        let (width, rise) = (right.x - left.x, right.value - left.value);
        // `seen` is a difference of values that the promise holds to `constant * scale`.
        let (seen, scale) = match (self.kind, left.slope, right.slope) {
            (Constant::Lipschitz, ..) => (rise.abs(), width),
            (Constant::Smoothness, Some(from), Some(to)) => {
                let off_tangent = (rise - from * width).abs().max((rise - to * width).abs());
                (off_tangent, width * width / 2.0)
            }
            _ => return Ok(()),
        };
        if seen > self.constant * scale {
            return self.judge(seen, scale, left, right);
        }
        Ok(())
    }

    /// Checks three neighbours: both pairs, and the middle one's height over the chord.
    ///
    /// # Errors
    /// [`Halt::violated`], with the least constant that the samples allow.
    #[inline]
    pub fn check_triple(&self, left: Sample, middle: Sample, right: Sample) -> Result<(), Halt> {
        self.check_pair(left, middle)?;
        self.check_pair(middle, right)?;
        if self.kind == Constant::Lipschitz {
            return Ok(());
        }
        let (before, after) = (middle.x - left.x, right.x - middle.x);
        let share = before / (before + after);
        let bulge = (middle.value - left.value) - share * (right.value - left.value);
        let seen = if self.kind == Constant::Smoothness { bulge.abs() } else { bulge };
        let scale = before * after / 2.0;
        if seen > self.constant * scale {
            return self.judge(seen, scale, left, right);
        }
        Ok(())
    }

    #[cold]
    fn judge(&self, seen: f64, scale: f64, left: Sample, right: Sample) -> Result<(), Halt> {
        let least = (seen - self.allowance(left, right)) / scale;
        if least > self.constant {
            return Err(Halt::violated(format!(
                "{} = {} is too small: the samples from x = {} to {} need at least {}",
                self.kind,
                Number(self.constant),
                Number(left.x),
                Number(right.x),
                Number(least),
            )));
        }
        Ok(())
    }
}
