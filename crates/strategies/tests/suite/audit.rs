use std::f64::consts::TAU;

use piyavskii_core::{Constant, Sample};
use piyavskii_strategies::audit::{Evidence, Need, points};

fn need(kind: Constant, (a, b): (f64, f64), f: impl Fn(f64) -> f64) -> Option<Need> {
    let samples: Vec<_> = points(a, b, 1000).into_iter().map(|x| Sample::new(x, f(x))).collect();
    Evidence::from_samples(&samples, a, b, 0.0).need(kind)
}

#[test]
fn points_rise_from_end_to_end() {
    for (a, b, count) in [(0.0, 1.0, 1000), (2.0, 2.0, 1), (1.0, 1.0 + f64::EPSILON, 2)] {
        let xs = points(a, b, 1000);
        assert_eq!((xs[0], xs[xs.len() - 1], xs.len()), (a, b, count));
        assert!(xs.is_sorted_by(|x, y| x < y));
    }
}

#[test]
fn a_period_that_matches_the_grid_is_still_seen() {
    let need = need(Constant::Lipschitz, (0.0, 999.0), |x| (TAU * x).sin()).unwrap();
    assert!(need.least > 2.0);
}

#[test]
fn tight_constants_pass_and_slightly_smaller_ones_fail() {
    type Function = fn(f64) -> f64;
    let cases: [(_, _, Function, f64); 7] = [
        (Constant::Lipschitz, (-1.0, 1.0), |x| 0.3 * x - 0.1, 0.3),
        (Constant::Lipschitz, (0.0, 1.0), |x| (x + 1000.0) - 1000.0, 1.0),
        (Constant::Curvature, (99.0, 101.0), |x| 200.0 * x - x * x - 1e4, 2.0),
        (Constant::Curvature, (-1.0, 1.0), |x| 1e8 - x * x, 2.0),
        (Constant::Curvature, (-1.0, 1.0), |x| x * x, -2.0),
        (Constant::Curvature, (-1.0, 1.0), |x| x.abs() + x.cos(), 1.0),
        (Constant::Smoothness, (-1.0, 1.0), |x| 1.0 - x.cos(), 1.0),
    ];
    for (kind, domain, f, tight) in cases {
        let need = need(kind, domain, f).unwrap();
        assert_eq!(need.check(kind, tight), Ok(()));
        let refusal = need.check(kind, tight - 1e-3 * tight.abs()).unwrap_err();
        assert!(refusal.message().contains("is too small: the samples from x = "));
    }
}

#[test]
fn one_point_says_nothing() {
    assert_eq!(need(Constant::Lipschitz, (1.0, 1.0), f64::sin), None);
}
