use std::cell::RefCell;

use piyavskii_core::{
    Bound, Constant, Halt, Number, Peak, Sample, best_first, best_first_with_slopes,
};
use piyavskii_plugin_sdk::abi;
use piyavskii_strategies::registry::Recipe;
use serde::{Deserialize, Serialize};

use super::call::{Call, Data};

/// What a plugin declares about a bounding rule.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct BoundDescription {
    pub name: String,
    pub constant: Constant,
    pub needs_slope: bool,
}

/// A bounding rule as the library lists it.
pub(super) struct BoundRow {
    pub(super) description: BoundDescription,
    pub(super) peak: abi::FindPeak,
    pub(super) at: Option<abi::Draw>,
    pub(super) data: Data,
}

impl BoundRow {
    pub(super) fn recipe(&self) -> Recipe {
        let (kind, peak, at, data) = (self.description.constant, self.peak, self.at, self.data);
        let rule = move |constant| {
            let call = RefCell::new(Call::new(data, Vec::new()));
            PluginBound { kind, constant, peak, at, call }
        };
        let recipe = if self.description.needs_slope {
            Recipe::with_constant(kind, move |constant| best_first_with_slopes(rule(constant)))
                .needing_slope()
        } else {
            Recipe::with_constant(kind, move |constant| best_first(rule(constant)))
        };
        if at.is_some() { recipe.drawn_as(rule) } else { recipe }
    }
}

struct PluginBound {
    kind: Constant,
    constant: f64,
    peak: abi::FindPeak,
    at: Option<abi::Draw>,
    call: RefCell<Call>,
}

fn raw(sample: Sample) -> abi::Sample {
    abi::Sample { x: sample.x, value: sample.value, slope: sample.slope.unwrap_or(f64::NAN) }
}

impl Bound for PluginBound {
    fn constant(&self) -> (Constant, f64) {
        (self.kind, self.constant)
    }

    #[inline]
    fn peak(&self, left: Sample, right: Sample) -> Result<Peak, Halt> {
        let mut call = self.call.borrow_mut();
        // SAFETY: The call holds this rule's data, and the samples outlive it.
        let peak = unsafe { (self.peak)(call.as_ptr(), self.constant, &raw(left), &raw(right)) };
        let (from, to) = (Number(left.x), Number(right.x));
        call.check(move || format!("the bounding rule failed on [{from}, {to}]"))?;
        Ok(Peak::new(peak.x, peak.height))
    }

    fn at(&self, left: Sample, right: Sample, x: f64) -> Option<f64> {
        let mut call = self.call.borrow_mut();
        // SAFETY: As in `peak`.
        let height = unsafe { self.at?(call.as_ptr(), self.constant, &raw(left), &raw(right), x) };
        (call.check(String::new).is_ok() && height.is_finite()).then_some(height)
    }
}
