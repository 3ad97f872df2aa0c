//! Every strategy on every built-in suite: its evaluations, and how often it is wrong.

use piyavskii_core::{Constant, Guarantee, Halt, Outcome, Problem, Search, Status};
use piyavskii_formula::Function;
use piyavskii_formula::suites::{self, Member};
use piyavskii_strategies::interval;
use piyavskii_strategies::registry::{self, Inputs, OptionValue, Options, Oracle, Recipe};

use crate::{Result, table};

const GENERATED: usize = 100;
const SEED: u64 = 2026;
const BUDGET: u64 = 100_000;
/// f* is proven to within this share of its size, or of 1.
const DOUBT: f64 = 1e-12;

/// A suite's member, with a proven f* and its stated constants or else proven ones.
struct Case {
    member: Member,
    function: Function,
    optimum: f64,
}

impl Case {
    fn new(mut member: Member) -> Result<Self> {
        let function = member.function();
        let (a, b) = function.domain();
        let epsilon = DOUBT * member.optimum.map_or(1.0, f64::abs).max(1.0);
        let problem = Problem::new(member.sense, a, b).epsilon(epsilon);
        let proof = Search::new(&problem, interval())?.run(&mut function.objective());
        let optimum =
            proof.value.filter(|_| proof.status == Status::Solved).ok_or(proof.message)?;
        for (kind, constant) in [
            (Constant::Lipschitz, &mut member.lipschitz),
            (Constant::Curvature, &mut member.curvature),
            (Constant::Smoothness, &mut member.smoothness),
        ] {
            *constant = constant.or_else(|| function.constant(kind, member.sense).ok());
        }
        Ok(Self { member, function, optimum })
    }

    fn run(&self, recipe: &Recipe, epsilon: f64) -> std::result::Result<Outcome, Halt> {
        let ((a, b), mut objective) = (self.function.domain(), self.function.objective());
        let problem =
            Problem::new(self.member.sense, a, b).epsilon(epsilon).max_evaluations(BUDGET);
        let mut inputs = Inputs::default();
        inputs.constant = recipe.needs().constant.and_then(|kind| match kind {
            Constant::Lipschitz => self.member.lipschitz,
            Constant::Curvature => self.member.curvature,
            _ => self.member.smoothness,
        });
        inputs.oracle = Some(Oracle::new(&problem, self.optimum, &mut objective));
        let search = Search::new(&problem, recipe.build(inputs)?).expect("the settings are valid");
        Ok(search.run(&mut objective))
    }

    /// What there is to say against an outcome.
    fn flaw(&self, outcome: &Outcome, epsilon: f64) -> Option<&'static str> {
        let doubt = 2.0 * DOUBT * self.optimum.abs().max(1.0);
        let short = |of: Option<f64>| of.map(|of| self.member.sense.sign() * (self.optimum - of));
        match outcome.status {
            _ if short(outcome.bound) > Some(doubt) => Some("WRONG"),
            Status::Solved => None,
            Status::Stopped => (short(outcome.value) > Some(epsilon + doubt)).then_some("missed"),
            Status::Budget => Some("unfinished"),
            other => Some(other.as_str()),
        }
    }
}

/// The mean of the evaluations, followed by the number of runs with each flaw.
fn cell(recipe: &Recipe, cases: &[Case], epsilon: f64) -> String {
    let (mut counts, mut enclosures, mut flaws) = (Vec::new(), 0, Vec::new());
    for case in cases {
        match case.run(recipe, epsilon) {
            Ok(outcome) => {
                flaws.extend(case.flaw(&outcome, epsilon));
                counts.push(outcome.evaluations);
                enclosures += outcome.enclosures;
            }
            Err(halt) => flaws.push(halt.status().as_str()),
        }
    }
    let mean = |sum: u64| table::rounded(sum as f64 / counts.len() as f64);
    let mut text = mean(counts.iter().sum());
    if recipe.guarantee() == Guarantee::Proven {
        text += &format!(" + {}", mean(enclosures));
    }
    flaws.sort_unstable();
    for same in flaws.chunk_by(|a, b| a == b) {
        text += &format!(" ({} {})", same.len(), same[0]);
    }
    text
}

pub fn run() -> Result<()> {
    let load =
        |suite: &suites::Suite| suite.members(GENERATED, SEED).into_iter().map(Case::new).collect();
    let all: Vec<Vec<Case>> = suites::all().iter().map(load).collect::<Result<_>>()?;
    let ends = Options::default().with("ends", OptionValue::Flag(true));
    let mut rows = vec![("n_min for M".to_owned(), registry::find("reference")?.configure(&ends)?)];
    for entry in registry::entries().iter().filter(|entry| entry.name != "reference") {
        rows.push((format!("`{}`", entry.name), entry.configure(&Options::default())?));
    }
    for epsilon in [1e-2, 1e-6] {
        let title = format!("ε = {epsilon:e}");
        let names = suites::all().iter().map(|suite| suite.name);
        table::header(&[title.as_str()].into_iter().chain(names).collect::<Vec<_>>());
        for (name, recipe) in &rows {
            let cells = all.iter().map(|cases| cell(recipe, cases, epsilon));
            table::line([name.clone()].into_iter().chain(cells));
        }
        println!();
    }
    Ok(())
}
