//! What a task needs to know. All of it can be sent to a worker process.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::ffi::OsString;
use std::time::Duration;

use piyavskii_core::{Constant, Guarantee, Problem, Sense, TraceMode};
use serde::{Deserialize, Serialize};

use super::{Definition, Findings, Library};
use crate::key::Key;

/// One objective with all that its tasks share.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Job<'a> {
    pub(crate) settings: Cow<'a, Settings>,
    pub(crate) methods: Cow<'a, [Method]>,
    pub(crate) subject: Cow<'a, Subject>,
    /// Until the study has run, [`Findings::unexamined`].
    pub(crate) findings: Findings,
}

impl<'a> Job<'a> {
    pub(crate) fn new(settings: &'a Settings, methods: &'a [Method], subject: &'a Subject) -> Self {
        Self {
            settings: Cow::Borrowed(settings),
            methods: Cow::Borrowed(methods),
            subject: Cow::Borrowed(subject),
            findings: Findings::unexamined(subject),
        }
    }

    pub(crate) fn problem(&self, epsilon: f64) -> Problem {
        let Subject { sense, domain: [a, b], noise, .. } = *self.subject;
        (Problem::new(sense, a, b).epsilon(epsilon).noise(noise))
            .max_evaluations(self.settings.max_evaluations)
    }

    /// As [`problem`](Self::problem), allowing for a formula's rounding if its constant is `proved`.
    pub(crate) fn tolerant_problem(&self, epsilon: f64, proved: bool) -> Problem {
        let rounding = if proved { self.findings.formula_noise } else { 0.0 };
        self.problem(epsilon).noise(self.subject.noise.max(rounding))
    }

    /// The plugin libraries whose code `work` runs.
    pub(crate) fn libraries(&self, work: Work) -> impl Iterator<Item = &Library> {
        let rule = match work {
            Work::Run(trial) => self.methods[trial.method].library.as_ref(),
            Work::Study { .. } | Work::Cover { .. } => None,
        };
        self.subject.definition.library().into_iter().chain(rule)
    }
}

/// The part of a config that holds for all its runs.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) max_evaluations: u64,
    pub(crate) timeout: Option<Duration>,
    pub(crate) trace: TraceMode,
    pub(crate) certificates: bool,
    /// The least ε, which f* must be found well within.
    pub(crate) finest_epsilon: f64,
}

/// An objective, as a batch poses it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Subject {
    pub(crate) definition: Definition,
    pub(crate) sense: Sense,
    pub(crate) domain: [f64; 2],
    pub(crate) noise: f64,
    pub(crate) has_slope: bool,
    pub(crate) declared_optimum: Option<f64>,
    /// Whether uncounted evaluations may find f*, covers and the curve.
    pub(crate) analysis: bool,
    /// How many uncounted samples check the constants.
    pub(crate) audit: usize,
    /// Every constant that a run or the study uses.
    pub(crate) choices: Vec<Choice>,
}

impl Subject {
    /// The key of all that bears on every task. Names and paths do not.
    pub(crate) fn key(&self) -> Key {
        let posed = (self.sense, self.domain, self.noise, self.declared_optimum);
        Key::of(&(self.definition.content(), posed, self.analysis, self.audit))
    }

    /// Why `method` cannot run here, as far as that is known before the study.
    pub(crate) fn lacks(&self, method: &Method, choice: Option<usize>) -> Option<String> {
        let is_formula = self.definition.is_formula();
        let missing = choice.map(|choice| self.choices[choice]).filter(|c| c.given.is_none());
        if method.needs_enclosures && !is_formula {
            Some("needs interval enclosures, which only a formula has".into())
        } else if method.needs_slope && !self.has_slope {
            Some("needs the derivative, and the objective has none".into())
        } else if let Some(Choice { kind, .. }) = missing.filter(|_| !is_formula) {
            Some(format!("needs the {kind}; give it as `{}` in the objective's table", kind.key()))
        } else if method.guarantee == Guarantee::Oracle && !self.analysis {
            Some("needs uncounted evaluations; allow them with `analysis = true`".into())
        } else {
            None
        }
    }
}

/// One step of a sweep over constants.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Choice {
    pub(crate) kind: Constant,
    /// Absent where a formula must supply it, or nothing can.
    pub(crate) given: Option<f64>,
    pub(crate) scale: f64,
}

/// A strategy, as a batch poses it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Method {
    /// The registry's name, or that of a rule in `library`.
    pub(crate) name: String,
    pub(crate) options: BTreeMap<String, String>,
    pub(crate) library: Option<Library>,
    pub(crate) guarantee: Guarantee,
    pub(crate) constant: Option<Constant>,
    pub(crate) needs_slope: bool,
    pub(crate) needs_enclosures: bool,
}

impl Method {
    pub(crate) fn key(&self) -> Key {
        Key::of(&(&self.name, &self.options, self.library.as_ref().map(|library| &library.digest)))
    }

    /// Whether the paper's propositions are about this strategy.
    pub(crate) fn is_the_papers(&self) -> bool {
        self.library.is_none() && self.name == "parabola"
    }

    /// Whether n_ref and n_min apply: it sees only values, and L or M.
    pub(crate) fn has_cover(&self) -> bool {
        matches!(self.constant, Some(Constant::Lipschitz | Constant::Curvature))
            && !self.needs_slope
    }
}

/// What is done in one go and stored as one record.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Task {
    pub(crate) key: Key,
    pub(crate) work: Work,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Work {
    /// Settle the constants and f*. The others wait for it.
    Study {
        /// Whether the evaluations of an earlier study are not to be trusted.
        afresh: bool,
    },
    /// Find n_ref and n_min.
    Cover {
        epsilon: f64,
        choice: usize,
    },
    Run(Trial),
}

/// One run. The indices are into [`Job::methods`] and [`Subject::choices`].
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Trial {
    pub(crate) method: usize,
    pub(crate) epsilon: f64,
    pub(crate) choice: Option<usize>,
}

/// Where records go.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Destination {
    /// The journal's folder. Unlike a `PathBuf`, this can be sent whatever its encoding.
    pub(crate) folder: OsString,
    pub(crate) generation: u64,
    /// Whether stored evaluations are to be ignored.
    pub(crate) fresh: bool,
}
