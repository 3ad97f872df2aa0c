//! The study of an objective: its constants proved or audited, f* found, and its curve sampled.
//! None of its evaluations is counted.

use piyavskii_core::{Constant, Halt, Interval, Number, Objective, Referee, Sample, Sense};
use piyavskii_formula::{Function, Verdict};
use piyavskii_results::OptimumSource;
use piyavskii_strategies::audit::{self, Evidence};

use super::probe::Probe;
use super::record::Ruling;
use super::{Findings, Job, StudyRecord, Subject, judge, optimum};

const CURVE_POINTS: usize = 513;

impl Findings {
    /// What is taken on trust before the study, or without one.
    pub(crate) fn unexamined(subject: &Subject) -> Self {
        Self {
            rulings: (subject.choices.iter())
                .map(|choice| Ruling::assumed(choice.kind, choice.given, choice.scale))
                .collect(),
            optimum: subject.declared_optimum,
            source: subject.declared_optimum.map(|_| OptimumSource::Declared),
            ..Self::default()
        }
    }

    /// A point that attains the optimum. A declared one may lie where the study did not look.
    pub(crate) fn optimizer(&self) -> Option<f64> {
        let ([x, value], optimum) = (self.best?, self.optimum?);
        ((value - optimum).abs() <= 1e-8 * self.size.max(optimum.abs())).then_some(x)
    }

    /// Whether what was measured against `optimum` holds for this f* too. A finer ε in the config
    /// makes for a tighter solve, which may move the last digits.
    pub(crate) fn agree_with(&self, optimum: Option<f64>, epsilon: f64) -> bool {
        match (self.optimum, optimum) {
            (Some(now), Some(then)) => (now - then).abs() <= epsilon / 1e3 + 1e-14 * now.abs(),
            (now, then) => now == then,
        }
    }

    /// Takes a sample of the maximized function as the best one, if it is.
    pub(super) fn see(&mut self, sense: Sense, sample: Sample) {
        if self.best.is_none_or(|[_, best]| sample.value > sense.sign() * best) {
            self.best = Some([sample.x, sense.sign() * sample.value]);
        }
    }
}

impl Ruling {
    fn assumed(kind: Constant, base: Option<f64>, scale: f64) -> Self {
        let scaled = base.map(|base| base * scale);
        let constant = scaled.filter(|constant| constant.is_finite());
        let overflow = || Halt::skipped(format!("the {kind} overflows at this scale")).into();
        Self { constant, proved: false, fault: (scaled != constant).then(overflow) }
    }

    /// The constant, if it is neither proved nor refused.
    fn open_constant(&self) -> Option<f64> {
        self.constant.filter(|_| !self.proved && self.fault.is_none())
    }
}

pub(super) fn study(job: &Job, probe: &mut Probe) -> StudyRecord {
    let mut record =
        StudyRecord { findings: Findings::unexamined(&job.subject), curve: Vec::new() };
    record.findings.fault = examine(job, probe, &mut record).err().map(Into::into);
    record
}

fn examine(job: &Job, probe: &mut Probe, record: &mut StudyRecord) -> Result<(), Halt> {
    let (subject, findings) = (&*job.subject, &mut record.findings);
    let function = subject.definition.function()?;
    if let Some(function) = &function {
        prove_constants(subject, function, findings)?;
        if !subject.choices.is_empty() {
            gauge_rounding(subject, probe, findings)?;
        }
    }
    let proof_is_enough = function.is_some()
        && subject.declared_optimum.is_none()
        && findings.rulings.iter().all(|ruling| ruling.open_constant().is_none());
    if subject.audit > 0 && !proof_is_enough {
        audit(subject, probe, findings)?;
    }
    if subject.analysis {
        optimum::find(job, probe, findings)?;
        if job.settings.trace != piyavskii_core::TraceMode::None {
            record.curve = curve(subject.domain, probe)?;
        }
    }
    Ok(())
}

/// Supplies the constants that a formula lacks, and proves or refutes those that it is given.
fn prove_constants(
    subject: &Subject,
    function: &Function,
    findings: &mut Findings,
) -> Result<(), Halt> {
    for kind in [Constant::Lipschitz, Constant::Curvature, Constant::Smoothness] {
        let choices = || subject.choices.iter().enumerate().filter(|(_, c)| c.kind == kind);
        let mut least_proved = f64::INFINITY;
        if choices().any(|(_, choice)| choice.given.is_none()) {
            match function.constant(kind, subject.sense) {
                Ok(constant) => {
                    least_proved = constant;
                    findings.notes.push(format!("{kind} = {} is proven", Number(constant)));
                    for (index, choice) in choices() {
                        findings.rulings[index] =
                            Ruling::assumed(kind, Some(constant), choice.scale);
                    }
                }
                Err(halt) if halt.status().is_failure() => return Err(halt),
                Err(halt) => choices().for_each(|(index, _)| {
                    findings.rulings[index].fault = Some(halt.clone().into())
                }),
            }
        }
        let mut open: Vec<_> = choices()
            .filter_map(|(index, _)| Some((findings.rulings[index].open_constant()?, index)))
            .collect();
        // Whatever is above a proved constant needs no proof of its own.
        open.sort_by(|left, right| left.0.total_cmp(&right.0));
        for (constant, index) in open {
            let usable = judge::usable(constant);
            let verdict = if usable >= least_proved {
                Verdict::Proved
            } else {
                function.check_constant(kind, subject.sense, usable)
            };
            let (ruling, given) = (&mut findings.rulings[index], Number(constant));
            match verdict {
                Verdict::Proved => (ruling.proved, least_proved) = (true, least_proved.min(usable)),
                Verdict::Refuted { x, least, .. } => {
                    ruling.fault = Some(refuted(kind, constant, x, least).into());
                }
                _ => findings.notes.push(format!("{kind} = {given} is too tight to prove")),
            }
        }
    }
    Ok(())
}

/// Encloses a formula at some points. Cancellation or an overflow can make its plain values far
/// worse than their size suggests.
fn gauge_rounding(
    subject: &Subject,
    probe: &mut Probe,
    findings: &mut Findings,
) -> Result<(), Halt> {
    let ([a, b], sign) = (subject.domain, subject.sense.sign());
    for x in audit::points(a, b, 17) {
        let range = probe.enclose(Interval::point(x))?.value;
        let noise = 4.0 * range.width();
        if noise.is_finite() {
            findings.formula_noise = findings.formula_noise.max(noise);
        }
        let possible = (sign * range.lo).max(sign * range.hi).clamp(f64::MIN, f64::MAX);
        if findings.best_possible.is_none_or(|[_, best]| possible > sign * best) {
            findings.best_possible = Some([x, sign * possible]);
        }
    }
    Ok(())
}

fn refuted(kind: Constant, constant: f64, x: f64, least: f64) -> Halt {
    let need = if least.is_finite() {
        format!("needs at least {}", Number(least))
    } else {
        "allows no finite one".to_owned()
    };
    let (constant, x) = (Number(constant), Number(x));
    Halt::violated(format!("{kind} = {constant} is too small: at x = {x} the formula {need}"))
}

/// Holds the constants that are not proved against extra samples.
fn audit(subject: &Subject, probe: &mut Probe, findings: &mut Findings) -> Result<(), Halt> {
    let [a, b] = subject.domain;
    let samples = survey(subject, subject.audit, probe, findings)?;
    let evidence = Evidence::from_samples(&samples, a, b, subject.noise);
    let mut needs = std::collections::BTreeMap::new();
    let mut need = |kind| *needs.entry(kind).or_insert_with(|| evidence.need(kind));
    for (choice, ruling) in subject.choices.iter().zip(&mut findings.rulings) {
        if let Some(constant) = ruling.open_constant()
            && let Some(need) = need(choice.kind)
            && let Err(halt) = need.check(choice.kind, judge::usable(constant))
        {
            ruling.fault = Some(judge::with_noise_hint(subject, halt.into()));
        }
    }
    // The terms of f, whose rounding stays in its values, are about as large as its bending makes them.
    let bending = need(Constant::Smoothness).map_or(0.0, |need| need.least.max(0.0));
    findings.rounding =
        Some(rounding(subject, Constant::Smoothness, bending) + 1e-12 * findings.size);
    Ok(())
}

/// How far rounding may move a small value of a function that has this constant.
pub(super) fn rounding(subject: &Subject, kind: Constant, constant: f64) -> f64 {
    let [a, b] = subject.domain;
    let problem = piyavskii_core::Problem::maximize(a, b);
    let zero = Sample::new(a, 0.0);
    Referee::new(kind, constant, problem.task()).allowance(zero, zero).min(f64::MAX)
}

/// Finite samples of the maximized function across the domain. Notes the best, and their size.
pub(super) fn survey(
    subject: &Subject,
    count: usize,
    probe: &mut Probe,
    findings: &mut Findings,
) -> Result<Vec<Sample>, Halt> {
    let xs = audit::points(subject.domain[0], subject.domain[1], count);
    let mut values = vec![0.0; xs.len()];
    probe.values(&xs, &mut values)?;
    let sign = subject.sense.sign();
    let samples = xs.iter().zip(&values).map(|(&x, value)| Sample::new(x, sign * value));
    let samples: Vec<_> = samples.filter(|sample| sample.value.is_finite()).collect();
    samples.iter().for_each(|&sample| findings.see(subject.sense, sample));
    // The median, since a function may be astronomically bad far from its optimum.
    let mut sizes: Vec<_> = samples.iter().map(|sample| sample.value.abs()).collect();
    if !sizes.is_empty() {
        findings.size = *sizes.select_nth_unstable_by(samples.len() / 2, f64::total_cmp).1;
    }
    Ok(samples)
}

fn curve([a, b]: [f64; 2], probe: &mut Probe) -> Result<Vec<Option<f64>>, Halt> {
    let place = |index| (a + (b - a) * (index as f64 / (CURVE_POINTS - 1) as f64)).min(b);
    let xs: Vec<_> = (0..CURVE_POINTS).map(place).collect();
    let mut values = vec![0.0; CURVE_POINTS];
    probe.values(&xs, &mut values)?;
    Ok(values.into_iter().map(|value| value.is_finite().then_some(value)).collect())
}
