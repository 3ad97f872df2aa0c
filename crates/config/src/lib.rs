//! Reads a config file as people save it, and says where it is wrong.
//!
//! Bytes become text in `decode`. The `toml` crate parses that, and `syntax` explains what it
//! refuses. `lenient` hands the tree to serde, and `schema` turns what serde read into a [`Config`].
//!
//! The file format is the promised interface (see `docs/config.md`). This crate is a part of the
//! `framework` binary and has no API for other programs.
#![doc(hidden)]
#![allow(missing_docs)]

mod decode;
mod error;
mod lenient;
mod model;
pub mod number;
mod schema;
mod syntax;

use std::path::Path;

pub use error::{Error, Fault};
pub use model::{At, Config, ObjectiveSpec, PluginPath, SlurmSettings, Source, Span, StrategySpec};

/// How many samples an audit takes, unless the config gives a number.
pub const DEFAULT_AUDIT: usize = 1000;

/// The most runs that one batch may have.
pub const MAX_RUNS: u64 = 10_000_000;

/// The size of the largest config file.
pub const MAX_BYTES: u64 = 32 << 20;

/// The most shards that a batch may be split into.
pub const MAX_SHARDS: u32 = 100_000;

/// Reads and checks a config. It neither reads nor builds what the config names.
pub fn load(path: &Path) -> Result<Config, Error> {
    let text = decode::read(path)?;
    let absolute = std::path::absolute(path).map_err(|cause| Error::unreadable(path, cause))?;
    let file = schema::File { path, folder: absolute.parent().unwrap_or(&absolute), text: &text };
    syntax::parse(&text)
        .and_then(|document| schema::config(&document, &file))
        .map_err(|fault| fault.in_file(path, &text))
}
