//! The keys of a config, their defaults and their rules.

mod objective;
mod rules;
mod settings;
mod strategy;

use std::path::{Path, PathBuf};
use std::time::Duration;

use piyavskii_core::TraceMode;
use piyavskii_results::{ReportSettings, file_stem};
use serde::Deserialize;
use toml::Spanned;
use toml::de::DeValue;

use self::objective::{Audit, Objective};
use self::rules::{List, NOT_NEGATIVE, POSITIVE};
use crate::error::Fault;
use crate::lenient::Node;
use crate::{At, Config, number};

/// The file that is being read.
pub(crate) struct File<'a> {
    pub path: &'a Path,
    pub folder: &'a Path,
    pub text: &'a str,
}

#[derive(Deserialize)]
struct Top {
    name: Option<At<String>>,
    output: Option<At<String>>,
    epsilon: Option<List<f64>>,
    strategies: Option<List<strategy::Strategy>>,
    scale: Option<List<f64>>,
    max_evaluations: Option<At<u64>>,
    timeout: Option<At<String>>,
    trace: Option<TraceMode>,
    isolation: Option<Isolation>,
    certificates: Option<bool>,
    analysis: Option<bool>,
    audit: Option<Audit>,
    #[serde(default)]
    objective: Vec<At<Objective>>,
    #[serde(default)]
    report: ReportSettings,
    #[serde(default)]
    slurm: settings::Slurm,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Isolation {
    Process,
    None,
}

/// Where a key belongs that is often put in the wrong table.
pub(crate) fn misplaced(key: &str) -> Option<String> {
    let home = match key {
        "output" | "epsilon" | "strategies" | "scale" | "max_evaluations" | "timeout" | "trace"
        | "isolation" | "certificates" => "at the top of the file, above the first [table]",
        "formula" | "suite" | "plugin" | "command" | "domain" | "sense" | "params"
        | "lipschitz" | "curvature" | "smoothness" | "optimum" => "under an [[objective]] line",
        _ => return None,
    };
    Some(format!("`{key}` itself belongs {home}"))
}

pub(crate) fn config(document: &Spanned<DeValue<'_>>, file: &File<'_>) -> Result<Config, Fault> {
    let root = Node::new(document, file.text);
    let top = Top::deserialize(root)?;
    if top.objective.is_empty() {
        return Err(Fault::new(
            "there is no objective; add an [[objective]] with a formula, suite, plugin or command",
        ));
    }
    let name = match top.name {
        Some(name) => rules::name("name", name)?.value,
        None => file.path.file_stem().unwrap_or_default().to_string_lossy().into_owned(),
    };
    let output = top.output.map(|output| rules::path("output", &output, file)).transpose()?;
    let defaults = objective::Defaults { analysis: top.analysis, audit: top.audit };
    let objectives = top.objective.into_iter().map(|o| objective::spec(o, defaults, file));
    settings::check_report(&top.report, root)?;
    Ok(Config {
        output: output.unwrap_or_else(|| default_output(&name)),
        name,
        path: file.path.to_owned(),
        text: file.text.to_owned(),
        folder: file.folder.to_owned(),
        epsilons: rules::sweep("epsilon", top.epsilon, NOT_NEGATIVE)?.unwrap_or(vec![1e-6]),
        scales: rules::sweep("scale", top.scale, POSITIVE)?.unwrap_or(vec![1.0]),
        strategies: strategy::specs(top.strategies, file)?,
        objectives: objectives.collect::<Result<_, _>>()?,
        max_evaluations: rules::within("max_evaluations", top.max_evaluations, 1..=u64::MAX)?
            .unwrap_or(1_000_000),
        timeout: top.timeout.map(timeout).transpose()?,
        trace: top.trace.unwrap_or(TraceMode::Auto),
        isolate: top.isolation != Some(Isolation::None),
        certificates: top.certificates.unwrap_or(false),
        report: top.report,
        slurm: top.slurm.settings()?,
    })
}

fn timeout(seconds: At<String>) -> Result<Duration, Fault> {
    number::seconds(&seconds.value).map_err(|fault| fault.or_at(seconds.span))
}

/// `reports/<name>`, unless the name would lead out of that folder or cannot name one.
fn default_output(name: &str) -> PathBuf {
    let is_one_folder = !name.contains(['/', '\\', ':', '*', '?', '"', '<', '>', '|'])
        && !name.trim_matches('.').is_empty()
        && name.len() <= 200;
    Path::new("reports").join(if is_one_folder { name.to_owned() } else { file_stem(name) })
}
