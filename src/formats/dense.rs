//! Checks that only a dense `transitions[S][A][B][S]` tensor needs, whether it came as JSON or from NumPy.

use crate::game::{Cell, Draft, Faults, Place, normalize, span};

pub(super) const ALL_ZERO: &str =
    "the probabilities sum to 0, not 1; to end the game, lead to a state that pays nothing";

/// Looks for swapped axes and for rows of zeros. The draft holds the tensor's nonzero entries, and a state.
pub(super) fn check(draft: &mut Draft, locate: &dyn Fn(Place) -> String) -> Faults {
    let columns = draft.column_counts[0] as usize;
    let stage = draft.row_counts[0] as usize * columns;
    if is_transposed(draft, stage) {
        let message = "the probabilities sum to 1 over the first axis, not the last, so the tensor looks transposed; \
                       its axes must be [state][row action][column action][next state]";
        return Faults::one("transitions", message);
    }
    let (mut faults, mut final_states) = (Faults::default(), Vec::new());
    for state in 0..draft.row_counts.len() {
        let is_zero = |offset: &usize| span(&draft.entry_at, state * stage + offset).is_empty();
        if (0..stage).all(|offset| is_zero(&offset)) {
            final_states.push(state);
            continue;
        }
        for offset in (0..stage).filter(is_zero) {
            let cell = Cell { index: state * stage + offset, state, row: offset / columns, column: offset % columns };
            faults.add_with(|| (locate(Place::Transition(cell)), ALL_ZERO.to_owned()));
        }
    }
    if let Some(first) = final_states.first() {
        let count = final_states.len();
        draft
            .warnings
            .push(format!("{count} state(s), from state {first}, have only zero transitions and end the game."));
    }
    faults
}

fn is_transposed(draft: &Draft, stage: usize) -> bool {
    let is_one = |sum: f64| normalize(&mut [sum]).is_ok();
    let cells = 0..draft.payoffs.len();
    if cells.clone().all(|cell| is_one(draft.probabilities[span(&draft.entry_at, cell)].iter().sum())) {
        return false;
    }
    let mut sums = vec![0.0; cells.len()];
    for cell in cells {
        for entry in span(&draft.entry_at, cell) {
            sums[draft.successors[entry] as usize * stage + cell % stage] += draft.probabilities[entry];
        }
    }
    sums.into_iter().all(is_one)
}
