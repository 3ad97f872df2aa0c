//! Derivatives at kinks and ties, and the strategies that rest on them.

use piyavskii_core::{Constant, Objective, Outcome, Search, Sense, Status};
use piyavskii_formula::Function;
use piyavskii_strategies::{smooth, tangent};

use crate::random::cases;
use crate::{brackets, function, problem, prove};

fn with_slopes(function: &Function, sense: Sense, smoothness: f64) -> [Outcome; 2] {
    let (problem, mut objective) = (problem(function, sense, 1e-6), function.objective());
    [
        Search::new(&problem, tangent(smoothness)).unwrap().run(&mut objective),
        Search::new(&problem, smooth(smoothness)).unwrap().run(&mut objective),
    ]
}

#[test]
fn the_slope_at_a_tie_is_the_one_into_the_domain() {
    for (formula, [a, b], x, expected) in [
        ("abs(x)", ["-1", "0"], 0.0, -1.0),
        ("abs(-x)", ["0", "1"], 0.0, 1.0),
        ("abs(abs(x) - 2x)", ["-1", "0"], 0.0, -3.0),
        ("min(x, 0) + max(2x, 0)", ["-1", "0"], 0.0, 1.0),
        ("x*sign(x)", ["-1", "0"], 0.0, -1.0),
        ("x*abs(x) + abs(x)^3", ["-1", "1"], 0.0, 0.0),
        ("max(x, 0) - max(-x, 0)", ["-1", "1"], 0.0, 1.0),
        ("if(x == 0, 0, x)", ["-1", "1"], 0.0, 1.0),
        ("if(x >= 1, 1, x^2)", ["0", "1"], 1.0, 2.0),
        ("if(sign(x) == 1, 3x, 0)", ["-1", "1"], 0.5, 3.0),
        ("x + cbrt(x*0)", ["-1", "1"], 0.5, 1.0),
        ("max(x + 1, 2)", ["0", "1"], 1_f64.next_down(), 0.0),
        ("abs(0.7x - 0.07)", ["0.1", "1"], 0.1, 0.7),
        ("max(sqrt(x + 1e-40), 1)", ["0", "0.5"], 0.0, 0.0),
    ] {
        assert_eq!(function(formula, a, b).objective().slope(x), Ok(expected), "{formula}");
    }
}

#[test]
fn a_slope_that_cannot_be_told_is_not_guessed() {
    for formula in ["cbrt(x^3)", "if(x^2 > 0, x, 0)", "x*sign(x^3)"] {
        assert!(function(formula, "0", "1").objective().slope(0.0).unwrap().is_nan(), "{formula}");
    }
}

#[test]
fn a_kink_at_an_end_misleads_no_strategy() {
    let summit = 0.3_f64.asin();
    for (formula, a, maximum) in [
        ("0.3*abs(x) + cos(x)", "-2", 0.3 * summit + summit.cos()),
        ("abs(x)", "-1", 1.0),
        ("abs(x)*exp(x)", "-10", (-1_f64).exp()),
        ("cbrt(x*0)", "-1", 0.0),
    ] {
        let function = function(formula, a, "0");
        let smoothness = function.constant(Constant::Smoothness, Sense::Max).unwrap();
        for outcome in with_slopes(&function, Sense::Max, smoothness) {
            assert_eq!(outcome.status, Status::Solved, "{formula}: {}", outcome.message);
            assert!(brackets(&outcome, maximum), "{formula}");
        }
    }
}

#[test]
fn under_a_proven_smoothness_random_kinked_formulas_agree_with_their_proofs() {
    let domains = [["-1", "0"], ["0", "1"], ["-1", "1"], ["1", "3"], ["-2", "-1"], ["0", "0.5"]];
    let mut checked = 0;
    for mut random in cases(300) {
        let depth = 1 + random.below(3);
        let formula = format!("{} + cos({}x)", random.kinked(depth), random.below(3));
        let ([a, b], sense) = (random.pick(&domains), random.pick(&[Sense::Max, Sense::Min]));
        let function = function(&formula, a, b);
        let Ok(smoothness) = function.constant(Constant::Smoothness, sense) else { continue };
        let proof = prove(&function, sense, 1e-10);
        let gain =
            |from: Option<f64>, to: Option<f64>| sense.sign() * (to.unwrap() - from.unwrap());
        for outcome in with_slopes(&function, sense, smoothness) {
            let context = format!("{formula} on [{a}, {b}], {sense:?}: {}", outcome.message);
            assert_eq!(outcome.status, Status::Solved, "{context}");
            assert!(gain(outcome.bound, proof.value) < 1e-9, "{context}");
            assert!(gain(proof.bound, outcome.value) < 1e-9, "{context}");
        }
        checked += 1;
    }
    assert!(checked > 150);
}
