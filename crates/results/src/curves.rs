//! `curves.jsonl`: one line an objective, so that it can be drawn without being at hand.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Curve {
    pub objective: String,
    /// f at evenly spaced points from one end of the domain to the other; null where not finite.
    pub values: Vec<Option<f64>>,
    /// The reference covers that have few enough points to draw.
    pub covers: Vec<Cover>,
}

/// A reference cover: pieces that pass through `points` and have their apexes ε beyond f*.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Cover {
    /// Curvature for parabolas, Lipschitz for cones.
    pub kind: piyavskii_core::Constant,
    pub constant: f64,
    pub epsilon: f64,
    /// x and f(x), from left to right.
    pub points: Vec<[f64; 2]>,
}
