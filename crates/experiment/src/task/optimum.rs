//! Finding f* once for an objective, by a solve that is tighter than any run's.

use std::collections::BTreeMap;

use piyavskii_core::{Constant, Halt, Number, Objective, Outcome, Problem, Sample, Search, Status};
use piyavskii_results::OptimumSource;
use piyavskii_strategies::registry::{self, Inputs};

use super::definition::crashed;
use super::probe::Probe;
use super::{Findings, Job, Subject, judge, study};

/// The samples that stand in for a solve where there is no constant and no audit.
const SURVEY: usize = 1000;
/// The least budget of a tight solve, whatever limit the runs have.
const BUDGET: u64 = 100_000;

/// Sets `best` and `bound`, and the optimum unless it is declared.
pub(super) fn find(job: &Job, probe: &mut Probe, findings: &mut Findings) -> Result<(), Halt> {
    let subject = &*job.subject;
    let source = if subject.definition.is_formula() {
        prove(job, probe, findings)?
    } else {
        Some(solve_and_polish(job, probe, findings)?)
    };
    if subject.declared_optimum.is_none() {
        findings.optimum = source.and(findings.best).map(|[_, value]| value);
        findings.source = findings.optimum.and(source);
    }
    Ok(())
}

fn prove(
    job: &Job,
    probe: &mut Probe,
    findings: &mut Findings,
) -> Result<Option<OptimumSource>, Halt> {
    let finest = job.settings.finest_epsilon;
    let problem = job.problem((finest / 1e3).min(1e-12)).max_evaluations(BUDGET);
    let outcome = solve("interval", None, &problem, probe)?;
    let (Some(x), Some(safe), Some(bound)) = (outcome.x, outcome.value, outcome.bound) else {
        findings.notes.push(format!("f* was not found: {}", outcome.message));
        return Ok(None);
    };
    // The proof's value is rounded to the safe side. The plain one is what the runs will see.
    let plain = probe.value(x).ok().filter(|plain| plain.is_finite());
    let value = plain.map_or(safe, |plain| plain.clamp(safe.min(bound), safe.max(bound)));
    (findings.best, findings.bound, findings.proven) = (Some([x, value]), Some(bound), true);
    let delta = (bound - safe).abs();
    if delta <= (finest / 4.0).max(1e-12 * value.abs().max(1.0)) {
        return Ok(Some(OptimumSource::Proven));
    }
    let (width, why) = (Number(delta), outcome.message);
    findings.notes.push(format!("f* is proven only to within {width}: {why}"));
    Ok(Some(OptimumSource::Sampled))
}

fn solve_and_polish(
    job: &Job,
    probe: &mut Probe,
    findings: &mut Findings,
) -> Result<OptimumSource, Halt> {
    let (subject, finest) = (&*job.subject, job.settings.finest_epsilon);
    // Parabolas close in so fast that three more digits cost little. Cones pay dearly for each,
    // which a declared optimum is not worth.
    let mut attempts = vec![("parabola", Constant::Curvature, finest / 1e3)];
    if subject.declared_optimum.is_none() {
        attempts.push(("piyavskii", Constant::Lipschitz, finest / 4.0));
    }
    let mut source = OptimumSource::Sampled;
    for (strategy, kind, epsilon) in attempts {
        let Some(constant) = safest(subject, findings, kind) else { continue };
        let budget = job.settings.max_evaluations.max(BUDGET);
        let problem = job.problem(epsilon.max(subject.noise)).max_evaluations(budget);
        let outcome = solve(strategy, Some(constant), &problem, probe)?;
        if let (Some(x), Some(value)) = (outcome.x, outcome.value) {
            findings.see(subject.sense, Sample::new(x, subject.sense.sign() * value));
        }
        let enough = (finest / 4.0).max(subject.noise);
        if outcome.status == Status::Stalled || outcome.delta.is_some_and(|delta| delta <= enough) {
            (source, findings.bound) = (OptimumSource::Solved, outcome.bound);
            break;
        }
    }
    if findings.best.is_none() {
        study::survey(subject, SURVEY, probe, findings)?;
    }
    polish(subject, probe, findings)?;
    let sign = subject.sense.sign();
    if let (Some([_, best]), Some(bound)) = (findings.best, findings.bound)
        && sign * (best - bound) > judge::slack(subject, findings, None)
    {
        (source, findings.bound) = (OptimumSource::Sampled, None);
    }
    Ok(source)
}

/// The greatest constant as given, or else the greatest after scaling, that nothing has refuted.
fn safest(subject: &Subject, findings: &Findings, kind: Constant) -> Option<f64> {
    let standing = (subject.choices.iter().zip(&findings.rulings))
        .filter(|(choice, ruling)| choice.kind == kind && ruling.fault.is_none())
        .filter_map(|(choice, ruling)| Some((choice.scale == 1.0, ruling.constant?)));
    let (_, constant) = standing.max_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)))?;
    Some(judge::usable(constant))
}

/// Runs a built-in strategy. A constant that it refutes is for the runs to report, but a failure
/// of the objective ends the study.
fn solve(
    strategy: &str,
    constant: Option<f64>,
    problem: &Problem,
    probe: &mut Probe,
) -> Result<Outcome, Halt> {
    let recipe = registry::recipe(strategy, &BTreeMap::new());
    let mut inputs = Inputs::default();
    inputs.constant = constant;
    let strategy = recipe.map_err(crashed)?.build(inputs)?;
    let outcome = Search::new(problem, strategy).map_err(crashed)?.run(probe);
    match outcome.status {
        Status::Undefined => Err(Halt::undefined(outcome.message)),
        Status::Crashed => Err(Halt::crashed(outcome.message)),
        Status::Timeout => Err(Halt::timeout(outcome.message)),
        _ => Ok(outcome),
    }
}

/// Climbs from the best sample with shrinking steps, to the last digits of its peak.
fn polish(subject: &Subject, probe: &mut Probe, findings: &mut Findings) -> Result<(), Halt> {
    const MOST_STEPS: usize = 200;
    let ([a, b], sign) = (subject.domain, subject.sense.sign());
    let mut step = (b - a) / SURVEY as f64;
    for _ in 0..MOST_STEPS {
        let Some([x, best]) = findings.best else { break };
        let mut level = true;
        for y in [(x - step).max(a), (x + step).min(b)].into_iter().filter(|&y| y != x) {
            let value = probe.finite_value(y)?;
            level &= (value - best).abs() <= subject.noise + 2.0 * f64::EPSILON * best.abs();
            findings.see(subject.sense, Sample::new(y, sign * value));
        }
        if level || step <= f64::EPSILON * (b - a) {
            break;
        }
        if findings.best == Some([x, best]) {
            step /= 3.0;
        }
    }
    Ok(())
}
