//! Formulas in one variable, with rigorous enclosures, proven constants and certificates.
//!
//! A [`Formula`] on a domain is a [`Function`]. Its [`objective`](Function::objective) runs under
//! any strategy, and under `interval` it needs no constant and gives a proof.

mod compile;
mod constants;
mod enclose;
mod error;
mod eval;
mod formula;
mod function;
mod limits;
mod objective;
pub mod suites;
mod syntax;
mod tape;

pub use constants::Verdict;
pub use error::{Origin, ParseError};
pub use formula::{Formula, constant_value};
pub use function::Function;
