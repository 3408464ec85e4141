//! A matrix as R, MATLAB or Octave print it: perhaps in several panels of columns, and under a common factor.

use super::parse_number;
use crate::formats::WHOLE;
use crate::formats::matrix::Block;
use crate::formats::text::numbered_lines;
use crate::game::{Faults, Limits, quoted};

enum Line<'a> {
    /// Such as `A =`, or the command that printed the matrix.
    Remark,
    /// `1.0e+03 *`
    Factor(f64),
    /// `Columns 7 through 12`, or `[,7] [,8]`.
    Panel,
    Row(&'a str),
}

impl<'a> Line<'a> {
    fn of(line: &'a str) -> Self {
        let line = line.trim();
        let words = || line.split_whitespace();
        let is_column_range = matches!(words().next(), Some("Columns" | "Column"))
            && words().nth(1).is_some_and(|first| first.trim_end_matches(':').parse::<u32>().is_ok())
            && words().nth(2).is_none_or(|link| ["through", "and"].contains(&link));
        if line.is_empty() || line.ends_with('=') || line.starts_with('>') {
            Self::Remark
        } else if let Some(factor) = line.strip_suffix(" *").and_then(|factor| factor.trim().parse().ok()) {
            Self::Factor(factor)
        } else if is_column_range || line.starts_with("[,") {
            Self::Panel
        } else {
            let after_index = line.strip_prefix('[').and_then(|line| line.split_once(",]"));
            Self::Row(after_index.map_or(line, |(_, numbers)| numbers))
        }
    }
}

/// Only what a reader of plain tables would get wrong. R's print with names on either side is such a table.
pub(super) fn recognizes(sample: &str) -> bool {
    let mut lines = numbered_lines(sample).map(|(_, line)| line).filter(|line| !matches!(Line::of(line), Line::Remark));
    let Some(first) = lines.next() else { return false };
    match Line::of(first) {
        Line::Factor(_) => true,
        Line::Panel if first.contains('[') => lines.next().is_none_or(|row| row.trim_start().starts_with('[')),
        Line::Panel => first.contains("through"),
        _ => false,
    }
}

pub(super) fn read(text: &str, limits: &Limits) -> Result<Block, Faults> {
    let mut panels = vec![Panel::default()];
    let mut factor = 1.0;
    let mut cells = 0;
    for (number, line) in numbered_lines(text) {
        let at = std::fmt::from_fn(|f| write!(f, "line {number}"));
        match (Line::of(line), panels.last_mut()) {
            (Line::Factor(given), _) if cells == 0 => factor = given,
            (Line::Remark, _) if cells == 0 || !line.trim_end().ends_with('=') => {}
            (Line::Factor(_) | Line::Remark, _) => {
                return Err(Faults::one(at, "a second matrix starts here; send one"));
            }
            (Line::Row(row), Some(panel)) => {
                panel.add_row(row, factor).map_err(|message| Faults::one(&at, message))?;
                cells += panel.columns;
                limits.check(&at, 1, cells, 0)?;
            }
            (_, Some(Panel { rows: 0, .. })) => {}
            _ => panels.push(Panel::default()),
        }
    }
    let rows = panels[0].rows;
    if rows == 0 || panels.iter().any(|panel| panel.rows != rows) {
        return Err(Faults::one(WHOLE, "the matrix is cut short: each panel of its columns needs all of its rows"));
    }
    let row = |row: usize| panels.iter().flat_map(move |panel| &panel.numbers[row * panel.columns..][..panel.columns]);
    Ok(Block { shape: vec![rows, cells / rows], numbers: (0..rows).flat_map(row).copied().collect() })
}

#[derive(Default)]
struct Panel {
    rows: usize,
    columns: usize,
    numbers: Vec<f64>,
}

impl Panel {
    fn add_row(&mut self, row: &str, factor: f64) -> Result<(), String> {
        let before = self.numbers.len();
        for word in row.split_whitespace() {
            let number = parse_number(word).ok_or_else(|| format!("expected a number, not {}", quoted(word)))?;
            self.numbers.push(factor * number);
        }
        let found = self.numbers.len() - before;
        if found == 0 || (self.rows > 0 && found != self.columns) {
            return Err(format!("this row has {found} payoff(s), but the first has {}", self.columns));
        }
        self.rows += 1;
        self.columns = found;
        Ok(())
    }
}
