//! What needs no Slurm. `.ci/slurm` tests against the real one.

use std::process::Command;

use crate::SINE;
use crate::common::{Desk, assert_has, finish};

const CONFIG: &str = "it's $HOME.toml";

fn desk() -> Desk {
    let desk = Desk::new();
    let slurm = "[slurm]\nshards = 2\npartition = 'short'\ntime = 5\noptions = '--comment=a; b'";
    desk.write(CONFIG, format!("output = '`out`'\n{SINE}{slurm}"));
    desk
}

#[test]
fn a_dry_run_shows_the_options_and_writes_nothing() {
    let desk = desk();
    let shown = desk.call(&["submit", CONFIG, "--dry-run"], 0).out;
    for part in ["--array=1-2", "--partition=short --time=5 '--comment=a; b'", "afterany:"] {
        assert_has(&shown, part);
    }
    assert!(!desk.path("`out`").exists());
}

#[test]
fn the_printed_scripts_do_the_batch_and_only_what_is_missing_is_submitted() {
    let desk = desk();
    let dry_run = || desk.call(&["submit", CONFIG, "--dry-run"], 0);
    let shown = dry_run().out;
    let scripts: Vec<_> =
        shown.split("<<'END'\n").skip(1).map(|rest| rest.split("END\n").next().unwrap()).collect();
    let play = |script: &str, task: &str| {
        finish(Command::new("sh").args(["-c", script]).env("SLURM_ARRAY_TASK_ID", task), 0)
    };
    play(scripts[0], "1");
    assert_has(&dry_run().out, "--array=2 ");
    play(scripts[0], "2");
    play(scripts[1], "");
    assert_eq!(desk.rows("`out`/results.csv").len(), 4);
    assert_has(&dry_run().err, "nothing to submit");
}

#[test]
fn without_slurm_the_message_says_what_else_works() {
    let desk = desk();
    let said = finish(desk.command(&["submit", CONFIG]).env("PATH", desk.path("empty")), 2);
    assert_has(&said.err, "--shard I/N");
}
