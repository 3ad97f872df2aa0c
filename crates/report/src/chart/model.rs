//! What a figure shows. All text is markup.

use super::Pen;

pub type Point = [f64; 2];

#[derive(Clone)]
pub struct Figure {
    /// The file name without its extension.
    pub stem: String,
    pub caption: String,
    pub x: (Scale, String),
    pub y: (Scale, String),
    /// From top to bottom, over one x axis.
    pub panels: Vec<Panel>,
}

#[derive(Clone)]
pub struct Panel {
    pub title: String,
    /// From back to front.
    pub series: Vec<Series>,
}

#[derive(Clone)]
pub enum Scale {
    /// Fitted to the data.
    Linear,
    /// From one value to another.
    Between(f64, f64),
    /// Fitted to the data. Zero and infinity get places of their own, beyond a break.
    Log,
    /// Like `Log`, with no margin: for curves that start and end at the frame.
    TightLog,
    /// Named rows, from the top; a row's value is its index.
    Rows(Vec<String>),
}

#[derive(Clone)]
pub struct Series {
    /// Its key in the legend, which series of the same label share.
    pub label: String,
    pub pen: Pen,
    pub mark: Mark,
}

#[derive(Clone)]
pub enum Mark {
    /// NaN breaks the line.
    Line(Vec<Point>),
    /// A line that the axes need not make room for.
    Guide(Vec<Point>),
    /// Each value holds until the next point.
    Steps(Vec<Point>),
    /// A line with a marker at each point.
    Joined(Vec<Point>),
    Points(Vec<Point>),
    /// x, low and high. It has no key in the legend.
    Band(Vec<[f64; 3]>),
    /// A horizontal line.
    Level(f64),
    /// A vertical line.
    Upright(f64),
    /// A box and whiskers along a row: least, quartiles and greatest. It has no key in the legend.
    Spread(usize, [f64; 5]),
}

impl Panel {
    pub fn single(title: impl Into<String>, series: Vec<Series>) -> Vec<Self> {
        vec![Self { title: title.into(), series }]
    }
}

impl Series {
    pub fn new(label: impl Into<String>, pen: Pen, mark: Mark) -> Self {
        Self { label: label.into(), pen, mark }
    }

    /// Whether it goes behind the data, wherever it stands in the legend.
    pub(super) fn is_background(&self) -> bool {
        self.pen == Pen::THEORY || matches!(self.mark, Mark::Band(_) | Mark::Level(_))
    }
}

impl Mark {
    /// The values that the x axis (0) or the y axis (1) must hold.
    pub(super) fn extent(&self, axis: usize) -> Vec<f64> {
        match (self, axis) {
            (Self::Line(p) | Self::Steps(p) | Self::Joined(p) | Self::Points(p), _) => {
                p.iter().map(|point| point[axis]).collect()
            }
            (Self::Band(band), 0) => band.iter().map(|[x, ..]| *x).collect(),
            (Self::Band(band), _) => band
                .iter()
                .flat_map(|&[_, low, high]| [low, high])
                .filter(|v| v.is_finite())
                .collect(),
            (Self::Upright(value), 0) | (Self::Level(value), 1) => vec![*value],
            (Self::Spread(_, values), 0) => values.to_vec(),
            _ => Vec::new(),
        }
    }
}
