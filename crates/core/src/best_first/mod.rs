//! Best-first search: evaluate the ends, then always split the interval with the highest peak.

mod bound;
mod queue;

pub use bound::{Bound, Peak};
use queue::Queue;

use crate::{Error, Guarantee, Halt, Number, Piece, Referee, Sample, Step, Strategy, Task};

/// The strategy that always evaluates at the highest peak of `bound`.
///
/// The rule is not trusted. A peak that is NaN, outside its interval or below its samples, or a
/// sample above its peak, ends the run as `violated`.
pub fn best_first<B: Bound>(bound: B) -> impl Strategy + use<B> {
    BestFirst::<B, ()>::new(bound)
}

/// As [`best_first`], for a rule that needs [`Sample::slope`].
pub fn best_first_with_slopes<B: Bound>(bound: B) -> impl Strategy + use<B> {
    BestFirst::<B, f64>::new(bound)
}

/// What a node keeps of the derivative: `()` costs no memory where the rule has no use for it.
trait Derivative: Copy {
    fn step(x: f64) -> Step;
    fn keep(slope: Option<f64>) -> Self;
    fn get(self) -> Option<f64>;
}

impl Derivative for () {
    fn step(x: f64) -> Step {
        Step::Value(x)
    }

    fn keep(_: Option<f64>) {}

    fn get(self) -> Option<f64> {
        None
    }
}

impl Derivative for f64 {
    fn step(x: f64) -> Step {
        Step::ValueAndSlope(x)
    }

    fn keep(slope: Option<f64>) -> Self {
        slope.unwrap_or(f64::NAN)
    }

    fn get(self) -> Option<f64> {
        Some(self)
    }
}

#[derive(Debug, Clone, Copy)]
struct End<D> {
    x: f64,
    value: f64,
    slope: D,
}

impl<D: Derivative> End<D> {
    fn new(sample: Sample) -> Self {
        Self { x: sample.x, value: sample.value, slope: D::keep(sample.slope) }
    }

    fn sample(self) -> Sample {
        Sample { x: self.x, value: self.value, slope: self.slope.get() }
    }
}

#[derive(Debug, Clone, Copy)]
struct Node<D> {
    height: f64,
    left: End<D>,
    right: End<D>,
}

#[derive(Clone, Copy)]
enum Phase<D> {
    LeftEnd,
    RightEnd(End<D>),
    Choosing,
    Splitting(Node<D>),
}

struct BestFirst<B, D> {
    rule: B,
    run: Option<Run<D>>,
}

struct Run<D> {
    task: Task,
    referee: Referee,
    phase: Phase<D>,
    queue: Queue<D>,
    best: f64,
    /// The highest peak that was never queued. It still counts toward the bound.
    settled_height: f64,
    settled: Vec<Piece>,
}

impl<B, D> BestFirst<B, D> {
    fn new(rule: B) -> Self {
        Self { rule, run: None }
    }
}

fn not_started() -> Halt {
    Halt::crashed("the strategy was used before its start")
}

impl<B: Bound, D: Derivative> Strategy for BestFirst<B, D> {
    fn guarantee(&self) -> Guarantee {
        Guarantee::Assumed
    }

    fn start(&mut self, task: &Task) -> Result<(), Error> {
        let (kind, constant) = self.rule.constant();
        kind.validate(constant)?;
        self.run = Some(Run {
            task: *task,
            referee: Referee::new(kind, constant, task),
            phase: Phase::LeftEnd,
            queue: Queue::new(),
            best: f64::NEG_INFINITY,
            settled_height: f64::NEG_INFINITY,
            settled: Vec::new(),
        });
        Ok(())
    }

    #[inline]
    fn ask(&mut self) -> Result<Step, Halt> {
        let run = self.run.as_mut().ok_or_else(not_started)?;
        Ok(D::step(match run.phase {
            Phase::LeftEnd => run.task.a,
            Phase::RightEnd(_) => run.task.b,
            Phase::Splitting(node) => run.split_point(&self.rule, node)?,
            Phase::Choosing => {
                let node = run.queue.pop().ok_or_else(|| Halt::stalled("no interval is open"))?;
                run.phase = Phase::Splitting(node);
                run.split_point(&self.rule, node)?
            }
        }))
    }

    #[inline]
    fn tell(&mut self, sample: Sample) -> Result<(), Halt> {
        let run = self.run.as_mut().ok_or_else(not_started)?;
        let new = End::new(sample);
        run.best = run.best.max(new.value);
        match std::mem::replace(&mut run.phase, Phase::Choosing) {
            Phase::LeftEnd if run.task.a == run.task.b => run.settle(new.x, new.x, new.value),
            Phase::LeftEnd => run.phase = Phase::RightEnd(new),
            Phase::RightEnd(left) => run.open(&self.rule, left, new, f64::INFINITY)?,
            Phase::Splitting(node) => {
                if new.value > node.height {
                    run.judge_excess(node, new)?;
                }
                run.open(&self.rule, node.left, new, node.height)?;
                run.open(&self.rule, new, node.right, node.height)?;
            }
            Phase::Choosing => return Err(Halt::crashed("the strategy was told without asking")),
        }
        Ok(())
    }

    #[inline]
    fn bound(&self) -> f64 {
        let Some(run) = &self.run else { return f64::INFINITY };
        match run.phase {
            Phase::LeftEnd | Phase::RightEnd(_) => f64::INFINITY,
            Phase::Choosing => run.queue.top_height().max(run.settled_height),
            Phase::Splitting(node) => node.height.max(run.settled_height),
        }
    }

    fn pieces(&self) -> Vec<Piece> {
        let Some(run) = &self.run else { return Vec::new() };
        let splitting = match &run.phase {
            Phase::Splitting(node) => Some(node),
            _ => None,
        };
        let open = run.queue.iter().chain(splitting);
        let open = open.map(|node| Piece::new(node.left.x, node.right.x, node.height));
        open.chain(run.settled.iter().copied()).collect()
    }
}

impl<D: Derivative> Run<D> {
    /// Bounds the interval between two samples, under the `ceiling` that its parent had.
    #[inline]
    fn open(
        &mut self,
        rule: &impl Bound,
        left: End<D>,
        right: End<D>,
        ceiling: f64,
    ) -> Result<(), Halt> {
        self.referee.check_pair(left.sample(), right.sample())?;
        let peak = rule.peak(left.sample(), right.sample())?;
        let floor = left.value.max(right.value);
        let mut height = peak.height;
        if !(left.x <= peak.x && peak.x <= right.x && height > floor) {
            height = self.judge_low_peak(peak, left, right)?;
        }
        let height = height.min(ceiling).max(floor);
        // The best value only rises, so an interval within ε of it will never be split.
        if height - self.best <= self.task.epsilon {
            self.settle(left.x, right.x, height);
        } else {
            self.queue.push(Node { height, left, right });
        }
        Ok(())
    }

    #[inline]
    fn settle(&mut self, from: f64, to: f64, height: f64) {
        self.settled_height = self.settled_height.max(height);
        if self.task.keep_pieces {
            self.settled.push(Piece::new(from, to, height));
        }
    }

    /// The height to use for a peak that does not stand above its samples, or what is wrong with it.
    fn judge_low_peak(&self, peak: Peak, left: End<D>, right: End<D>) -> Result<f64, Halt> {
        let floor = left.value.max(right.value);
        let fault = if peak.x.is_nan() || peak.height.is_nan() {
            "is NaN"
        } else if peak.x < left.x || peak.x > right.x {
            "is outside its interval"
        } else if peak.height < floor
            && floor - peak.height > self.referee.allowance(left.sample(), right.sample())
        {
            "is below a sample at its end"
        } else if left.x < peak.x && peak.x < right.x {
            // An inner peak was rounded down onto its samples. Calling that exact would be false.
            return Ok(floor.next_up());
        } else {
            return Ok(floor);
        };
        Err(Halt::violated(format!(
            "the bounding rule's peak on [{}, {}], at x = {}, {fault}",
            Number(left.x),
            Number(right.x),
            Number(peak.x),
        )))
    }

    /// A sample stands above its interval's peak: blames the constant, the rule, or only rounding.
    #[cold]
    fn judge_excess(&self, node: Node<D>, new: End<D>) -> Result<(), Halt> {
        let (left, new, right) = (node.left.sample(), new.sample(), node.right.sample());
        self.referee.check_triple(left, new, right)?;
        let allowance = self.referee.allowance(left, new) + self.referee.allowance(new, right);
        if new.value - node.height <= 2.0 * allowance {
            return Ok(());
        }
        Err(Halt::violated(format!(
            "the sample at x = {} is beyond the bound stated for [{}, {}] by {}, \
             so the bounding rule or its constant is wrong",
            Number(new.x),
            Number(left.x),
            Number(right.x),
            Number(new.value - node.height),
        )))
    }

    #[inline]
    fn split_point(&self, rule: &impl Bound, node: Node<D>) -> Result<f64, Halt> {
        let (left, right) = (node.left.x, node.right.x);
        let peak = rule.peak(node.left.sample(), node.right.sample())?;
        // A rule may state a height and leave its place at an end; halving always makes progress.
        let x = if left < peak.x && peak.x < right { peak.x } else { left + (right - left) / 2.0 };
        let resolved = node.height - self.best > 2.0 * f64::EPSILON * self.best.abs();
        if resolved && left < x && x < right && node.height - self.best > f64::MIN_POSITIVE {
            return Ok(x);
        }
        Err(Halt::stalled(format!(
            "doubles cannot resolve more near x = {}: the bracket stays {} wide",
            Number(x),
            Number(node.height - self.best),
        )))
    }
}
