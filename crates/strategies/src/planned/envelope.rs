//! The samples, and the parabolas between them. This is all that the guarantee rests on.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::ops::Bound::{Excluded, Unbounded};

use ordered_float::OrderedFloat;
use piyavskii_core::{Constant, Halt, Number, Peak, Piece, Referee, Sample, Task};

use crate::parabola::Parabola;

type Key = OrderedFloat<f64>;

/// The interval between two neighbouring samples.
#[derive(Debug, Clone, Copy)]
pub(super) struct Span {
    pub(super) left: Sample,
    pub(super) right: Sample,
}

impl Span {
    pub(super) fn holds(self, x: f64) -> bool {
        self.left.x < x && x < self.right.x
    }
}

pub(super) struct Envelope {
    task: Task,
    curvature: f64,
    referee: Referee,
    values: BTreeMap<Key, f64>,
    /// The height and left end of each span that was open when it was made. An entry whose span
    /// has been split since is dropped when it comes to the top.
    queue: BinaryHeap<(Key, Reverse<Key>)>,
    top: Option<Span>,
    /// The highest peak that was never queued. It still counts toward the bound.
    settled: f64,
    bound: f64,
    best: Sample,
}

impl Envelope {
    pub(super) fn new(task: &Task, curvature: f64) -> Self {
        Self {
            task: *task,
            curvature,
            referee: Referee::new(Constant::Curvature, curvature, task),
            values: BTreeMap::new(),
            queue: BinaryHeap::new(),
            top: None,
            settled: f64::NEG_INFINITY,
            bound: f64::INFINITY,
            best: Sample::new(task.a, f64::NEG_INFINITY),
        }
    }

    pub(super) fn curvature(&self) -> f64 {
        self.curvature
    }

    pub(super) fn best(&self) -> Sample {
        self.best
    }

    pub(super) fn bound(&self) -> f64 {
        self.bound
    }

    /// ε, or the width at which the run stalls if that is more.
    pub(super) fn tolerance(&self) -> f64 {
        self.task.epsilon.max(self.resolution())
    }

    fn resolution(&self) -> f64 {
        2.0 * f64::EPSILON * self.best.value.abs() + f64::MIN_POSITIVE
    }

    pub(super) fn value_at(&self, x: f64) -> Option<f64> {
        self.values.get(&OrderedFloat(x)).copied()
    }

    /// All samples, from left to right.
    pub(super) fn samples(&self) -> impl ExactSizeIterator<Item = Sample> {
        self.values.iter().map(sample)
    }

    /// The samples left of `x`, nearest first.
    pub(super) fn before(&self, x: f64) -> impl Iterator<Item = Sample> {
        self.values.range(..OrderedFloat(x)).rev().map(sample)
    }

    /// The samples right of `x`, nearest first.
    pub(super) fn after(&self, x: f64) -> impl Iterator<Item = Sample> {
        self.values.range((Excluded(OrderedFloat(x)), Unbounded)).map(sample)
    }

    /// The end of the domain that is to be sampled next, until both are.
    pub(super) fn missing_end(&self) -> Option<f64> {
        [self.task.a, self.task.b].get(self.values.len()).copied()
    }

    pub(super) fn peak(&self, span: Span) -> Peak {
        let mut peak = Parabola(self.curvature).top(span.left, span.right);
        let floor = span.left.value.max(span.right.value);
        if span.holds(peak.x) && peak.height <= floor {
            // An inner peak was rounded down onto its samples. Calling that exact would be false.
            peak.height = floor.next_up();
        }
        peak
    }

    /// Whether a peak of this height keeps the run from being solved.
    pub(super) fn is_open(&self, height: f64) -> bool {
        height - self.best.value > self.task.epsilon
    }

    /// The span with the highest peak, and the point where `parabola` would split it.
    pub(super) fn next_split(&self) -> Result<(Span, f64), Halt> {
        let span = self.top.ok_or_else(|| Halt::stalled("no interval is open"))?;
        let peak = self.peak(span).x;
        let x = if span.holds(peak) { peak } else { span.left.x.midpoint(span.right.x) };
        let error = self.bound - self.best.value;
        if error > self.resolution() && span.holds(x) {
            return Ok((span, x));
        }
        let (x, error) = (Number(x), Number(error));
        Err(Halt::stalled(format!(
            "the bracket stays {error} wide near x = {x}, where doubles cannot resolve more"
        )))
    }

    /// Adds a sample at a new point, and holds it against M with its neighbours.
    pub(super) fn insert(&mut self, new: Sample) -> Result<(), Halt> {
        let [left, far_left] = two(self.before(new.x));
        let [right, far_right] = two(self.after(new.x));
        for three in [far_left, left, Some(new), right, far_right].windows(3) {
            if let [Some(first), Some(second), Some(third)] = *three {
                self.referee.check_triple(first, second, third)?;
            }
        }
        self.values.insert(OrderedFloat(new.x), new.value);
        if new.value > self.best.value {
            self.best = new;
        }
        if self.top.take().is_some_and(|top| top.holds(new.x)) {
            self.queue.pop();
        }
        let spans = [
            left.map(|left| Span { left, right: new }),
            right.map(|right| Span { left: new, right }),
        ];
        for span in spans.into_iter().flatten() {
            self.file(span);
        }
        if self.values.len() > 1 || self.task.a == self.task.b {
            self.bound = self.find_top().max(self.settled).min(self.bound).max(self.best.value);
        }
        Ok(())
    }

    fn file(&mut self, span: Span) {
        let height = self.peak(span).height;
        if self.is_open(height) {
            self.queue.push((OrderedFloat(height), Reverse(OrderedFloat(span.left.x))));
        } else {
            // The best value only rises, so this span stays closed.
            self.settled = self.settled.max(height);
        }
    }

    /// Sets `top`, and returns its height.
    fn find_top(&mut self) -> f64 {
        while let Some(&(OrderedFloat(height), Reverse(from))) = self.queue.peek() {
            if let [Some(left), Some(right)] = two(self.values.range(from..).map(sample))
                && self.peak(Span { left, right }).height == height
            {
                self.top = Some(Span { left, right });
                return height;
            }
            self.queue.pop();
        }
        f64::NEG_INFINITY
    }

    pub(super) fn pieces(&self) -> Vec<Piece> {
        let piece = |(left, right): (Sample, Sample)| {
            Piece::new(left.x, right.x, self.peak(Span { left, right }).height.min(self.bound))
        };
        self.samples().zip(self.samples().skip(1)).map(piece).collect()
    }
}

fn sample((x, value): (&Key, &f64)) -> Sample {
    Sample::new(x.0, *value)
}

fn two(mut samples: impl Iterator<Item = Sample>) -> [Option<Sample>; 2] {
    [samples.next(), samples.next()]
}
