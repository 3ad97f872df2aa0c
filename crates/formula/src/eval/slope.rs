//! The derivative to one side in plain doubles, by the chain rule.
//!
//! A tie of `abs`, `sign`, `min`, `max` or `if` goes to the branch that holds just beside the point,
//! which need not be the one that holds at it.

use std::cmp::Ordering;
use std::f64::consts::{FRAC_2_SQRT_PI, LN_2, LN_10};

use super::{binary, unary};
use crate::tape::{Binary, Op, Select, Tape, Test, Unary};

/// A register's limit from one side, and the rate at which it changes toward that side.
pub(crate) type Beside = (f64, f64);

const UNKNOWN: Beside = (f64::NAN, f64::NAN);

/// A derivative, which is NaN where first derivatives cannot tell it.
pub(crate) struct Slope {
    pub(crate) value: f64,
    /// Whether a branch was chosen by slopes, because the values were tied.
    pub(crate) met_tie: bool,
}

/// f′ at `x`, on the side of `x + nudge`. Sides that cross within `nudge` of `x` count as tied.
pub(crate) fn slope(tape: &Tape, x: f64, nudge: f64, regs: &mut Vec<Beside>) -> Slope {
    let (direction, mut ties) = (nudge.signum(), Ties { reach: nudge.abs(), met: false });
    regs.clear();
    for op in &tape.ops {
        regs.push(match *op {
            Op::X => (x, direction),
            Op::Number(index) => (tape.numbers[index].nearest, 0.0),
            Op::Unary(f, a) => ties.unary(f, regs[a]),
            Op::Binary(f, a, b) => ties.binary(f, regs[a], regs[b]),
            Op::Select(choice) => ties.select(choice, regs),
        });
    }
    let (limit, rate) = regs[tape.ops.len() - 1];
    Slope { value: if limit.is_nan() { limit } else { direction * rate + 0.0 }, met_tie: ties.met }
}

struct Ties {
    reach: f64,
    met: bool,
}

impl Ties {
    /// How the two compare beside the point. `Equal` means only that they agree to first order.
    fn compare(&mut self, (a, da): Beside, (b, db): Beside) -> Option<Ordering> {
        let closing = self.reach * (da - db).abs();
        let is_tied = a == b || (closing.is_finite() && (a - b).abs() <= closing);
        self.met |= is_tied;
        if is_tied { da.partial_cmp(&db) } else { a.partial_cmp(&b) }
    }

    fn unary(&mut self, f: Unary, (a, da): Beside) -> Beside {
        let result = unary(f, a);
        if !matches!(f, Unary::Abs | Unary::Sign) {
            return (result, derivative(f, a, result) * da);
        }
        match (f, self.compare((a, da), (0.0, 0.0))) {
            (Unary::Abs, Some(side)) => (result, f64::from(side as i8) * da),
            (_, Some(side)) if side.is_ne() => (f64::from(side as i8), 0.0),
            _ => UNKNOWN,
        }
    }

    fn binary(&mut self, f: Binary, left @ (a, da): Beside, right @ (b, db): Beside) -> Beside {
        let result = binary(f, a, b);
        let rate = match f {
            Binary::Add => da + db,
            Binary::Sub => da - db,
            Binary::Mul => da * b + a * db,
            Binary::Div => (da - result * db) / b,
            Binary::Pow => {
                let by_exponent = if db == 0.0 { 0.0 } else { result * unary(Unary::Ln, a) * db };
                b * binary(Binary::Pow, a, b - 1.0) * da + by_exponent
            }
            Binary::Min | Binary::Max => match self.compare(left, right) {
                Some(order) if order.is_lt() == (f == Binary::Min) => da,
                Some(_) => db,
                None => f64::NAN,
            },
        };
        (result, rate)
    }

    fn select(&mut self, choice: Select, regs: &[Beside]) -> Beside {
        let (then, otherwise) = (regs[choice.then], regs[choice.otherwise]);
        match self.compare(regs[choice.left], regs[choice.right]) {
            Some(Ordering::Less) if choice.test == Test::Less => then,
            Some(Ordering::Less | Ordering::Greater) => otherwise,
            Some(Ordering::Equal) if then == otherwise => then,
            _ => UNKNOWN,
        }
    }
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
