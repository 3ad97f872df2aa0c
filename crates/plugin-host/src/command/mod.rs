//! An outside program as an objective: it reads one x a line and prints one f(x) a line.

mod answer;
mod session;

use std::env;
use std::path::{Path, PathBuf};
use std::time::Instant;

use piyavskii_core::{Halt, Objective};
use session::Session;

use crate::{Error, platform};

/// It starts the program at the first evaluation, with no shell, and again after each failure.
pub struct CommandObjective {
    argv: Vec<String>,
    folder: PathBuf,
    deadline: Option<Instant>,
    session: Option<Session>,
}

impl CommandObjective {
    /// The program runs in `folder`. Its name is looked up in `PATH`, unless it is a path, which
    /// is relative to `folder`.
    pub fn new(argv: &[String], folder: &Path) -> Self {
        // The parent of a bare file name is the empty path.
        let folder = Path::new(".").join(folder);
        let folder = std::path::absolute(&folder).unwrap_or(folder);
        Self { argv: argv.to_vec(), folder, deadline: None, session: None }
    }

    /// An evaluation that is not answered by then ends as `timeout`, and the program is killed.
    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline;
    }

    /// The file that would be started, or why there is none. It starts nothing.
    pub fn program(&self) -> Result<PathBuf, Error> {
        let name = self.argv.first().filter(|name| !name.is_empty());
        let name = name.ok_or_else(|| Error("the command names no program".into()))?;
        let (beside, is_path) = (self.folder.join(name), name.contains(std::path::is_separator));
        let found = if is_path {
            platform::runnable(&beside)
        } else {
            env::split_paths(&env::var_os("PATH").unwrap_or_default()).find_map(|folder| {
                platform::runnable(&std::path::absolute(folder.join(name)).ok()?)
            })
        };
        found.ok_or_else(|| {
            Error(format!("the program `{name}` {}", why_not(name, &beside, is_path)))
        })
    }
}

fn why_not(name: &str, beside: &Path, is_path: bool) -> String {
    if platform::runnable(beside).is_some() {
        format!("is not in PATH; write \"./{name}\" for the one beside the config")
    } else if beside.is_file() {
        format!("is not executable; for a script, name its interpreter: [\"python3\", {name:?}]")
    } else if name.contains(' ') {
        let words: Vec<_> = name.split_whitespace().collect();
        format!("was not found; no shell is used, so give each word apart: {words:?}")
    } else if is_path {
        format!("was not found at {}", beside.display())
    } else {
        "was not found in PATH".into()
    }
}

impl Objective for CommandObjective {
    fn value(&mut self, x: f64) -> Result<f64, Halt> {
        let mut session = match self.session.take() {
            Some(session) => session,
            None => self
                .program()
                .and_then(|program| Session::start(&program, &self.argv, &self.folder))
                .map_err(|error| Halt::crashed(error.to_string()))?,
        };
        let value = session.ask(x, self.deadline)?;
        self.session = Some(session);
        Ok(value)
    }
}

impl Drop for CommandObjective {
    fn drop(&mut self) {
        if let Some(session) = self.session.take() {
            session.finish();
        }
    }
}
