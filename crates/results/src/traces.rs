//! `traces.csv`: the history of every run, one after the other.

use std::io::{Read, Write};

use piyavskii_core::TraceRow;
use serde::{Deserialize, Serialize};

use crate::Row;
use crate::sheet::Sheet;

/// `run` is the run's row in `results.csv`, counted from 1.
pub(crate) const TRACE_COLUMNS: &str =
    "objective,strategy,epsilon,constant,n,x,value,best,bound,delta,delta_prime,slope,run";

/// The state after one evaluation. A cell that is not finite, after an overflow, is absent.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct TracePoint {
    pub n: u64,
    pub x: f64,
    pub value: Option<f64>,
    pub best: Option<f64>,
    pub bound: Option<f64>,
    pub delta: Option<f64>,
    pub delta_prime: Option<f64>,
    pub slope: Option<f64>,
}

impl From<&TraceRow> for TracePoint {
    fn from(row: &TraceRow) -> Self {
        let finite = |value: f64| value.is_finite().then_some(value);
        Self {
            n: row.n,
            x: row.x,
            value: finite(row.value),
            best: finite(row.best),
            bound: row.bound,
            delta: row.delta,
            delta_prime: row.delta_prime,
            slope: row.slope,
        }
    }
}

impl<W: Write> Sheet<W> {
    pub(crate) fn trace_point(&mut self, run: u64, row: &Row, p: &TracePoint) -> csv::Result<()> {
        self.text(&row.objective)?;
        self.text(&row.strategy)?;
        self.floats(&[Some(row.epsilon), row.constant])?;
        self.plain(Some(p.n))?;
        self.floats(&[Some(p.x), p.value, p.best, p.bound, p.delta, p.delta_prime, p.slope])?;
        self.plain(Some(run))?;
        self.end_row()
    }
}

/// Shows `visit` each run's index and trace, holding one at a time. An error names its line.
pub(crate) fn read(
    input: impl Read,
    runs: usize,
    mut visit: impl FnMut(usize, &[TracePoint]),
) -> Result<(), String> {
    let mut reader = csv::Reader::from_reader(input);
    let header = reader.headers().map_err(|error| error.to_string())?;
    if !header.iter().take(13).eq(TRACE_COLUMNS.split(',')) {
        return Err(format!("line 1: the columns should be {TRACE_COLUMNS}"));
    }
    let (mut record, mut points, mut current) = (csv::StringRecord::new(), Vec::new(), 0);
    while reader.read_record(&mut record).map_err(|error| error.to_string())? {
        let line = record.position().map_or(0, csv::Position::line);
        let (run, point) = parse(&record)
            .filter(|(run, _)| (1..=runs).contains(run))
            .ok_or_else(|| format!("line {line}: a cell is no number, or names no run"))?;
        if run != current && !points.is_empty() {
            visit(current - 1, &points);
            points.clear();
        }
        current = run;
        points.push(point);
    }
    if !points.is_empty() {
        visit(current - 1, &points);
    }
    Ok(())
}

fn parse(record: &csv::StringRecord) -> Option<(usize, TracePoint)> {
    let float = |column: usize| match record.get(column)? {
        "" => Some(None),
        cell => cell.parse().ok().filter(|value: &f64| value.is_finite()).map(Some),
    };
    let point = TracePoint {
        n: record.get(4)?.parse().ok()?,
        x: float(5)??,
        value: float(6)?,
        best: float(7)?,
        bound: float(8)?,
        delta: float(9)?,
        delta_prime: float(10)?,
        slope: float(11)?,
    };
    Some((record.get(12)?.parse().ok()?, point))
}
