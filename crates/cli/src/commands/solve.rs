//! `framework solve`.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use clap::{ArgAction, Args, ValueHint};
use piyavskii_config::number;
use piyavskii_core::{Constant, Guarantee, Interval, Number, Sense, Status};
use piyavskii_experiment::{Error, Solution, SolveRequest};
use piyavskii_formula::Origin;
use piyavskii_results::{Error as FileError, Row};
use piyavskii_strategies::registry::{self, Recipe};
use serde::Serialize;

use super::answer::Answer;
use crate::Exit;
use crate::terminal::{Output, note};

#[derive(Args)]
pub struct Solve {
    /// A formula in x, in quotes, such as "sin(x) + sin(10*x/3)"
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The domain; an end may be a constant formula, such as "2*pi"
    #[arg(long, required = true, num_args = 2, value_names = ["A", "B"])]
    #[arg(allow_hyphen_values = true, action = ArgAction::Set)]
    on: Vec<String>,
    /// Minimize
    #[arg(long)]
    min: bool,
    /// Maximize, which is the default
    #[arg(long, conflicts_with = "min")]
    max: bool,
    /// The greatest width of the bracket
    #[arg(long, value_name = "E", default_value = "1e-6", allow_hyphen_values = true)]
    #[arg(value_parser = number::real)]
    epsilon: f64,
    /// A parameter of the formula; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    param: Vec<(String, String)>,
    /// Print one row of results.json, with the intervals that may hold an optimizer
    #[arg(long)]
    json: bool,
    /// Write a certificate that `framework verify` proves again
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    certificate: Option<PathBuf>,
    #[command(flatten)]
    method: Method,
}

#[derive(Args)]
#[command(next_help_heading = "Strategy and limits")]
struct Method {
    /// One that `framework list` shows
    #[arg(long, value_name = "S", default_value = "interval")]
    strategy: String,
    /// An option of the strategy; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    option: Vec<(String, String)>,
    /// A bound on |f'|, for a strategy that uses one [default: proven from the formula]
    #[arg(long, value_name = "L", allow_hyphen_values = true, value_parser = number::real)]
    lipschitz: Option<f64>,
    /// A bound on -f'' when maximizing and on f'' when minimizing, likewise
    #[arg(long, value_name = "M", allow_hyphen_values = true, value_parser = number::real)]
    curvature: Option<f64>,
    /// A bound on |f''|, likewise
    #[arg(long, value_name = "K", allow_hyphen_values = true, value_parser = number::real)]
    smoothness: Option<f64>,
    /// Never make more evaluations than this
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = number::whole)]
    max_evaluations: u64,
    /// Stop after this long, with the bracket so far
    #[arg(long, value_name = "SECONDS", allow_hyphen_values = true, value_parser = number::seconds)]
    timeout: Option<Duration>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("write a name and its value, as in k=2")?;
    Ok((name.trim().to_owned(), value.to_owned()))
}

impl Solve {
    pub fn execute(self, out: &mut Output) -> Result<Exit> {
        let (name, recipe) = self.method.strategy()?;
        if self.certificate.is_some() && recipe.guarantee() != Guarantee::Proven {
            bail!("{name} proves nothing, so it has no certificate; leave --strategy out");
        }
        let constant = recipe.needs().constant;
        let request = self.request(constant)?;
        let solution = piyavskii_experiment::solve(&request).map_err(explain)?;
        out.print(&if self.json {
            json(&solution)?
        } else {
            in_words(&solution, &request, constant)
        })?;
        if let Some(path) = &self.certificate {
            store_certificate(&solution, path)?;
        }
        Ok(Exit::failed_if(solution.row.status != Status::Solved))
    }

    fn request(&self, constant: Option<Constant>) -> Result<SolveRequest> {
        let method = &self.method;
        if let Some(flag) = self.on.iter().find(|end| end.starts_with("--")) {
            bail!("--on takes two ends, as in --on 0 1, but found {flag}");
        }
        Ok(SolveRequest {
            formula: self.formula.clone(),
            params: self.param.clone(),
            ends: [self.on[0].clone(), self.on[1].clone()],
            sense: if self.min { Sense::Min } else { Sense::Max },
            epsilon: self.epsilon,
            strategy: method.strategy.clone(),
            options: method.option.iter().cloned().collect(),
            constants: method.constants(constant)?,
            max_evaluations: method.max_evaluations,
            timeout: method.timeout,
            certificate: self.certificate.is_some(),
        })
    }
}

impl Method {
    fn strategy(&self) -> Result<(&'static str, Recipe)> {
        let name = registry::find(&self.strategy)?.name;
        Ok((name, registry::recipe(name, &self.option.iter().cloned().collect())?))
    }

    /// A constant that the strategy would ignore is refused: it would look as if it had been checked.
    fn constants(&self, used: Option<Constant>) -> Result<BTreeMap<Constant, f64>> {
        let given = [
            (Constant::Lipschitz, self.lipschitz),
            (Constant::Curvature, self.curvature),
            (Constant::Smoothness, self.smoothness),
        ];
        let given: BTreeMap<_, _> =
            given.into_iter().filter_map(|(kind, value)| Some((kind, value?))).collect();
        let serves = |kind| {
            Some(kind) == used || (kind, used) == (Constant::Smoothness, Some(Constant::Curvature))
        };
        if let Some(idle) = given.keys().find(|&&kind| !serves(kind)) {
            bail!(
                "{} does not use --{}; `framework list` shows which strategies do",
                self.strategy,
                idle.key()
            );
        }
        Ok(given)
    }
}

fn explain(error: Error) -> anyhow::Error {
    let Error::Formula(error) = error else { return error.into() };
    let place = match error.origin() {
        Origin::Parameter(name) => format!("in --param {name}: "),
        Origin::LowerEnd | Origin::UpperEnd => "in --on: ".into(),
        _ => String::new(),
    };
    anyhow!("{place}{error}\n  {}", error.caret().replace('\n', "\n  "))
}

fn store_certificate(solution: &Solution, path: &Path) -> Result<()> {
    match &solution.certificate {
        Some(text) => fs::write(path, text).map_err(|cause| FileError::writing(path, cause))?,
        None => note(format_args!("Nothing was solved, so {} was not written.", path.display())),
    }
    Ok(())
}

fn json(solution: &Solution) -> Result<String> {
    #[derive(Serialize)]
    struct Printed<'a> {
        #[serde(flatten)]
        row: &'a Row,
        optimizers: Vec<[f64; 2]>,
    }

    let optimizers = solution.optimizers.iter().map(|span| [span.lo, span.hi]).collect();
    Ok(serde_json::to_string(&Printed { row: &solution.row, optimizers })? + "\n")
}

fn in_words(solution: &Solution, request: &SolveRequest, constant: Option<Constant>) -> String {
    let Solution { row, optimizers, .. } = solution;
    let mut answer = Answer::default();
    match row.message.as_str() {
        "" => answer.line("status", row.status.as_str()),
        message => answer.line("status", format!("{}: {message}", row.status)),
    }
    if let Some((value, bound)) = row.value.zip(row.bound) {
        answer.optimum(
            request.sense,
            Interval::new(value.min(bound), value.max(bound)),
            row.epsilon,
        );
    }
    answer.line("guarantee", grounds(row, constant, request.constants.is_empty()));
    answer.slivers(&solution.slivers);
    if let Some((x, value)) = row.x.zip(row.value) {
        // Under enclosures, the value is the safe side of one.
        let relation = match (row.enclosures, request.sense) {
            (None, _) => "=",
            (Some(_), Sense::Max) => ">=",
            (Some(_), Sense::Min) => "<=",
        };
        answer.line("best point", format!("x = {}, f(x) {relation} {}", Number(x), Number(value)));
    }
    if row.bound.is_some() {
        answer.intervals("optimizers", optimizers);
    }
    let others = [(row.derivatives, "derivatives"), (row.enclosures, "enclosures")];
    let others = others.iter().filter_map(|(count, noun)| Some(format!("; {noun}: {}", (*count)?)));
    answer.line("evaluations", format!("{}{}", row.evaluations, others.collect::<String>()));
    answer.0
}

fn grounds(row: &Row, constant: Option<Constant>, is_automatic: bool) -> String {
    let equation =
        |(kind, value): (Constant, f64)| format!("{} = {}", kind.symbol(), Number(value));
    match (row.guarantee, constant.zip(row.constant).map(equation)) {
        (Guarantee::Proven, _) => "proven, rounding included".into(),
        (Guarantee::Assumed, Some(equation)) if is_automatic => {
            format!("assumed: true up to rounding, with {equation} proven from the formula")
        }
        (Guarantee::Assumed, Some(equation)) => {
            format!("assumed: true up to rounding if {equation} is valid")
        }
        (Guarantee::Oracle, _) => "oracle: built from a known optimum".into(),
        (other, _) => other.to_string(),
    }
}
