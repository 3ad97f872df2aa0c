//! From a config to the list of its runs: objectives × strategies × epsilons × constants.

mod commands;
mod formulas;
mod methods;
mod objectives;
mod plugins;
mod provenance;
mod sweep;

use std::collections::HashMap;
use std::path::Path;

pub(crate) use methods::builtin;
use piyavskii_config::{Config, MAX_RUNS, Source, Span};
use piyavskii_core::Guarantee;
use piyavskii_results::{Batch, ObjectiveInfo};
use rayon::prelude::*;

use self::objectives::Posed;
use self::plugins::Shelf;
use crate::journal::{self, Journal, Listing, Manifest, Slot};
use crate::key::Key;
use crate::task::{Library, Method, Settings, Subject, Trial};
use crate::{Error, WorkerCommand, shard};

/// A batch whose plugins are built, whose formulas are parsed and whose runs have their keys.
#[derive(Debug)]
pub struct Plan {
    pub(crate) manifest: Manifest,
    pub(crate) settings: Settings,
    pub(crate) methods: Vec<Method>,
    /// In the order of the manifest's objectives.
    pub(crate) subjects: Vec<Subject>,
    pub(crate) libraries: Vec<Library>,
    pub(crate) worker_command: WorkerCommand,
    pub(crate) isolate: bool,
    epsilons: Vec<f64>,
}

impl Plan {
    pub fn new(config: &Config, worker_command: &WorkerCommand) -> Result<Self, Error> {
        let isolate = config.isolate && piyavskii_plugin_host::platform::HAS_WORKERS;
        let mut shelf = Shelf::new(config, isolate.then_some(worker_command));
        let (methods, strategies): (Vec<_>, Vec<_>) = (config.strategies.iter())
            .map(|spec| methods::resolve(config, spec, &mut shelf))
            .collect::<Result<_, _>>()?;
        if config.certificates && methods.iter().all(|m| m.guarantee != Guarantee::Proven) {
            tracing::warn!("only the `interval` strategy gives certificates, and it is not listed");
        }
        let (subjects, infos): (Vec<_>, Vec<_>) = (pose_all(config, &methods, &mut shelf)?
            .into_iter())
        .map(|posed| (posed.subject, posed.info))
        .unzip();
        let batch = Batch {
            name: config.name.clone(),
            provenance: provenance::gather(config, &shelf),
            report: config.report.clone(),
            strategies,
        };
        let settings = Settings {
            max_evaluations: config.max_evaluations,
            timeout: config.timeout,
            trace: config.trace,
            certificates: config.certificates,
            finest_epsilon: config.epsilons.iter().copied().fold(f64::MAX, f64::min),
        };
        let format_version = journal::FORMAT_VERSION;
        let mut plan = Self {
            manifest: Manifest { format_version, shards: None, batch, objectives: Vec::new() },
            settings,
            methods,
            subjects,
            libraries: shelf.into_libraries(),
            worker_command: worker_command.clone(),
            isolate,
            epsilons: config.epsilons.clone(),
        };
        plan.manifest.objectives = plan.listings(infos);
        Ok(plan)
    }

    pub fn objectives(&self) -> usize {
        self.subjects.len()
    }

    pub fn runs(&self) -> u64 {
        self.manifest.objectives.iter().map(|listing| listing.runs.len() as u64).sum()
    }

    /// The runs that are sure to be skipped, by strategy and reason.
    pub fn skipped(&self) -> Vec<Skipped> {
        let mut all: Vec<Skipped> = Vec::new();
        for subject in &self.subjects {
            for trial in self.trials(subject) {
                let method = &self.methods[trial.method];
                let Some(reason) = subject.lacks(method, trial.choice) else { continue };
                let strategy = &self.manifest.batch.strategies[trial.method].label;
                match all.iter_mut().find(|it| it.strategy == *strategy && it.reason == reason) {
                    Some(skipped) => skipped.runs += 1,
                    None => all.push(Skipped { strategy: strategy.clone(), reason, runs: 1 }),
                }
            }
        }
        all
    }

    /// Those of `count` shards, numbered from 1, that have work left in `output`.
    pub fn pending(&self, output: &Path, count: u32) -> Result<Vec<u32>, Error> {
        let journal = Journal::open(&journal::folder(output))?;
        let is_done = |key| journal.head(key).is_some_and(|head| !head.failed);
        Ok(shard::unfinished(&self.manifest, count, is_done))
    }

    /// An objective's runs, in the order of their rows. A strategy is swept only over the constant
    /// that it uses.
    pub(crate) fn trials<'a>(&'a self, subject: &'a Subject) -> impl Iterator<Item = Trial> + 'a {
        self.methods.iter().enumerate().flat_map(move |(method, Method { constant, .. })| {
            self.epsilons.iter().flat_map(move |&epsilon| {
                let own = (0..subject.choices.len())
                    .filter(move |&index| Some(subject.choices[index].kind) == *constant);
                let choices = own.map(Some).chain(constant.is_none().then_some(None));
                choices.map(move |choice| Trial { method, epsilon, choice })
            })
        })
    }

    fn listings(&self, infos: Vec<ObjectiveInfo>) -> Vec<Listing> {
        // The time limit is in no key: what ran into it is a failure, and is retried anyway.
        let Settings { max_evaluations, trace, certificates, finest_epsilon, .. } = self.settings;
        let method_keys: Vec<_> = (self.methods.iter())
            .map(|method| (method.key(), certificates && method.guarantee == Guarantee::Proven))
            .collect();
        let list = |(subject, info): (&Subject, ObjectiveInfo)| {
            let shared = Key::of(&(subject.key(), max_evaluations, trace));
            let slot = |trial: Trial| {
                let method = &self.methods[trial.method];
                let setting = (shared, trial.epsilon, trial.choice.map(|c| subject.choices[c]));
                let covered = subject.analysis
                    && method.has_cover()
                    && subject.lacks(method, trial.choice).is_none();
                Slot {
                    strategy: trial.method,
                    key: Key::of(&(setting, method_keys[trial.method])),
                    cover: covered.then(|| Key::of(&(setting, "cover"))),
                }
            };
            let study = Key::of(&(shared, &subject.choices, finest_epsilon));
            Listing { info, study, first_run: 0, runs: self.trials(subject).map(slot).collect() }
        };
        let mut listings: Vec<_> = self.subjects.par_iter().zip(infos).map(list).collect();
        let mut runs = 0;
        for listing in &mut listings {
            listing.first_run = runs;
            runs += listing.runs.len() as u64;
        }
        listings
    }
}

/// Runs of one strategy that will be skipped for one reason.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Skipped {
    pub strategy: String,
    pub reason: String,
    pub runs: u64,
}

/// Every objective of the config, with its sweeps expanded and its name unique.
fn pose_all(config: &Config, methods: &[Method], shelf: &mut Shelf) -> Result<Vec<Posed>, Error> {
    // All tables are counted before any is expanded, so that too many runs are refused at once.
    let mut runs = 0_u64;
    for spec in &config.objectives {
        let objectives = match &spec.source.value {
            Source::Formula(_) => sweep::size(&spec.params),
            Source::Suite { name, count, .. } => formulas::suite_size(config, spec, name, *count)?,
            Source::Plugin(path) => shelf.size(spec, path)?,
            Source::Command(_) => 1,
        };
        runs = runs.saturating_add(
            objectives.saturating_mul(objectives::runs_each(config, spec, methods)),
        );
        if runs > MAX_RUNS {
            let message = format!(
                "with this objective the batch has more than {MAX_RUNS} runs, which is the limit; \
                 shorten a list, or split the config"
            );
            return Err(config.error(spec.span, message).into());
        }
    }
    let (mut all, mut names) = (Vec::new(), HashMap::<String, Span>::new());
    for spec in &config.objectives {
        let drafts = match &spec.source.value {
            Source::Formula(text) => formulas::formula(config, spec, text)?,
            Source::Suite { name, count, seed } => {
                formulas::suite(config, spec, name, *count, *seed)?
            }
            Source::Plugin(path) => shelf.objectives(spec, path)?,
            Source::Command(argv) => vec![commands::command(config, spec, argv)?],
        };
        for draft in drafts {
            let span = spec.name.as_ref().map_or(spec.source.span, |name| name.span);
            if let Some(first) = names.insert(draft.name.clone(), span) {
                let line = config.text[..first.start].matches('\n').count() + 1;
                let message = format!(
                    "the objective `{}` is already defined on line {line}; give one of them \
                     another `name`",
                    draft.name
                );
                return Err(config.error(span, message).into());
            }
            all.push(objectives::pose(config, spec, methods, draft));
        }
    }
    Ok(all)
}
