//! What each kind of task leaves in the journal. These types are a stored format.

use piyavskii_core::{Halt, Status};
use piyavskii_results::{Cover, Inequality, OptimumSource, Row, TracePoint};
use serde::{Deserialize, Serialize};

use crate::journal::Head;
use crate::key::Key;

#[derive(Debug, Serialize)]
#[serde(untagged)]
pub(crate) enum Record {
    Study(StudyRecord),
    Cover(CoverRecord),
    Run(RunRecord),
}

impl Record {
    pub(crate) fn into_findings(self) -> Option<Findings> {
        match self {
            Self::Study(study) => Some(study.findings),
            Self::Cover(_) | Self::Run(_) => None,
        }
    }

    /// Whether it ran out of time.
    pub(crate) fn timed_out(&self) -> bool {
        let status = match self {
            Self::Study(study) => study.findings.fault.as_ref().map(|fault| fault.status),
            Self::Cover(cover) => cover.fault.as_ref().map(|fault| fault.status),
            Self::Run(run) => Some(run.row.status),
        };
        status == Some(Status::Timeout)
    }

    /// The head for a task that was measured against `optimum`.
    pub(crate) fn head(&self, key: Key, optimum: Option<f64>) -> Head {
        let (failed, value) = match self {
            Self::Study(StudyRecord { findings, .. }) => {
                (findings.fault.is_some(), findings.best.map(|[_, value]| value))
            }
            Self::Cover(cover) => (cover.fault.is_some(), None),
            Self::Run(run) => (run.row.status.is_failure(), run.row.value),
        };
        Head { key, failed, optimum, value }
    }
}

/// A [`Halt`] that can be stored.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Fault {
    pub(crate) status: Status,
    pub(crate) message: String,
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Self {
        Self { status: halt.status(), message: halt.message().to_owned() }
    }
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StudyRecord {
    pub(crate) findings: Findings,
    /// f at evenly spaced points, or nothing.
    pub(crate) curve: Vec<Option<f64>>,
}

/// What the study of an objective found, in the user's sense.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    /// What ended the study early.
    pub(crate) fault: Option<Fault>,
    /// One for each of the subject's choices.
    pub(crate) rulings: Vec<Ruling>,
    pub(crate) optimum: Option<f64>,
    pub(crate) source: Option<OptimumSource>,
    /// The best x and f(x) that it saw.
    pub(crate) best: Option<[f64; 2]>,
    /// The far side of its bracket on f*.
    pub(crate) bound: Option<f64>,
    /// Whether `bound` is proven, and `best` lies in the proven bracket.
    pub(crate) proven: bool,
    /// A typical size of f's values.
    pub(crate) size: f64,
    /// How far rounding may move a value, where samples gave an idea of it.
    pub(crate) rounding: Option<f64>,
    /// The most rounding error seen in a formula's values, which is no fault of a proved constant.
    pub(crate) formula_noise: f64,
    /// Of a few points of a formula, the x and the value that its enclosure allows to be the best.
    pub(crate) best_possible: Option<[f64; 2]>,
    pub(crate) notes: Vec<String>,
}

/// What became of one choice of constant.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Ruling {
    /// After scaling.
    pub(crate) constant: Option<f64>,
    pub(crate) proved: bool,
    /// Why no run can use it.
    pub(crate) fault: Option<Fault>,
}

#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct CoverRecord {
    /// A failure, which calls for another try.
    pub(crate) fault: Option<Fault>,
    pub(crate) n_ref: Option<u64>,
    pub(crate) n_min: Option<u64>,
    pub(crate) n_ref_upper: Option<Inequality>,
    pub(crate) n_ref_lower: Option<Inequality>,
    pub(crate) n_ref_estimate: Option<f64>,
    /// The cover itself, where it is short enough to draw.
    pub(crate) drawing: Option<Cover>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct RunRecord {
    /// Without the names, and without what comes from the cover.
    pub(crate) row: Row,
    /// How far a value may pass this run's bound or f* before that counts as refuted.
    pub(crate) slack: f64,
    /// Whether the bound rests on nothing that a sample could refute.
    pub(crate) proved: bool,
    pub(crate) trace: Vec<TracePoint>,
    pub(crate) certificate: Option<String>,
}
