//! Joining what an objective declares with what its table in the config overrides.

use piyavskii_config::{Config, DEFAULT_AUDIT, ObjectiveSpec};
use piyavskii_core::{Constant, Sense};
use piyavskii_results::ObjectiveInfo;

use crate::task::{Choice, Definition, Method, Subject};

const KINDS: [Constant; 3] = [Constant::Lipschitz, Constant::Curvature, Constant::Smoothness];

/// An objective as its source gives it.
pub(super) struct Draft {
    pub(super) name: String,
    pub(super) group: Option<String>,
    /// The formula, or a few words on the plugin or command.
    pub(super) summary: String,
    pub(super) definition: Definition,
    /// The config's, if it gives one.
    pub(super) domain: [f64; 2],
    pub(super) has_slope: bool,
    pub(super) declared: Declared,
}

/// What a suite or a plugin says of an objective, in its own sense and on its own domain.
#[derive(Default)]
pub(super) struct Declared {
    pub(super) sense: Sense,
    pub(super) domain: [f64; 2],
    pub(super) lipschitz: Option<f64>,
    pub(super) curvature: Option<f64>,
    pub(super) smoothness: Option<f64>,
    pub(super) optimum: Option<f64>,
}

impl Declared {
    /// What still holds in another sense or on another domain.
    fn carried_over(self, sense: Sense, domain: [f64; 2]) -> Self {
        let inside = self.domain[0] <= domain[0] && domain[1] <= self.domain[1];
        let same_sense = sense == self.sense;
        Self {
            lipschitz: self.lipschitz.filter(|_| inside),
            curvature: self.curvature.filter(|_| inside && same_sense),
            smoothness: self.smoothness.filter(|_| inside),
            optimum: self.optimum.filter(|_| same_sense && domain == self.domain),
            sense,
            domain,
        }
    }
}

pub(super) struct Posed {
    pub(super) subject: Subject,
    pub(super) info: ObjectiveInfo,
}

pub(super) fn pose(
    config: &Config,
    spec: &ObjectiveSpec,
    methods: &[Method],
    draft: Draft,
) -> Posed {
    let sense = spec.sense.unwrap_or(draft.declared.sense);
    let declared = draft.declared.carried_over(sense, draft.domain);
    // A command's evaluations are costly, so none goes uncounted unless asked for.
    let is_cheap = !draft.definition.is_command();
    let analysis = spec.analysis.unwrap_or(is_cheap);
    let mut choices = Vec::new();
    for kind in KINDS {
        let values = values(spec, &declared, kind);
        if methods.iter().any(|method| method.constant == Some(kind)) {
            let scaled =
                |given| config.scales.iter().map(move |&scale| Choice { kind, given, scale });
            choices.extend(values.into_iter().flat_map(scaled));
        } else if !draft.definition.is_formula() && kind != Constant::Smoothness {
            // No strategy uses it, but it lets the study find f*.
            let greatest = values.into_iter().flatten().reduce(f64::max);
            choices.extend(greatest.map(|value| Choice { kind, given: Some(value), scale: 1.0 }));
        }
    }
    let info = ObjectiveInfo {
        name: draft.name,
        group: draft.group,
        definition: draft.summary,
        sense,
        domain: draft.domain,
        optimum: None,
        optimum_source: None,
        optimizer: None,
        notes: Vec::new(),
    };
    let subject = Subject {
        definition: draft.definition,
        sense,
        domain: draft.domain,
        noise: spec.noise,
        has_slope: draft.has_slope,
        declared_optimum: spec.optimum.or(declared.optimum),
        analysis,
        audit: spec.audit.unwrap_or(if is_cheap { DEFAULT_AUDIT } else { 0 }),
        choices,
    };
    Posed { subject, info }
}

/// The unscaled constants of one kind, or one absent one. K stands in for a missing M.
fn values(spec: &ObjectiveSpec, declared: &Declared, kind: Constant) -> Vec<Option<f64>> {
    let (given, declared_value) = match kind {
        Constant::Lipschitz => (&spec.lipschitz, declared.lipschitz),
        Constant::Curvature => (&spec.curvature, declared.curvature),
        _ => (&spec.smoothness, declared.smoothness),
    };
    if !given.is_empty() {
        given.iter().copied().map(Some).collect()
    } else if declared_value.is_none() && kind == Constant::Curvature {
        values(spec, declared, Constant::Smoothness)
    } else {
        vec![declared_value]
    }
}

/// The most runs that one objective of this table can have.
pub(super) fn runs_each(config: &Config, spec: &ObjectiveSpec, methods: &[Method]) -> u64 {
    let constants = |kind| values(spec, &Declared::default(), kind).len() * config.scales.len();
    let each_epsilon: u64 = methods.iter().map(|m| m.constant.map_or(1, constants) as u64).sum();
    each_epsilon.saturating_mul(config.epsilons.len() as u64)
}
