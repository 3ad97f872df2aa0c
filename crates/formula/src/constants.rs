//! Proves and refutes the constants L, M and K, by branch and bound on a derivative.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use piyavskii_core::{Constant, Defined, Enclosure, Halt, Interval, Number, Sense};

use crate::Function;
use crate::objective::{Evaluator, undefined_at};

/// What became of a constant that was given for a formula.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Verdict {
    /// It is valid.
    Proved,
    /// It is too small.
    Refuted {
        /// A point at or next to which it fails.
        x: f64,
        /// Every valid constant is at least this.
        least: f64,
    },
    /// It is too tight to decide, or the formula is not defined everywhere.
    Undecided,
}

/// A little under 1%, which leaves room to round the result up to four digits.
const SLACK: f64 = 1.0085;

/// The work that one search may do, in operations of the tape.
const WORK: usize = 4_000_000;

/// Spans are cut here and not in half, so that a kink at a round number stays inside one.
const CUT: f64 = 0.490_127_348_561;

pub(crate) fn least(function: &Function, kind: Constant, sense: Sense) -> Result<f64, Halt> {
    let mut search = Search::new(function, kind, sense)?;
    let top = search.run(|upper, lower| upper / SLACK <= lower.max(0.0))?;
    if top.upper < f64::INFINITY {
        return Ok(round_up(top.upper.max(0.0)));
    }
    let cause = match top.over.defined {
        Defined::Unknown(danger) => danger,
        _ if top.over.value.width() == f64::INFINITY => "an overflow",
        _ if top.over.slope.width() == f64::INFINITY => "a jump, an infinite slope or an overflow",
        _ => "a kink or an infinite curvature",
    };
    let place = Number(top.span.landmark());
    Err(Halt::skipped(format!(
        "needs the {kind}, and no finite one can be proved: {cause} is not ruled out near x = {place}"
    )))
}

pub(crate) fn check(function: &Function, kind: Constant, sense: Sense, value: f64) -> Verdict {
    let Ok(mut search) = Search::new(function, kind, sense) else { return Verdict::Undecided };
    // The user wrote a decimal, of which `value` is only the nearest double.
    let refutes = |lower: f64| lower > value.next_up();
    // Going on after a refutation brings the witness close to the least valid constant.
    let top = search.run(|upper, lower| {
        upper <= value || (refutes(lower) && upper <= lower + (SLACK - 1.0) * lower.abs())
    });
    match top {
        _ if refutes(search.lower) => Verdict::Refuted { x: search.witness, least: search.lower },
        Ok(top) if top.upper <= value => Verdict::Proved,
        _ => Verdict::Undecided,
    }
}

/// The next number of four digits, which reads better in a table than sixteen do.
fn round_up(value: f64) -> f64 {
    let four_digits = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
    let candidates = [four_digits(value), four_digits(value * 1.0005)];
    candidates.into_iter().find(|&short| value <= short && short.is_finite()).unwrap_or(value)
}

struct Node {
    /// The constant is valid on `span` if it is at least this.
    upper: f64,
    span: Interval,
    over: Enclosure,
}

struct Search {
    evaluator: Evaluator,
    kind: Constant,
    sense: Sense,
    domain: Interval,
    queue: BinaryHeap<Node>,
    splits_left: usize,
    /// No valid constant is below this, as was seen at `witness`.
    lower: f64,
    witness: f64,
    /// The width of the spans so far on which being defined is a matter of rounding.
    in_doubt: f64,
}

impl Search {
    fn new(function: &Function, kind: Constant, sense: Sense) -> Result<Self, Halt> {
        let (a, b) = function.domain();
        let mut search = Self {
            evaluator: Evaluator::new(function.clone()),
            kind,
            sense,
            domain: Interval::new(a, b),
            queue: BinaryHeap::new(),
            splits_left: (WORK / (function.formula().tape().ops.len() + 40)).max(200),
            lower: f64::NEG_INFINITY,
            witness: a,
            in_doubt: 0.0,
        };
        for end in [a, b] {
            search.value_at(end)?;
            search.look_near(end);
        }
        Ok(search)
    }

    /// Splits the worst span until `is_done(upper, lower)` or no more can be done, and returns it.
    fn run(&mut self, is_done: impl Fn(f64, f64) -> bool) -> Result<Node, Halt> {
        let mut top = self.node(self.domain);
        let at_ends = self.lower.abs();
        while !is_done(top.upper, self.lower) && self.splits_left > 0 {
            let Interval { lo, hi } = top.span;
            let cut = self.cut(top.span);
            if !(lo < cut && cut < hi) {
                break;
            }
            self.splits_left -= 1;
            if top.upper == f64::INFINITY
                && let Err(undefined) = self.look_across(lo, cut, hi)
            {
                // At a pole it is the constant that is missing, wherever the cuts happen to fall.
                let is_narrow = top.span.width() < 1e-9 * self.domain.width();
                return if is_narrow && self.lower > 1e6 * at_ends {
                    Ok(top)
                } else {
                    Err(undefined)
                };
            }
            // Most cuts gather at the worst place, so a few of them tell as much as all.
            if self.queue.len() < 8 || self.queue.len().is_multiple_of(4) {
                self.look_near(cut);
            }
            for half in [Interval::new(lo, cut), Interval::new(cut, hi)] {
                let node = self.node(half);
                self.queue.push(Node { upper: node.upper.min(top.upper), ..node });
            }
            top = self.queue.pop().unwrap_or(top);
        }
        Ok(top)
    }

    fn cut(&self, span: Interval) -> f64 {
        let is_tiny = span.width() < 1e-30 * self.domain.width();
        if is_tiny && span.lo < 0.0 && 0.0 < span.hi {
            return 0.0;
        }
        (span.lo + CUT * span.width()).max(span.lo.next_up())
    }

    /// Neighbours overlap by a double, so that a kink between them is inside both.
    fn widened(&self, span: Interval) -> Interval {
        let Interval { lo: a, hi: b } = self.domain;
        Interval::new(span.lo.next_down().max(a), span.hi.next_up().min(b))
    }

    /// The range of the quantity that the constant bounds.
    fn demand(&self, slope: Interval, second: Interval) -> Interval {
        match (self.kind, self.sense) {
            (Constant::Lipschitz, _) => slope.abs(),
            (Constant::Curvature, Sense::Max) => -second,
            (Constant::Curvature, Sense::Min) => second,
            (Constant::Smoothness, _) => second.abs(),
            _ => Interval::ENTIRE,
        }
    }

    fn node(&mut self, span: Interval) -> Node {
        let is_finest = span.lo.next_up() >= span.hi;
        let over = self.evaluator.over_with(self.widened(span), is_finest);
        let allowance = Defined::TOLERATED_SHARE * self.domain.width() - self.in_doubt;
        let upper = match over.defined {
            Defined::Everywhere if over.span.width() == 0.0 => 0.0,
            Defined::Everywhere => self.demand(over.slope, over.second).hi,
            Defined::UpToRounding if span.width() <= allowance => {
                self.in_doubt += span.width();
                self.demand(over.slope, over.second).hi
            }
            _ => f64::INFINITY,
        };
        Node { upper, span, over }
    }

    fn value_at(&mut self, x: f64) -> Result<Interval, Halt> {
        let at = self.evaluator.at(x);
        match at.defined {
            Defined::Everywhere => Ok(at.value),
            Defined::Nowhere(danger) => Err(undefined_at(x, danger)),
            _ => Ok(Interval::ENTIRE),
        }
    }

    fn raise_lower(&mut self, x: f64, slope: Interval, second: Interval) {
        let lower = self.demand(slope, second).lo;
        if lower > self.lower {
            (self.lower, self.witness) = (lower, x);
        }
    }

    /// Evidence from the derivatives at `x`.
    fn look_near(&mut self, x: f64) {
        let near = self.evaluator.over(self.widened(Interval::point(x)));
        if near.defined == Defined::Everywhere && self.domain.lo < self.domain.hi {
            self.raise_lower(x, near.slope, near.second);
        }
    }

    /// Evidence from three values, which also sees a kink or a jump.
    fn look_across(&mut self, left: f64, middle: f64, right: f64) -> Result<(), Halt> {
        let values = [self.value_at(left)?, self.value_at(middle)?, self.value_at(right)?];
        let xs = [left, middle, right].map(Interval::point);
        let chord = |i: usize, j: usize| (values[j] - values[i]) / (xs[j] - xs[i]);
        let second = Interval::point(2.0) * (chord(1, 2) - chord(0, 1)) / (xs[2] - xs[0]);
        self.raise_lower(middle, chord(0, 2), second);
        Ok(())
    }
}

/// Among equals the narrowest comes first, so that a singular point is reached without detours.
impl Ord for Node {
    fn cmp(&self, other: &Self) -> Ordering {
        self.upper.total_cmp(&other.upper).then(other.span.width().total_cmp(&self.span.width()))
    }
}

impl PartialOrd for Node {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Node {}
