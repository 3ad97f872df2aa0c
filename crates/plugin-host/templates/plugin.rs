//! Objectives for `framework`. Try them with `framework run experiment.toml`.

use piyavskii_plugin_sdk::{Objective, Plugin, export};

fn plugin() -> Plugin {
    Plugin::new().objective("ripple", ripple()).family("wave", [("k", 3.0)], |[k]| wave(k))
}

/// All but the first line is optional. Each constant opens the strategies that need it.
fn ripple() -> Objective {
    Objective::maximize(0.0, 10.0, |x| x * x.sin())
        .slope(|x| x.sin() + x * x.cos())
        .lipschitz(11.0) // |f'| <= 1 + |x|
        .curvature(12.0) // -f'' <= 2 + |x|
}

/// The constants follow the parameter, which a config sets with `params = { k = 5 }`.
fn wave(k: f64) -> Objective {
    Objective::minimize(-2.0, 3.0, move |x| (k * x).sin() + x * x / 2.0)
        .lipschitz(k.abs() + 3.0)
        .curvature(k * k + 1.0) // When minimizing, this bounds f''.
}

export!(plugin);
