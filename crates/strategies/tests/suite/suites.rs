//! Every strategy with a constant, on every built-in suite, against a proven optimum.

use piyavskii_core::{Constant, Guarantee, Problem, Search, Status};
use piyavskii_formula::suites;
use piyavskii_strategies::interval;

use crate::support::{assert_brackets, recipes, run};

#[test]
fn every_bracket_holds_the_proven_optimum() {
    for suite in suites::all() {
        for member in suite.members(4, 11) {
            let (function, place) = (member.function(), format!("{}/{}", suite.name, member.name));
            let ((a, b), mut objective) = (function.domain(), function.objective());
            let problem = Problem::new(member.sense, a, b).epsilon(1e-9);
            let proof = Search::new(&problem, interval()).unwrap().run(&mut objective);
            assert_eq!(proof.status, Status::Solved, "{place}");
            let lmk = [Constant::Lipschitz, Constant::Curvature, Constant::Smoothness]
                .map(|kind| function.constant(kind, member.sense).unwrap_or(f64::NAN));
            let problem = problem.epsilon(1e-4).max_evaluations(1500);
            for (name, recipe) in recipes(Guarantee::Assumed) {
                // A formula that is put together from pieces may have no K.
                if !(recipe.needs().constant == Some(Constant::Smoothness) && lmk[2].is_nan()) {
                    let outcome = run(&recipe, &problem, lmk, &mut objective);
                    assert_brackets(
                        &format!("{name} on {place}"),
                        &outcome,
                        proof.value.unwrap(),
                        1e-9,
                    );
                }
            }
        }
    }
}
