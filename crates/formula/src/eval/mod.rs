//! Evaluation in plain doubles. Whatever is undefined gives NaN, and NaN always reaches the result.

mod block;
mod slope;

pub(crate) use block::{Lanes, values};
pub(crate) use slope::{Beside, slope};

use crate::tape::{Binary, Op, Tape, Test, Unary};

/// The formula at `x`. `regs` is working memory.
pub(crate) fn value(tape: &Tape, x: f64, regs: &mut Vec<f64>) -> f64 {
    regs.resize(tape.ops.len(), 0.0);
    let mut last = f64::NAN;
    for (reg, op) in tape.ops.iter().enumerate() {
        last = match *op {
            Op::X => x,
            Op::Number(index) => tape.numbers[index].nearest,
            Op::Unary(f, a) => unary(f, regs[a]),
            Op::Binary(f, a, b) => binary(f, regs[a], regs[b]),
            Op::Select(s) => {
                select(s.test, regs[s.left], regs[s.right], regs[s.then], regs[s.otherwise])
            }
        };
        regs[reg] = last;
    }
    last
}

/// The elementary functions come from one library, so every platform computes the same doubles.
#[inline(always)]
pub(crate) fn unary(f: Unary, a: f64) -> f64 {
    match f {
        Unary::Neg => -a,
        Unary::Abs => a.abs(),
        Unary::Sign if a == 0.0 => 0.0,
        Unary::Sign => a.signum(),
        Unary::Powi(2) => a * a,
        Unary::Powi(n) => powi(a, n),
        Unary::Sqrt => a.sqrt(),
        Unary::Cbrt => pxfm::f_cbrt(a),
        Unary::Exp => pxfm::f_exp(a),
        Unary::Ln | Unary::Log2 | Unary::Log10 if a <= 0.0 => f64::NAN,
        Unary::Ln => pxfm::f_log(a),
        Unary::Log2 => pxfm::f_log2(a),
        Unary::Log10 => pxfm::f_log10(a),
        Unary::Sin => pxfm::f_sin(a),
        Unary::Cos => pxfm::f_cos(a),
        Unary::Tan => pxfm::f_tan(a),
        Unary::Asin => pxfm::f_asin(a),
        Unary::Acos => pxfm::f_acos(a),
        Unary::Atan => pxfm::f_atan(a),
        Unary::Sinh => pxfm::f_sinh(a),
        Unary::Cosh => pxfm::f_cosh(a),
        Unary::Tanh => pxfm::f_tanh(a),
        Unary::Erf => pxfm::f_erf(a),
    }
}

pub(crate) fn sin_cos(a: f64) -> (f64, f64) {
    pxfm::f_sincos(a)
}

#[inline(always)]
pub(crate) fn binary(f: Binary, a: f64, b: f64) -> f64 {
    match f {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div if b == 0.0 => f64::NAN,
        Binary::Div => a / b,
        Binary::Pow if a.is_nan() || b.is_nan() || (a == 0.0 && b < 0.0) => f64::NAN,
        Binary::Pow => pxfm::f_pow(a, b),
        Binary::Min => select(Test::Less, a, b, a, b),
        Binary::Max => select(Test::Less, a, b, b, a),
    }
}

#[inline(always)]
fn select(test: Test, left: f64, right: f64, then: f64, otherwise: f64) -> f64 {
    let holds = if test == Test::Less { left < right } else { left == right };
    let chosen = if holds { then } else { otherwise };
    if left.is_nan() || right.is_nan() { f64::NAN } else { chosen }
}

/// `one` times `base` to the power `n`, by repeated squaring.
#[inline(always)]
pub(crate) fn raise<T: Copy>(one: T, mut base: T, mut n: u32, times: impl Fn(T, T) -> T) -> T {
    let mut result = one;
    loop {
        if n % 2 == 1 {
            result = times(result, base);
        }
        n /= 2;
        if n == 0 {
            return result;
        }
        base = times(base, base);
    }
}

/// Beyond this exponent, repeated multiplication loses more digits than is worth its speed.
const MOST_MULTIPLIED: i32 = 32;

#[inline]
fn powi(a: f64, n: i32) -> f64 {
    if n == 0 || n.abs() > MOST_MULTIPLIED {
        return binary(Binary::Pow, a, n.into());
    }
    let power = raise(1.0, a, n.unsigned_abs(), |a, b| a * b);
    if n > 0 { power } else { binary(Binary::Div, 1.0, power) }
}
