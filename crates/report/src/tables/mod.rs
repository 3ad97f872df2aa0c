//! Tables, built once and then set as LaTeX, Markdown, CSV, HTML or plain text.

mod model;
mod standings;

pub use model::{Cell, Column, Table};
pub use standings::standings;
