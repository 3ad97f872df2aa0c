//! Setting a table as LaTeX. The output is ASCII, and needs no package but booktabs.

use super::formats::groups;
use super::{Cell, Column, Table};
use crate::text::{latex, plain};

/// A `tabular` cannot break across pages, so a longer table becomes several.
const ROWS_ON_A_PAGE: usize = 44;
/// About the characters that fit across a page in a small size, counting two between columns.
const CHARACTERS_ON_A_LINE: usize = 120;

impl Table {
    /// Bare `tabular`s, so that the manuscript chooses the float, the size and the caption.
    pub fn latex(&self) -> String {
        let pages: Vec<_> = self.shown_rows().chunks(ROWS_ON_A_PAGE).collect();
        let mut parts = Vec::new();
        for columns in self.blocks() {
            for (page, rows) in pages.iter().enumerate() {
                let foot = if page + 1 == pages.len() { &self.foot[..] } else { &[] };
                parts.push(self.tabular(&columns, rows, foot));
            }
        }
        parts.extend(self.omission().map(|note| latex(&note) + "%\n"));
        format!(
            "% \\caption{{{}}}\n{}",
            latex(&self.caption),
            parts.join("\\par\\medskip\\noindent\n")
        )
    }

    /// The columns of each part of a wide table. Each part begins with the keys, and a group stays
    /// whole if it can.
    fn blocks(&self) -> Vec<Vec<usize>> {
        let length = |markup: &str| plain(markup).chars().filter(|c| !"_^".contains(*c)).count();
        let width = |column: usize| {
            let cells =
                self.shown_rows().iter().chain(&self.foot).map(|row| length(&row[column].markup()));
            2 + cells.fold(length(&self.columns[column].title), usize::max)
        };
        let widths: Vec<_> = (0..self.columns.len()).map(width).collect();
        let room = CHARACTERS_ON_A_LINE.saturating_sub(widths[..self.keys].iter().sum());
        let (mut blocks, mut left) = (Vec::<Vec<usize>>::new(), 0);
        for group in groups(&self.columns).filter(|group| group.start >= self.keys) {
            let heading = 2 + length(&self.columns[group.start].group);
            let whole = heading.max(widths[group.clone()].iter().sum());
            let units = if whole <= room {
                vec![(group, whole)]
            } else {
                group.map(|c| (c..c + 1, widths[c])).collect()
            };
            for (columns, width) in units {
                if width > left {
                    blocks.push((0..self.keys).collect());
                    left = room;
                }
                blocks.last_mut().expect("the first unit begins a block").extend(columns);
                left = left.saturating_sub(width);
            }
        }
        blocks
    }

    fn tabular(&self, shown: &[usize], rows: &[Vec<Cell>], foot: &[Vec<Cell>]) -> String {
        let columns: Vec<_> = shown.iter().map(|&column| &self.columns[column]).collect();
        let alignment: String =
            columns.iter().map(|column| if column.numeric { 'r' } else { 'l' }).collect();
        let body = |rows: &[Vec<Cell>]| -> String {
            rows.iter().map(|row| line(shown.iter().map(|&column| cell(&row[column])))).collect()
        };
        let mut text =
            format!("\\begin{{tabular}}{{@{{}}{alignment}@{{}}}}\n\\toprule\n{}", head(&columns));
        for part in [rows, foot].into_iter().filter(|part| !part.is_empty()) {
            text += &format!("\\midrule\n{}", body(part));
        }
        text + "\\bottomrule\n\\end{tabular}%\n"
    }
}

fn head(columns: &[&Column]) -> String {
    let (mut headings, mut rules) = (Vec::new(), String::new());
    for span in groups(columns) {
        let group = &columns[span.start].group;
        if group.is_empty() {
            headings.push(String::new());
        } else {
            headings.push(format!("\\multicolumn{{{}}}{{c}}{{{}}}", span.len(), latex(group)));
            let trim = if span.end == columns.len() { "l" } else { "lr" };
            rules += &format!("\\cmidrule({trim}){{{}-{}}}", span.start + 1, span.end);
        }
    }
    let titles = line(columns.iter().map(|column| latex(&column.title)));
    if rules.is_empty() {
        titles
    } else {
        format!("{}{rules}\n{titles}", line(headings.into_iter()))
    }
}

fn line(cells: impl Iterator<Item = String>) -> String {
    cells.collect::<Vec<_>>().join(" & ") + " \\\\\n"
}

fn cell(cell: &Cell) -> String {
    let text = latex(&cell.markup());
    if cell.is_bold() { format!("\\textbf{{{text}}}") } else { text }
}
