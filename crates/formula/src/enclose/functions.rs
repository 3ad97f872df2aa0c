//! Jets of each function, with where it is defined.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

use piyavskii_core::{Defined, Interval};

use super::jet::{Jet, ONE, TWO, ZERO, worst};
use super::ranges::{self, NOT_NEGATIVE, UNIT, around, monotone};
use crate::tape::{Binary, Op, Reg, Unary};

const DIVISION: &str = "division by zero";
const LOGARITHM: &str = "the logarithm of a number that is not positive";
const TANGENT: &str = "a pole of the tangent";

/// A little under 1/e. Up to here, uᵘ and u·ln(u) fall.
pub(super) const FALLING: f64 = 0.36;

/// The closed range that a function needs its argument to stay in.
#[derive(Debug, Clone, Copy)]
pub(super) struct Edges {
    pub(super) allowed: Interval,
    pub(super) danger: &'static str,
}

const ROOT: Edges = Edges { allowed: NOT_NEGATIVE, danger: "the square root of a negative number" };
const ARC: Edges = Edges { allowed: UNIT, danger: "asin or acos of a number outside [-1, 1]" };
const BASE: Edges = Edges {
    allowed: NOT_NEGATIVE,
    danger: "a negative number to a power that is not whole (cbrt gives a real cube root)",
};

impl Edges {
    /// The argument of `op` that has edges, if one has.
    pub(super) fn of(op: Op) -> Option<(Reg, Self)> {
        match op {
            Op::Unary(Unary::Sqrt, a) => Some((a, ROOT)),
            Op::Unary(Unary::Asin | Unary::Acos, a) => Some((a, ARC)),
            Op::Binary(Binary::Pow, a, _) => Some((a, BASE)),
            _ => None,
        }
    }

    /// Applies `f` to `u`, moved onto the edge where it may pass it. The result then says
    /// `UpToRounding`, and the caller must make sure that rounding is indeed the cause.
    fn guard(self, u: &Jet, f: impl FnOnce(&Jet) -> Jet) -> Jet {
        let Interval { lo, hi } = self.allowed;
        if u.value.hi < lo || u.value.lo > hi {
            return Jet::lost(Defined::Nowhere(self.danger));
        }
        if lo <= u.value.lo && u.value.hi <= hi {
            return f(u);
        }
        let mut moved = u.max(&Jet::constant(Interval::point(lo)));
        if hi.is_finite() {
            moved = moved.min(&Jet::constant(Interval::point(hi)));
        }
        f(&moved).given(Defined::UpToRounding)
    }
}

/// Applies `f` unless the divisor may be zero.
fn dividing(divisor: Interval, f: impl FnOnce() -> Jet) -> Jet {
    if divisor == ZERO {
        Jet::lost(Defined::Nowhere(DIVISION))
    } else if divisor.contains(0.0) {
        Jet::lost(Defined::Unknown(DIVISION))
    } else {
        f()
    }
}

/// Remembers the last sine and cosine, as a formula often wants both of one angle.
#[derive(Debug, Clone, Default)]
pub(super) struct Waves(Option<(Interval, (Interval, Interval))>);

impl Waves {
    #[inline]
    pub(super) fn of(&mut self, angle: Interval) -> (Interval, Interval) {
        match self.0 {
            Some((last, ranges)) if last == angle => ranges,
            _ => self.0.insert((angle, ranges::sin_cos(angle))).1,
        }
    }
}

#[inline]
pub(super) fn unary(f: Unary, u: &Jet, waves: &mut Waves) -> Jet {
    if !u.defined.has_ranges() {
        return Jet::lost(u.defined);
    }
    let result = match f {
        Unary::Neg => -u,
        Unary::Abs => u.abs(),
        Unary::Sign => u.sign(),
        Unary::Powi(n) => powi(u, n),
        Unary::Sqrt => ROOT.guard(u, sqrt),
        Unary::Asin | Unary::Acos => ARC.guard(u, |u| monotone_function(f, u)),
        Unary::Ln | Unary::Log2 | Unary::Log10 if u.value.lo <= 0.0 => {
            let doubt = if u.value.hi <= 0.0 { Defined::Nowhere } else { Defined::Unknown };
            Jet::lost(doubt(LOGARITHM))
        }
        Unary::Tan if waves.of(u.value).1.contains(0.0) => Jet::lost(Defined::Unknown(TANGENT)),
        Unary::Sin => {
            let (sin, cos) = waves.of(u.value);
            u.chain(sin, || (cos, -sin))
        }
        Unary::Cos => {
            let (sin, cos) = waves.of(u.value);
            u.chain(cos, || (-sin, -cos))
        }
        Unary::Cosh => {
            let cosh = ranges::cosh(u.value);
            u.chain(cosh, || (monotone(Unary::Sinh, u.value), cosh))
        }
        _ => monotone_function(f, u),
    };
    result.given(u.defined)
}

/// The functions that are monotone wherever they are defined.
fn monotone_function(f: Unary, jet: &Jet) -> Jet {
    let (u, y) = (jet.value, monotone(f, jet.value));
    let logarithm = |ln_base: Interval| (ONE / (u * ln_base), -ONE / (u.square() * ln_base));
    // Each of these has g″ = g′ times a simple factor.
    let with_factor = |first: Interval, factor: Interval| (first, first * factor);
    jet.chain(y, || match f {
        Unary::Exp => (y, y),
        Unary::Ln => logarithm(ONE),
        Unary::Log2 => logarithm(around(LN_2)),
        Unary::Log10 => logarithm(around(LN_10)),
        Unary::Cbrt => with_factor(
            ONE / (Interval::point(3.0) * y.square()),
            -TWO / (Interval::point(3.0) * u),
        ),
        Unary::Tan => with_factor(ONE + y.square(), TWO * y),
        Unary::Asin | Unary::Acos => {
            let room = ONE - u.square();
            let sign = if f == Unary::Asin { ONE } else { -ONE };
            with_factor(sign / room.sqrt(), u / room)
        }
        Unary::Atan => {
            let first = ONE / (ONE + u.square());
            with_factor(first, -TWO * u * first)
        }
        Unary::Sinh => (ranges::cosh(u), y),
        Unary::Tanh => with_factor(ONE / ranges::cosh(u).square(), -TWO * y),
        Unary::Erf => {
            with_factor(around(FRAC_2_SQRT_PI) * monotone(Unary::Exp, -u.square()), -TWO * u)
        }
        _ => (Interval::ENTIRE, Interval::ENTIRE),
    })
}

fn sqrt(u: &Jet) -> Jet {
    let root = u.value.sqrt();
    u.chain(root, || {
        let first = ONE / (TWO * root);
        (first, -first / (TWO * u.value))
    })
}

fn powi(u: &Jet, n: i32) -> Jet {
    let power = || {
        u.chain(ranges::powi(u.value, n), || {
            let (factor, next) = (Interval::point(n.into()), Interval::point((n - 1).into()));
            (factor * ranges::powi(u.value, n - 1), factor * next * ranges::powi(u.value, n - 2))
        })
    };
    if n < 0 { dividing(u.value, power) } else { power() }
}

#[inline]
pub(crate) fn binary(f: Binary, a: &Jet, b: &Jet) -> Jet {
    let defined = worst(a.defined, b.defined);
    if !defined.has_ranges() {
        return Jet::lost(defined);
    }
    let result = match f {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div => dividing(b.value, || a.over(b)),
        Binary::Pow => pow(a, b),
        Binary::Min => a.min(b),
        Binary::Max => a.max(b),
    };
    result.given(defined)
}

/// A power is defined for a positive base, for a base of zero with an exponent that is not
/// negative (0⁰ is 1), and for a negative base with a whole exponent.
fn pow(base: &Jet, exponent: &Jet) -> Jet {
    let (a, b) = (base.value, exponent.value);
    if a.lo > 0.0 {
        return pow_of_not_negative(base, exponent);
    }
    let may_be_whole = b.hi.floor() >= b.lo;
    if may_be_whole && b.lo == b.hi && b.lo.abs() < 1e9 && exponent.is_constant() {
        powi(base, b.lo as i32)
    } else if a.lo < 0.0 && may_be_whole {
        Jet::lost(Defined::Unknown(BASE.danger))
    } else if b.lo < 0.0 && a.hi >= 0.0 {
        let doubt = if b.hi < 0.0 && a.hi == 0.0 { Defined::Nowhere } else { Defined::Unknown };
        Jet::lost(doubt(DIVISION))
    } else {
        BASE.guard(base, |base| pow_of_not_negative(base, exponent))
    }
}

fn pow_of_not_negative(base: &Jet, exponent: &Jet) -> Jet {
    let (a, b) = (base.value, exponent.value);
    let value = ranges::pow(a, b);
    if exponent.is_constant() && (a.lo > 0.0 || b.lo > 0.0) {
        base.chain(value, || (b * ranges::pow(a, b - ONE), b * (b - ONE) * ranges::pow(a, b - TWO)))
    } else if a.lo > 0.0 {
        (exponent * &monotone_function(Unary::Ln, base)).chain(value, || (value, value))
    } else {
        Jet::rough(value)
    }
}

/// uᵘ. It falls from 1 on [0, 1/e], which ranges of base and exponent apart cannot show.
pub(super) fn self_power(u: &Jet) -> Jet {
    let mut jet = binary(Binary::Pow, u, u);
    if jet.defined.has_ranges() && u.value.lo >= 0.0 && u.value.hi <= FALLING {
        let end = Interval::point(u.value.hi);
        jet.value.lo = jet.value.lo.max(ranges::pow(end, end).lo);
    }
    jet
}
