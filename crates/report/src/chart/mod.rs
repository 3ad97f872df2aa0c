//! From a description of a figure to SVG, PDF, PNG and CSV. Nothing here knows about optimization.
//!
//! Lengths are twentieths of a point, because plotters has whole-number coordinates.

mod axis;
mod canvas;
mod convert;
mod data;
mod draw;
mod font;
mod legend;
mod marks;
mod model;
mod path;
mod pen;
mod ticks;

pub use canvas::path_data;
pub use convert::{pdf, png};
pub use data::table as data;
pub use draw::{Frame, draw};
pub use font::has_glyphs;
pub use model::{Figure, Mark, Panel, Point, Scale, Series};
pub use pen::{Marker, Pen};

const POINT: f64 = 20.0;
const MILLIMETRE: f64 = POINT * 72.0 / 25.4;
/// The size of all text. DejaVu Sans is as large at 7 points as Helvetica at 8.
const TEXT: f64 = 7.0 * POINT;
