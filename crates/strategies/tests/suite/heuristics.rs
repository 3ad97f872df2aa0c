use piyavskii_core::{Guarantee, Problem, Status, Strategy, TraceMode};
use piyavskii_strategies::{direct, solve, strongin, tuned};

use crate::support::{recipes, run};

fn first_points(strategy: impl Strategy, b: f64, f: fn(f64) -> f64, count: u64) -> Vec<f64> {
    let problem = Problem::maximize(0.0, b).max_evaluations(count).trace(TraceMode::Full);
    solve(&problem, strategy, f).unwrap().trace.iter().map(|row| row.x).collect()
}

#[test]
fn strongin_steps_as_worked_out_on_paper() {
    // The estimate is 2, so each point lies three quarters of the way along the rightmost interval.
    assert_eq!(first_points(strongin(), 16.0, |x| x, 5), [0.0, 16.0, 12.0, 15.0, 15.75]);
}

#[test]
fn direct_trisects_the_best_and_the_widest() {
    let rounds = [vec![27.0], vec![45.0, 9.0], vec![51.0, 39.0], vec![53.0, 49.0, 33.0, 21.0]];
    assert_eq!(first_points(direct(), 54.0, |x| x, 9), rounds.concat());
}

#[test]
fn tuned_with_no_margin_jumps_to_the_top_of_a_parabola() {
    let xs = first_points(tuned().r(1.0).initial(3), 1.0, |x| -(x - 0.3).powi(2), 9);
    assert!(xs.len() == 4 && (xs[3] - 0.3).abs() < 1e-12, "{xs:?}");
}

#[test]
fn a_missed_needle_is_never_called_solved() {
    let mut needle = |x: f64| x.sin() + 3.0 * (-(1e5 * (x - 4.321)).powi(2)).exp();
    for (name, recipe) in recipes(Guarantee::None) {
        let outcome = run(&recipe, &Problem::maximize(0.0, 10.0), [0.0; 3], &mut needle);
        let ending = (outcome.status, outcome.guarantee, outcome.bound);
        assert_eq!(ending, (Status::Stopped, Guarantee::None, None), "{name}");
        assert!((outcome.value.unwrap() - 1.0).abs() < 1e-6, "{name}");
    }
}
