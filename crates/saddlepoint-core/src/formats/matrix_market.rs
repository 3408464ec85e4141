//! A payoff matrix in the Matrix Market format, as coordinates or as an array.

use super::format::Reader;
use super::matrix::set_shape;
use super::overrides::{TableLayout, Used};
use super::text::{Text, numbered_lines};
use super::{Overrides, WHOLE};
use crate::game::{Draft, Faults, Game, Limits, Place, check_payoff, quoted};

const BANNER: &str = "%%matrixmarket";
/// The zeros of a sparse matrix take memory but no text. Beyond this many cells, the text must be in proportion.
const FREE_CELLS: usize = 1 << 25;
const CELLS_PER_BYTE: usize = 64;

struct Header {
    is_sparse: bool,
    /// Whether entries have no number, and stand for 1.
    is_pattern: bool,
    /// The factor by which an entry stands for its mirror image too, if it does.
    mirror: Option<f64>,
}

pub(super) const READER: Reader = Reader::Text { recognizes, read };

fn recognizes(text: &str) -> bool {
    text.trim_start().get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

fn read(text: Text, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut draft = Draft { warnings: text.warning.into_iter().collect(), ..Draft::default() };
    let mut lines = numbered_lines(&text.content).filter(|(_, line)| !line.trim().is_empty());
    let (number, banner) = lines.next().unwrap_or_default();
    let header = Header::read(banner).map_err(|message| Faults::one(format!("line {number}"), message))?;
    let mut lines = lines.filter(|(_, line)| !line.trim_start().starts_with('%'));
    let (number, size) =
        lines.next().ok_or_else(|| Faults::one(WHOLE, "the line with the matrix's size is missing"))?;
    let at = format!("line {number}");
    let [rows, columns, count] = header.read_size(size).map_err(|message| Faults::one(&at, message))?;
    let cells = rows.saturating_mul(columns);
    limits.check(&at, 1, cells, 0)?;
    if cells > FREE_CELLS.max(CELLS_PER_BYTE * text.content.len()) {
        return Err(Faults::too_large(&at, "the matrix is too sparse for its size to be held in full"));
    }

    let mut matrix =
        Entries { header: &header, rows, columns, payoffs: vec![0.0; cells], is_given: vec![false; cells] };
    let mut in_order = (0..columns).flat_map(|column| (header.first_row(column)..rows).map(move |row| [row, column]));
    let mut found = 0;
    for (number, line) in lines {
        found += 1;
        if found <= count
            && let Err(message) = matrix.read(line, &mut in_order)
        {
            draft.faults.add(format_args!("line {number}"), message);
        }
    }
    if found != count {
        draft.faults.add(&at, format!("this size calls for {count} entries, but the file has {found}"));
    }
    draft.payoffs = matrix.payoffs;
    set_shape(&mut draft, "a Matrix Market matrix", rows, columns);
    overrides.build(draft, Used::by(TableLayout::Matrix, overrides), limits, &|place| match place {
        Place::Payoff(cell) => format!("row {}, column {}", cell.row + 1, cell.column + 1),
        _ => WHOLE.to_owned(),
    })
}

impl Header {
    fn read(banner: &str) -> Result<Self, String> {
        let banner = banner.to_lowercase();
        let words: Vec<&str> = banner.split_whitespace().collect();
        let [BANNER, "matrix", storage @ ("coordinate" | "array"), field, symmetry] = words[..] else {
            return Err(
                "expected \"%%MatrixMarket matrix\", then coordinate or array, a field and a symmetry".to_owned()
            );
        };
        let is_sparse = storage == "coordinate";
        let is_pattern = is_sparse && field == "pattern";
        if !is_pattern && !["real", "double", "integer", "unsigned-integer"].contains(&field) {
            return Err(format!("payoffs are real or integer, not {}", quoted(field)));
        }
        let mirror = match symmetry {
            "general" => None,
            "symmetric" => Some(1.0),
            "skew-symmetric" => Some(-1.0),
            _ => return Err(format!("expected general, symmetric or skew-symmetric, not {}", quoted(symmetry))),
        };
        Ok(Self { is_sparse, is_pattern, mirror })
    }

    /// The rows, the columns and the number of entries that follow.
    fn read_size(&self, line: &str) -> Result<[usize; 3], String> {
        let numbers: Option<Vec<u32>> = line.split_whitespace().take(4).map(|word| word.parse().ok()).collect();
        let [rows, columns, count] = match (self.is_sparse, numbers.as_deref()) {
            (true, Some(&[rows @ (1..), columns @ (1..), count])) => {
                [rows, columns, count].map(|number| number as usize)
            }
            (false, Some(&[rows @ (1..), columns @ (1..)])) => [rows as usize, columns as usize, 0],
            (true, _) => return Err("expected the numbers of rows, columns and entries".to_owned()),
            (false, _) => return Err("expected the numbers of rows and columns".to_owned()),
        };
        let count = match self.mirror {
            Some(_) if rows != columns => return Err("a symmetric matrix must be square".to_owned()),
            _ if self.is_sparse => count,
            Some(1.0) => rows * (rows + 1) / 2,
            Some(_) => rows * (rows - 1) / 2,
            None => rows * columns,
        };
        Ok([rows, columns, count])
    }

    /// An array leaves out what its symmetry implies.
    fn first_row(&self, column: usize) -> usize {
        self.mirror.map_or(0, |factor| column + usize::from(factor < 0.0))
    }
}

struct Entries<'a> {
    header: &'a Header,
    rows: usize,
    columns: usize,
    payoffs: Vec<f64>,
    is_given: Vec<bool>,
}

impl Entries<'_> {
    /// `in_order` gives the places of an array's entries.
    fn read(&mut self, line: &str, in_order: &mut impl Iterator<Item = [usize; 2]>) -> Result<(), String> {
        let mut words = line.split_whitespace();
        let mut index = |noun: &str, count: usize| {
            let word = words.next().unwrap_or_default();
            let index = word.parse::<usize>().ok().filter(|index| (1..=count).contains(index));
            index
                .map(|index| index - 1)
                .ok_or_else(|| format!("expected a {noun} from 1 to {count}, not {}", quoted(word)))
        };
        let [row, column] = match self.header.is_sparse {
            true => [index("row", self.rows)?, index("column", self.columns)?],
            false => in_order.next().unwrap_or_default(),
        };
        let word = if self.header.is_pattern { "1" } else { words.next().unwrap_or_default() };
        let payoff =
            super::number::parse_payoff(word).ok_or_else(|| format!("expected a number, not {}", quoted(word)))?;
        check_payoff(payoff)?;
        if let Some(extra) = words.next() {
            return Err(format!("expected the end of the line, not {}", quoted(extra)));
        }
        let mirrored = self.header.mirror.filter(|_| row != column).map(|factor| ([column, row], factor * payoff));
        for ([row, column], payoff) in std::iter::once(([row, column], payoff)).chain(mirrored) {
            if std::mem::replace(&mut self.is_given[row * self.columns + column], true) {
                return Err(format!("row {}, column {} is given twice", row + 1, column + 1));
            }
            self.payoffs[row * self.columns + column] = payoff;
        }
        Ok(())
    }
}
