//! Logs, and standard streams that are closed or full.

use crate::SINE;
use crate::common::{Desk, assert_has, finish};

fn closed_pipe() -> std::io::PipeWriter {
    std::io::pipe().unwrap().1
}

#[test]
fn logs_go_to_standard_error_and_only_on_request() {
    let desk = Desk::new();
    desk.write("exp.toml", SINE);
    let check = ["check", "exp.toml"];
    let quiet = desk.call(&check, 0);
    assert_eq!(quiet.err, "");
    let verbose = desk.call(&["check", "exp.toml", "-v"], 0);
    assert_has(&verbose.err, "planned 4 runs");
    assert_eq!(verbose.out, quiet.out);
    assert_has(&finish(desk.command(&check).env("RUST_LOG", "info"), 0).err, "planned 4 runs");
    assert_eq!(finish(desk.command(&check).arg("-v").env("RUST_LOG", "off"), 0).err, "");
    assert_has(&finish(desk.command(&check).env("RUST_LOG", "a=b"), 0).err, "RUST_LOG is ignored");
}

#[test]
fn a_closed_pipe_changes_neither_the_work_nor_the_status() {
    let desk = Desk::new();
    desk.write("exp.toml", SINE);
    let cases: [(&[&str], i32); 6] = [
        (&["list"], 0),
        (&["--help"], 0),
        (&["completions", "bash"], 0),
        (&["run", "exp.toml", "-vv"], 0),
        (&["solve", "1/x", "--on", "-1", "1"], 1),
        (&["check", "missing.toml"], 2),
    ];
    for (arguments, status) in cases {
        finish(desk.command(arguments).stdout(closed_pipe()).stderr(closed_pipe()), status);
    }
    assert!(desk.path("reports/exp/index.html").exists());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_standard_output_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let said = finish(Desk::new().command(&["list"]).stdout(full), 2);
    assert_has(&said.err, "cannot write to standard output");
}

#[test]
fn completions_offer_the_commands_that_users_have() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = Desk::new().call(&["completions", shell], 0).out;
        assert_has(&script, "submit");
        assert_has(&script, "no-report");
        assert!(!script.contains("serve-worker"), "{shell}");
    }
}
