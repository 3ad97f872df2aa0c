//! One formula and one strategy, with no config and no journal.

use std::collections::BTreeMap;
use std::time::Duration;

use piyavskii_config::DEFAULT_AUDIT;
use piyavskii_core::{Constant, Defined, Guarantee, Interval, Objective, Piece, Sense, TraceMode};
use piyavskii_formula::Function;
use piyavskii_results::Row;

use crate::task::{
    self, Choice, Definition, FormulaText, Job, Record, Settings, Subject, Trial, Work,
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
    /// The pieces of a proof on which rounding hides whether the formula is defined.
    pub slivers: Vec<Interval>,
    /// As JSON, where it was asked for and the run is solved and proven.
    pub certificate: Option<String>,
}

pub fn solve(request: &SolveRequest) -> Result<Solution, Error> {
    let methods = [plan::builtin(&request.strategy, request.options.clone())?];
    let (subject, function) = subject(request, methods[0].constant, !methods[0].needs_enclosures)?;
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
    let is_proven = run.row.guarantee == Guarantee::Proven;
    let slivers =
        if is_proven { slivers(&mut function.objective(), &extras.pieces) } else { Vec::new() };
    Ok(Solution {
        row: run.row,
        optimizers: extras.optimizers,
        slivers,
        certificate: run.certificate,
    })
}

/// Halves the list of pieces, as one enclosure clears most of them at once.
fn slivers(objective: &mut impl Objective, pieces: &[Piece]) -> Vec<Interval> {
    let Some((first, last)) = pieces.first().zip(pieces.last()) else { return Vec::new() };
    let span = first.span.hull(last.span);
    if objective.enclose(span).is_ok_and(|over| over.defined == Defined::Everywhere) {
        return Vec::new();
    }
    if pieces.len() == 1 {
        return vec![span];
    }
    let (left, right) = pieces.split_at(pieces.len() / 2);
    [slivers(objective, left), slivers(objective, right)].concat()
}

/// `analysis` is for strategies that prove nothing themselves: it shows that f is defined.
fn subject(
    request: &SolveRequest,
    kind: Option<Constant>,
    analysis: bool,
) -> Result<(Subject, Function), Error> {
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
    let subject = Subject {
        definition: Definition::Formula(formula),
        sense: request.sense,
        domain: function.domain().into(),
        noise: 0.0,
        has_slope: true,
        declared_optimum: None,
        analysis,
        audit: DEFAULT_AUDIT,
        choices: choice.into_iter().collect(),
    };
    Ok((subject, function))
}
