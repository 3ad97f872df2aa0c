//! Which figures a batch gets, and what each shows.

pub mod bounding;
mod convergence;
mod efficiency;
mod profiles;
mod suite;
mod sweeps;

use piyavskii_core::{Constant, Number};
use piyavskii_results::{FigureKind, file_stem};

use crate::Report;
use crate::chart::{Figure, Pen};
use crate::history::History;
use crate::study::{Measure, Study, is_yardstick};
use crate::text::{literal, shorten, significant};

pub use profiles::{View, views};

/// A close-up shows ratios up to this. It is drawn where one costly strategy squeezes the rest.
const CLOSE_UP: f64 = 4.0;

/// The profiles of one view of the batch.
pub fn profiles(report: &Report, view: View) -> Vec<Figure> {
    chosen(report, |kind| profiles::figures(&report.study, view, kind))
}

/// The other figures on the whole batch.
pub fn overview(report: &Report, history: &History) -> Vec<Figure> {
    let study = &report.study;
    chosen(report, |kind| match kind {
        FigureKind::Efficiency => efficiency::figures(study),
        FigureKind::Convergence => suite::figures(study, history),
        FigureKind::Epsilon => sweeps::batch_by_epsilon(study),
        FigureKind::Constant => sweeps::batch_by_scale(study),
        _ => Vec::new(),
    })
}

pub fn of_objective(report: &Report, history: &History, objective: usize) -> Vec<Figure> {
    let study = &report.study;
    chosen(report, |kind| match kind {
        FigureKind::Convergence => convergence::figures(study, history, objective),
        FigureKind::Epsilon => sweeps::objective_by_epsilon(study, objective).into_iter().collect(),
        FigureKind::Constant => sweeps::objective_by_constant(study, objective),
        FigureKind::Bounding => bounding::figures(report, history, objective),
        _ => Vec::new(),
    })
}

/// The figures of the kinds that the settings ask for, in the order in which the page shows them.
fn chosen(report: &Report, figures: impl Fn(FigureKind) -> Vec<Figure>) -> Vec<Figure> {
    use FigureKind::{
        Bounding, Constant, Convergence, Data, Efficiency, Epsilon, Operating, Performance,
    };
    let kinds =
        [Performance, Data, Operating, Efficiency, Epsilon, Constant, Convergence, Bounding];
    kinds
        .into_iter()
        .filter(|kind| report.settings.figures.contains(kind))
        .flat_map(figures)
        .collect()
}

/// A strategy's key in a legend, with a remark if there is one, and its pen.
fn key(study: &Study, strategy: usize, remark: Option<String>) -> (String, Pen) {
    let info = &study.strategies[strategy];
    let remarks: Vec<_> =
        is_yardstick(info).then(|| "oracle".to_owned()).into_iter().chain(remark).collect();
    let label = literal(&shorten(&info.label, 36));
    let label =
        if remarks.is_empty() { label } else { format!("{label} ({})", remarks.join(", ")) };
    (label, Pen::of_strategy(strategy))
}

/// The kind of constant whose n_min is drawn as the limit, with its key.
fn limit(study: &Study, measure: Measure) -> Option<(Constant, String)> {
    let known = |kind: &Constant| study.problems.iter().any(|p| study.n_min(p, *kind).is_some());
    let kind = [Constant::Curvature, Constant::Lipschitz].into_iter().find(known)?;
    (measure == Measure::Certified)
        .then(|| (kind, format!("$n$_{{min}} given ${}$", kind.symbol())))
}

/// What an axis of evaluations counts. It is how each figure says which measure it shows.
fn evaluations_to(measure: Measure) -> &'static str {
    match measure {
        Measure::Certified => "Evaluations to certify $ε$",
        Measure::Hit => "Evaluations to hit $ε$ (not certified)",
    }
}

pub fn epsilon_is(epsilon: f64) -> String {
    format!("$ε$ = {}", significant(epsilon, 6))
}

/// A tolerance as a part of a file name, such as `1e-6` or `2p5e-3`.
pub fn epsilon_stem(epsilon: f64) -> String {
    if epsilon == 0.0 {
        Number(epsilon).to_string()
    } else {
        format!("{epsilon:e}").replace('.', "p")
    }
}

/// Each objective has a folder, so that no name can collide with another figure's.
fn objective_stem(study: &Study, objective: usize, figure: &str) -> String {
    format!("objectives/{}/{figure}", file_stem(&study.objectives[objective].name))
}
