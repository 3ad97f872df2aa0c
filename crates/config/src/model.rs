//! A config after its checks: defaults filled in, paths resolved, and places kept for later errors.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use piyavskii_core::{Sense, TraceMode};
use piyavskii_results::ReportSettings;
use piyavskii_strategies::registry::OptionValue;
use serde::{Deserialize, Deserializer};

use crate::error::{Error, Fault};
use crate::syntax;

/// A stretch of [`Config::text`], in bytes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl From<Range<usize>> for Span {
    fn from(Range { start, end }: Range<usize>) -> Self {
        Self { start, end }
    }
}

/// A value and where it is written.
#[derive(Debug, Clone, PartialEq)]
pub struct At<T> {
    pub value: T,
    pub span: Span,
}

impl<T> At<T> {
    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> At<U> {
        At { value: change(self.value), span: self.span }
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for At<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let spanned = toml::Spanned::<T>::deserialize(deserializer)?;
        Ok(Self { span: spanned.span().into(), value: spanned.into_inner() })
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Config {
    pub name: String,
    /// As it was given to [`load`](crate::load).
    pub path: PathBuf,
    /// The file, decoded, with plain spaces and line ends.
    pub text: String,
    /// The config's own folder; absolute.
    pub folder: PathBuf,
    /// Absolute where the config gives it; the default is relative to the current directory.
    pub output: PathBuf,
    pub epsilons: Vec<f64>,
    pub scales: Vec<f64>,
    pub strategies: Vec<StrategySpec>,
    pub objectives: Vec<ObjectiveSpec>,
    pub max_evaluations: u64,
    pub timeout: Option<Duration>,
    pub trace: TraceMode,
    /// Whether plugins run in worker processes.
    pub isolate: bool,
    pub certificates: bool,
    pub report: ReportSettings,
    pub slurm: SlurmSettings,
}

impl Config {
    /// An error that shows this place in the file.
    pub fn error(&self, span: Span, message: impl Display) -> Error {
        Fault::at(span, message).in_file(&self.path, &self.text)
    }

    /// An error that points at the bytes `inside` the value of the string written at `span`.
    pub fn error_in_string(
        &self,
        span: Span,
        inside: Range<usize>,
        message: impl Display,
    ) -> Error {
        let place = |offset| syntax::place_in_string(&self.text, span, offset);
        self.error((place(inside.start)..place(inside.end)).into(), message)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct StrategySpec {
    pub span: Span,
    /// The registry's name, or the name of a rule in `plugin`.
    pub name: String,
    /// Unique in the config.
    pub label: String,
    pub plugin: Option<At<PluginPath>>,
    /// Already validated for a built-in strategy.
    pub options: BTreeMap<String, OptionValue>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct PluginPath {
    /// As in the config.
    pub written: String,
    /// Absolute.
    pub path: PathBuf,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ObjectiveSpec {
    /// The `[[objective]]` line.
    pub span: Span,
    pub source: At<Source>,
    pub name: Option<At<String>>,
    /// Empty: all.
    pub select: Vec<At<String>>,
    /// In config order. A value is a number's exact text, or a constant formula.
    pub params: Vec<(At<String>, Vec<At<String>>)>,
    /// Text, as for `params`. A formula and a command always have one.
    pub domain: Option<[At<String>; 2]>,
    pub sense: Option<Sense>,
    /// Empty when not given, like the other two constants.
    pub lipschitz: Vec<f64>,
    pub curvature: Vec<f64>,
    pub smoothness: Vec<f64>,
    pub optimum: Option<f64>,
    pub noise: f64,
    pub analysis: Option<bool>,
    /// How many samples; 0 is off.
    pub audit: Option<usize>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Source {
    Formula(String),
    /// The name is in lower case.
    Suite {
        name: String,
        count: Option<usize>,
        seed: Option<u64>,
    },
    Plugin(PluginPath),
    /// The program and its arguments; never empty.
    Command(Vec<String>),
}

/// The `[slurm]` table.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SlurmSettings {
    pub partition: Option<String>,
    /// Each task's limit, in any form that `sbatch --time` takes.
    pub time: Option<String>,
    /// How many tasks the array has.
    pub shards: Option<u32>,
    /// Processors for each task.
    pub cpus: Option<u32>,
    /// More arguments for `sbatch`.
    pub options: Vec<String>,
}
