//! What spreadsheets and textbooks add beside a matrix: totals, means, row minima and column maxima.

use crate::formats::label::fold;
use crate::game::quoted;

/// Folded. The first are never the names of actions.
const SURE: [&str; 14] = [
    "total",
    "totals",
    "sum",
    "subtotal",
    "grandtotal",
    "average",
    "mean",
    "rowmin",
    "rowminimum",
    "rowminima",
    "colmax",
    "columnmax",
    "columnmaximum",
    "columnmaxima",
];
pub(super) const LIKELY: [&str; 6] = ["all", "overall", "points", "pts", "score", "wins"];
const LIKELY_PARTS: [&str; 14] = [
    "min",
    "max",
    "worst",
    "best",
    "total",
    "sum",
    "avg",
    "average",
    "mean",
    "security",
    "guarantee",
    "floor",
    "lowest",
    "highest",
];

/// A label that may be a summary's.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub is_sure: bool,
}

impl Summary {
    pub fn named(label: &str) -> Option<Self> {
        let folded = (label.len() < 40).then(|| fold(label))?;
        let is_sure = SURE.contains(&folded.as_str());
        (is_sure || LIKELY.contains(&folded.as_str()) || LIKELY_PARTS.iter().any(|part| folded.contains(part)))
            .then_some(Self { is_sure })
    }
}

pub(super) fn summary_refusal(label: &str) -> String {
    format!("{} looks like a summary, not part of the game: remove it, or give it another name", quoted(label))
}

/// What a summary may be of each row or column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Statistic {
    Minimum,
    Maximum,
    Sum,
    Mean,
}

impl Statistic {
    pub const ALL: [Self; 4] = [Self::Minimum, Self::Maximum, Self::Sum, Self::Mean];

    /// Whether `given` is this of the `numbers`. A sum or a mean may have been rounded for show.
    pub fn is(self, given: f64, numbers: impl Iterator<Item = f64> + Clone) -> bool {
        let count = numbers.clone().count() as f64;
        let is_near = |exact: f64| {
            let shown_to = if given.fract() == 0.0 { 0.0 } else { 0.051 };
            (exact - given).abs() <= (0.01 * exact.abs()).min(shown_to) + 1e-9 * exact.abs().max(1.0)
        };
        match self {
            Self::Minimum => numbers.fold(f64::INFINITY, f64::min) == given,
            Self::Maximum => numbers.fold(f64::NEG_INFINITY, f64::max) == given,
            Self::Sum => is_near(numbers.sum()),
            Self::Mean => is_near(numbers.sum::<f64>() / count),
        }
    }

    pub fn plural(self) -> &'static str {
        match self {
            Self::Minimum => "minima",
            Self::Maximum => "maxima",
            Self::Sum => "sums",
            Self::Mean => "means",
        }
    }
}
