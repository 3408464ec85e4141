//! Formats that give both players' payoffs hold a zero-sum game only if every pair has the same sum.

/// The share of the payoffs' size that their sums may differ by, since each was rounded when it was written.
const ROUNDING: f64 = 1e-9;

#[derive(Default)]
pub(super) struct ConstantSum {
    /// The first pair, and where it stands.
    first: Option<([f64; 2], String)>,
}

impl ConstantSum {
    /// Whether this pair sums to what the first did.
    pub fn admits(&mut self, pair: [f64; 2], place: impl FnOnce() -> String) -> bool {
        let (first, _) = self.first.get_or_insert_with(|| (pair, place()));
        let size = first.iter().chain(&pair).fold(0.0, |size: f64, payoff| size.max(payoff.abs()));
        ((pair[0] + pair[1]) - (first[0] + first[1])).abs() <= ROUNDING * size
    }

    /// The message for a pair that was not admitted.
    pub fn refusal(&self, [row, column]: [f64; 2]) -> String {
        let ([first_row, first_column], place) = self.first.clone().unwrap_or_default();
        format!(
            "the game is not constant-sum: the payoffs {row} and {column} sum to {}, but those at {place} to {}",
            row + column,
            first_row + first_column
        )
    }

    pub fn is_zero_sum(&self) -> bool {
        self.first.as_ref().is_none_or(|([row, column], _)| (row + column).abs() <= ROUNDING * row.abs())
    }
}
