//! `framework check`.

use std::path::PathBuf;

use anyhow::Result;
use clap::{Args, ValueHint};
use piyavskii_experiment::Skipped;

use super::batch::{Batch, Target, shown};
use crate::Exit;
use crate::terminal::{Output, counted};

#[derive(Args)]
pub struct Check {
    /// The experiment's TOML file
    #[arg(value_hint = ValueHint::FilePath)]
    config: PathBuf,
}

impl Check {
    pub fn execute(self, out: &mut Output) -> Result<Exit> {
        let Batch { config, plan, output } = Target { config: self.config, output: None }.load()?;
        out.line(format_args!(
            "{}: {} of {}, {} and {}.",
            config.name,
            counted(plan.runs(), "run"),
            counted(plan.objectives(), "objective"),
            counted(config.strategies.len(), "strategy"),
            counted(config.epsilons.len(), "tolerance"),
        ))?;
        for Skipped { strategy, reason, runs } in plan.skipped() {
            let runs = counted(runs, "run");
            out.line(format_args!("{runs} of {strategy} will be skipped: {reason}."))?;
        }
        out.line(format_args!("The results will go to {}.", shown(&output)))?;
        Ok(Exit::Done)
    }
}
