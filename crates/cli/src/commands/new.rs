//! `framework new`.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use piyavskii_plugin_host::scaffold;
use piyavskii_results::Error as FileError;

use crate::terminal::Output;
use crate::{Exit, shell};

#[derive(Args)]
pub struct New {
    /// What to start
    #[arg(ignore_case = true)]
    kind: Kind,
    /// A file for an experiment; a folder or a .c file for the others. Nothing is overwritten
    path: PathBuf,
    /// The language of a plugin or bound [default: rust, or c for a .c file]
    #[arg(long, ignore_case = true)]
    lang: Option<Lang>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// A config
    Experiment,
    /// A plugin of objectives, and a config that runs it
    Plugin,
    /// A plugin with a bounding rule, and a config that compares it
    Bound,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Lang {
    Rust,
    C,
}

impl New {
    pub fn execute(self, out: &mut Output) -> Result<Exit> {
        let Self { kind, path, lang } = self;
        if lang == Some(Lang::Rust) && path.extension().is_some_and(|end| end == "c") {
            bail!("{} is a C file; give a folder for a plugin in Rust", path.display());
        }
        let language = if lang == Some(Lang::C) { scaffold::Lang::C } else { scaffold::Lang::Rust };
        let (written, config) = match kind {
            Kind::Experiment if lang.is_some() => bail!("--lang is for a plugin or a bound"),
            Kind::Experiment => experiment(&path).map(|config| (config.clone(), config))?,
            Kind::Plugin => (path.clone(), scaffold::plugin(&path, language)?),
            Kind::Bound => (path.clone(), scaffold::bound(&path, language)?),
        };
        let (written, config) = (written.display(), shell::quote(config));
        out.line(format_args!("Wrote {written}\nTry it with: framework run {config}"))?;
        Ok(Exit::Done)
    }
}

fn experiment(path: &Path) -> Result<PathBuf> {
    let is_folder = path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    let path = if is_folder { path.join("experiment.toml") } else { path.to_owned() };
    let failed = |cause| FileError::writing(&path, cause);
    fs::create_dir_all(path.parent().unwrap_or(&path)).map_err(failed)?;
    let mut file = match File::create_new(&path) {
        Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {
            bail!("{} already exists, so nothing was written", path.display())
        }
        created => created.map_err(failed)?,
    };
    file.write_all(include_bytes!("../../templates/experiment.toml")).map_err(failed)?;
    Ok(path)
}
