//! Ranges of the elementary functions over intervals within their domains.
//!
//! This is where a proof's one assumption enters: the library's result is one of the two doubles
//! next to the true value. Each result is therefore widened by one double on both sides.

use piyavskii_core::Interval;

use super::jet::{ONE, intersection};
use crate::eval;
use crate::tape::{Binary, Unary};

pub(super) const UNIT: Interval = Interval::new(-1.0, 1.0);
pub(super) const NOT_NEGATIVE: Interval = Interval::new(0.0, f64::INFINITY);

/// A little under π: a span this narrow holds at most one turning point of a sine.
const HALF_TURN: f64 = 3.0;

/// Holds the true value of which `computed` is a neighbour.
pub(super) fn around(computed: f64) -> Interval {
    if computed.is_nan() {
        return Interval::ENTIRE;
    }
    Interval::new(computed.next_down(), computed.next_up())
}

fn at(f: Unary, x: f64) -> Interval {
    let computed = eval::unary(f, x);
    // Exact values keep an argument that only touches an edge, as in sqrt(ln(x)), free of doubt.
    let is_exact = match f {
        Unary::Ln | Unary::Log2 | Unary::Log10 | Unary::Acos => x == 1.0,
        Unary::Cbrt => x == 0.0 || x.abs() == 1.0,
        _ => x == 0.0,
    };
    if is_exact { Interval::point(computed) } else { around(computed) }
}

/// The range of a function that is monotone on `u`.
pub(super) fn monotone(f: Unary, u: Interval) -> Interval {
    let first = at(f, u.lo);
    let range = if u.lo == u.hi { first } else { first.hull(at(f, u.hi)) };
    match f {
        Unary::Exp => intersection(range, NOT_NEGATIVE),
        Unary::Tanh | Unary::Erf => intersection(range, UNIT),
        _ => range,
    }
}

pub(super) fn cosh(u: Interval) -> Interval {
    intersection(monotone(Unary::Cosh, u.abs()), Interval::new(1.0, f64::INFINITY))
}

/// The ranges of sine and cosine.
pub(super) fn sin_cos(u: Interval) -> (Interval, Interval) {
    if u.hi - u.lo > HALF_TURN {
        return (UNIT, UNIT);
    }
    let left = eval::sin_cos(u.lo);
    let right = if u.lo == u.hi { left } else { eval::sin_cos(u.hi) };
    let wave = |from: f64, to: f64, slope_from: f64, slope_to: f64| {
        let ((low_at, low), (high_at, high)) =
            if from < to { ((u.lo, from), (u.hi, to)) } else { ((u.hi, to), (u.lo, from)) };
        // The values at zero are exact, unless the other end rounds to the same.
        let is_exact = |x: f64| x == 0.0 && (from != to || u.lo == u.hi);
        let lo = if is_exact(low_at) { low } else { low.next_down().max(-1.0) };
        let hi = if is_exact(high_at) { high } else { high.next_up().min(1.0) };
        // A turning point lies inside where the derivative changes sign between the ends.
        Interval::new(
            if slope_from < 0.0 && slope_to > 0.0 { -1.0 } else { lo },
            if slope_from > 0.0 && slope_to < 0.0 { 1.0 } else { hi },
        )
    };
    (wave(left.0, right.0, left.1, right.1), wave(left.1, right.1, -left.0, -right.0))
}

/// The range of a whole power, leaving out a base of zero where the exponent is negative.
pub(super) fn powi(u: Interval, n: i32) -> Interval {
    let of_end = |end: f64| {
        let size = if end.is_finite() {
            eval::raise(ONE, Interval::point(end.abs()), n.unsigned_abs(), |a, b| a * b)
        } else {
            Interval::new(f64::MAX, f64::INFINITY)
        };
        if end < 0.0 { -size } else { size }
    };
    let base = if n % 2 == 0 { u.abs() } else { u };
    let power = match n.unsigned_abs() {
        0 => ONE,
        1 => u,
        2 => u.square(),
        _ => Interval::new(of_end(base.lo).lo, of_end(base.hi).hi),
    };
    if n >= 0 {
        return power;
    }
    // Where the power underflows to zero, the reciprocal's own power still overflows properly.
    if power.contains(0.0) && !u.contains(0.0) { powi(ONE / u, -n) } else { ONE / power }
}

/// The range of a power whose base is not negative. It is monotone in each argument.
pub(super) fn pow(base: Interval, exponent: Interval) -> Interval {
    let corner = |a: f64, b: f64| match (a, b) {
        (1.0, _) | (_, 0.0) => ONE,
        (0.0, _) if b > 0.0 => Interval::point(0.0),
        (0.0, _) => around(f64::INFINITY),
        _ => around(eval::binary(Binary::Pow, a, b)),
    };
    let edge = |a: f64| corner(a, exponent.lo).hull(corner(a, exponent.hi));
    intersection(edge(base.lo).hull(edge(base.hi)), NOT_NEGATIVE)
}
