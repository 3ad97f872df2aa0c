//! Foreign code that misbehaves fails its own runs and no others.

use crate::common::assert_has;
use crate::fixtures::*;

const HOSTILE: &str = "crates/plugin-host/tests/fixtures/hostile.c";

#[test]
fn each_misdeed_gets_its_status_and_the_healthy_are_solved() {
    // With the checks off, the runs meet the misdeeds themselves.
    for checks in ["", "audit = 0\nanalysis = false"] {
        let desk = desk(&format!(
            "strategies = 'parabola'\ntimeout = 1.5\n{checks}\n[[objective]]\nplugin = 'hostile.c'"
        ));
        copy(&desk, HOSTILE);
        let said = run(&desk, &["--jobs", "2"], 1);
        assert!(!said.out.contains("noise on standard"));
        let expected = [
            ("healthy", "solved", ""),
            ("segfault", "crashed", "SIGSEGV"),
            ("abort", "crashed", "SIGABRT"),
            ("exit", "crashed", "status 3"),
            ("hang", "timeout", "time limit"),
            ("nan", "undefined", "NaN"),
            ("error", "undefined", "the solver diverged"),
            ("print", "solved", ""),
        ];
        let rows = rows(&desk);
        assert_eq!(rows.len(), expected.len());
        for (row, (name, status, cause)) in rows.iter().zip(expected) {
            assert_eq!((&row["objective"][8..], &row["status"][..]), (name, status), "{row:?}");
            assert_has(&row["message"], cause);
            if status != "solved" {
                assert_has(&row["message"], "x = 1.");
            }
            if matches!(status, "solved" | "timeout") {
                assert!(number(row, "value") <= 1.0 && 1.0 <= number(row, "bound"));
            } else {
                assert_eq!((&row["bound"][..], &row["guarantee"][..]), ("", "none"));
            }
        }
    }
}

#[test]
fn a_rust_panic_fails_its_runs_in_a_worker_and_in_process() {
    let desk = desk("");
    desk.call(&["new", "plugin", "mine"], 0);
    let source = r#"
        use piyavskii_plugin_sdk::{Objective, Plugin, export};
        fn plugin() -> Plugin {
            let falls = |x: f64| if x > 1.0 { panic!("fell over") } else { x };
            Plugin::new()
                .objective("falls", Objective::maximize(0.0, 2.0, falls).curvature(1.0))
                .objective("stands", Objective::maximize(0.0, 2.0, f64::sin).curvature(1.0))
        }
        export!(plugin);
    "#;
    desk.write("mine/src/lib.rs", source);
    for isolation in ["process", "none"] {
        let head = format!(
            "strategies = 'parabola'\naudit = 0\nanalysis = false\nisolation = '{isolation}'"
        );
        desk.write("exp.toml", format!("{head}\n[[objective]]\nplugin = 'mine'"));
        run(&desk, &["--fresh"], 1);
        assert_eq!(column(&desk, "status"), ["crashed", "solved"]);
        assert_has(&column(&desk, "message")[0], "fell over");
        assert_has(&column(&desk, "message")[0], "x = 2");
    }
}

#[test]
fn lying_bounds_fail_their_own_runs() {
    let rules = ["outside", "nan", "low", "error", "abort"];
    let strategies =
        rules.map(|name| format!("{{ plugin = 'hostile.c', name = '{name}' }}")).join(",");
    let desk = desk(&format!(
        "strategies = [{strategies}, 'piyavskii']\nepsilon = 1e-2\n\
         [[objective]]\nformula = 'sin(x)'\ndomain = [0, 4]"
    ));
    copy(&desk, HOSTILE);
    run(&desk, &[], 1);
    let statuses = column(&desk, "status");
    assert_eq!(statuses[..3], ["violated"; 3]);
    assert_eq!(statuses[4..], ["crashed", "solved"]);
    assert_has(&column(&desk, "message")[3], "no idea");
    assert_eq!(column(&desk, "bound")[..5], [""; 5]);
}

#[test]
fn a_crash_among_short_runs_loses_none_of_the_others() {
    let epsilons = (1..=200).map(|n| {
        format!("{}", if n % 50 == 0 { 1e-9 * f64::from(n) } else { 10.0 + f64::from(n) })
    });
    let desk = desk(&format!(
        "strategies = 'parabola'\naudit = 0\nanalysis = false\nepsilon = [{}]\n\
         [[objective]]\nplugin = 'hostile.c'\nselect = 'segfault'",
        epsilons.collect::<Vec<_>>().join(",")
    ));
    copy(&desk, HOSTILE);
    assert_has(&run(&desk, &[], 1).out, "200 runs done");
    for row in rows(&desk) {
        assert_eq!(row["status"], if number(&row, "epsilon") < 1.0 { "crashed" } else { "solved" });
    }
}

#[test]
fn a_library_that_is_not_thread_safe_is_never_entered_twice_at_once() {
    for isolation in ["process", "none"] {
        let desk = desk(&format!(
            "strategies = 'parabola'\naudit = 0\nanalysis = false\nisolation = '{isolation}'\n\
             scale = [1, 2, 3, 4, 5, 6]\n[[objective]]\nplugin = 'alone.c'\ncurvature = 1"
        ));
        plugin(
            &desk,
            "alone",
            false,
            r#"if (mkdir("in", 0700)) return NAN; nap(2000); rmdir("in");"#,
        );
        run(&desk, &["--jobs", "4"], 0);
        assert_eq!(column(&desk, "status"), ["solved"; 6]);
    }
}

#[test]
fn a_plugin_may_change_the_current_folder() {
    for isolation in ["process", "none"] {
        let desk = desk(&format!(
            "isolation = '{isolation}'\n[[objective]]\nplugin = 'p.c'\ncurvature = 1"
        ));
        desk.write("scratch/file", "");
        plugin(&desk, "p", true, r#"if (chdir("scratch")) nap(0);"#);
        run(&desk, &[], 0);
        assert_eq!(column(&desk, "status"), ["skipped", "solved"]);
    }
}

#[test]
fn nothing_outlives_a_parent_that_is_killed() {
    let desk = desk("");
    let command = sine_command(&desk);
    let hanging = "[[objective]]\nplugin = 'hangs.c'\ncurvature = 1";
    desk.write("exp.toml", format!("strategies = 'parabola'\n{command}{hanging}"));
    desk.write("stall", "");
    plugin(&desk, "hangs", true, r#"note("hanging"); for (;;) pause();"#);
    let mut batch = start(&desk, &["--jobs", "2"]);
    wait_until("both hang", || lines(&desk, "hanging") == 1 && lines(&desk, "stalled") == 1);
    batch.kill().unwrap();
    batch.wait().unwrap();
    wait_until("both end", || has_ended(&desk, "hanging") && has_ended(&desk, "stalled"));
}

#[test]
fn a_plugin_that_crashes_as_it_loads_is_a_config_error() {
    let desk = desk("[[objective]]\nplugin = 'early.c'");
    desk.write("early.c", "#include <stdlib.h>\n#include \"piyavskii.h\"\nconst piyavskii_plugin *piyavskii_plugin_entry(void) { abort(); }\n");
    let said = run(&desk, &[], 2);
    assert_has(&said.err, "SIGABRT");
    assert_has(&said.err, "exp.toml:2");
}

#[test]
fn a_command_that_hangs_times_out_with_its_bracket() {
    let desk = desk("");
    desk.write(
        "exp.toml",
        format!("strategies = 'parabola'\ntimeout = 3\n{}", sine_command(&desk)),
    );
    desk.write("stall", "");
    run(&desk, &[], 1);
    let row = &rows(&desk)[0];
    assert_eq!((&row["status"][..], &row["guarantee"][..]), ("timeout", "assumed"));
    assert!(number(row, "value") <= 1.0 && 1.0 <= number(row, "bound"));
    wait_until("the program ends", || has_ended(&desk, "stalled"));
}
