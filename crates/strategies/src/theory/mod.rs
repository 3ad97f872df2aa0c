//! The propositions of Ellaia, Es-Sadek and Kasbioui (2012), as checks on a `parabola` run.

mod decay;
mod integrals;

pub use decay::Decay;
pub use integrals::Integrals;

/// Both sides of `left ≤ right`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Inequality {
    /// The side that is claimed to be no greater.
    pub left: f64,
    /// The other side.
    pub right: f64,
    /// Whether the claim held, up to rounding.
    pub held: bool,
    /// For a claim about every n, the one at which it came nearest to failing.
    pub n: Option<u64>,
}

impl Inequality {
    fn new(left: f64, right: f64) -> Self {
        Self { left, right, held: left <= right, n: None }
    }
}

/// Proposition 4: n_C ≤ 2 n_ref + 1.
pub fn n_c_limit(n_c: u64, n_ref: u64) -> Inequality {
    Inequality::new(n_c as f64, 2.0 * n_ref as f64 + 1.0)
}

/// Proposition 5: n_B ≤ 4 n_ref + 1.
pub fn n_b_limit(n_b: u64, n_ref: u64) -> Inequality {
    Inequality::new(n_b as f64, 4.0 * n_ref as f64 + 1.0)
}
