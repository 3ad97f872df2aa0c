//! One formula and one strategy, with no config and no journal.

use std::collections::BTreeMap;
use std::time::Duration;

use piyavskii_core::{Constant, Interval, Sense, TraceMode};
use piyavskii_results::Row;

use crate::task::{
    self, Choice, DEFAULT_AUDIT, Definition, FormulaText, Job, Record, Settings, Subject, Trial,
    Work,
};
use crate::{Error, collect, plan};

#[derive(Debug, Clone)]
pub struct SolveRequest {
    pub formula: String,
    /// Names and values; a value is a constant formula, like each end.
    pub params: Vec<(String, String)>,
    pub ends: [String; 2],
    pub sense: Sense,
    pub epsilon: f64,
    pub strategy: String,
    pub options: BTreeMap<String, String>,
    /// The constants that the user gives. The strategy's own is proven where it is missing.
    pub constants: BTreeMap<Constant, f64>,
    pub max_evaluations: u64,
    pub timeout: Option<Duration>,
    pub certificate: bool,
}

#[derive(Debug, Clone)]
pub struct Solution {
    pub row: Row,
    /// The intervals that may still hold an optimizer.
    pub optimizers: Vec<Interval>,
    /// As JSON, where it was asked for and the run is solved and proven.
    pub certificate: Option<String>,
}

pub fn solve(request: &SolveRequest) -> Result<Solution, Error> {
    let methods = [plan::builtin(&request.strategy, request.options.clone())?];
    let subject = subject(request, methods[0].constant, !methods[0].needs_enclosures)?;
    let settings = Settings {
        max_evaluations: request.max_evaluations,
        timeout: request.timeout,
        trace: TraceMode::None,
        certificates: request.certificate,
        finest_epsilon: request.epsilon,
    };
    let (mut job, epsilon) = (Job::new(&settings, &methods, &subject), request.epsilon);
    job.problem(epsilon).validate()?;
    if let Some(findings) =
        task::perform_alone(&job, Work::Study { afresh: true }).0.into_findings()
    {
        job.findings = findings;
    }
    let trial = Trial { method: 0, epsilon, choice: methods[0].constant.map(|_| 0) };
    let (Record::Run(mut run), extras) = task::perform_alone(&job, Work::Run(trial)) else {
        unreachable!("a run leaves the record of a run")
    };
    if methods[0].has_cover()
        && let (Record::Cover(cover), _) =
            task::perform_alone(&job, Work::Cover { epsilon, choice: 0 })
    {
        collect::measure(&mut run.row, &cover);
    }
    run.row.objective.clone_from(&request.formula);
    run.row.strategy.clone_from(&methods[0].name);
    Ok(Solution { row: run.row, optimizers: extras.optimizers, certificate: run.certificate })
}

/// `analysis` is for strategies that prove nothing themselves: it shows that f is defined.
fn subject(
    request: &SolveRequest,
    kind: Option<Constant>,
    analysis: bool,
) -> Result<Subject, Error> {
    request.constants.iter().try_for_each(|(kind, &value)| kind.validate(value))?;
    let (text, params, ends) =
        (request.formula.clone(), request.params.clone(), request.ends.clone());
    let (formula, function) = FormulaText::parse(text, params, ends)?;
    if let Some(name) = function.unused_params().first() {
        let name = format!("the parameter `{name}`");
        return Err(piyavskii_core::Error::new(name, "given", "the formula does not use it").into());
    }
    let given = |kind| request.constants.get(&kind).copied();
    let choice = kind.map(|kind| {
        let stand_in = given(Constant::Smoothness).filter(|_| kind == Constant::Curvature);
        Choice { kind, given: given(kind).or(stand_in), scale: 1.0 }
    });
    Ok(Subject {
        definition: Definition::Formula(formula),
        sense: request.sense,
        domain: function.domain().into(),
        noise: 0.0,
        has_slope: true,
        declared_optimum: None,
        analysis,
        audit: DEFAULT_AUDIT,
        choices: choice.into_iter().collect(),
    })
}
