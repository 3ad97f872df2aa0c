//! Doing one task, in whichever process: the study of an objective, a cover, or a run.

mod board;
mod cover;
mod definition;
mod job;
mod judge;
mod optimum;
mod probe;
mod record;
mod run;
mod study;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub(crate) use board::{Board, LastWords};
use definition::crashed;
pub(crate) use definition::{Definition, FormulaText, Library, NamedFile};
pub(crate) use job::{Choice, Destination, Job, Method, Settings, Subject, Task, Trial, Work};
pub(crate) use judge::{admit, refute};
use piyavskii_core::{Halt, Objective};
use piyavskii_plugin_host::CommandObjective;
use piyavskii_results::Error;
use probe::Probe;
pub(crate) use record::{CoverRecord, Fault, Findings, Record, RunRecord, StudyRecord};
pub(crate) use run::{Extras, stored};

use crate::journal::{Replay, Writer};
use crate::key::Key;

/// A task that took this long is worth a flush to the disk.
const COSTLY: Duration = Duration::from_secs(1);

/// Does tasks one after the other, and stores each as it ends.
pub(crate) struct Runner<'a> {
    destination: Destination,
    writer: Writer,
    interrupted: &'a AtomicBool,
    board: Option<Board<'a>>,
    /// The program of the last command objective, which stays running for its next task.
    command: Option<(Key, CommandObjective)>,
}

impl<'a> Runner<'a> {
    pub(crate) fn new(
        destination: &Destination,
        interrupted: &'a AtomicBool,
        board: Option<Board<'a>>,
    ) -> Self {
        let writer = Writer::new(Path::new(&destination.folder), destination.generation);
        Self { destination: destination.clone(), writer, interrupted, board, command: None }
    }

    /// Does `task` and stores its record. A task that was interrupted has none.
    pub(crate) fn perform(&mut self, job: &Job, task: Task) -> Result<Option<Record>, Error> {
        let started = Instant::now();
        let mut replay = self.replay(job, task)?;
        let record = guarded(job, task.work, started, || {
            let objective = &mut Opened::new(job, started, &mut self.command)?;
            let mut probe = probe(job, objective.as_mut(), started, self.interrupted);
            (probe.board, probe.replay) = (self.board, replay.as_mut());
            work(job, task.work, &mut probe)
        });
        if self.interrupted.load(Ordering::Relaxed) {
            return Ok(None);
        }
        let failed = self.store(job, task, &record, started)?;
        // After any other failure the program is likely to be mended, and its values to change. A
        // study is done again when a sweep grows, and then needs the same points.
        let keep = record.timed_out() || (!failed && matches!(task.work, Work::Study { .. }));
        if let Some(replay) = replay.filter(|_| !keep) {
            replay.discard();
        }
        Ok(Some(record))
    }

    /// Stores the record of a task whose process ended under it.
    pub(crate) fn bury(
        &mut self,
        job: &Job,
        task: Task,
        fault: Fault,
        last: LastWords,
        started: Instant,
    ) -> Result<Record, Error> {
        let record = failure(job, task.work, fault, last, started);
        self.store(job, task, &record, started)?;
        Ok(record)
    }

    /// Gives whether the task will have to be done again.
    fn store(
        &mut self,
        job: &Job,
        task: Task,
        record: &Record,
        started: Instant,
    ) -> Result<bool, Error> {
        let mut head = record.head(task.key, job.findings.optimum);
        // What edited code gave must not be reused under the key of the code as it was.
        head.failed |= job.subject.definition.changed_files().next().is_some();
        self.writer.append(head, record, started.elapsed() >= COSTLY)?;
        Ok(head.failed)
    }

    fn replay(&self, job: &Job, task: Task) -> Result<Option<Replay>, Error> {
        let (key, afresh) = match task.work {
            _ if !job.subject.definition.is_command() => return Ok(None),
            Work::Study { .. } if job.subject.audit == 0 && !job.subject.analysis => {
                return Ok(None);
            }
            Work::Study { afresh } => (job.subject.definition.content(), afresh),
            Work::Cover { .. } | Work::Run(_) => (task.key, false),
        };
        let Destination { folder, fresh, .. } = &self.destination;
        Replay::open(Path::new(folder), key, *fresh || afresh).map(Some)
    }
}

/// Does a piece of work that is not stored, on a formula. A run also gives its optimizers.
pub(crate) fn perform_alone(job: &Job, what: Work) -> (Record, Extras) {
    let (started, mut extras) = (Instant::now(), Extras::default());
    let record = guarded(job, what, started, || {
        let (never, mut no_command) = (AtomicBool::new(false), None);
        let objective = &mut Opened::new(job, started, &mut no_command)?;
        let mut probe = probe(job, objective.as_mut(), started, &never);
        match what {
            Work::Run(trial) => {
                run::run(job, trial, &mut probe, Some(&mut extras)).map(Record::Run)
            }
            _ => work(job, what, &mut probe),
        }
    });
    (record, extras)
}

fn work(job: &Job, work: Work, probe: &mut Probe) -> Result<Record, Halt> {
    Ok(match work {
        Work::Study { .. } => Record::Study(study::study(job, probe)),
        Work::Cover { epsilon, choice } => Record::Cover(cover::cover(job, epsilon, choice, probe)),
        Work::Run(trial) => Record::Run(run::run(job, trial, probe, None)?),
    })
}

/// Turns whatever keeps `attempt` from giving a record, even a panic of ours, into a record.
fn guarded(
    job: &Job,
    work: Work,
    started: Instant,
    attempt: impl FnOnce() -> Result<Record, Halt>,
) -> Record {
    let panicked = |_| Err(Halt::crashed("framework itself panicked; please report this"));
    (catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_else(panicked))
        .unwrap_or_else(|halt| failure(job, work, halt.into(), LastWords::default(), started))
}

fn failure(job: &Job, work: Work, fault: Fault, last: LastWords, started: Instant) -> Record {
    match work {
        Work::Study { .. } => {
            let findings = Findings { fault: Some(fault), ..Findings::unexamined(&job.subject) };
            Record::Study(StudyRecord { findings, curve: Vec::new() })
        }
        Work::Cover { .. } => {
            Record::Cover(CoverRecord { fault: Some(fault), ..Default::default() })
        }
        Work::Run(trial) => Record::Run(run::cut_short(job, trial, fault, last, started.elapsed())),
    }
}

fn deadline(job: &Job, started: Instant) -> Option<Instant> {
    started.checked_add(job.settings.timeout?)
}

fn probe<'a>(
    job: &Job,
    objective: &'a mut dyn Objective,
    started: Instant,
    interrupted: &'a AtomicBool,
) -> Probe<'a> {
    let (deadline, takes_blocks) = (deadline(job, started), job.subject.definition.is_formula());
    Probe { objective, interrupted, deadline, board: None, replay: None, takes_blocks }
}

/// An objective, ready for one task.
enum Opened<'a> {
    /// A new instance, so that no task sees what another left in it.
    Own(Box<dyn Objective>),
    Running(&'a mut CommandObjective),
}

impl<'a> Opened<'a> {
    fn new(
        job: &Job,
        started: Instant,
        running: &'a mut Option<(Key, CommandObjective)>,
    ) -> Result<Self, Halt> {
        let definition = &job.subject.definition;
        Ok(match definition {
            Definition::Formula(formula) => {
                Self::Own(Box::new(formula.function().map_err(crashed)?.objective()))
            }
            Definition::Plugin { library, name, params } => {
                Self::Own(Box::new(library.load()?.objective(name, params).map_err(crashed)?))
            }
            Definition::Command { argv, folder, .. } => {
                let content = definition.content();
                running.take_if(|(key, _)| *key != content);
                let start = || (content, CommandObjective::new(argv, Path::new(folder)));
                let (_, command) = running.get_or_insert_with(start);
                command.set_deadline(deadline(job, started));
                Self::Running(command)
            }
        })
    }

    fn as_mut(&mut self) -> &mut dyn Objective {
        match self {
            Self::Own(objective) => objective.as_mut(),
            Self::Running(command) => *command,
        }
    }
}
