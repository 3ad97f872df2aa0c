//! The state of one best-first search.

use super::Bound;
use super::node::{Derivative, End, Node, rank};
use super::queue::Queue;
use crate::{Constant, Halt, Number, Peak, Piece, Referee, Task};

#[derive(Clone, Copy)]
enum Phase<D> {
    LeftEnd,
    RightEnd(End<D>),
    /// The interval with the highest peak, which is still in the queue.
    Splitting(Node<D>),
    Settled,
}

pub(super) struct Run<D> {
    task: Task,
    referee: Referee,
    phase: Phase<D>,
    queue: Queue<D>,
    best: f64,
    /// The highest peak that was never queued. It still counts toward the bound.
    settled_height: f64,
    settled_pieces: Vec<Piece>,
    /// Every sample that is not the left end of a queued interval, where a review needs them.
    spare_samples: Option<Vec<End<D>>>,
}

impl<D: Derivative> Run<D> {
    pub(super) fn new(task: &Task, referee: Referee, kind: Constant) -> Self {
        // Pairs of neighbours, which are checked as they come, say all there is about L, and with
        // their slopes all there is about K.
        let pairs_suffice =
            kind == Constant::Lipschitz || (kind == Constant::Smoothness && D::KEPT);
        Self {
            task: *task,
            referee,
            phase: Phase::LeftEnd,
            queue: Queue::new(),
            best: f64::NEG_INFINITY,
            settled_height: f64::NEG_INFINITY,
            settled_pieces: Vec::new(),
            spare_samples: (!pairs_suffice).then(|| Vec::with_capacity(64)),
        }
    }

    #[inline(always)]
    pub(super) fn next_point(&self, rule: &impl Bound) -> Result<f64, Halt> {
        match self.phase {
            Phase::LeftEnd => Ok(self.task.a),
            Phase::RightEnd(_) => Ok(self.task.b),
            Phase::Splitting(node) => self.split_point(rule, node),
            Phase::Settled => Err(Halt::stalled("no interval is open")),
        }
    }

    /// Takes the sample at [`next_point`](Self::next_point).
    #[inline(always)]
    pub(super) fn take(&mut self, rule: &impl Bound, new: End<D>) -> Result<(), Halt> {
        self.best = higher(self.best, new.value);
        let Phase::Splitting(node) = self.phase else { return self.take_end(rule, new) };
        if new.value > node.height {
            self.judge_excess(node, new)?;
        }
        // Both peaks come before any change, so that a rule that fails leaves the bound whole.
        let first = self.bounded(rule, node.left, new, node.height)?;
        let second = self.bounded(rule, new, node.right, node.height)?;
        self.queue.pop();
        self.file(first);
        self.file(second);
        self.choose();
        Ok(())
    }

    #[inline(never)]
    fn take_end(&mut self, rule: &impl Bound, new: End<D>) -> Result<(), Halt> {
        let whole = match self.phase {
            Phase::RightEnd(left) => self.bounded(rule, left, new, f64::INFINITY)?,
            _ if self.task.a == self.task.b => Node { height: new.value, left: new, right: new },
            _ => {
                self.phase = Phase::RightEnd(new);
                return Ok(());
            }
        };
        self.spare(new);
        self.file(whole);
        self.choose();
        Ok(())
    }

    #[inline]
    pub(super) fn bound(&self) -> f64 {
        match self.phase {
            Phase::LeftEnd | Phase::RightEnd(_) => f64::INFINITY,
            Phase::Splitting(node) => higher(node.height, self.settled_height),
            Phase::Settled => self.settled_height,
        }
    }

    pub(super) fn pieces(&self) -> Vec<Piece> {
        self.queue.iter().map(piece).chain(self.settled_pieces.iter().copied()).collect()
    }

    /// Holds every three neighbours against the constant. A split sees only the two samples around
    /// it, and a deep sample refutes M together with one further out.
    pub(super) fn review(self) -> Result<(), Halt> {
        let Some(mut samples) = self.spare_samples else { return Ok(()) };
        let open = self.queue.into_nodes().into_iter().map(|node| node.left);
        if open.len() > samples.len() {
            // Collecting reuses the queue's memory, so the peak of memory does not rise.
            let spare = std::mem::replace(&mut samples, open.collect());
            samples.extend(spare);
        } else {
            samples.extend(open);
        }
        samples.sort_unstable_by_key(|end| rank(end.x));
        samples.windows(3).try_for_each(|three| {
            self.referee.check_triple(three[0].sample(), three[1].sample(), three[2].sample())
        })
    }

    /// The interval between two samples, under the `ceiling` that its parent had.
    #[inline(always)]
    fn bounded(
        &self,
        rule: &impl Bound,
        left: End<D>,
        right: End<D>,
        ceiling: f64,
    ) -> Result<Node<D>, Halt> {
        self.referee.check_pair(left.sample(), right.sample())?;
        let peak = rule.peak(left.sample(), right.sample())?;
        let floor = higher(left.value, right.value);
        let mut height = peak.height;
        let at_an_end = peak.x == left.x || peak.x == right.x;
        if !(left.x <= peak.x && peak.x <= right.x && height > floor
            || at_an_end && height == floor)
        {
            height = self.judge_low_peak(peak, left, right)?;
        }
        let height = if height > ceiling { higher(ceiling, floor) } else { height };
        Ok(Node { height, left, right })
    }

    #[inline(always)]
    fn file(&mut self, node: Node<D>) {
        if node.height - self.best > self.task.epsilon {
            return self.queue.push(node);
        }
        // The best value only rises, so an interval within ε of it will never be split.
        self.settled_height = higher(self.settled_height, node.height);
        self.spare(node.left);
        if self.task.keep_pieces {
            self.settled_pieces.push(piece(&node));
        }
    }

    #[inline(always)]
    fn spare(&mut self, sample: End<D>) {
        if let Some(samples) = &mut self.spare_samples {
            samples.push(sample);
        }
    }

    #[inline(always)]
    fn choose(&mut self) {
        self.phase = self.queue.top().map_or(Phase::Settled, |&node| Phase::Splitting(node));
    }

    /// The height to use for a peak that does not stand above its samples, or what is wrong with it.
    #[cold]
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

    #[inline(always)]
    fn split_point(&self, rule: &impl Bound, node: Node<D>) -> Result<f64, Halt> {
        let (left, right) = (node.left.x, node.right.x);
        let mut x = rule.peak(node.left.sample(), node.right.sample())?.x;
        if !(left < x && x < right) {
            x = halfway(left, right);
        }
        let error = node.height - self.best;
        let resolved = error > 2.0 * f64::EPSILON * self.best.abs() + f64::MIN_POSITIVE;
        if resolved && left < x && x < right { Ok(x) } else { Err(unresolved(x, error)) }
    }
}

/// A rule may state a height and leave its place at an end; halving always makes progress.
#[cold]
fn halfway(left: f64, right: f64) -> f64 {
    left.midpoint(right)
}

#[cold]
fn unresolved(x: f64, error: f64) -> Halt {
    let (x, error) = (Number(x), Number(error));
    Halt::stalled(format!(
        "doubles cannot resolve more near x = {x}: the bracket stays {error} wide"
    ))
}

/// `f64::max` without its care for NaN, which takes time and is never needed here.
#[inline(always)]
fn higher(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

fn piece<D>(node: &Node<D>) -> Piece {
    Piece::new(node.left.x, node.right.x, node.height)
}
