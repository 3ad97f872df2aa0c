//! Stored results in; figures, tables, a page and an IOHprofiler export out. It never runs an
//! objective.
//!
//! This crate is a part of the `framework` binary and has no API for other programs.
#![doc(hidden)]
#![allow(missing_docs)]

mod output;
mod request;
mod study;
mod summary;
mod tables;
mod text;

use piyavskii_results::Stored;

pub use request::{Error, Request, Written};
pub use summary::summary;

/// Writes the report into the folder of the results.
pub fn write(stored: &Stored, request: &Request) -> Result<Written, Error> {
    request.settings(&stored.results.batch.report)?;
    let output = output::Output::new(&stored.folder);
    let page = format!("<pre>{}</pre>", text::escape_xml(&summary(&stored.results)));
    output.write("index.html".into(), page)?;
    output.finish(true)?;
    Ok(Written { page: stored.folder.join("index.html"), ..Written::default() })
}
