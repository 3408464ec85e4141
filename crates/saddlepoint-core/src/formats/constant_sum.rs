//! Formats that give both players' payoffs hold a zero-sum game only if every pair has the same sum.

/// The share of their size by which sums differ when the payoffs were once in single precision.
const SINGLE_PRECISION: f64 = 2.5e-7;
/// The largest share of their size by which sums may differ because the payoffs were written to few decimals.
const FEW_DECIMALS: f64 = 0.02;
const MUCH_SMALLER: f64 = 1e-4;

#[derive(Default)]
pub(super) struct ConstantSum {
    /// The pair that the others are held to, and where it stands.
    reference: Option<([f64; 2], String)>,
    /// The largest size of a payoff so far.
    largest: f64,
    /// A smaller pair replaces the reference.
    smallest_usual: f64,
    /// The most by which a sum differed through payoffs written to few decimals.
    rounded_by: f64,
}

impl ConstantSum {
    /// Whether all these pairs have one sum.
    pub fn holds(pairs: impl IntoIterator<Item = [f64; 2]>) -> bool {
        let mut sum = Self::default();
        pairs.into_iter().all(|pair| sum.admits(pair, String::new))
    }

    /// Whether this pair sums to what the others did.
    #[inline(always)]
    pub fn admits(&mut self, pair: [f64; 2], place: impl Fn() -> String) -> bool {
        // Nearly every pair has the very sum and a usual size, and so has nothing to add.
        let is_usual = self.reference.as_ref().is_some_and(|&(reference, _)| {
            let size = pair[0].abs();
            pair[0] + pair[1] == reference[0] + reference[1]
                && (self.smallest_usual..=self.largest).contains(&size)
                && pair[1].abs() <= self.largest
        });
        is_usual || self.admits_unusual(pair, &place)
    }

    fn admits_unusual(&mut self, pair: [f64; 2], place: &dyn Fn() -> String) -> bool {
        // A forbidden action is an endless loss for one player, whatever the constant.
        if pair.iter().any(|payoff| payoff.is_infinite()) {
            return pair[0] == -pair[1];
        }
        let reference = self.reference.get_or_insert_with(|| (pair, place())).0;
        let size = size_of_pair(pair).max(size_of_pair(reference));
        self.largest = self.largest.max(size);
        let difference = ((pair[0] + pair[1]) - (reference[0] + reference[1])).abs();
        let dust = (1e-14 * self.largest).min(1e-9);
        if difference > SINGLE_PRECISION * size + dust {
            let written = last_decimal(pair).min(last_decimal(reference));
            let is_rounding = written < 1.0 && difference <= (1.001 * written).min(FEW_DECIMALS * size);
            if !is_rounding {
                return false;
            }
            self.rounded_by = self.rounded_by.max(difference);
        }
        // A huge pair, such as a penalty, shows little of the sum.
        self.smallest_usual = MUCH_SMALLER * size_of_pair(reference);
        if size_of_pair(pair) < self.smallest_usual {
            self.smallest_usual = MUCH_SMALLER * size_of_pair(pair);
            self.reference = Some((pair, place()));
        }
        true
    }

    /// The message for a pair that was not admitted.
    pub fn refusal(&self, [row, column]: [f64; 2]) -> String {
        let start = format!("the game is not constant-sum: both players' payoffs {row} and {column} sum to");
        match &self.reference {
            Some(([first_row, first_column], place)) => {
                format!("{start} {}, but those at {place} to {}", row + column, first_row + first_column)
            }
            None => format!("{start} {}", row + column),
        }
    }

    pub fn is_zero_sum(&self) -> bool {
        let is_zero = |&([row, column], _): &([f64; 2], _)| (row + column).abs() <= SINGLE_PRECISION * row.abs();
        self.reference.as_ref().is_none_or(is_zero)
    }

    /// What the user should know if sums differed by more than a machine's rounding.
    pub fn warning(&self) -> Option<String> {
        (self.rounded_by > 0.0).then(|| {
            format!(
                "Both players' payoffs have sums that differ by up to {:.1e}. That was taken for rounding, and the row \
                 player's payoffs were used.",
                self.rounded_by
            )
        })
    }
}

fn size_of_pair([row, column]: [f64; 2]) -> f64 {
    row.abs().max(column.abs())
}

/// The place value of the last decimal that either payoff needs, or 1 if both are whole.
fn last_decimal(pair: [f64; 2]) -> f64 {
    let fits = |unit: &f64| pair.iter().all(|payoff| (payoff / unit - (payoff / unit).round()).abs() < 1e-6);
    (0..8).map(|decimals| 10f64.powi(-decimals)).find(fits).unwrap_or(0.0)
}
