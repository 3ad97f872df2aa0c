//! Taylor series with interval coefficients. They are slow, but see through terms that cancel, as
//! those of `(1 - cos(x))/x^2` do near 0.
//!
//! Coefficient k holds f⁽ᵏ⁾(x)/k! for every x that the pass was given. Each rule is an identity
//! between such coefficients at one x, from Leibniz's rule, so it holds for their ranges too.
//! A register that is not certainly analytic at all those x has no series.

use std::array::from_fn;
use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

use piyavskii_core::{Defined, Interval};

use super::jet::{Jet, ONE, ZERO, is_bounded};
use super::ranges::{around, monotone, sin_cos};
use crate::eval::raise;
use crate::tape::{Binary, Op, Tape, Test, Unary};

const ORDER: usize = 6;

type Series = [Interval; ORDER + 1];

/// The ranges of f′ and f″ over `span`: their Taylor polynomials about its middle, with Lagrange's
/// remainder, which is the last coefficient taken somewhere on the span.
pub(crate) fn derivatives(tape: &Tape, span: Interval) -> Option<(Interval, Interval)> {
    let middle = Interval::point(span.lo.midpoint(span.hi));
    let remainder = pass(tape, span)?[ORDER];
    let mut series = pass(tape, middle)?;
    series[ORDER] = remainder;
    let derivative = |order: usize| {
        let factor = |k: usize| whole((k + 1 - order..=k).product());
        (order..=ORDER).rev().fold(ZERO, |sum, k| sum * (span - middle) + factor(k) * series[k])
    };
    Some((derivative(1), derivative(2)))
}

fn pass(tape: &Tape, x: Interval) -> Option<Series> {
    let mut regs = Vec::with_capacity(tape.ops.len());
    for &op in &tape.ops {
        regs.push(step(tape, op, x, &regs).filter(|series| series.iter().all(|&c| is_bounded(c))));
    }
    regs.pop()?
}

fn step(tape: &Tape, op: Op, x: Interval, regs: &[Option<Series>]) -> Option<Series> {
    match op {
        Op::X => Some(from_fn(|k| [x, ONE, ZERO][k.min(2)])),
        Op::Number(index) => Some(constant(tape.numbers[index].range)),
        Op::Unary(f, a) => unary(f, regs[a]?),
        Op::Binary(f, a, b) => binary(f, regs[a]?, regs[b]?),
        Op::Select(s) => {
            let holds = is_less(regs[s.left]?[0], regs[s.right]?[0])? && s.test == Test::Less;
            regs[if holds { s.then } else { s.otherwise }]
        }
    }
}

/// Which of the two is less, if they are apart.
fn is_less(a: Interval, b: Interval) -> Option<bool> {
    (a.hi < b.lo || b.hi < a.lo).then_some(a.hi < b.lo)
}

fn unary(f: Unary, u: Series) -> Option<Series> {
    let at = super::unary(f, &Jet::constant(u[0]));
    let value = (at.defined == Defined::Everywhere).then_some(at.value)?;
    let square = || product(u, u);
    let over = |factor: Interval, divisor: Series| quotient(constant(factor), divisor);
    let mut y = match f {
        Unary::Neg => u.map(|c| -c),
        Unary::Abs => u.map(if is_less(u[0], ZERO)? { |c: Interval| -c } else { |c| c }),
        Unary::Sign => is_less(u[0], ZERO).map(|_| constant(value))?,
        Unary::Powi(n @ 0..) => raise(constant(ONE), u, n.unsigned_abs(), product),
        Unary::Powi(n) => over(ONE, unary(Unary::Powi(-n), u)?)?,
        Unary::Sqrt => exponential(value, integral(ZERO, over(ONE / whole(2), u)?, u)),
        Unary::Cbrt => exponential(value, integral(ZERO, over(ONE / whole(3), u)?, u)),
        Unary::Exp => exponential(value, u),
        Unary::Ln => integral(value, over(ONE, u)?, u),
        Unary::Log2 => integral(value, over(ONE / around(LN_2), u)?, u),
        Unary::Log10 => integral(value, over(ONE / around(LN_10), u)?, u),
        Unary::Sin => circular(u).0,
        Unary::Cos => circular(u).1,
        Unary::Tan => quotient(circular(u).0, circular(u).1)?,
        Unary::Sinh => hyperbolic(u).0,
        Unary::Cosh => hyperbolic(u).1,
        Unary::Tanh => quotient(hyperbolic(u).0, hyperbolic(u).1)?,
        Unary::Asin | Unary::Acos => {
            let root = unary(Unary::Sqrt, binary(Binary::Sub, constant(ONE), square())?)?;
            integral(value, over(if f == Unary::Asin { ONE } else { -ONE }, root)?, u)
        }
        Unary::Atan => {
            integral(value, over(ONE, binary(Binary::Add, constant(ONE), square())?)?, u)
        }
        Unary::Erf => {
            let bell = unary(Unary::Exp, square().map(|c| -c))?;
            integral(value, bell.map(|c| around(FRAC_2_SQRT_PI) * c), u)
        }
    };
    y[0] = value;
    Some(y)
}

fn binary(f: Binary, a: Series, b: Series) -> Option<Series> {
    Some(match f {
        Binary::Add => from_fn(|k| a[k] + b[k]),
        Binary::Sub => from_fn(|k| a[k] - b[k]),
        Binary::Mul => product(a, b),
        Binary::Div => quotient(a, b)?,
        Binary::Pow => unary(Unary::Exp, product(b, unary(Unary::Ln, a)?))?,
        Binary::Min | Binary::Max if is_less(a[0], b[0])? == (f == Binary::Min) => a,
        Binary::Min | Binary::Max => b,
    })
}

fn whole(n: usize) -> Interval {
    Interval::point(n as f64)
}

fn constant(value: Interval) -> Series {
    from_fn(|k| if k == 0 { value } else { ZERO })
}

fn product(a: Series, b: Series) -> Series {
    from_fn(|k| (0..=k).fold(ZERO, |sum, j| sum + a[j] * b[k - j]))
}

/// Solves a = q·b for one coefficient of q after another.
fn quotient(a: Series, b: Series) -> Option<Series> {
    is_less(b[0], ZERO)?;
    let mut q = a;
    for k in 0..=ORDER {
        q[k] = (1..=k).fold(a[k], |rest, j| rest - b[j] * q[k - j]) / b[0];
    }
    Some(q)
}

/// Coefficient k ≥ 1 of a y with y′ = g·u′. It needs only those of g below k.
fn term(g: &Series, u: &Series, k: usize) -> Interval {
    (1..=k).fold(ZERO, |sum, j| sum + whole(j) * u[j] * g[k - j]) / whole(k)
}

/// The y with y′ = g·u′.
fn integral(value: Interval, g: Series, u: Series) -> Series {
    from_fn(|k| if k == 0 { value } else { term(&g, &u, k) })
}

/// The y with y′ = y·u′.
fn exponential(value: Interval, u: Series) -> Series {
    let mut y = constant(value);
    for k in 1..=ORDER {
        y[k] = term(&y, &u, k);
    }
    y
}

fn circular(u: Series) -> (Series, Series) {
    coupled(sin_cos(u[0]), -ONE, u)
}

fn hyperbolic(u: Series) -> (Series, Series) {
    coupled((monotone(Unary::Sinh, u[0]), super::ranges::cosh(u[0])), ONE, u)
}

/// The s and c with s′ = c·u′ and c′ = sign·s·u′.
fn coupled(values: (Interval, Interval), sign: Interval, u: Series) -> (Series, Series) {
    let (mut s, mut c) = (constant(values.0), constant(values.1));
    for k in 1..=ORDER {
        (s[k], c[k]) = (term(&c, &u, k), sign * term(&s, &u, k));
    }
    (s, c)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Formula;

    fn series(text: &str, x: Interval) -> Option<Series> {
        pass(Formula::parse(text, &[]).unwrap().tape(), x)
    }

    #[test]
    fn each_rule_gives_the_coefficients_of_a_known_series() {
        let same = [0.5, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        for (text, expected) in [
            ("exp(x - 0.5)*720", [720.0, 720.0, 360.0, 120.0, 30.0, 6.0, 1.0]),
            ("sin(x - 0.5)*120", [0.0, 120.0, 0.0, -20.0, 0.0, 1.0, 0.0]),
            ("erf(x - 0.5)*15sqrt(pi)", [0.0, 30.0, 0.0, -10.0, 0.0, 3.0, 0.0]),
            ("(x + 0.5)^-2", [1.0, -2.0, 3.0, -4.0, 5.0, -6.0, 7.0]),
            ("sin(asin(x))", same),
            ("cos(acos(x))", same),
            ("tan(atan(x))", same),
            ("ln(sinh(x) + cosh(x))", same),
            ("ln((1 + tanh(x))/(1 - tanh(x)))/2", same),
            ("2^log2(10^log10(x))", same),
            ("sqrt(cbrt(-x)^6)", same),
            ("if(x < 1, max(0, min(abs(-x), 1)), ln(-x))*sign(x)", same),
        ] {
            let found = series(text, Interval::point(0.5)).unwrap();
            let is_right = |k: usize| found[k].contains(expected[k]) && found[k].width() < 1e-8;
            assert!((0..=ORDER).all(is_right), "{text}: {found:?}");
        }
    }

    #[test]
    fn what_is_not_analytic_has_no_series() {
        for text in ["abs(x)", "sign(x)", "sqrt(x)", "x^2.5", "1/x", "max(x, 0)", "if(x < 1, x, 1)"]
        {
            assert_eq!(series(text, Interval::new(0.0, 1.0)), None, "{text}");
        }
    }
}
