//! Writing CSV that round-trips its floats and that a spreadsheet will not execute.

use std::borrow::Cow;
use std::fmt::{Display, Write as _};
use std::io::Write;

use piyavskii_core::Number;

use crate::Row;

/// `text`, behind an apostrophe if a spreadsheet would take it for a formula.
pub fn spreadsheet_text(text: &str) -> Cow<'_, str> {
    if text.starts_with(['\t', '\r']) || text.trim_start().starts_with(['=', '+', '-', '@']) {
        Cow::Owned(format!("'{text}"))
    } else {
        Cow::Borrowed(text)
    }
}

pub(crate) const RESULT_COLUMNS: &str = "objective,strategy,epsilon,scale,constant,status,\
    guarantee,evaluations,x,value,bound,delta,optimum,n_c,n_hit,n_ref,n_min,seconds,message,\
    derivatives,enclosures";

pub(crate) struct Sheet<W: Write> {
    writer: csv::Writer<W>,
    cell: String,
}

impl<W: Write> Sheet<W> {
    pub(crate) fn new(output: W, columns: &str) -> csv::Result<Self> {
        let mut writer = csv::Writer::from_writer(output);
        writer.write_record(columns.split(','))?;
        Ok(Self { writer, cell: String::new() })
    }

    pub(crate) fn text(&mut self, text: &str) -> csv::Result<()> {
        self.writer.write_field(&*spreadsheet_text(text))
    }

    pub(crate) fn plain(&mut self, value: Option<impl Display>) -> csv::Result<()> {
        self.cell.clear();
        if let Some(value) = value {
            write!(self.cell, "{value}").expect("a string takes any text");
        }
        self.writer.write_field(&self.cell)
    }

    pub(crate) fn floats(&mut self, values: &[Option<f64>]) -> csv::Result<()> {
        values.iter().try_for_each(|value| self.plain(value.map(Number)))
    }

    pub(crate) fn end_row(&mut self) -> csv::Result<()> {
        self.writer.write_record(None::<&[u8]>)
    }

    pub(crate) fn into_inner(self) -> std::io::Result<W> {
        self.writer.into_inner().map_err(csv::IntoInnerError::into_error)
    }

    pub(crate) fn result(&mut self, row: &Row) -> csv::Result<()> {
        self.text(&row.objective)?;
        self.text(&row.strategy)?;
        self.floats(&[Some(row.epsilon), row.scale, row.constant])?;
        self.text(row.status.as_str())?;
        self.text(row.guarantee.as_str())?;
        self.plain(Some(row.evaluations))?;
        self.floats(&[row.x, row.value, row.bound, row.delta, row.optimum])?;
        for count in [row.n_c, row.n_hit, row.n_ref, row.n_min] {
            self.plain(count)?;
        }
        self.floats(&[Some(row.seconds)])?;
        self.text(&row.message)?;
        self.plain(row.derivatives)?;
        self.plain(row.enclosures)?;
        self.end_row()
    }
}
