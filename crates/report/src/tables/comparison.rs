//! The strategies side by side: problem by problem, and each against each.

use piyavskii_core::Constant;

use super::{Cell, Column, Table, outcome};
use crate::figures::epsilon_is;
use crate::study::{Duel, Measure, Problem, Standing, Standings, Study, is_yardstick};
use crate::text::{count, name};

const KINDS: [Constant; 3] = [Constant::Lipschitz, Constant::Curvature, Constant::Smoothness];

pub fn side_by_side(study: &Study, standings: &Standings) -> Table {
    let (measure, field) = (standings.measure, study.field(standings.measure));
    let contestants = study.contestants(measure);
    let swept = study.problems.iter().any(|problem| !problem.is_base());
    let row = |problem: &Problem| {
        let constant = |kind| {
            let mut users =
                field.iter().filter(|&&s| swept && study.strategies[s].constant == Some(kind));
            Cell::real(users.find_map(|&strategy| study.row(problem, strategy)?.constant), 6)
        };
        let cost = |strategy: usize| study.cost(measure, problem, strategy);
        let best = contestants.iter().filter_map(|&strategy| cost(strategy)).min();
        let mut cells = vec![
            Cell::Name(study.objectives[problem.objective].name.clone()),
            Cell::Real(problem.epsilon, 6),
        ];
        cells.extend(KINDS.map(constant));
        cells.extend(field.iter().map(|&strategy| {
            let leads = contestants.len() > 1
                && contestants.contains(&strategy)
                && best.is_some()
                && cost(strategy) == best;
            outcome(cost(strategy), study.row(problem, strategy)).bold_if(leads)
        }));
        cells
    };
    let mut columns = vec![Column::text("Objective"), Column::number("$ε$")];
    columns.extend(KINDS.map(|kind| Column::number(format!("${}$", kind.symbol()))));
    let keys = columns.len();
    columns.extend(field.iter().map(|&strategy| Column::number(heading(study, strategy))));
    let table = Table {
        stem: format!("evaluations-{}", measure.key()),
        caption: caption(study, measure),
        columns,
        keys,
        rows: study.measured(measure).map(row).collect(),
        foot: foot(standings, keys),
    };
    table.without_empty_columns().without_uniform(1..2)
}

fn heading(study: &Study, strategy: usize) -> String {
    let info = &study.strategies[strategy];
    name(&info.label) + if is_yardstick(info) { " (oracle)" } else { "" }
}

fn goal(measure: Measure) -> &'static str {
    match measure {
        Measure::Certified => "to certify $ε$",
        Measure::Hit => "to hit $ε$, with no certificate",
    }
}

fn caption(study: &Study, measure: Measure) -> String {
    let tolerance = match study.epsilons[..] {
        [only] => format!(" ({})", epsilon_is(only)),
        _ => String::new(),
    };
    format!(
        "Evaluations {}{tolerance}. The best in each row is bold; an oracle does not compete. \
         Totals and means are over the problems that all solved, leaving aside any strategy that \
         solved none.",
        goal(measure)
    )
}

fn foot(standings: &Standings, keys: usize) -> Vec<Vec<Cell>> {
    let mut in_order: Vec<_> = standings.ranked.iter().collect();
    in_order.sort_by_key(|standing| standing.strategy);
    let rivals = || in_order.iter().filter(|standing| !standing.yardstick);
    // `merit` is lower for the better strategy.
    let row = |title: String, merit: &dyn Fn(&Standing) -> Option<(f64, Cell)>| {
        let best = rivals().filter_map(|standing| Some(merit(standing)?.0)).reduce(f64::min);
        let cell = |standing: &&Standing| {
            Cell::or_empty(merit(standing), |(merit, cell)| {
                cell.bold_if(Some(merit) == best && !standing.yardstick && rivals().count() > 1)
            })
        };
        let blanks = std::iter::repeat_n(Cell::words(""), keys - 1);
        [Cell::Words(title)].into_iter().chain(blanks).chain(in_order.iter().map(cell)).collect()
    };
    let (problems, common) = (count(standings.problems), count(standings.common));
    vec![
        row(format!("Solved, of {problems}"), &|s| {
            Some((-(s.solved as f64), Cell::Count(s.solved as u64)))
        }),
        row(format!("Total on {common}"), &|s| {
            s.totals.as_ref().map(|t| (t.cost as f64, Cell::Count(t.cost)))
        }),
        row(format!("Geom. mean on {common}"), &|s| {
            s.totals.as_ref().map(|t| (t.geometric_mean, Cell::Ratio(t.geometric_mean)))
        }),
    ]
}

/// Absent with fewer than two contestants.
pub fn wins(study: &Study, standings: &Standings) -> Option<Table> {
    let rivals: Vec<_> =
        standings.ranked.iter().filter(|s| !s.yardstick).map(|s| s.strategy).collect();
    rivals.get(1)?;
    let row = |&own: &usize| {
        let against = |&other: &usize| {
            let Duel { wins, ties, losses, .. } = Duel::new(study, standings.measure, [own, other]);
            // The spaces keep a spreadsheet from reading a date.
            let score =
                Cell::Words([wins, ties, losses].map(count).join(" / ")).bold_if(wins > losses);
            if own == other { Cell::Empty } else { score }
        };
        [Cell::Name(study.strategies[own].label.clone())]
            .into_iter()
            .chain(rivals.iter().map(against))
            .collect()
    };
    let headings = rivals.iter().map(|&strategy| Column::number(heading(study, strategy)));
    Some(Table {
        stem: format!("wins-{}", standings.measure.key()),
        caption: format!(
            "Wins / ties / losses of the row against the column, in evaluations {}. Solving a \
             problem beats not solving it, and one that neither solved is a tie.",
            goal(standings.measure)
        ),
        columns: [Column::text("Strategy")].into_iter().chain(headings).collect(),
        keys: 1,
        rows: rivals.iter().map(row).collect(),
        foot: Vec::new(),
    })
}
