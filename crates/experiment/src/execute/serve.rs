//! The worker's side.

use std::sync::atomic::AtomicBool;

use piyavskii_plugin_host::worker::Parent;

use super::protocol::{Request, encode};
use crate::Error;
use crate::task::{Board, Findings, Job, Record, Runner, Task};

/// Serves the process that started this one, until it has no more work.
pub fn serve_worker() -> Result<(), Error> {
    // The parent interrupts a worker by ending it.
    static NEVER: AtomicBool = AtomicBool::new(false);
    let mut parent = Parent::connect()?;
    let (board, mut runner) = (Board(parent.board()), None);
    while let Some(message) = parent.receive() {
        let request = serde_json::from_slice(&message)
            .map_err(|error| Error::Worker(format!("the parent's request is garbled: {error}")))?;
        let answer = match request {
            Request::Quit => break,
            Request::Inspect(question) => encode(&question.answer().map_err(|e| e.to_string())),
            Request::Work { destination, job, tasks } => {
                let new = || Runner::new(&destination, &NEVER, Some(board));
                let done = work(runner.get_or_insert_with(new), board, &job, &tasks);
                encode(&done.map_err(|error| error.to_string()))
            }
        };
        if parent.send(&answer).is_err() {
            break;
        }
    }
    Ok(())
}

fn work(
    runner: &mut Runner,
    board: Board,
    job: &Job,
    tasks: &[Task],
) -> Result<Option<Findings>, Error> {
    let mut findings = None;
    while let Some(&task) = board.claim().and_then(|index| tasks.get(index)) {
        findings = runner.perform(job, task)?.and_then(Record::into_findings);
        board.finish();
    }
    Ok(findings)
}
