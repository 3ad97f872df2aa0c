//! Any text is refused, or is a certificate that survives writing and whose bound holds at samples.

#![no_main]

use libfuzzer_sys::fuzz_target;
use piyavskii_core::{Defined, Interval, Objective, Sense};
use piyavskii_formula::{Certificate, Formula, Function};

fuzz_target!(|text: &str| {
    let Ok(certificate) = Certificate::from_json(text) else { return };
    assert_eq!(Certificate::from_json(&certificate.to_json()).as_ref(), Ok(&certificate));
    let Ok(verified) = certificate.verify() else { return };
    assert!(verified.optimum.lo <= verified.optimum.hi);

    let formula = Formula::parse(certificate.formula(), &certificate.params()).unwrap();
    let (a, b) = certificate.ends();
    let function = Function::new(formula, a, b).unwrap();
    let ((a, b), mut objective) = (function.domain(), function.objective());
    for step in 0..=64 {
        let x = (a + (b - a) * (f64::from(step) / 64.0)).min(b);
        let at = objective.enclose(Interval::point(x)).unwrap();
        let at = if certificate.sense() == Sense::Min { -at } else { at };
        assert!(!matches!(at.defined, Defined::Nowhere(_)), "x = {x}");
        assert!(at.floor() <= certificate.sense().sign() * certificate.bound(), "x = {x}");
    }
});
