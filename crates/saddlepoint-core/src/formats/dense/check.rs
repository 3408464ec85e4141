//! Checks that only dense transitions need.

use crate::game::{Cell, Draft, Faults, Place, is_near_one, span};

pub(in crate::formats) const ALL_ZERO: &str =
    "the probabilities sum to 0, not 1; to end the game, lead to a state that pays nothing";

/// Looks for swapped axes and for rows of zeros. The draft holds the nonzero entries of the array `name`, and a state.
pub(in crate::formats) fn check(draft: &mut Draft, name: &str, locate: &dyn Fn(Place) -> String) -> Faults {
    let columns = draft.column_counts[0] as usize;
    let stage = draft.row_counts[0] as usize * columns;
    if is_transposed(draft, stage) {
        let message = "the probabilities sum to 1 over the state, not the next state, so the array looks transposed; \
                       exchange those two axes";
        return Faults::one(name, message);
    }
    let mut faults = Faults::default();
    let mut final_states = Vec::new();
    for state in 0..draft.row_counts.len() {
        let is_zero = |offset: &usize| span(&draft.entry_at, state * stage + offset).is_empty();
        if (0..stage).all(|offset| is_zero(&offset)) {
            final_states.push(state);
            continue;
        }
        // A forbidden action needs no transitions.
        for offset in (0..stage).filter(is_zero).filter(|offset| draft.payoffs[state * stage + offset].is_finite()) {
            let cell = Cell { index: state * stage + offset, state, row: offset / columns, column: offset % columns };
            faults.add_with(|| (locate(Place::Transition(cell)), ALL_ZERO.to_owned()));
        }
    }
    if let Some(first) = final_states.first() {
        let count = final_states.len();
        let warning = format!("{count} state(s), from state {first}, have only zero transitions and end the game.");
        draft.warnings.push(warning);
    }
    faults
}

fn is_transposed(draft: &Draft, stage: usize) -> bool {
    let cells = 0..draft.payoffs.len();
    if cells.clone().all(|cell| is_near_one(draft.probabilities[span(&draft.entry_at, cell)].iter().sum())) {
        return false;
    }
    let mut sums = vec![0.0; cells.len()];
    for cell in cells {
        for entry in span(&draft.entry_at, cell) {
            sums[draft.successors[entry] as usize * stage + cell % stage] += draft.probabilities[entry];
        }
    }
    sums.into_iter().all(is_near_one)
}
