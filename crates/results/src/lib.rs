//! What a batch stores, and how it is written and read: `results.csv`, `results.json`,
//! `traces.csv` and `curves.jsonl`.
//!
//! The files are the promised interface (see `docs/results.md`). This crate is a part of the
//! `framework` binary and has no API for other programs.
#![doc(hidden)]
#![allow(missing_docs)]

mod curves;
mod files;
mod model;
mod settings;
mod sheet;
mod stem;
mod traces;
mod versioned;

pub use curves::{Cover, Curve};
pub use files::{AtomicFile, Error, RESULT_FILES, ResultsWriter, Stored};
pub use model::{
    Batch, Checks, FORMAT_VERSION, Inequality, ObjectiveInfo, OptimumSource, Provenance, Results,
    Row, StrategyInfo,
};
pub use settings::{FigureKind, Format, ReportSettings};
pub use sheet::spreadsheet_text;
pub use stem::file_stem;
pub use traces::TracePoint;
pub use versioned::{parse_versioned, unknown_version};
