//! The state of one best-first search.

use super::Bound;
use super::queue::{Node, Queue};
use super::samples::{Derivative, Index, Link};
use crate::{Halt, Number, Peak, Piece, Referee, Sample, Task};

pub(super) struct Run<D> {
    task: Task,
    referee: Referee,
    samples: Vec<Link<D>>,
    queue: Queue,
    best: f64,
    bound: f64,
    /// The highest peak that was never queued. It still counts toward the bound.
    settled_height: f64,
    settled_pieces: Vec<Piece>,
}

impl<D: Derivative> Run<D> {
    pub(super) fn new(task: &Task, referee: Referee) -> Self {
        Self {
            task: *task,
            referee,
            samples: Vec::with_capacity(128),
            queue: Queue::new(),
            best: f64::NEG_INFINITY,
            bound: f64::INFINITY,
            settled_height: f64::NEG_INFINITY,
            settled_pieces: Vec::new(),
        }
    }

    #[inline(always)]
    pub(super) fn next_point(&self) -> Result<f64, Halt> {
        let Some(node) = self.queue.top() else { return self.next_end() };
        let x = self.link(node.left).split;
        let error = self.bound - self.best;
        let resolved = error > 2.0 * f64::EPSILON * self.best.abs() + f64::MIN_POSITIVE;
        if resolved && !x.is_nan() { Ok(x) } else { Err(self.unresolved(node)) }
    }

    #[cold]
    fn unresolved(&self, node: Node) -> Halt {
        let left = self.link(node.left);
        let x = if left.split.is_nan() { left.x } else { left.split };
        let (x, error) = (Number(x), Number(self.bound - self.best));
        Halt::stalled(format!(
            "doubles cannot resolve more near x = {x}: the bracket stays {error} wide"
        ))
    }

    #[cold]
    fn next_end(&self) -> Result<f64, Halt> {
        let ends = [self.task.a, self.task.b];
        ends.get(self.samples.len()).copied().ok_or_else(|| Halt::stalled("no interval is open"))
    }

    /// Takes the sample at [`next_point`](Self::next_point).
    #[inline(always)]
    pub(super) fn take(&mut self, rule: &impl Bound, new: Sample) -> Result<(), Halt> {
        self.best = higher(self.best, new.value);
        let Some(node) = self.queue.top() else { return self.take_end(rule, new) };
        let left = self.link(node.left);
        let (next, right) = (left.after, self.link(left.after));
        let (before, after) = (self.link(left.before).sample(), self.link(right.after).sample());
        let (left, right, ceiling) = (left.sample(), right.sample(), node.height());
        self.referee.check_around(rule.constant().0, [before, left, new, right, after])?;
        if new.value > ceiling {
            self.judge_excess(ceiling, [left, new, right])?;
        }
        // Both peaks come before any change, so that a rule that fails leaves the bound whole.
        let first = self.peak(rule, left, new, ceiling)?;
        let second = self.peak(rule, new, right, ceiling)?;
        let index = Index::try_from(self.samples.len()).map_err(|_| too_many_samples())?;
        let link = &mut self.samples[node.left as usize];
        (link.split, link.after) = (first.x, index);
        self.samples[next as usize].before = index;
        self.samples.push(Link::new(new, second.x, node.left, next));
        self.queue.pop();
        self.file(first.height, node.left);
        self.file(second.height, index);
        self.update_bound();
        Ok(())
    }

    #[inline(never)]
    fn take_end(&mut self, rule: &impl Bound, new: Sample) -> Result<(), Halt> {
        if let Some(left) = self.samples.first().map(Link::sample) {
            self.referee.check_pair(left, new)?;
            let peak = self.peak(rule, left, new, f64::INFINITY)?;
            (self.samples[0].split, self.samples[0].after) = (peak.x, 1);
            self.samples.push(Link::new(new, f64::NAN, 0, 1));
            self.file(peak.height, 0);
        } else {
            self.samples.push(Link::new(new, f64::NAN, 0, 0));
            if self.task.a < self.task.b {
                return Ok(());
            }
            self.file(new.value, 0);
        }
        self.update_bound();
        Ok(())
    }

    #[inline]
    pub(super) fn bound(&self) -> f64 {
        self.bound
    }

    pub(super) fn pieces(&self) -> Vec<Piece> {
        let open = self.queue.iter().map(|node| self.piece(node.height(), node.left));
        open.chain(self.settled_pieces.iter().copied()).collect()
    }

    #[inline(always)]
    fn link(&self, index: Index) -> &Link<D> {
        &self.samples[index as usize]
    }

    fn piece(&self, height: f64, left: Index) -> Piece {
        let left = self.link(left);
        Piece::new(left.x, self.link(left.after).x, height)
    }

    /// The peak between two samples, under the `ceiling` that their parent had. Its place is
    /// strictly between them, or NaN where no double is.
    #[inline(always)]
    fn peak(
        &self,
        rule: &impl Bound,
        left: Sample,
        right: Sample,
        ceiling: f64,
    ) -> Result<Peak, Halt> {
        let mut peak = rule.peak(left, right)?;
        let floor = higher(left.value, right.value);
        let inside = left.x < peak.x && peak.x < right.x;
        if inside && floor < peak.height && peak.height < ceiling {
            return Ok(peak);
        }
        let at_an_end = peak.x == left.x || peak.x == right.x;
        if !(at_an_end && peak.height >= floor || inside && peak.height > floor) {
            peak.height = self.judge_low_peak(peak, left, right)?;
        }
        if !inside {
            // A rule may state a height and leave its place at an end; halving makes progress.
            let middle = left.x + (right.x - left.x) / 2.0;
            peak.x = if left.x < middle && middle < right.x { middle } else { f64::NAN };
        }
        Ok(Peak::new(peak.x, higher(peak.height.min(ceiling), floor)))
    }

    #[inline(always)]
    fn file(&mut self, height: f64, left: Index) {
        if height - self.best > self.task.epsilon {
            let samples = &self.samples;
            return self.queue.push(Node::new(height, left), |i| samples[i as usize].x);
        }
        // The best value only rises, so an interval within ε of it will never be split.
        self.settled_height = higher(self.settled_height, height);
        if self.task.keep_pieces {
            self.settled_pieces.push(self.piece(height, left));
        }
    }

    #[inline(always)]
    fn update_bound(&mut self) {
        let samples = &self.samples;
        self.queue.prepare(|i| samples[i as usize].x);
        let open = self.queue.top().map_or(f64::NEG_INFINITY, Node::height);
        self.bound = higher(open, self.settled_height);
    }

    /// The height to use for a peak that does not stand above its samples, or what is wrong with it.
    #[cold]
    fn judge_low_peak(&self, peak: Peak, left: Sample, right: Sample) -> Result<f64, Halt> {
        let floor = left.value.max(right.value);
        let fault = if peak.x.is_nan() || peak.height.is_nan() {
            "is NaN"
        } else if peak.x < left.x || peak.x > right.x {
            "is outside its interval"
        } else if peak.height < floor && floor - peak.height > self.referee.allowance(left, right) {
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

    /// A sample stands above its interval's peak: blames the rule, or only rounding.
    #[cold]
    fn judge_excess(&self, height: f64, [left, new, right]: [Sample; 3]) -> Result<(), Halt> {
        let allowance = self.referee.allowance(left, new) + self.referee.allowance(new, right);
        if new.value - height <= 2.0 * allowance {
            return Ok(());
        }
        Err(Halt::violated(format!(
            "the sample at x = {} is beyond the bound stated for [{}, {}] by {}, \
             so the bounding rule or its constant is wrong",
            Number(new.x),
            Number(left.x),
            Number(right.x),
            Number(new.value - height),
        )))
    }
}

/// `f64::max` without its care for NaN, which takes time and is never needed here.
#[inline(always)]
fn higher(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[cold]
fn too_many_samples() -> Halt {
    Halt::budget(format!("one search holds at most {} samples", Index::MAX))
}
