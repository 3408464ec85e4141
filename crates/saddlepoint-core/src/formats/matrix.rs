//! A game played once, from an array of numbers: one matrix, or both players'.

use super::constant_sum::ConstantSum;
use super::overrides::TableLayout;
use super::tournament::{NO_TOTAL, fill_mirror_matches};
use crate::game::{Draft, Faults};

/// Numbers with the last axis running fastest.
pub(super) struct Block {
    pub shape: Vec<usize>,
    pub numbers: Vec<f64>,
}

/// Where an array of rank 3 has its players.
#[derive(Clone, Copy, PartialEq)]
enum PlayerAxis {
    First,
    Last,
}

impl Block {
    /// Whether the shape could be that of both players' payoffs.
    pub fn could_be_pairs(shape: &[usize]) -> bool {
        matches!(shape, [2, _, _] | [_, _, 2])
    }

    /// Makes this the draft's only state, and gives its layout. `at` names the array.
    pub fn fill(self, at: &str, draft: &mut Draft) -> Result<TableLayout, Faults> {
        match self.shape[..] {
            [rows, columns] => {
                draft.payoffs = self.numbers;
                set_shape(draft, "a matrix", rows, columns);
                fill_diagonal(at, draft).map(|()| TableLayout::Matrix)
            }
            _ if Self::could_be_pairs(&self.shape) => self.fill_pairs(at, draft).map(|()| TableLayout::Pairs),
            _ => Err(Faults::one(
                at,
                format!(
                    "expected a matrix, or both players' with the shape [2, m, n], not the shape {:?}; a game with \
                     states needs transitions too",
                    self.shape
                ),
            )),
        }
    }

    fn fill_pairs(&self, at: &str, draft: &mut Draft) -> Result<(), Faults> {
        let fitting = [(PlayerAxis::First, self.shape[0]), (PlayerAxis::Last, self.shape[2])];
        let fitting: Vec<_> = fitting.into_iter().filter(|&(_, length)| length == 2).map(|(axis, _)| axis).collect();
        let constant: Vec<_> = fitting.iter().copied().filter(|&axis| ConstantSum::holds(self.pairs(axis))).collect();
        let axis = constant.first().copied().unwrap_or(fitting[0]);
        let (rows, columns) = match axis {
            PlayerAxis::First => (self.shape[1], self.shape[2]),
            PlayerAxis::Last => (self.shape[0], self.shape[1]),
        };
        let mut sum = ConstantSum::default();
        for (cell, pair) in self.pairs(axis).enumerate() {
            let place = || format!("row {}, column {}", cell / columns, cell % columns);
            if !sum.admits(pair, place) {
                let other_reading = "if the first axis is the state, the game needs transitions too";
                let hint = if axis == PlayerAxis::First { format!("; {other_reading}") } else { String::new() };
                return Err(Faults::one(format!("{at} ({})", place()), sum.refusal(pair) + &hint));
            }
        }
        let own = |axis| self.pairs(axis).map(|[own, _]| own);
        if constant.len() == 2 && (self.shape[1] != 2 || !own(PlayerAxis::First).eq(own(PlayerAxis::Last))) {
            draft.warnings.push(
                "The array was read as a matrix for each player, but it could also be one matrix with both players' \
                 payoffs in each cell. Send the row player's matrix alone to settle it."
                    .to_owned(),
            );
        }
        draft.warnings.extend(sum.warning());
        draft.payoffs = own(axis).collect();
        set_shape(draft, "a bimatrix", rows, columns);
        Ok(())
    }

    fn pairs(&self, axis: PlayerAxis) -> impl Iterator<Item = [f64; 2]> {
        let cells = self.numbers.len() / 2;
        (0..cells).map(move |cell| match axis {
            PlayerAxis::First => [self.numbers[cell], self.numbers[cells + cell]],
            PlayerAxis::Last => [self.numbers[2 * cell], self.numbers[2 * cell + 1]],
        })
    }
}

pub(super) fn set_shape(draft: &mut Draft, form: &'static str, rows: usize, columns: usize) {
    draft.description.form = form;
    draft.row_counts = vec![rows as u32];
    draft.column_counts = vec![columns as u32];
}

/// A square matrix that has no number on its diagonal, and nowhere else lacks one, is a tournament.
fn fill_diagonal(at: &str, draft: &mut Draft) -> Result<(), Faults> {
    let size = draft.row_counts[0] as usize;
    let is_diagonal = |cell: usize| cell.is_multiple_of(size + 1);
    let is_tournament = size > 1
        && draft.row_counts == draft.column_counts
        && draft.payoffs.iter().enumerate().all(|(cell, payoff)| payoff.is_nan() == is_diagonal(cell));
    if is_tournament {
        let mirror: Vec<usize> = (0..size).collect();
        let total = fill_mirror_matches(&mut draft.payoffs, &mirror).ok_or_else(|| Faults::one(at, NO_TOTAL))?;
        draft.description.note(total.note());
        draft.warnings.extend(total.warning());
    }
    Ok(())
}
