//! A matrix that was pasted from a program's source or from its console: NumPy, MATLAB, R and their like.

mod console;
mod source;

use super::format::Reader;
use super::overrides::Used;
use super::text::Text;
use super::{Overrides, WHOLE, caption};
use crate::game::{Draft, Faults, Game, Limits, Objective, Place};

/// Only the start of a text is looked at to tell its kind.
const SAMPLE_BYTES: usize = 1 << 12;

pub(super) const READER: Reader = Reader::Text { recognizes, read };

fn recognizes(text: &str) -> bool {
    let sample = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    (console::recognizes(sample) || source::recognizes(sample)) && !super::json::is_valid(text)
}

fn read(text: Text, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let Text { content, warning } = text;
    let block = match console::recognizes(&content[..content.floor_char_boundary(SAMPLE_BYTES)]) {
        true => console::read(&content, limits)?,
        false => source::read(&content, limits)?,
    };
    let name = variable_name(&content).filter(|name| caption::says_loss(name, None)).map(str::to_owned);
    drop(content);
    let mut draft = Draft { warnings: warning.into_iter().collect(), ..Draft::default() };
    draft.objective = name.is_some().then_some(Objective::Minimize);
    draft.description.payoff_name = name;
    let layout = block.fill(WHOLE, &mut draft)?;
    overrides.build(draft, Used::by(layout, overrides), limits, &|place| match place {
        Place::Payoff(cell) => format!("row {}, column {}", cell.row + 1, cell.column + 1),
        _ => WHOLE.to_owned(),
    })
}

/// What the matrix is assigned to, as in `loss = ...` or `loss <- ...`.
fn variable_name(text: &str) -> Option<&str> {
    let statement = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(['#', '%']))?;
    let name = statement.split_once(['=', '<'])?.0.trim();
    (name.len() < 100 && name.chars().all(|letter| letter.is_alphanumeric() || "_.".contains(letter))).then_some(name)
}

/// A number as source code or a console spells it. What stands for a missing one is NaN.
fn parse_number(word: &str) -> Option<f64> {
    if let Some(number) = super::number::parse_payoff(word) {
        return Some(number);
    }
    let plain: String = word.chars().map(super::number::plain).collect();
    let plain = ["np.", "numpy.", "math.", "torch."].iter().fold(plain, |word, module| word.replacen(module, "", 1));
    if ["nan", "na", "none", "null"].iter().any(|missing| plain.eq_ignore_ascii_case(missing)) {
        return Some(f64::NAN);
    }
    let finite = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
    match plain.split_once('/') {
        Some((above, below)) => Some(finite(above)? / finite(below)?).filter(|number| number.is_finite()),
        // R marks a whole number with L.
        None => super::number::parse_payoff(plain.strip_suffix('L').unwrap_or(&plain)),
    }
}

/// The same numbers with the rows and columns of a matrix exchanged.
fn transposed(numbers: &[f64], rows: usize, columns: usize) -> Vec<f64> {
    (0..columns).flat_map(|column| (0..rows).map(move |row| numbers[row * columns + column])).collect()
}
