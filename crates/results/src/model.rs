//! The contents of `results.json`. Every value is in the objective's own sense.

use std::collections::BTreeMap;

use piyavskii_core::{Constant, Guarantee, Sense, Status};
use serde::{Deserialize, Serialize};

use crate::ReportSettings;

/// The version of the result files that this build writes.
pub const FORMAT_VERSION: u32 = 1;

/// All of `results.json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Results {
    pub format_version: u32,
    pub batch: Batch,
    pub objectives: Vec<ObjectiveInfo>,
    /// In config order, as in `results.csv`.
    pub runs: Vec<Row>,
    /// Planned runs that have no row, after an interruption or while shards are missing.
    pub missing_runs: u64,
}

/// What is known of a batch before it runs.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Batch {
    pub name: String,
    pub provenance: Provenance,
    pub report: ReportSettings,
    /// In config order.
    pub strategies: Vec<StrategyInfo>,
}

/// What it takes to reproduce a batch.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Provenance {
    /// The product's version.
    pub version: String,
    pub command: String,
    pub config_path: String,
    pub config_text: String,
    /// When the batch started, in RFC 3339.
    pub started: String,
    /// System, architecture, processor and cores.
    pub machine: String,
    /// The SHA-256 of each plugin library, by its path in the config.
    pub plugins: BTreeMap<String, String>,
    /// The seeds of each generated suite.
    pub seeds: BTreeMap<String, Vec<u64>>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct StrategyInfo {
    /// Unique in the batch: the `strategy` column.
    pub label: String,
    /// The registry's name for it, or the rule's name in `plugin`.
    pub name: String,
    pub plugin: Option<String>,
    pub options: BTreeMap<String, String>,
    /// The kind of constant in the `constant` column.
    pub constant: Option<Constant>,
    /// What its bound rests on when a run succeeds.
    pub guarantee: Guarantee,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ObjectiveInfo {
    /// Unique in the batch: the `objective` column.
    pub name: String,
    /// The suite, plugin or sweep that it belongs to.
    pub group: Option<String>,
    /// The formula, or a few words on the plugin or command.
    pub definition: String,
    pub sense: Sense,
    pub domain: [f64; 2],
    pub optimum: Option<f64>,
    pub optimum_source: Option<OptimumSource>,
    /// A point that attains the optimum.
    pub optimizer: Option<f64>,
    /// What the analysis has to say, such as where each constant came from.
    pub notes: Vec<String>,
}

/// Where f* came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum OptimumSource {
    /// The config, the plugin or the suite gave it.
    Declared,
    /// An uncounted solve with interval arithmetic.
    Proven,
    /// An uncounted solve that is right if the constant is.
    Solved,
    /// The best of many uncounted samples, with no bound behind it.
    Sampled,
}

/// One run. The fields up to `enclosures` are the columns of `results.csv`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub objective: String,
    pub strategy: String,
    pub epsilon: f64,
    /// Absent for a strategy that uses no constant.
    pub scale: Option<f64>,
    /// The constant as used, after scaling.
    pub constant: Option<f64>,
    pub status: Status,
    pub guarantee: Guarantee,
    pub evaluations: u64,
    pub x: Option<f64>,
    pub value: Option<f64>,
    pub bound: Option<f64>,
    pub delta: Option<f64>,
    pub optimum: Option<f64>,
    pub n_c: Option<u64>,
    pub n_hit: Option<u64>,
    pub n_ref: Option<u64>,
    pub n_min: Option<u64>,
    pub seconds: f64,
    pub message: String,
    pub derivatives: Option<u64>,
    pub enclosures: Option<u64>,
    /// For `parabola` runs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub checks: Option<Box<Checks>>,
}

/// The paper's propositions on one run. An absent one does not apply, or lacks what it needs.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Checks {
    /// Proposition 2: δ₂ₙ₋₁ ≤ δₙ/4.
    pub error_decay: Option<Inequality>,
    /// Proposition 2: δ′₂ₙ₋₁ ≤ δ′ₙ/4.
    pub gap_decay: Option<Inequality>,
    /// Proposition 2: δ₂ₙ₋₁ ≤ δ′ₙ/2.
    pub error_by_gap: Option<Inequality>,
    /// Proposition 4: n_C ≤ 2 n_ref + 1.
    pub n_c_limit: Option<Inequality>,
    /// Proposition 5: n_B ≤ 4 n_ref + 1.
    pub n_b_limit: Option<Inequality>,
    /// Proposition 6, (6): n_ref ≤ its upper bound.
    pub n_ref_upper: Option<Inequality>,
    /// Proposition 6, (7): its lower bound ≤ n_ref. Absent beside (6) where its condition fails.
    pub n_ref_lower: Option<Inequality>,
    /// ∫ √(M / (8 (f* + ε − f))) dx.
    pub n_ref_estimate: Option<f64>,
}

/// Both sides of `left ≤ right`.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Inequality {
    pub left: f64,
    pub right: f64,
    /// Up to rounding.
    pub held: bool,
    /// For a claim about every n: the one at which it came nearest to failing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub n: Option<u64>,
}
