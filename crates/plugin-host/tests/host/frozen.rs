//! Plugins written against earlier releases. The files under `tests/frozen` never change.

use piyavskii_core::{Constant, Objective, Sample, Sense, Status};
use piyavskii_plugin_host::{BoundDescription, ObjectiveDescription, Plugin};

use crate::support::{assert_brackets, load, load_rust, path, problem, run};

fn assert_opens_whole(plugin: &Plugin) {
    let params = [("centre".to_owned(), 2.0)];
    let bowl = ObjectiveDescription {
        name: "bowl".into(),
        domain: [1.25, 4.25],
        sense: Sense::Min,
        lipschitz: Some(4.0),
        curvature: Some(3.0),
        smoothness: Some(5.0),
        optimum: Some(-2.0),
        has_slope: true,
        params: vec![params[0].clone(), ("depth".into(), -2.0)],
    };
    assert_eq!(plugin.describe("bowl", &params).unwrap(), bowl);
    assert_eq!(plugin.objectives()[0].domain, [0.25, 3.25]);
    let census = &plugin.objectives()[1];
    assert_eq!([census.lipschitz, census.curvature, census.smoothness, census.optimum], [None; 4]);
    assert!(!census.has_slope && !plugin.thread_safe());

    let mut f = plugin.objective("bowl", &params).unwrap();
    let halt = f.value(101.0).unwrap_err();
    assert_eq!(halt.status(), Status::Undefined);
    assert_eq!(halt.message(), "the objective failed at x = 101: too far");
    assert_eq!((f.value(4.25), f.slope(3.25)), (Ok(2.0), Ok(2.0)));

    let name = "taylor".into();
    let rule = BoundDescription { name, constant: Constant::Smoothness, needs_slope: true };
    assert_eq!(plugin.bounds(), [rule]);
    let taylor = plugin.bound("taylor").unwrap();
    assert!(taylor.needs().slope);
    assert_brackets(&run(&taylor, 5.0, &problem(&bowl, 1e-9), &mut f), -2.0);
    let [left, right] = [0.0, 4.0].map(|x| Sample::new(x, 1.0).with_slope(3.0));
    assert_eq!(taylor.bounding_rule(2.0).unwrap().at(left, right, 1.0), Some(5.0));
}

#[test]
fn a_c_plugin_of_abi_1_opens_whole() {
    let plugin = load(&path("tests/frozen/abi-1/plugin.c"));
    assert_opens_whole(&plugin);
    let mut open_bowls = plugin.objective("census", &[]).unwrap();
    let bowl = plugin.objective("bowl", &[]).unwrap();
    assert_eq!(open_bowls.value(0.0), Ok(1.0));
    drop(bowl);
    assert_eq!(open_bowls.value(0.0), Ok(0.0));
}

#[test]
fn a_rust_plugin_of_the_first_release_opens_whole() {
    assert_opens_whole(&load_rust(include_str!("../frozen/abi-1/plugin.rs")).unwrap());
}
