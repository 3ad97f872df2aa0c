use piyavskii_core::Status;
use piyavskii_formula::{Certificate, suites};

use crate::{brackets, prove, rows};

#[test]
fn the_published_suites_are_proven_with_their_optima_and_optimizers_inside() {
    let rows = rows(include_str!("../data/least-constants.csv"));
    let published = suites::all().iter().filter(|suite| !suite.is_generated());
    let members: Vec<_> = published.flat_map(|suite| suite.members(0, 0)).collect();
    assert_eq!(members.len(), 14 + 20);
    for (member, row) in members.iter().zip(rows) {
        let outcome = prove(&member.function(), member.sense, 1e-9);
        assert_eq!(outcome.status, Status::Solved, "{row:?}");
        assert!(brackets(&outcome, member.optimum.unwrap()), "{row:?}");
        let x: f64 = row[2].parse().unwrap();
        assert!(outcome.optimizers.iter().any(|span| span.lo - 1e-9 <= x && x <= span.hi + 1e-9));
        let certificate = Certificate::new(&member.function(), member.sense, 1e-9, &outcome);
        certificate.unwrap().verify().unwrap();
    }
}

#[test]
fn generated_members_are_proven_and_do_not_depend_on_the_count() {
    for suite in suites::all().iter().filter(|suite| suite.is_generated()) {
        let members = suite.members(4, 11);
        assert_eq!(members[..2], suite.members(2, 11));
        assert_ne!(members[0], suite.members(1, 12)[0]);
        for member in members {
            let outcome = prove(&member.function(), member.sense, 1e-8);
            assert_eq!(outcome.status, Status::Solved);
            assert!(member.optimum.is_none_or(|optimum| brackets(&outcome, optimum)));
        }
    }
}

/// The sample was written by a separate program, from the description in the manual.
#[test]
fn a_seed_gives_the_same_functions_for_good() {
    for row in rows(include_str!("../data/generated.csv")) {
        let members = suites::find(&row[0]).unwrap().members(3, row[1].parse().unwrap());
        assert_eq!(members[2].formula, row[2]);
    }
}
