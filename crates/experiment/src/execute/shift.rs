//! The parent's side: one worker's shift on a list of tasks, watched for crashes and hangs.
//!
//! The worker stores its records itself, so short tasks cost no messages, and a crash loses only
//! the task that caused it.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use piyavskii_core::{Halt, Number};
use piyavskii_plugin_host::worker::{Received, Worker};

use super::protocol::{self, Request};
use super::{Executor, lock};
use crate::Error;
use crate::task::{Board, Findings, Job, LastWords, Task, Work};

/// After this long, the tasks that a worker has not begun are offered to the other threads.
const HEAD_START: Duration = Duration::from_millis(10);
const POLL: Duration = Duration::from_millis(50);
/// How long past its limit a task may take to stop by itself, which keeps its trace.
const GRACE: Duration = Duration::from_millis(400);

enum Ending {
    Answered(Vec<u8>),
    /// With how the process ended.
    Died(String),
    Hung(Duration),
    Interrupted,
}

/// How a shift went.
struct Shift {
    ending: Ending,
    /// How many tasks the worker was left with.
    kept: usize,
    /// When the last of them began.
    started: Instant,
}

impl Executor<'_> {
    /// Has a worker do the first of `tasks`, and more if they are quick. Tells `give_back` how many
    /// it keeps, as soon as that is settled. Gives the findings if the task is a study.
    pub(super) fn shift(
        &self,
        job: &Job,
        tasks: &[Task],
        give_back: &dyn Fn(usize),
    ) -> Result<Option<Findings>, Error> {
        let turns = self.take_turns(job, tasks[0].work);
        let idle = lock(&self.workers).pop();
        let is_new = idle.is_none();
        let mut worker = idle.map_or_else(|| self.worker_command.spawn(), Ok)?;
        let Shift { ending, kept, started } = self.supervise(&mut worker, job, tasks, give_back);
        let board = Board(worker.board());
        let (begun, finished, last) =
            (board.begun(), board.finished().min(kept), board.last_words());
        self.count(&tasks[..finished]);
        let halt = match ending {
            Ending::Answered(message) => {
                lock(&self.workers).push(worker);
                return protocol::decode_answer(&message);
            }
            Ending::Interrupted => return Ok(None),
            Ending::Died(_) if self.is_stopped() => return Ok(None),
            Ending::Died(how) if begun == 0 && is_new => {
                return Err(Error::Worker(format!("a worker could not begin its work: {how}")));
            }
            // It died while idle, which is not this task's fault.
            Ending::Died(_) if begun == 0 => {
                drop(turns);
                return self.shift(job, &tasks[..1], &|_| {});
            }
            Ending::Died(how) => Halt::crashed(format!("{}, {how}", place(last))),
            Ending::Hung(limit) => Halt::timeout(format!(
                "{}, no answer came within the time limit of {} s",
                place(last),
                Number(limit.as_secs_f64())
            )),
        };
        // A worker that died just after a study took the findings with it.
        let unanswered = tasks.first().filter(|task| matches!(task.work, Work::Study { .. }));
        let Some(&task) = tasks[..kept].get(finished).or(unanswered) else { return Ok(None) };
        let record =
            self.with_runner(|runner| runner.bury(job, task, halt.into(), last, started))?;
        self.count(&[task]);
        Ok(record.into_findings())
    }

    /// Leaves the worker idle if it has answered, and otherwise dead.
    fn supervise(
        &self,
        worker: &mut Worker,
        job: &Job,
        tasks: &[Task],
        give_back: &dyn Fn(usize),
    ) -> Shift {
        Board(worker.board()).offer(tasks.len());
        let request = Request::Work {
            destination: Cow::Borrowed(&self.destination),
            job: Box::new(Cow::Borrowed(job)),
            tasks: Cow::Borrowed(tasks),
        };
        protocol::send(worker, &request);
        let mut started = Instant::now();
        let early = ending(worker.receive(HEAD_START));
        let kept = Board(worker.board()).revoke().min(tasks.len());
        give_back(kept);
        let ending = early.unwrap_or_else(|| self.watch(worker, job, &mut started));
        if !matches!(ending, Ending::Answered(_)) {
            worker.kill();
        }
        Shift { ending, kept, started }
    }

    /// Waits for the end of the one task that the worker has left.
    fn watch(&self, worker: &mut Worker, job: &Job, started: &mut Instant) -> Ending {
        loop {
            if Board(worker.board()).begun() == 0 {
                *started = Instant::now();
            }
            if let Some(ending) = ending(worker.receive(POLL)) {
                return ending;
            }
            if self.is_interrupted() {
                return Ending::Interrupted;
            }
            let overdue = |limit: &Duration| started.elapsed() > limit.saturating_add(GRACE);
            if let Some(limit) = job.settings.timeout.filter(overdue) {
                return Ending::Hung(limit);
            }
        }
    }
}

fn ending(received: Received) -> Option<Ending> {
    match received {
        Received::Message(message) => Some(Ending::Answered(message)),
        Received::Died(how) => Some(Ending::Died(how)),
        Received::Nothing => None,
    }
}

fn place(last: LastWords) -> String {
    match (last.x, last.evaluations) {
        (Some(x), _) => format!("at x = {}", Number(x)),
        (None, 0) => "outside any evaluation".to_owned(),
        (None, count) => format!("in the bounding rule or the strategy, after {count} evaluations"),
    }
}
