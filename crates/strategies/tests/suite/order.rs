//! The radix queue must visit the same points as a plain heap, ties included.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use ordered_float::OrderedFloat as Ordered;
use piyavskii_core::{Bound, Problem, Sample, TraceMode};

use crate::support::{recipe, run};

/// Each point after the ends of [−2, 2], with the bound before it.
fn plain_course(rule: &dyn Bound, f: fn(f64) -> f64, steps: usize) -> Vec<(f64, f64)> {
    let sample = |x| Sample::new(x, f(x));
    let node = |left: f64, right: f64, ceiling: f64| {
        let peak = rule.peak(sample(left), sample(right)).unwrap();
        (Ordered(peak.height.min(ceiling)), Reverse([left, peak.x, right].map(Ordered)))
    };
    let mut heap = BinaryHeap::from([node(-2.0, 2.0, f64::INFINITY)]);
    let step = |_| {
        let (Ordered(height), Reverse([left, x, right])) = heap.pop().unwrap();
        heap.extend([node(left.0, x.0, height), node(x.0, right.0, height)]);
        (x.0, height)
    };
    (0..steps).map(step).collect()
}

#[test]
fn long_runs_follow_the_plain_heap() {
    let functions: [fn(f64) -> f64; 4] =
        [|x| 2.0 - (x * x - 1.0).powi(2) - 0.3 * x, |_| 0.0, |x| -x * x, |x| (9.0 * x).cos() - 5.0];
    let problem = Problem::maximize(-2.0, 2.0).max_evaluations(20_000).trace(TraceMode::Full);
    for (name, constant) in [("parabola", 1e9), ("piyavskii", 64.0)] {
        for mut f in functions {
            let trace = run(&recipe(name), &problem, [constant; 3], &mut f).trace;
            let course = trace[1..].windows(2).map(|two| (two[1].x, two[0].bound.unwrap()));
            let rule = recipe(name).bounding_rule(constant).unwrap();
            assert!(course.eq(plain_course(&*rule, f, 19_998)), "{name}");
        }
    }
}
