//! Infinite payoffs, which forbid actions: a row that loses without end, or a column that wins so for the row player.

use super::{Cell, Draft, Layout, Objective, Place};

/// For the row player and then the column player, whether each action is forbidden. Both are empty if none is.
pub(super) type Forbidden = [Vec<bool>; 2];

/// Finds the forbidden actions, and records a fault for each infinite payoff that forbids none.
pub(super) fn find(draft: &mut Draft, locate: &dyn Fn(Place) -> String) -> Forbidden {
    if !draft.payoffs.iter().any(|payoff| payoff.is_infinite()) {
        return Forbidden::default();
    }
    let objective = draft.objective.unwrap_or_default();
    let loss = objective.orient(f64::NEG_INFINITY);
    let row_layout = Layout::from_counts(&draft.row_counts);
    let column_layout = Layout::from_counts(&draft.column_counts);
    let mut all_rows = vec![false; row_layout.action_count()];
    let mut all_columns = vec![false; column_layout.action_count()];
    let mut first = 0;
    for state in 0..draft.row_counts.len() {
        let rows = &mut all_rows[row_layout.actions(state)];
        let columns = &mut all_columns[column_layout.actions(state)];
        let width = columns.len();
        let stage = &draft.payoffs[first..first + rows.len() * width];
        for (at, &payoff) in stage.iter().enumerate() {
            rows[at / width] |= payoff == loss;
            columns[at % width] |= payoff == -loss;
        }
        let cell = |at: usize| Cell { index: first + at, state, row: at / width, column: at % width };
        for (at, message) in misfits(stage, rows, columns, objective) {
            draft.faults.add_with(|| (locate(Place::Payoff(cell(at))), message));
        }
        first += stage.len();
    }
    [all_rows, all_columns]
}

/// What is wrong with a stage whose `rows` and `columns` each hold an infinity that would forbid them.
fn misfits(stage: &[f64], rows: &[bool], columns: &[bool], objective: Objective) -> Vec<(usize, String)> {
    let loss = objective.orient(f64::NEG_INFINITY);
    let width = columns.len();
    let rule = || {
        let aim = if objective == Objective::Maximize { "maximizes" } else { "minimizes" };
        format!("where the row player {aim}, a whole row of {loss} or a whole column of {} forbids that action", -loss)
    };
    let first_of = |infinity: f64| stage.iter().position(|&payoff| payoff == infinity).unwrap_or(0);
    for (actions, infinity, player) in [(rows, loss, "row"), (columns, -loss, "column")] {
        if actions.iter().all(|&is_forbidden| is_forbidden) {
            let message = format!("infinite payoffs would leave the {player} player no action here; {}", rule());
            return vec![(first_of(infinity), message)];
        }
    }
    // Where a forbidden row meets a forbidden column, the payoff does not matter.
    let mut is_partial = [vec![false; rows.len()], vec![false; width]];
    for (at, payoff) in stage.iter().enumerate() {
        if payoff.is_finite() && rows[at / width] != columns[at % width] {
            is_partial[0][at / width] |= rows[at / width];
            is_partial[1][at % width] |= columns[at % width];
        }
    }
    let mut faults = Vec::new();
    for (at, &payoff) in stage.iter().enumerate().filter(|(_, payoff)| payoff.is_infinite()) {
        let (is_partial, line) = match payoff == loss {
            true => (&mut is_partial[0][at / width], "row"),
            false => (&mut is_partial[1][at % width], "column"),
        };
        if std::mem::take(is_partial) {
            faults.push((at, format!("this payoff is {payoff}, but not all of its {line} is; {}", rule())));
        }
    }
    faults
}
