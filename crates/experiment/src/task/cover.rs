//! n_ref and n_min, found once for all the runs that share an objective, an ε and a constant.

use piyavskii_core::{Constant, TraceMode};
use piyavskii_results as results;
use piyavskii_strategies::cover::Cover;
use piyavskii_strategies::registry::Oracle;
use piyavskii_strategies::theory::Integrals;

use super::probe::Probe;
use super::{CoverRecord, Job, judge, stored};

/// A cover with more points than this would be a smear.
const MOST_DRAWN: usize = 300;

pub(super) fn cover(job: &Job, epsilon: f64, choice: usize, probe: &mut Probe) -> CoverRecord {
    let kind = job.subject.choices[choice].kind;
    let problem = job.tolerant_problem(epsilon, job.findings.rulings[choice].proved);
    // What was too slow for the study would only use up the time limit again.
    let mut record = CoverRecord { fault: job.findings.fault.clone(), ..CoverRecord::default() };
    if record.fault.is_some() {
        return record;
    }
    let (constant, optimum) =
        match (judge::admit_choice(job, epsilon, Some(choice)), job.findings.optimum) {
            (Ok(Some(constant)), Some(optimum)) => (constant, optimum),
            // The runs are refused for the same reason, and say so.
            _ => return record,
        };
    let mut walk = |ends| {
        let cover = Cover::walk(&mut Oracle::new(&problem, optimum, probe), kind, constant, ends);
        let failure = cover.halt.clone().filter(|halt| halt.status().is_failure());
        record.fault = failure.map(Into::into);
        cover
    };
    let reference = walk(false);
    let Some(n_ref) = reference.count() else { return record };
    let n_min = walk(true).count();
    (record.n_ref, record.n_min) = (Some(n_ref), n_min);

    if kind == Constant::Curvature
        && let Some(integrals) = Integrals::new(&problem, probe, &reference)
    {
        record.n_ref_upper = integrals.upper(constant, n_ref).and_then(stored);
        record.n_ref_lower = integrals.lower(constant, n_ref).and_then(stored);
        record.n_ref_estimate = Some(integrals.estimate(constant)).filter(|n| n.is_finite());
    }
    if job.settings.trace != TraceMode::None && reference.points.len() <= MOST_DRAWN {
        let sign = job.subject.sense.sign();
        let points = reference.points.iter().map(|point| [point.x, sign * point.value]).collect();
        record.drawing = Some(results::Cover { kind, constant, epsilon, points });
    }
    record
}
