//! What the plugin boundary costs: `parabola` on one cheap function, as a closure and as a plugin.

use std::fs;
use std::hint::black_box;
use std::time::{Duration, Instant};

use piyavskii_core::{Objective, Problem, Search};
use piyavskii_plugin_host::scaffold::{self, Lang};
use piyavskii_plugin_host::{Plugin, PluginObjective, build};
use piyavskii_strategies::parabola;

const TIME_A_ROW: Duration = Duration::from_secs(10);

fn quartic(x: f64) -> f64 {
    (x * x - 1.0) * (x * x - 1.0) + 0.3 * x - 2.0
}

/// A new plugin's first objective, with the quartic in place of its formula.
fn as_plugin(lang: Lang, file: &str, formula: &str) -> PluginObjective {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().join("quartic");
    scaffold::plugin(&folder, lang).unwrap();
    let source = fs::read_to_string(folder.join(file)).unwrap();
    let source = source.replace(formula, "(x * x - 1.0) * (x * x - 1.0) + 0.3 * x - 2.0");
    fs::write(folder.join(file), source).unwrap();
    let mut f = Plugin::load(&build(&folder).unwrap()).unwrap().objective("ripple", &[]).unwrap();
    assert_eq!(f.value(0.7), Ok(quartic(0.7)));
    f
}

/// The evaluations of one run, and the nanoseconds for each, over runs that make 10,000 or more.
fn time(f: &mut impl Objective, curvature: f64) -> (u64, f64) {
    let problem = Problem::minimize(-2.0, 2.0).epsilon(1e-9).max_evaluations(u64::MAX);
    let (started, mut total, mut each) = (Instant::now(), 0, 0);
    while total < 10_000 {
        each = Search::new(black_box(&problem), parabola(curvature)).unwrap().run(f).evaluations;
        total += each;
    }
    (each, started.elapsed().as_secs_f64() * 1e9 / total as f64)
}

fn main() {
    let mut rust = as_plugin(Lang::Rust, "src/lib.rs", "x * x.sin()");
    let mut c = as_plugin(Lang::C, "quartic.c", "x * sin(x)");
    println!("| evaluations a run | closure, ns | Rust plugin, ratio | C plugin, ratio |");
    println!("| --- | --- | --- | --- |");
    for curvature in [44.0, 5e10] {
        // The three take turns and the best round of each counts, so that load hits them alike.
        let (mut evaluations, mut best) = (0, [f64::INFINITY; 3]);
        let started = Instant::now();
        while started.elapsed() < TIME_A_ROW {
            let round = [
                time(&mut quartic, curvature),
                time(&mut rust, curvature),
                time(&mut c, curvature),
            ];
            evaluations = round[0].0;
            best = std::array::from_fn(|index| best[index].min(round[index].1));
        }
        let [closure, rust, c] = best;
        println!("| {evaluations} | {closure:.1} | {:.2} | {:.2} |", rust / closure, c / closure);
    }
}
