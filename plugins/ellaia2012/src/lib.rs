//! The 14 test functions of Ellaia, Es-Sadek and Kasbioui (2012), all maximized.
//!
//! Each curvature M is the paper's, except that f4 needs 12.01 where 12 is printed. The paper gives
//! no L or K: these are the greatest |f′| and |f″| on a fine grid, rounded up.

// Two domains end at 6.28, as the paper prints them, and not at 2π.
#![allow(clippy::approx_constant)]

use std::f64::consts::TAU;

use piyavskii_plugin_sdk::{Objective, Plugin, export};

export!(plugin);

fn plugin() -> Plugin {
    let functions = [f1, f2, f3, f4, f5, f6, f7, f8, f9, f10, f11, f12, f13, f14];
    (1..)
        .zip(functions)
        .fold(Plugin::new(), |plugin, (n, f)| plugin.objective(format!("f{n}"), f()))
}

/// The sum over k = 1 to 5 of a term in k and the angle (k + 1)x + k.
fn harmonics(x: f64, term: impl Fn(f64, f64) -> f64) -> f64 {
    (1..=5).map(f64::from).map(|k| term(k, (k + 1.0) * x + k)).sum()
}

fn f1() -> Objective {
    Objective::maximize(0.0, 1.0, |x| (-3.0 * x + 1.4) * (18.0 * x).sin())
        .slope(|x| 18.0 * (-3.0 * x + 1.4) * (18.0 * x).cos() - 3.0 * (18.0 * x).sin())
        .lipschitz(25.3)
        .curvature(626.4)
        .smoothness(506.0)
        .optimum(1.489072538689604)
}

fn f2() -> Objective {
    Objective::maximize(-10.0, 10.0, |x| harmonics(x, |k, angle| k * angle.sin()))
        .slope(|x| harmonics(x, |k, angle| k * (k + 1.0) * angle.cos()))
        .lipschitz(68.5)
        .curvature(350.0)
        .smoothness(349.0)
        .optimum(12.03124944216714)
}

fn f3() -> Objective {
    Objective::maximize(0.0, 1.0, |x| 10.0 * x * (10.0 * x).sin())
        .slope(|x| 10.0 * (10.0 * x).sin() + 100.0 * x * (10.0 * x).cos())
        .lipschitz(96.4)
        .curvature(2100.0)
        .smoothness(840.0)
        .optimum(7.916727371587782)
}

fn f4() -> Objective {
    Objective::maximize(2.7, 7.5, |x| -x.sin() - (10.0 * x / 3.0).sin())
        .slope(|x| -x.cos() - 10.0 / 3.0 * (10.0 * x / 3.0).cos())
        .lipschitz(4.29)
        .curvature(12.01)
        .smoothness(12.01)
        .optimum(1.8995993491521133)
}

fn f5() -> Objective {
    Objective::maximize(-10.0, 10.0, |x| harmonics(x, |k, angle| k * angle.cos()))
        .slope(|x| harmonics(x, |k, angle| -k * (k + 1.0) * angle.sin()))
        .lipschitz(69.5)
        .curvature(350.0)
        .smoothness(345.0)
        .optimum(14.508007927195033)
}

fn f6() -> Objective {
    Objective::maximize(0.0, 4.0, |x| (-x).exp() * (TAU * x).sin())
        .slope(|x| (-x).exp() * (TAU * (TAU * x).cos() - (TAU * x).sin()))
        .lipschitz(6.29)
        .curvature(51.0)
        .smoothness(33.6)
        .optimum(0.7886853874086726)
}

fn f7() -> Objective {
    Objective::maximize(1.9, 3.9, |x| (16.0 * x * x - 24.0 * x + 5.0) * (-x).exp())
        .slope(|x| (-16.0 * x * x + 56.0 * x - 29.0) * (-x).exp())
        .lipschitz(2.94)
        .curvature(24.0)
        .smoothness(3.67)
        .optimum(3.8504507088002193)
}

fn f8() -> Objective {
    Objective::maximize(0.0, 1.0, |x| {
        x * (25.0 + x * (-128.0 + x * (282.5 + x * (-278.7 + x * 100.9))))
    })
    .slope(|x| 25.0 + x * (-256.0 + x * (847.5 + x * (-1114.8 + x * 504.5))))
    .lipschitz(25.1)
    .curvature(370.0)
    .smoothness(257.0)
    .optimum(1.7286609636469186)
}

fn f9() -> Objective {
    Objective::maximize(3.1, 20.4, |x| -x.sin() - (2.0 * x / 3.0).sin())
        .slope(|x| -x.cos() - 2.0 / 3.0 * (2.0 * x / 3.0).cos())
        .lipschitz(1.67)
        .curvature(9.0)
        .smoothness(1.4)
        .optimum(1.9059611187157852)
}

fn f10() -> Objective {
    Objective::maximize(0.0, 6.5, |x| x - (3.0 * x).sin() + 1.0)
        .slope(|x| 1.0 - 3.0 * (3.0 * x).cos())
        .lipschitz(4.01)
        .curvature(10.0)
        .smoothness(9.01)
        .optimum(7.815674542981392)
}

fn f11() -> Objective {
    Objective::maximize(0.0, 10.0, |x| x * x.sin())
        .slope(|x| x.sin() + x * x.cos())
        .lipschitz(9.64)
        .curvature(31.0)
        .smoothness(8.4)
        .optimum(7.916727371587782)
}

fn f12() -> Objective {
    Objective::maximize(-1.57, 6.28, |x| -2.0 * x.cos() - (2.0 * x).cos())
        .slope(|x| 2.0 * x.sin() + 2.0 * (2.0 * x).sin())
        .lipschitz(3.53)
        .curvature(15.0)
        .smoothness(6.01)
        .optimum(1.5)
}

fn f13() -> Objective {
    Objective::maximize(0.0, 6.28, |x| -x.sin().powi(3) - x.cos().powi(3))
        .slope(|x| 3.0 * x.sin() * x.cos() * (x.cos() - x.sin()))
        .lipschitz(2.13)
        .curvature(18.0)
        .smoothness(3.73)
        .optimum(1.0)
}

fn f14() -> Objective {
    Objective::maximize(2.7, 7.5, |x| -x.sin() - (10.0 * x / 3.0).sin() - x.ln() + 0.84 * x - 3.0)
        .slope(|x| -x.cos() - 10.0 / 3.0 * (10.0 * x / 3.0).cos() - 1.0 / x + 0.84)
        .lipschitz(4.78)
        .curvature(12.1)
        .smoothness(12.0)
        .optimum(1.601307546494395)
}
