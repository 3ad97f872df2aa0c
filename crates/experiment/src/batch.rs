//! Running a plan: claim the folder, do what the journal lacks, and collect the results.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use piyavskii_core::Status;
use piyavskii_results::Stored;
use rayon::Scope;

use crate::collect::collect;
use crate::execute::Executor;
use crate::journal::{self, Journal, Manifest};
use crate::shard::{self, Duty};
use crate::task::{self, Destination, Findings, Job, StudyRecord, Task, Trial, Work};
use crate::{Error, Lock, Plan, Shard, folder};

#[derive(Debug)]
pub struct RunOptions<'a> {
    /// Absolute, because a plugin may change the current folder.
    pub output: PathBuf,
    /// Whether to do everything again.
    pub fresh: bool,
    pub shard: Option<Shard>,
    /// The command that reproduces the batch.
    pub command_line: String,
    /// Once this is set, the runs under way are abandoned and the finished ones are collected.
    pub interrupted: &'a AtomicBool,
}

/// The counts are of runs, and of this shard's alone.
#[derive(Debug)]
pub struct Finished {
    pub ran: u64,
    pub reused: u64,
    pub failed: u64,
    pub interrupted: bool,
    /// Hold it for as long as anything is written into the folder.
    pub lock: Lock,
    /// A shard leaves only the journal, for [`merge`].
    pub results: Option<Stored>,
}

/// Runs on the current rayon pool. `progress` is told how many runs have ended, and of how many.
pub fn run(
    mut plan: Plan,
    options: &RunOptions,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<Finished, Error> {
    plan.manifest.shards = options.shard.map(|shard| shard.count);
    plan.manifest.batch.provenance.command.clone_from(&options.command_line);
    let (output, folder) = (&options.output, journal::folder(&options.output));
    let lock = claim(&plan.manifest, options)?;
    let mut before = Journal::open(&folder)?;
    if options.fresh {
        before.forget();
    }
    let shard = options.shard.unwrap_or(Shard::WHOLE);
    let (ran, reused) = execute(&plan, &before, shard, options, progress)?;
    drop(before);
    warn_of_changes(&plan);

    let journal = Journal::open(&folder)?;
    let (failed, results) = if options.shard.is_some() {
        let failures = own_runs(&plan.manifest, shard).filter_map(|duty| journal.head(duty.key));
        (failures.filter(|head| head.failed).count(), None)
    } else {
        let stored = collect(output, plan.manifest, &journal)?;
        (stored.results.runs.iter().filter(|row| row.status.is_failure()).count(), Some(stored))
    };
    let interrupted = options.interrupted.load(Ordering::Relaxed);
    Ok(Finished { ran, reused, failed: failed as u64, interrupted, lock, results })
}

#[derive(Debug)]
pub struct Merged {
    pub stored: Stored,
    /// The shards that have not done all their runs, in order.
    pub missing_shards: Vec<Shard>,
    pub lock: Lock,
}

/// Opens a folder's results, after collecting what shards or a killed batch left in its journal.
pub fn merge(output: &Path) -> Result<Merged, Error> {
    if !folder::has_journal(output) && !output.join("results.json").exists() {
        let message = "holds no results; give the folder that `framework run` wrote to";
        return Err(Error::Folder(format!("{} {message}", output.display())));
    }
    let (lock, folder) = (folder::claim(output)?, journal::folder(output));
    let Some(manifest) = Manifest::read(&folder)? else {
        return Ok(Merged { stored: Stored::open(output)?, missing_shards: Vec::new(), lock });
    };
    let journal = Journal::open(&folder)?;
    let missing = |count| {
        let indices = shard::unfinished(&manifest, count, |key| journal.head(key).is_some());
        indices.into_iter().map(|index| Shard { index, count }).collect()
    };
    let missing_shards = manifest.shards.map(missing).unwrap_or_default();
    Ok(Merged { stored: collect(output, manifest, &journal)?, missing_shards, lock })
}

fn claim(manifest: &Manifest, options: &RunOptions) -> Result<Lock, Error> {
    let (output, journal) = (&options.output, journal::folder(&options.output));
    folder::prepare(output)?;
    if let Some(shard) = options.shard {
        return folder::claim_share(output, shard, manifest);
    }
    let lock = folder::claim(output)?;
    manifest.write(&journal)?;
    if options.fresh {
        journal::clear(&journal)?;
    }
    Ok(lock)
}

fn warn_of_changes(plan: &Plan) {
    let changed = plan.subjects.iter().flat_map(|subject| subject.definition.changed_files());
    for path in changed.collect::<BTreeSet<_>>() {
        tracing::warn!(
            "{} changed during the batch, so the runs that ended since then will not be reused; \
             if the command writes this file, do not name it among its arguments",
            path.display()
        );
    }
}

fn own_runs(manifest: &Manifest, shard: Shard) -> impl Iterator<Item = Duty> {
    (0..manifest.objectives.len())
        .flat_map(move |index| shard::duties(manifest, index, shard.count))
        .filter(move |duty| duty.shard == shard.index && !duty.is_cover)
}

/// Does the shard's tasks that `journal` lacks. Gives how many runs were made and were reused.
fn execute(
    plan: &Plan,
    journal: &Journal,
    shard: Shard,
    options: &RunOptions,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<(u64, u64), Error> {
    let total = own_runs(&plan.manifest, shard).count() as u64;
    let (ended, reused) = (AtomicU64::new(0), AtomicU64::new(0));
    let runs_ended = |count| progress(ended.fetch_add(count, Ordering::Relaxed) + count, total);
    let runs_reused = |count| {
        reused.fetch_add(count, Ordering::Relaxed);
        runs_ended(count);
    };
    progress(0, total);
    let destination = Destination {
        folder: journal::folder(&options.output).into(),
        generation: journal.next_generation(),
        fresh: options.fresh,
    };
    let isolation = (&plan.worker_command, plan.isolate);
    let executor =
        Executor::new(destination, isolation, &plan.libraries, options.interrupted, &runs_ended);
    let share = Share { plan, journal, shard, executor: &executor, runs_reused: &runs_reused };
    rayon::scope(|scope| share.take_up(scope, 0..plan.subjects.len()));
    executor.finish()?;
    let reused = reused.into_inner();
    Ok((ended.into_inner() - reused, reused))
}

/// One shard's part of a plan, while it runs.
#[derive(Clone, Copy)]
struct Share<'a, 'e> {
    plan: &'a Plan,
    journal: &'a Journal,
    shard: Shard,
    executor: &'a Executor<'e>,
    runs_reused: &'a (dyn Fn(u64) + Sync),
}

impl<'a> Share<'a, '_> {
    /// Takes up the first of these objectives, and leaves the others for any thread.
    fn take_up(self, scope: &Scope<'a>, mut objectives: std::ops::Range<usize>) {
        if objectives.is_empty() || self.executor.is_stopped() {
            return;
        }
        while objectives.len() > 1 {
            let later = objectives.start + objectives.len() / 2..objectives.end;
            objectives.end = later.start;
            scope.spawn(move |scope| self.take_up(scope, later));
        }
        let (plan, index) = (self.plan, objectives.start);
        let mut duties = shard::duties(&plan.manifest, index, self.shard.count);
        duties.retain(|duty| duty.shard == self.shard.index);
        if duties.is_empty() {
            return;
        }
        let mut job = Job::new(&plan.settings, &plan.methods, &plan.subjects[index]);
        let Some(findings) = self.findings(&job, index) else { return };
        job.findings = findings;
        let trials: Vec<_> = plan.trials(&plan.subjects[index]).collect();
        let (done, missing): (Vec<&Duty>, Vec<&Duty>) =
            duties.iter().partition(|duty| self.is_done(&job, duty, trials[duty.slot]));
        (self.runs_reused)(done.iter().filter(|duty| !duty.is_cover).count() as u64);
        let task = |duty: &Duty| match trials[duty.slot] {
            Trial { epsilon, choice: Some(choice), .. } if duty.is_cover => {
                Task { key: duty.key, work: Work::Cover { epsilon, choice } }
            }
            trial => Task { key: duty.key, work: Work::Run(trial) },
        };
        let tasks = missing.into_iter().map(task).collect();
        self.executor.spread(scope, job, tasks);
    }

    /// The stored findings on an objective, or else new ones.
    fn findings(self, job: &Job, index: usize) -> Option<Findings> {
        let listing = &self.plan.manifest.objectives[index];
        // A run may have failed by the study's findings, so a retry takes in the study.
        let has_failed = |key| self.journal.head(key).map(|head| head.failed);
        let afresh = has_failed(listing.study) == Some(false)
            && listing.runs.iter().any(|slot| has_failed(slot.key) == Some(true));
        if has_failed(listing.study) == Some(false) && !afresh {
            let stored = self.journal.reader().read::<StudyRecord>(listing.study);
            return Some(self.executor.check(stored)??.findings);
        }
        tracing::debug!("studying {}", listing.info.name);
        let findings =
            self.executor.study(job, Task { key: listing.study, work: Work::Study { afresh } })?;
        if findings.fault.as_ref().is_some_and(|fault| fault.status == Status::Timeout) {
            let name = &listing.info.name;
            tracing::warn!("the audit or the search for f* of {name} ran out of time");
        }
        Some(findings)
    }

    /// Whether the journal has a good record, and one that the present findings do not outdate.
    fn is_done(self, job: &Job, duty: &Duty, trial: Trial) -> bool {
        self.journal.head(duty.key).is_some_and(|head| {
            !head.failed
                && job.findings.agree_with(head.optimum, trial.epsilon)
                && (duty.is_cover
                    || !task::admit(job, trial).is_err_and(|it| it.status.is_failure()))
        })
    }
}
