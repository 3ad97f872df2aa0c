//! One run: a strategy on an objective, at one ε and one constant.

use std::time::{Duration, Instant};

use piyavskii_core::{
    Constant, Guarantee, Halt, Interval, Outcome, Piece, Problem, Sample, Search, Status, Strategy,
    TraceRow,
};
use piyavskii_formula::Certificate;
use piyavskii_results::{Checks, Inequality, Row, TracePoint};
use piyavskii_strategies::registry::{self, Inputs, Oracle};
use piyavskii_strategies::theory::{self, Decay};

use super::definition::crashed;
use super::probe::Probe;
use super::{Fault, Job, LastWords, Method, RunRecord, Trial, judge};

/// What a single solve shows beyond its row.
#[derive(Debug, Default)]
pub(crate) struct Extras {
    pub(crate) optimizers: Vec<Interval>,
    pub(crate) pieces: Vec<Piece>,
}

pub(super) fn run(
    job: &Job,
    trial: Trial,
    probe: &mut Probe,
    extras: Option<&mut Extras>,
) -> Result<RunRecord, Halt> {
    let (started, method) = (Instant::now(), &job.methods[trial.method]);
    let constant = match judge::admit(job, trial) {
        Ok(constant) => constant,
        Err(fault) => {
            return Ok(cut_short(job, trial, fault, LastWords::default(), Duration::ZERO));
        }
    };
    let mut record = blank(job, trial);
    let certify = job.settings.certificates && method.guarantee == Guarantee::Proven;
    let mut problem = job.tolerant_problem(trial.epsilon, record.proved).trace(job.settings.trace);
    problem = problem.keep_pieces(certify || extras.is_some());
    if let Some(optimum) = job.findings.optimum {
        problem = problem.optimum(optimum);
    }
    let strategy = build(job, method, constant, &problem, probe)?;
    // From here the engine keeps the time, so that the evaluation it forgoes is not counted.
    if let Some(deadline) = probe.deadline.take() {
        problem = problem.timeout(deadline.saturating_duration_since(Instant::now()));
    }
    let search =
        Search::new(&problem, strategy).map_err(|error| Halt::skipped(error.to_string()))?;

    let assumed = method.constant.zip(constant).filter(|_| !record.proved);
    let mut samples = assumed.map(|_| Vec::new());
    let mut decay =
        (method.is_the_papers() && job.subject.analysis).then(|| Decay::new(record.slack));
    let (board, sign) = (probe.board, job.subject.sense.sign());
    let outcome = search.run_watched(probe, |row: &TraceRow| {
        board.inspect(|board| board.post_row(row));
        samples.iter_mut().for_each(|all| all.push(Sample::new(row.x, sign * row.value)));
        decay.iter_mut().for_each(|decay| decay.watch(row));
    });
    record.row.seconds = started.elapsed().as_secs_f64();

    fill(&mut record, method, &outcome, decay);
    review(job, &mut record, assumed.zip(samples));
    if certify && record.row.status == Status::Solved {
        record.certificate = Some(certificate(job, trial, &outcome)?);
    }
    if let Some(extras) = extras.filter(|_| record.row.bound.is_some()) {
        (extras.optimizers, extras.pieces) = (outcome.optimizers, outcome.pieces);
    }
    Ok(record)
}

/// The record of a run that ended as `fault` without an outcome, after coming as far as `last`.
pub(super) fn cut_short(
    job: &Job,
    trial: Trial,
    fault: Fault,
    last: LastWords,
    time: Duration,
) -> RunRecord {
    let mut record = blank(job, trial);
    let row = &mut record.row;
    row.evaluations = last.evaluations + u64::from(last.x.is_some());
    (row.x, row.value, row.seconds) = (last.best_x, last.best, time.as_secs_f64());
    if let Some((bound, best)) = last.bound.zip(last.best).filter(|_| fault.status.keeps_bound()) {
        row.guarantee = job.methods[trial.method].guarantee;
        (row.bound, row.delta) = (Some(bound), Some((bound - best).abs()));
    }
    (row.status, row.message) = (fault.status, fault.message);
    review(job, &mut record, None);
    record
}

fn build(
    job: &Job,
    method: &Method,
    constant: Option<f64>,
    problem: &Problem,
    probe: &mut Probe,
) -> Result<Box<dyn Strategy>, Halt> {
    let recipe = match &method.library {
        Some(library) => library.load()?.bound(&method.name).map_err(crashed)?,
        None => registry::recipe(&method.name, &method.options).map_err(crashed)?,
    };
    let mut inputs = Inputs::default();
    inputs.constant = constant;
    if let Some(optimum) = job.findings.optimum.filter(|_| recipe.needs().oracle) {
        let mut oracle = Oracle::new(problem, optimum, probe);
        oracle.optimizer = job.findings.optimizer().map(|x| Sample::new(x, optimum));
        inputs.oracle = Some(oracle);
    }
    recipe.build(inputs)
}

fn blank(job: &Job, trial: Trial) -> RunRecord {
    let method = &job.methods[trial.method];
    let ruling = trial.choice.map(|choice| &job.findings.rulings[choice]);
    let constant = ruling.and_then(|ruling| ruling.constant);
    let row = Row {
        objective: String::new(),
        strategy: String::new(),
        epsilon: trial.epsilon,
        scale: trial.choice.map(|choice| job.subject.choices[choice].scale),
        constant,
        status: Status::Skipped,
        guarantee: Guarantee::None,
        evaluations: 0,
        x: None,
        value: None,
        bound: None,
        delta: None,
        optimum: job.findings.optimum,
        n_c: None,
        n_hit: None,
        n_ref: None,
        n_min: None,
        seconds: 0.0,
        message: String::new(),
        derivatives: None,
        enclosures: None,
        checks: None,
    };
    // A plugin's rule may be wrong even where its constant is right.
    let proved = method.guarantee == Guarantee::Proven
        || (method.library.is_none() && ruling.is_some_and(|ruling| ruling.proved));
    let slack = judge::slack(&job.subject, &job.findings, method.constant.zip(constant));
    RunRecord { row, slack, proved, trace: Vec::new(), certificate: None }
}

fn fill(record: &mut RunRecord, method: &Method, outcome: &Outcome, decay: Option<Decay>) {
    let row = &mut record.row;
    (row.status, row.guarantee) = (outcome.status, outcome.guarantee);
    (row.x, row.value, row.bound, row.delta) =
        (outcome.x, outcome.value, outcome.bound, outcome.delta);
    (row.evaluations, row.n_c, row.n_hit) = (outcome.evaluations, outcome.n_c, outcome.n_hit);
    row.message.clone_from(&outcome.message);
    row.derivatives = method.needs_slope.then_some(outcome.derivatives);
    row.enclosures = method.needs_enclosures.then_some(outcome.enclosures);
    row.checks = decay.filter(|_| outcome.bound.is_some()).map(|decay| {
        Box::new(Checks {
            error_decay: decay.error_decay().and_then(stored),
            gap_decay: decay.gap_decay().and_then(stored),
            error_by_gap: decay.error_by_gap().and_then(stored),
            ..Checks::default()
        })
    });
    record.trace = outcome.trace.iter().map(TracePoint::from).collect();
}

/// Withdraws a result that the run's own samples, the study or the declared optimum refute.
fn review(job: &Job, record: &mut RunRecord, evidence: Option<((Constant, f64), Vec<Sample>)>) {
    let row = &mut record.row;
    let verdict = if row.status == Status::Violated && row.evaluations > 0 {
        let fault = Fault { status: row.status, message: std::mem::take(&mut row.message) };
        Err(judge::with_noise_hint(&job.subject, fault))
    } else if row.status.keeps_bound() {
        evidence
            .map_or(Ok(()), |(constant, samples)| judge::check_samples(job, constant, samples))
            .and_then(|()| judge::check_bracket(job, row, record.slack, record.proved))
    } else {
        Ok(())
    };
    if let Err(fault) = verdict {
        judge::refute(row, fault);
    }
}

fn certificate(job: &Job, trial: Trial, outcome: &Outcome) -> Result<String, Halt> {
    let function = job.subject.definition.function()?;
    let function = function.ok_or_else(|| Halt::crashed("only a formula has a certificate"))?;
    let certificate = Certificate::new(&function, job.subject.sense, trial.epsilon, outcome);
    Ok(certificate.map_err(crashed)?.to_json())
}

/// An inequality as the results hold it, unless a side has overflowed.
pub(crate) fn stored(claim: theory::Inequality) -> Option<Inequality> {
    let theory::Inequality { left, right, held, n } = claim;
    (left.is_finite() && right.is_finite()).then_some(Inequality { left, right, held, n })
}
