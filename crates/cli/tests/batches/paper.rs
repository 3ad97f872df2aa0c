//! The shipped configs, against counts from an independent implementation.

use std::collections::HashMap;

use serde_json::Value;

use crate::common::Desk;
use crate::fixtures::*;

fn run_shipped(config: &str) -> Desk {
    let (desk, config) = (Desk::new(), repository().join("configs").join(config));
    desk.call(&["run", config.to_str().unwrap(), "--output", "out", "--no-report"], 0);
    desk
}

fn table(path: &str) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(repository().join(path)).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

/// The function's name with the numbers in `columns`, however they are spelled.
fn cell(name: &str, row: &Row, columns: [&str; 2]) -> (String, [u64; 2]) {
    (name.trim_start_matches("ellaia2012/").to_owned(), columns.map(|c| number(row, c).to_bits()))
}

fn by_cell(desk: &Desk, strategy: &str) -> HashMap<(String, [u64; 2]), Row> {
    let own = rows(desk).into_iter().filter(|row| row["strategy"] == strategy);
    own.map(|row| (cell(&row["objective"], &row, ["epsilon", "constant"]), row)).collect()
}

#[test]
fn the_main_experiment_has_the_independent_counts_and_true_brackets() {
    let desk = run_shipped("exp.toml");
    assert_eq!(column(&desk, "status"), ["solved"; 14 * 3 * 3]);
    for row in rows(&desk) {
        let optimum = number(&row, "optimum");
        assert!(
            number(&row, "value") <= optimum + 1e-13 && optimum <= number(&row, "bound"),
            "{row:?}"
        );
    }
    let [parabola, piyavskii, reference] =
        ["parabola", "piyavskii", "reference"].map(|name| by_cell(&desk, name));
    let mut compared = 0;
    for expected in table("crates/strategies/tests/suite/data/ellaia2012-counts.csv") {
        let key = cell(&expected["name"], &expected, ["epsilon", "constant"]);
        let is_parabola = expected["strategy"] == "parabola";
        let Some(row) = (if is_parabola { &parabola } else { &piyavskii }).get(&key) else {
            continue;
        };
        for count in ["evaluations", "n_c", "n_ref", "n_min"]
            .into_iter()
            .filter(|c| !expected[*c].is_empty())
        {
            let leeway =
                if is_parabola { 1.0 } else { (number(&expected, count) / 100.0).max(1.0) };
            assert!((number(row, count) - number(&expected, count)).abs() <= leeway, "{row:?}");
        }
        if is_parabola {
            assert_eq!(reference[&key]["evaluations"], row["n_ref"]);
        }
        compared += 1;
    }
    // The independent counts of `piyavskii` stop at 1e-4.
    assert_eq!(compared, 14 * (3 + 2));

    let results: Value = serde_json::from_str(&desk.read("out/results.json")).unwrap();
    for run in
        results["runs"].as_array().unwrap().iter().filter(|run| run["strategy"] == "parabola")
    {
        for claim in
            ["error_decay", "gap_decay", "error_by_gap", "n_c_limit", "n_b_limit", "n_ref_upper"]
        {
            assert_eq!(run["checks"][claim]["held"], true, "{claim} in {run}");
        }
    }
}

#[test]
fn table_2_has_the_independent_counts() {
    let parabola = by_cell(&run_shipped("ellaia2012.toml"), "parabola");
    let cells = table("crates/cli/tests/batches/data/ellaia2012-table2.csv");
    assert_eq!(cells.len(), 75);
    for expected in cells {
        let row = &parabola[&cell(&expected["name"], &expected, ["epsilon", "curvature"])];
        assert_eq!(row["evaluations"], expected["evaluations"], "{row:?}");
    }
}

#[test]
fn too_small_constants_end_violated_on_all_14_functions() {
    let plugin = format!("plugin = '{}'", repository().join("plugins/ellaia2012").display());
    for source in [&plugin[..], "suite = 'ellaia2012'"] {
        for (strategy, scale) in [("parabola", 0.05), ("planned", 0.05), ("piyavskii", 0.2)] {
            let desk = desk(&format!(
                "strategies = '{strategy}'\nscale = {scale}\n[[objective]]\n{source}"
            ));
            run(&desk, &[], 1);
            assert_eq!(column(&desk, "status"), ["violated"; 14]);
        }
    }
}
