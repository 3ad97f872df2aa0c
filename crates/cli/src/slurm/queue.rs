//! Calls of `sbatch` and `squeue`. What they say on standard error goes straight to the user.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, anyhow};

use super::job::Job;

/// A job that Slurm took.
pub struct Submitted {
    pub id: String,
    /// Whether it also ended well, if it was waited for.
    pub succeeded: bool,
}

pub fn submit(job: &Job, wait: bool) -> Result<Submitted> {
    let mut sbatch = Command::new("sbatch");
    sbatch.arg("--parsable").args(wait.then_some("--wait")).args(&job.arguments);
    let mut child =
        sbatch.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().map_err(unusable)?;
    if let Some(mut input) = child.stdin.take() {
        // An `sbatch` that stops reading has refused its arguments, and gives no id below.
        let _ = input.write_all(job.script.as_bytes());
    }
    let answer = child.wait_with_output().map_err(unusable)?;
    let id = job_id(&String::from_utf8_lossy(&answer.stdout))
        .ok_or_else(|| anyhow!("sbatch did not take the job; see the config's [slurm] table"))?;
    Ok(Submitted { id, succeeded: answer.status.success() })
}

/// The answer is `id` or `id;cluster`, and some sites print a notice before it.
fn job_id(answer: &str) -> Option<String> {
    let mut fields = answer.lines().rev().filter_map(|line| line.trim().split(';').next());
    fields.find(|field| field.parse::<u64>().is_ok()).map(str::to_owned)
}

fn unusable(cause: io::Error) -> anyhow::Error {
    anyhow!(
        "cannot run sbatch: {cause}; `submit` needs Slurm, and `framework run --shard I/N` works \
         with any scheduler"
    )
}

/// The user's jobs that wait or run in `folder`. Where `squeue` cannot say, the folder's locks still
/// keep two batches apart.
pub fn queued(folder: &Path) -> Vec<String> {
    let arguments = ["--me", "--noheader", "--states=PENDING,RUNNING", "--format=%F %Z"];
    let Ok(answer) = Command::new("squeue").args(arguments).output() else { return Vec::new() };
    let answer = String::from_utf8_lossy(&answer.stdout);
    let jobs = answer.lines().filter_map(|line| line.split_once(' '));
    let mut ids: Vec<_> =
        jobs.filter(|(_, place)| Path::new(place) == folder).map(|(id, _)| id.to_owned()).collect();
    ids.sort();
    ids.dedup();
    ids
}
