//! Whether a run may start, and whether its result stands against all else that is known.

use piyavskii_core::{Constant, Guarantee, Halt, Number, Sample, Sense, Status};
use piyavskii_results::Row;
use piyavskii_strategies::audit::Evidence;

use super::{Fault, Findings, Job, Subject, Trial, study};

/// The constant that a strategy works with. A negative M says no more than M = 0, that the optimum
/// is at an end, and its parabolas would have no peak.
pub(super) fn usable(constant: f64) -> f64 {
    constant.max(0.0)
}

/// Gives the constant to run with, or why there is no run.
pub(crate) fn admit(job: &Job, trial: Trial) -> Result<Option<f64>, Fault> {
    if let Some(lack) = job.subject.lacks(&job.methods[trial.method], trial.choice) {
        return Err(Halt::skipped(lack).into());
    }
    admit_choice(job, trial.epsilon, trial.choice)
}

/// As [`admit`], for whatever strategy uses the constant.
pub(super) fn admit_choice(
    job: &Job,
    epsilon: f64,
    choice: Option<usize>,
) -> Result<Option<f64>, Fault> {
    let findings = &job.findings;
    // A study that ran out of time says nothing against the objective.
    if let Some(fault) = findings.fault.as_ref().filter(|fault| fault.status != Status::Timeout) {
        let mut fault = fault.clone();
        if !job.subject.definition.is_formula() {
            fault.message.insert_str(0, "in the uncounted checks before the run, ");
        }
        return Err(fault);
    }
    let ruling = choice.map(|choice| &findings.rulings[choice]);
    if let Some(fault) = ruling.and_then(|ruling| ruling.fault.clone()) {
        return Err(fault);
    }
    let slack = slack(&job.subject, findings, None);
    check_declared(job, epsilon, slack, findings.best, findings.bound)?;
    Ok(ruling.and_then(|ruling| ruling.constant).map(usable))
}

/// How far noise and rounding may move a value near the optimum.
pub(super) fn slack(
    subject: &Subject,
    findings: &Findings,
    constant: Option<(Constant, f64)>,
) -> f64 {
    let guess = || constant.map_or(1e-12, |(kind, value)| study::rounding(subject, kind, value));
    let size = findings.optimum.or(findings.best.map(|[_, value]| value)).map_or(0.0, f64::abs);
    (2.0 * subject.noise + 1e-12 * size + findings.rounding.unwrap_or_else(guess)).min(f64::MAX)
}

/// Holds the declared optimum against a bracket on the true one.
fn check_declared(
    job: &Job,
    epsilon: f64,
    slack: f64,
    best: Option<[f64; 2]>,
    bound: Option<f64>,
) -> Result<(), Fault> {
    let Some(optimum) = job.subject.declared_optimum else { return Ok(()) };
    // People round what they declare. That passes, as long as it cannot matter at this ε.
    let leeway = slack + (epsilon / 100.0).min(1e-9 * job.findings.size.max(optimum.abs()));
    let (sign, declared) = (job.subject.sense.sign(), Number(optimum));
    let (at_least, at_most) = match job.subject.sense {
        Sense::Max => ("at least", "at most"),
        Sense::Min => ("at most", "at least"),
    };
    let message = if let Some([x, value]) = best.filter(|[_, v]| sign * (v - optimum) > leeway) {
        let (x, value) = (Number(x), Number(value));
        format!("the declared optimum {declared} is beaten at x = {x}: f* is {at_least} {value}")
    } else if let Some(bound) = bound.filter(|bound| sign * (optimum - bound) > leeway) {
        let doubt = if job.findings.proven { "" } else { ", unless the constant is too small" };
        let bound = Number(bound);
        format!("the declared optimum {declared} is out of reach: f* is {at_most} {bound}{doubt}")
    } else {
        return Ok(());
    };
    Err(Halt::violated(message).into())
}

/// Holds a finished run's constant against its own samples and the study's best one.
pub(super) fn check_samples(
    job: &Job,
    (kind, constant): (Constant, f64),
    mut samples: Vec<Sample>,
) -> Result<(), Fault> {
    let Subject { sense, domain: [a, b], noise, .. } = *job.subject;
    samples.extend(job.findings.best.map(|[x, value]| Sample::new(x, sense.sign() * value)));
    samples.sort_unstable_by(|left, right| left.x.total_cmp(&right.x));
    samples.dedup_by_key(|sample| sample.x);
    let need = Evidence::from_samples(&samples, a, b, noise).need(kind);
    let checked = need.map_or(Ok(()), |need| need.check(kind, constant));
    checked.map_err(|halt| with_noise_hint(&job.subject, halt.into()))
}

/// Holds a run's bracket against the study's best sample and the declared optimum.
pub(super) fn check_bracket(job: &Job, row: &Row, slack: f64, proved: bool) -> Result<(), Fault> {
    if let (Some([x, value]), Some(bound)) = (job.findings.best, row.bound)
        && row.guarantee == Guarantee::Assumed
        && !proved
        && job.subject.sense.sign() * (value - bound) > slack + 1e-12 * bound.abs()
    {
        let [x, value, bound] = [x, value, bound].map(Number);
        return Err(Fault::from(Halt::violated(format!(
            "f({x}) = {value} is beyond the bound {bound}, so the constant or the bounding rule \
             is wrong"
        ))));
    }
    if let (Some([x, possible]), Some(bound)) = (job.findings.best_possible, row.bound)
        && row.guarantee == Guarantee::Assumed
        && job.subject.sense.sign() * (possible - bound)
            > row.epsilon.max(1e-9 * bound.abs().max(1.0))
    {
        let [x, possible, bound] = [x, possible, bound].map(Number);
        return Err(Fault::from(Halt::stalled(format!(
            "doubles cannot evaluate the formula well enough at x = {x}: it may be {possible} \
             there, beyond the bound {bound}"
        ))));
    }
    if job.findings.proven {
        // The proof has already judged the declared optimum, and rounded samples cannot overrule it.
        return Ok(());
    }
    let best = row.x.zip(row.value).map(<[f64; 2]>::from);
    check_declared(job, row.epsilon, slack, best, row.bound)
}

/// Ends a run as `fault` after all, and withdraws what rested on its bound.
pub(crate) fn refute(row: &mut Row, fault: Fault) {
    (row.status, row.message, row.guarantee) = (fault.status, fault.message, Guarantee::None);
    (row.bound, row.delta, row.n_c, row.checks) = (None, None, None, None);
}

/// Programs often print few digits, which looks like a rough function.
pub(super) fn with_noise_hint(subject: &Subject, mut fault: Fault) -> Fault {
    if fault.status == Status::Violated && subject.definition.is_command() && subject.noise == 0.0 {
        fault.message.push_str("; if the values are rounded or noisy, give their error as `noise`");
    }
    fault
}
