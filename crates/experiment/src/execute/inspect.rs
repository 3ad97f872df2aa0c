//! Asking a plugin what it offers. Loading runs its code, so that is isolated like the rest.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use piyavskii_plugin_host::worker::{Received, Worker};
use piyavskii_plugin_host::{BoundDescription, ObjectiveDescription, Plugin};
use serde::{Deserialize, Serialize};

use super::protocol::{self, Request, WorkerCommand};
use crate::Error;

const PATIENCE: Duration = Duration::from_secs(60);

/// What a plugin library holds.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Offer {
    pub objectives: Vec<ObjectiveDescription>,
    pub bounds: Vec<BoundDescription>,
    pub thread_safe: bool,
}

/// An objective's name, and values for its parameters.
pub(crate) type Variant = (String, Vec<(String, f64)>);

#[derive(Debug, Serialize, Deserialize)]
pub(super) struct Question {
    library: OsString,
    /// The objectives to describe. Absent: all, with their default parameters.
    variants: Option<Vec<Variant>>,
}

impl Question {
    pub(super) fn answer(&self) -> Result<Offer, Error> {
        let plugin = Plugin::load(Path::new(&self.library))?;
        let objectives = match &self.variants {
            None => plugin.objectives().to_vec(),
            Some(variants) => (variants.iter())
                .map(|(name, params)| plugin.describe(name, params))
                .collect::<Result<_, _>>()?,
        };
        Ok(Offer {
            objectives,
            bounds: plugin.bounds().to_vec(),
            thread_safe: plugin.thread_safe(),
        })
    }
}

pub(crate) struct Inspector<'a> {
    /// Absent where plugins are trusted in this process.
    command: Option<&'a WorkerCommand>,
    worker: Option<Worker>,
}

impl<'a> Inspector<'a> {
    pub(crate) fn new(command: Option<&'a WorkerCommand>) -> Self {
        Self { command, worker: None }
    }

    pub(crate) fn ask(
        &mut self,
        library: &Path,
        variants: Option<Vec<Variant>>,
    ) -> Result<Offer, Error> {
        let question = Question { library: library.into(), variants };
        let Some(command) = self.command else { return question.answer() };
        let mut worker = self.worker.take().map_or_else(|| command.spawn(), Ok)?;
        protocol::send(&mut worker, &Request::Inspect(question));
        let how = match worker.receive(PATIENCE) {
            Received::Message(message) => {
                self.worker = Some(worker);
                return protocol::decode_answer(&message);
            }
            Received::Died(how) => how,
            Received::Nothing => format!("it gave no answer in {} s", PATIENCE.as_secs()),
        };
        Err(Error::Worker(format!("cannot load the plugin {}: {how}", library.display())))
    }
}

/// Builds the plugin at `path` if need be, and says what it holds.
pub fn inspect_plugin(path: &Path, command: &WorkerCommand) -> Result<Offer, Error> {
    let isolated = Some(command).filter(|_| piyavskii_plugin_host::platform::HAS_WORKERS);
    Inspector::new(isolated).ask(&piyavskii_plugin_host::build(path)?, None)
}
