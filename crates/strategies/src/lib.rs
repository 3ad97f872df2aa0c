//! Strategies for certified global optimization in one variable.
//!
//! A closure, a domain, a bound M on the curvature and a tolerance give a bracket on the optimum:
//!
//! ```
//! use piyavskii_strategies::{Problem, parabola, solve};
//!
//! let problem = Problem::minimize(2.7, 7.5).epsilon(1e-9);
//! let outcome = solve(&problem, parabola(12.01), |x| x.sin() + (10.0 * x / 3.0).sin())?;
//! println!("{:?} ≤ f* ≤ {:?}", outcome.bound, outcome.value);
//! # assert!((outcome.value.unwrap() + 1.899599349152113).abs() <= 1e-9);
//! # Ok::<(), piyavskii_core::Error>(())
//! ```

#[doc(hidden)]
pub mod audit;
#[doc(hidden)]
pub mod cover;
mod parabola;
mod piyavskii;
mod reference;
pub mod registry;
#[doc(hidden)]
pub mod theory;

pub use parabola::parabola;
pub use piyavskii::piyavskii;
pub use piyavskii_core::{Outcome, Problem, Search, Status, solve};
