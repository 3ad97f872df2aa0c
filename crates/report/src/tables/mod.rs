//! Tables, built once and then set as LaTeX, Markdown, CSV, HTML or plain text.

mod checks;
mod comparison;
mod formats;
mod latex;
mod model;
mod paper;
mod standings;

pub use checks::tally;
pub use comparison::wins;
pub use model::{Cell, Column, Table};
pub use standings::standings;

use piyavskii_core::Status;
use piyavskii_results::Row;

use crate::Report;
use crate::study::{Standings, Study};

/// Every table that has a row.
pub fn all(report: &Report) -> Vec<Table> {
    let (study, mut tables) = (&report.study, Vec::new());
    for measure in study.measures() {
        let ranking = Standings::new(study, measure);
        tables.push(standings(study, &ranking));
        tables.push(comparison::side_by_side(study, &ranking));
        tables.extend(wins(study, &ranking));
    }
    for strategy in 0..study.strategies.len() {
        tables.extend(
            study.featured_epsilons().into_iter().map(|e| paper::optima(study, strategy, e)),
        );
        tables.extend(paper::sweep(report, strategy));
    }
    tables.extend([checks::by_run(study), tally(study), unsolved(study)]);
    tables.retain(|table| !table.rows.is_empty());
    tables
}

/// What a run cost, or in its place the reason why it has no cost.
fn outcome(cost: Option<u64>, row: Option<&Row>) -> Cell {
    let reason = row.map_or("missing", |row| match row.status {
        Status::Solved | Status::Stopped => "missed",
        other => other.as_str(),
    });
    cost.map_or_else(|| Cell::words(reason), Cell::Count)
}

/// The columns that name a run, and its cells in them.
fn run_columns() -> Vec<Column> {
    vec![
        Column::text("Objective"),
        Column::text("Strategy"),
        Column::number("$ε$"),
        Column::number("Constant"),
    ]
}

fn run_cells(row: &Row) -> Vec<Cell> {
    let names = [&row.objective, &row.strategy].map(|name| Cell::Name(name.clone()));
    names.into_iter().chain([Cell::Real(row.epsilon, 6), Cell::real(row.constant, 6)]).collect()
}

fn unsolved(study: &Study) -> Table {
    let short = study
        .results
        .runs
        .iter()
        .filter(|row| !matches!(row.status, Status::Solved | Status::Stopped));
    let row = |row: &Row| {
        let rest = [
            Cell::words(row.status.as_str()),
            Cell::Count(row.evaluations),
            Cell::Name(row.message.clone()),
        ];
        run_cells(row).into_iter().chain(rest).collect()
    };
    let mut columns = run_columns();
    columns.extend([
        Column::text("Status"),
        Column::number("Evaluations"),
        Column::text("Message"),
    ]);
    let caption = "The runs that failed, were skipped or fell short.".to_owned();
    Table {
        stem: "unsolved".to_owned(),
        caption,
        columns,
        keys: 4,
        rows: short.map(row).collect(),
        foot: Vec::new(),
    }
}
