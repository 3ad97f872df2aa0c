//! Slurm's side of `framework submit`: the two jobs of a batch, and the programs that queue them.

mod job;
mod queue;

pub use job::Jobs;
pub use queue::{queued, submit};
