//! The theorems and propositions of Ellaia, Es-Sadek and Kasbioui (2012).

use std::f64::consts::{PI, SQRT_2};

use piyavskii_core::{Guarantee, Problem, Sample, Search, Status, TraceMode, WithSlope};
use piyavskii_strategies::theory::{self, Decay, Integrals};
use piyavskii_strategies::{audit, parabola, solve};
use proptest::prelude::*;

use crate::support::*;

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn theorems_1_and_2_the_parabola_is_above_f(f in waves(), a in 0.0..0.9, width in 1e-3..1.0) {
        let rule = recipe("parabola").bounding_rule(f.curvature()).unwrap();
        let [left, right] = [a, a + width].map(|x| Sample::new(x, f.at(x)));
        let peak = rule.peak(left, right).unwrap();
        prop_assert!((rule.at(left, right, peak.x).unwrap() - peak.height).abs() < 1e-11);
        for x in audit::points(left.x, right.x, 200) {
            let bound = rule.at(left, right, x).unwrap();
            prop_assert!(f.at(x) <= bound + 1e-13 && bound <= peak.height + 1e-11);
        }
    }

    #[test]
    fn proposition_1_gives_the_peaks_of_both_halves(f in waves(), width in 0.3..1.0) {
        let rule = recipe("parabola").bounding_rule(2.0 * f.curvature() + 100.0).unwrap();
        let [left, right] = [0.0, width].map(|x| Sample::new(x, f.at(x)));
        let parent = rule.peak(left, right).unwrap();
        let new = Sample::new(parent.x, f.at(parent.x));
        for (end, from, to) in [(left, left, new), (right, new, right)] {
            let child = rule.peak(from, to).unwrap();
            if from.x < child.x && child.x < to.x {
                let above = (parent.height + new.value).powi(2) - 4.0 * end.value * new.value;
                let printed = above / (4.0 * (parent.height - end.value));
                prop_assert!((child.height - printed).abs() < 1e-9 * (1.0 + printed.abs()));
            }
        }
    }

    #[test]
    fn propositions_2_4_and_5_hold(f in waves(), scale in 1.0..8.0, digits in 1..9) {
        let (m, optimum) = (scale * f.curvature(), f.optimum());
        let problem = Problem::maximize(0.0, 1.0).epsilon(0.1f64.powi(digits)).optimum(optimum);
        let mut decay = Decay::new(0.0);
        let search = Search::new(&problem, parabola(m)).unwrap();
        let outcome = search.run_watched(&mut |x| f.at(x), |row| decay.watch(row));
        let n_ref = reference_cover(&problem, optimum, m, &mut |x| f.at(x)).count().unwrap();
        let decays = [decay.error_decay(), decay.gap_decay(), decay.error_by_gap()];
        prop_assert!(decays.iter().all(|claim| claim.map_or(outcome.evaluations < 3, |c| c.held)));
        prop_assert!(theory::n_c_limit(outcome.n_c.unwrap(), n_ref).held);
        prop_assert!(theory::n_b_limit(outcome.evaluations, n_ref).held);
        prop_assert!(n_ref <= outcome.evaluations);
    }

    #[test]
    fn proposition_3_both_sides_converge_at_epsilon_zero(f in waves()) {
        let problem = Problem::maximize(0.0, 1.0).epsilon(0.0);
        let outcome = solve(&problem, parabola(f.curvature()), |x| f.at(x)).unwrap();
        prop_assert!(matches!(outcome.status, Status::Solved | Status::Stalled), "{outcome:?}");
        prop_assert!(outcome.delta.unwrap() < 1e-13);
        assert_brackets("parabola", &outcome, f.optimum(), 1e-13);
    }

    #[test]
    fn every_bracket_holds_the_optimum(f in smooth_waves(), digits in 1..4) {
        let (epsilon, optimum) = (0.1f64.powi(digits), f.optimum());
        let problem = Problem::minimize(0.0, 1.0).epsilon(epsilon);
        let lmk = [f.lipschitz(), f.curvature(), f.curvature()];
        for (name, recipe) in recipes(Guarantee::Assumed) {
            let outcome = run(&recipe, &problem, lmk, &mut WithSlope(|x| -f.at(x), |x| -f.slope(x)));
            prop_assert_eq!(outcome.status, Status::Solved, "{}: {}", name, outcome.message);
            prop_assert!(outcome.delta.unwrap() <= epsilon);
            assert_brackets(name, &outcome, -optimum, 1e-13);
        }
    }

    #[test]
    fn smooth_lies_between_f_and_tangent(f in smooth_waves(), width in 1e-3..1.0) {
        let rules = ["smooth", "tangent"].map(|name| recipe(name).bounding_rule(f.curvature()));
        let rules = rules.map(Option::unwrap);
        let [left, right] = [0.0, width].map(|x| Sample::new(x, f.at(x)).with_slope(f.slope(x)));
        for x in audit::points(0.0, width, 200) {
            let bounds = rules.each_ref().map(|rule| rule.at(left, right, x).unwrap());
            prop_assert!(f.at(x) <= bounds[0] + 1e-11 && bounds[0] <= bounds[1] + 1e-11);
            for (rule, bound) in rules.iter().zip(bounds) {
                let peak = rule.peak(left, right).unwrap();
                prop_assert!(bound <= peak.height + 1e-10);
                prop_assert!(peak.height <= rule.at(left, right, peak.x).unwrap() + 1e-10);
            }
        }
    }
}

#[test]
fn proposition_4_is_sharp() {
    let problem = Problem::maximize(0.0, 1.0).epsilon(0.0).optimum(1.0);
    let outcome = solve(&problem, parabola(4.0), |x| x).unwrap();
    assert_eq!((outcome.status, outcome.n_c), (Status::Solved, Some(3)));
    assert_eq!(reference_cover(&problem, 1.0, 4.0, &mut |x| x).count(), Some(1));
    assert!(theory::n_c_limit(3, 1).held && !theory::n_c_limit(4, 1).held);
}

#[test]
fn cones_fail_proposition_2() {
    let problem = Problem::maximize(0.0, 3.0).epsilon(1e-3).trace(TraceMode::Full);
    let outcome = solve(&problem, piyavskii_strategies::piyavskii(2.0), |_| 0.0).unwrap();
    let mut decay = Decay::new(0.0);
    outcome.trace.iter().for_each(|row| decay.watch(row));
    let claim = decay.error_decay().unwrap();
    assert!(!claim.held && (claim.left / claim.right - 2.0).abs() < 1e-9);
    assert_eq!(decay.gap_decay(), None);
}

#[test]
fn proposition_6_matches_its_closed_form_on_a_parabola() {
    let (epsilon, mut f) = (1e-6_f64, |x: f64| 5.0 - x * x);
    let problem = Problem::maximize(-1.0, 1.0).epsilon(epsilon);
    let inverse = 2.0 * epsilon.sqrt().recip().atan() / epsilon.sqrt();
    let close = |found: f64, exact: f64| assert!((found / exact - 1.0).abs() < 2e-3, "{found}");
    for (m, divisor) in [(2.0, Some(4.0)), (2.003, None), (50.0, Some(PI))] {
        let cover = reference_cover(&problem, 5.0, m, &mut f);
        let (n_ref, integrals) = (cover.count().unwrap(), Integrals::new(&problem, &mut f, &cover));
        let integrals = integrals.unwrap();
        close(integrals.estimate(m), (m / 8.0).sqrt() * 2.0 * epsilon.sqrt().recip().asinh());
        let (upper, lower) = (integrals.upper(m, n_ref).unwrap(), integrals.lower(m, n_ref));
        let log = (2.0 / (m + 2.0)).sqrt().ln_1p();
        close(upper.right, (m + 2.0).sqrt() * inverse / (SQRT_2 * log));
        assert_eq!(lower.is_some(), divisor.is_some(), "M = {m}");
        if let Some((lower, divisor)) = lower.zip(divisor) {
            close(lower.left, epsilon.sqrt() * inverse / divisor);
            assert!(upper.held && lower.held);
        }
    }
}
