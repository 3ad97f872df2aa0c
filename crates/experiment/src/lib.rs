//! From a config to stored results.
//!
//! `plan` expands a config into runs, each with a key of its content. `batch` finds those that the
//! `journal` lacks, `execute` spreads them over threads and worker processes, and `task` does each
//! one. `collect` then writes the journal out as the result files.
//!
//! This crate is a part of the `framework` binary and has no API for other programs.
#![doc(hidden)]
#![allow(missing_docs)]

mod batch;
mod collect;
mod error;
mod execute;
mod folder;
mod journal;
mod key;
mod plan;
mod shard;
mod solve;
mod task;

pub use batch::{Finished, Merged, RunOptions, merge, run};
pub use error::Error;
pub use execute::{Offer, WorkerCommand, inspect_plugin, serve_worker};
pub use folder::Lock;
pub use plan::{Plan, Skipped};
pub use shard::Shard;
pub use solve::{Solution, SolveRequest, solve};
