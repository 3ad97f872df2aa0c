//! The derivative in plain doubles, by the chain rule. At a kink it is one of the one-sided ones.

use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

use super::{binary, select, unary};
use crate::tape::{Binary, Op, Tape, Test, Unary};

/// f′ at the point whose evaluation left `values`.
pub(crate) fn slope(tape: &Tape, values: &[f64], slopes: &mut Vec<f64>) -> f64 {
    slopes.clear();
    for (op, &result) in tape.ops.iter().zip(values) {
        let both = |reg: usize| (values[reg], slopes[reg]);
        slopes.push(match *op {
            Op::X => 1.0,
            Op::Number(_) => 0.0,
            Op::Unary(f, a) => derivative(f, values[a], result) * slopes[a],
            Op::Binary(f, a, b) => of_binary(f, both(a), both(b), result),
            Op::Select(s) => {
                select(s.test, values[s.left], values[s.right], slopes[s.then], slopes[s.otherwise])
            }
        });
    }
    slopes[tape.ops.len() - 1]
}

fn derivative(f: Unary, a: f64, result: f64) -> f64 {
    match f {
        Unary::Neg => -1.0,
        Unary::Abs => a.signum(),
        Unary::Sign | Unary::Powi(0) => 0.0,
        Unary::Powi(n) => f64::from(n) * unary(Unary::Powi(n - 1), a),
        Unary::Sqrt => 0.5 / result,
        Unary::Cbrt => 1.0 / (3.0 * result * result),
        Unary::Exp => result,
        Unary::Ln => 1.0 / a,
        Unary::Log2 => 1.0 / (a * LN_2),
        Unary::Log10 => 1.0 / (a * LN_10),
        Unary::Sin => unary(Unary::Cos, a),
        Unary::Cos => -unary(Unary::Sin, a),
        Unary::Tan => 1.0 + result * result,
        Unary::Asin => 1.0 / ((1.0 - a) * (1.0 + a)).sqrt(),
        Unary::Acos => -derivative(Unary::Asin, a, result),
        Unary::Atan => 1.0 / (1.0 + a * a),
        Unary::Sinh => unary(Unary::Cosh, a),
        Unary::Cosh => unary(Unary::Sinh, a),
        Unary::Tanh => unary(Unary::Powi(-2), unary(Unary::Cosh, a)),
        Unary::Erf => FRAC_2_SQRT_PI * unary(Unary::Exp, -a * a),
    }
}

fn of_binary(f: Binary, (a, da): (f64, f64), (b, db): (f64, f64), result: f64) -> f64 {
    match f {
        Binary::Add => da + db,
        Binary::Sub => da - db,
        Binary::Mul => da * b + a * db,
        Binary::Div => (da - result * db) / b,
        Binary::Pow => {
            let through_exponent = if db == 0.0 { 0.0 } else { result * unary(Unary::Ln, a) * db };
            b * binary(Binary::Pow, a, b - 1.0) * da + through_exponent
        }
        Binary::Min => select(Test::Less, a, b, da, db),
        Binary::Max => select(Test::Less, a, b, db, da),
    }
}
