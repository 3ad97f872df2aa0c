//! Frozen: this must build against every release's SDK. It is `plugin.c` in Rust.
#![forbid(unsafe_code)]

use piyavskii_plugin_sdk::{Bound, Constant, Objective, Peak, Plugin, Sample, export};

fn bowl([centre, depth]: [f64; 2]) -> Objective {
    let centre = centre + 0.25;
    let value = move |x: f64| match x > 100.0 {
        true => Err("too far"),
        false => Ok((x - centre) * (x - centre) + depth),
    };
    Objective::minimize(centre - 1.0, centre + 2.0, value)
        .slope(move |x| 2.0 * (x - centre))
        .lipschitz(4.0)
        .curvature(3.0)
        .smoothness(5.0)
        .optimum(depth)
}

fn taylor_at(k: f64, left: Sample, right: Sample, x: f64) -> f64 {
    let near = if x - left.x < right.x - x { left } else { right };
    let distance = (x - near.x).abs();
    near.value + near.slope.abs() * distance + 0.5 * k * distance * distance
}

fn taylor(k: f64, left: Sample, right: Sample) -> Peak {
    let x = (left.x + right.x) / 2.0;
    Peak::new(x, taylor_at(k, left, left, x).max(taylor_at(k, right, right, x)))
}

export!(|| Plugin::new()
    .family("bowl", [("centre", 1.0), ("depth", -2.0)], bowl)
    .objective("census", Objective::maximize(0.0, 0.0, |_| 0.0))
    .bound("taylor", Bound::new(Constant::Smoothness, taylor).needing_slope().drawn_as(taylor_at))
    .not_thread_safe());
