//! Two bounding rules for a function whose curvature is at most M.

use piyavskii_plugin_sdk::{Bound, Constant, Peak, Plugin, Sample, export};

export!(plugin);

fn plugin() -> Plugin {
    Plugin::new()
        .bound("parabola", Bound::new(Constant::Curvature, apex).drawn_as(arch))
        .bound("bisection", Bound::new(Constant::Curvature, middle).drawn_as(arch))
}

/// The parabola through both samples that bends by M. Between them, f lies below it.
fn arch(m: f64, left: Sample, right: Sample, x: f64) -> f64 {
    let (from_left, to_right) = (x - left.x, right.x - x);
    let chord = (left.value * to_right + right.value * from_left) / (right.x - left.x);
    chord + m.max(0.0) * from_left * to_right / 2.0
}

/// The top of the arch. This restates the built-in `parabola`, and gives the same counts.
fn apex(m: f64, left: Sample, right: Sample) -> Peak {
    let width = right.x - left.x;
    let ahead = width / 2.0 + (right.value - left.value) / (m * width);
    let (higher, distance) =
        if right.value > left.value { (right, width - ahead) } else { (left, ahead) };
    if m > 0.0 && distance > 0.0 {
        Peak::new(right.x.min(left.x + ahead), higher.value + m / 2.0 * distance * distance)
    } else {
        Peak::new(higher.x, higher.value)
    }
}

/// The same height, but the interval is halved, so that samples never crowd toward one end.
fn middle(m: f64, left: Sample, right: Sample) -> Peak {
    let top = apex(m, left, right);
    if top.x == left.x || top.x == right.x {
        return top;
    }
    Peak::new(left.x.midpoint(right.x), top.height)
}
