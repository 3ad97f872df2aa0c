use piyavskii_core::{Bound, Error, Guarantee, Halt, Peak, Sample, Step, Strategy, Task};

use super::chain::Chain;
use super::{inside, require, require_share};
use crate::audit;
use crate::parabola::Parabola;
use crate::registry::{Entry, Recipe};

/// Local tuning: best-first search under parabolas whose M is estimated for each interval.
///
/// An interval's M is r times the greater of the second differences at its ends and a share of the
/// greatest one seen anywhere. It stops when no estimated peak is more than ε above the best sample.
/// That is no bound, and it can miss the optimum.
///
/// Needs nothing. Options: [`r`](Tuned::r), [`floor`](Tuned::floor) and [`initial`](Tuned::initial).
/// Source: the local tuning of Sergeyev (1995), applied to [`parabola`](crate::parabola).
///
/// ```
/// use piyavskii_strategies::{Problem, Status, solve, tuned};
///
/// let outcome = solve(&Problem::maximize(0.0, 6.0), tuned(), f64::sin)?;
/// assert_eq!(outcome.status, Status::Stopped);
/// assert!(outcome.value > Some(1.0 - 1e-6) && outcome.evaluations < 50);
/// # Ok::<(), piyavskii_strategies::Error>(())
/// ```
pub fn tuned() -> Tuned {
    Tuned { r: 3.0, floor: 0.25, initial: 20, run: Run::default() }
}

pub(crate) const ENTRY: Entry = Entry {
    name: "tuned",
    summary: "best-first under parabolas with a locally estimated M (after Sergeyev)",
    options: &["r", "floor", "initial"],
    configure: |options| {
        let mut strategy = tuned();
        strategy.r = options.number("r")?.unwrap_or(strategy.r);
        strategy.floor = options.number("floor")?.unwrap_or(strategy.floor);
        if let Some(count) = options.number("initial")? {
            require_initial(count)?;
            strategy.initial = count as usize;
        }
        Recipe::heuristic(strategy)
    },
};

/// The strategy that [`tuned`] gives.
#[derive(Debug, Clone)]
#[must_use]
pub struct Tuned {
    r: f64,
    floor: f64,
    initial: usize,
    run: Run,
}

#[derive(Debug, Clone, Default)]
struct Run {
    epsilon: f64,
    opening: Vec<f64>,
    chain: Chain,
    best: f64,
    sharpest: f64,
    /// The interval that the next sample falls in.
    chosen: Option<usize>,
}

impl Tuned {
    /// The safety factor, at least 1. Default: 3.
    pub fn r(self, r: f64) -> Self {
        Self { r, ..self }
    }

    /// The share of the greatest second difference that every interval is given at least. At 1 the
    /// estimate is the same everywhere. Default: 0.25.
    pub fn floor(self, floor: f64) -> Self {
        Self { floor, ..self }
    }

    /// How many samples are spread over the domain before any estimate is used. Default: 20.
    pub fn initial(self, initial: usize) -> Self {
        Self { initial, ..self }
    }

    /// The estimated peak of an interval.
    fn rule(&self) -> impl Fn(&Chain, usize) -> Option<Peak> + use<> {
        let (r, least) = (self.r, self.floor * self.run.sharpest);
        move |chain, index| {
            let (left, right) = chain.ends(index)?;
            let local = bend(chain, index).max(bend(chain, chain.after(index)?));
            Parabola(r * local.max(least)).peak(left, right).ok()
        }
    }
}

fn require_initial(count: f64) -> Result<(), Error> {
    let holds = (3.0..=1e6).contains(&count) && count.fract() == 0.0;
    require("initial", count, holds, "it must be a whole number from 3 to 1000000")
}

/// The size of the second difference at a sample, less what rounding explains; 0 at an end.
fn bend(chain: &Chain, index: usize) -> f64 {
    let before = chain.before(index).and_then(|before| chain.ends(before));
    let Some(((left, middle), (_, right))) = before.zip(chain.ends(index)) else { return 0.0 };
    let (first, second) = (middle.x - left.x, right.x - middle.x);
    let turn = (right.value - middle.value) / second - (middle.value - left.value) / first;
    let rounding = 16.0 * f64::EPSILON * middle.value.abs() / first.min(second);
    (2.0 * (turn.abs() - rounding) / (first + second)).max(0.0)
}

impl Strategy for Tuned {
    fn guarantee(&self) -> Guarantee {
        Guarantee::None
    }

    fn start(&mut self, task: &Task) -> Result<(), Error> {
        require("r", self.r, self.r >= 1.0, "it must be at least 1")?;
        require_share("floor", self.floor)?;
        require_initial(self.initial as f64)?;
        let opening = audit::points(task.a, task.b, self.initial);
        self.run = Run { epsilon: task.epsilon, opening, best: f64::MIN, ..Run::default() };
        Ok(())
    }

    fn ask(&mut self) -> Result<Step, Halt> {
        let (rule, run) = (self.rule(), &mut self.run);
        if let Some(&x) = run.opening.get(run.chain.len()) {
            return Ok(Step::Value(x));
        }
        run.chosen = run.chain.top();
        match run.chosen.and_then(|index| rule(&run.chain, index).zip(run.chain.ends(index))) {
            Some((peak, (left, right))) if peak.height - run.best > run.epsilon => {
                inside(left.x, peak.x, right.x).map(Step::Value)
            }
            _ => Err(Halt::stopped("no estimated peak is more than epsilon from the best value")),
        }
    }

    fn tell(&mut self, sample: Sample) -> Result<(), Halt> {
        let run = &mut self.run;
        let (left, new) = (run.chosen, run.chain.insert(run.chosen, sample));
        let near = [left.and_then(|i| run.chain.before(i)), left, Some(new), run.chain.after(new)];
        let near = near.into_iter().flatten();
        (run.chosen, run.best) = (Some(new), run.best.max(sample.value));
        let sharpest = near.clone().map(|index| bend(&run.chain, index)).fold(0.0, f64::max);
        // A new floor means scoring every interval again, which a small rise is not worth.
        let risen = sharpest > 1.05 * run.sharpest;
        if risen {
            run.sharpest = sharpest;
        }
        let rule = self.rule();
        self.run.chain.score(risen, near, |chain, index| Some(rule(chain, index)?.height));
        Ok(())
    }
}
