//! The `framework` binary: arguments in; results on standard output, and an exit status.

mod commands;
mod shell;
mod slurm;
mod terminal;

use std::process::ExitCode;

use clap::{ArgAction, Parser};

use crate::commands::Command;

/// Certified global optimization in one variable.
#[derive(Parser)]
#[command(name = "framework", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Log more: -v for the steps, -vv for details. RUST_LOG overrides it
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 100)]
    verbose: u8,
}

const EXAMPLES: &str = "\
Examples:
  framework solve \"sin(x) + sin(10*x/3)\" --on 2.7 7.5 --min
  framework new experiment exp.toml && framework run exp.toml

Exit status: 0 done; 1 a run failed, or a problem or certificate was not proven;
2 bad usage, config or files; 130 interrupted.";

/// How a command ended. The numbers are promised to scripts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Failed = 1,
    Refused = 2,
    Interrupted = 130,
}

impl Exit {
    fn failed_if(failed: bool) -> Self {
        if failed { Self::Failed } else { Self::Done }
    }
}

fn main() -> ExitCode {
    let Arguments { command, verbose } = Arguments::parse();
    terminal::start_logs(verbose);
    let exit = command.execute().unwrap_or_else(|error| {
        terminal::note(format_args!("error: {error}"));
        Exit::Refused
    });
    ExitCode::from(exit as u8)
}
