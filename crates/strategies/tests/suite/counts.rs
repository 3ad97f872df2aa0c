//! The paper's 14 functions, against the counts of an independent implementation.

use std::f64::consts::PI;

use piyavskii_core::{Guarantee, Problem, Search, Status};
use piyavskii_strategies::registry::{self, Inputs, OptionValue, Options, Oracle};

use crate::support::{assert_brackets, recipe, run};

fn shubert(wave: fn(f64) -> f64, x: f64) -> f64 {
    (1..=5).map(f64::from).map(|k| k * wave((k + 1.0) * x + k)).sum()
}

/// The function, its domain and its maximum.
type Function = (fn(f64) -> f64, f64, f64, f64);

#[allow(clippy::approx_constant, reason = "the paper's domains end at 6.28")]
const FUNCTIONS: [Function; 14] = [
    (|x| (-3.0 * x + 1.4) * (18.0 * x).sin(), 0.0, 1.0, 1.489072538689604),
    (|x| shubert(f64::sin, x), -10.0, 10.0, 12.03124944216714),
    (|x| 10.0 * x * (10.0 * x).sin(), 0.0, 1.0, 7.916727371587782),
    (|x| -x.sin() - (10.0 * x / 3.0).sin(), 2.7, 7.5, 1.8995993491521133),
    (|x| shubert(f64::cos, x), -10.0, 10.0, 14.508007927195033),
    (|x| (-x).exp() * (2.0 * PI * x).sin(), 0.0, 4.0, 0.7886853874086726),
    (|x| (16.0 * x * x - 24.0 * x + 5.0) * (-x).exp(), 1.9, 3.9, 3.8504507088002193),
    (
        |x| x * (25.0 + x * (-128.0 + x * (282.5 + x * (-278.7 + x * 100.9)))),
        0.0,
        1.0,
        1.7286609636469186,
    ),
    (|x| -x.sin() - (2.0 * x / 3.0).sin(), 3.1, 20.4, 1.9059611187157852),
    (|x| x - (3.0 * x).sin() + 1.0, 0.0, 6.5, 7.815674542981392),
    (|x| x * x.sin(), 0.0, 10.0, 7.916727371587782),
    (|x| -2.0 * x.cos() - (2.0 * x).cos(), -1.57, 6.28, 1.5),
    (|x| -x.sin().powi(3) - x.cos().powi(3), 0.0, 6.28, 1.0),
    (|x| -x.sin() - (10.0 * x / 3.0).sin() - x.ln() + 0.84 * x - 3.0, 2.7, 7.5, 1.601307546494395),
];

fn reference_count(
    function: Function,
    problem: &Problem,
    shape: &str,
    constant: f64,
    ends: bool,
) -> u64 {
    let (mut f, .., optimum) = function;
    let options = Options::default().with("shape", OptionValue::Text(shape.into()));
    let options = options.with("ends", OptionValue::Flag(ends));
    let mut inputs = Inputs::default();
    (inputs.constant, inputs.oracle) =
        (Some(constant), Some(Oracle::new(problem, optimum, &mut f)));
    let strategy = registry::find("reference").unwrap().configure(&options).unwrap().build(inputs);
    let outcome = Search::new(problem, strategy.unwrap()).unwrap().run(&mut f);
    assert_eq!((outcome.status, outcome.guarantee), (Status::Solved, Guarantee::Oracle));
    outcome.evaluations
}

#[test]
fn every_count_matches() {
    for line in include_str!("data/ellaia2012-counts.csv").lines().skip(1) {
        let cells: Vec<&str> = line.split(',').collect();
        let number = |column: usize| cells[column].parse::<f64>().unwrap();
        let function = FUNCTIONS[cells[0][1..].parse::<usize>().unwrap() - 1];
        let ((mut f, a, b, optimum), name, constant) = (function, cells[1], number(3));
        let problem = Problem::maximize(a, b).epsilon(number(2)).optimum(optimum);
        let outcome = run(&recipe(name), &problem, [constant; 3], &mut f);
        assert_eq!(outcome.status, Status::Solved);
        assert_brackets(line, &outcome, optimum, 1e-14);

        let shape = if name == "parabola" { "parabola" } else { "cone" };
        let covers =
            [false, true].map(|ends| reference_count(function, &problem, shape, constant, ends));
        let found = [outcome.evaluations, outcome.n_c.unwrap(), covers[0], covers[1]];
        assert_eq!(found.map(|count| count as f64), [4, 5, 6, 8].map(number), "{line}");
    }
}
