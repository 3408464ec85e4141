//! The layouts in which states differ in shape: flat payoffs, with transitions as a compressed-row matrix.

use super::members::Members;
use crate::formats::dense::Part;
use crate::game::{Draft, Faults, Limits, span};

pub(super) fn read_flat_payoffs(arrays: &mut Members, draft: &mut Draft, limits: &Limits) -> Result<(), Faults> {
    let states = arrays.get("row_actions")?.len();
    limits.check("row_actions", states, 0, 0)?;
    if states == 0 {
        return Err(Faults::one("row_actions", "a game needs at least one state"));
    }
    let mut faults = Faults::default();
    for (name, counts) in [("row_actions", &mut draft.row_counts), ("column_actions", &mut draft.column_counts)] {
        let array = arrays.get(name)?;
        array.expect_list(states, "a count of actions for each state")?;
        *counts = array.into_indices(1, u32::MAX, &mut faults)?;
    }
    faults.or(())?;
    let stage_sizes =
        draft.row_counts.iter().zip(&draft.column_counts).map(|(&m, &n)| (m as usize).saturating_mul(n as usize));
    let cells = stage_sizes.fold(0, usize::saturating_add);
    limits.check("row_actions", states, cells, 0)?;
    let payoffs = arrays.get("payoffs")?;
    payoffs.expect_list(cells, "the sum of row_actions * column_actions")?;
    draft.payoffs = payoffs.into_vec()?;
    Ok(())
}

/// QuantEcon's state-action pairs: a payoff and a row of transitions for each of `s_indices` and `a_indices`. Gives the
/// place in the file of each cell.
pub(super) fn read_pairs(arrays: &mut Members, draft: &mut Draft, limits: &Limits) -> Result<Vec<u32>, Faults> {
    let cells = arrays.get("payoffs")?.len();
    limits.check("s_indices", 0, cells, 0)?;
    let mut faults = Faults::default();
    let mut indices = |name: &'static str, most: u32| {
        let array = arrays.get(name)?;
        array.expect_list(cells, "one for each payoff")?;
        array.into_indices(0, most, &mut faults)
    };
    let states = indices("s_indices", (cells as u32).saturating_sub(1))?;
    let actions = indices("a_indices", u32::MAX)?;
    faults.or(())?;
    let payoffs = arrays.get("payoffs")?;
    payoffs.expect_list(cells, "one for each state-action pair")?;
    draft.payoffs = payoffs.into_vec()?;

    let state_count = states.iter().max().map_or(0, |&last| last as usize + 1);
    draft.row_counts = vec![0; state_count];
    draft.column_counts = vec![1; state_count];
    states.iter().for_each(|&state| draft.row_counts[state as usize] += 1);
    if let Some(idle) = draft.row_counts.iter().position(|&count| count == 0).or((cells == 0).then_some(0)) {
        return Err(Faults::one("s_indices", format!("state {idle} has no action")));
    }
    match arrays.has(Part::Transitions.own_name()) {
        true => read_rows(arrays, draft, limits)?,
        false => read_sparse(arrays, draft, limits)?,
    }
    let mut order: Vec<u32> = (0..cells as u32).collect();
    order.sort_by_key(|&cell| (states[cell as usize], actions[cell as usize]));
    draft.names.rows = order.iter().map(|&cell| actions[cell as usize].to_string()).collect();
    if !order.is_sorted() {
        reorder(draft, &order);
    }
    Ok(order)
}

/// Transitions as a dense matrix of cells by states.
fn read_rows(arrays: &mut Members, draft: &mut Draft, limits: &Limits) -> Result<(), Faults> {
    let states = draft.row_counts.len();
    let cells = draft.payoffs.len();
    let matrix = arrays.get("transitions")?;
    if matrix.shape != [cells, states] {
        let wanted = format!("a row for each of the {cells} pairs and a column for each of the {states} states");
        return Err(matrix.fault(format!("expected {wanted}, not the shape {:?}", matrix.shape)));
    }
    let name = matrix.name.to_owned();
    let fortran = matrix.fortran;
    let mut entries = Vec::new();
    let mut position = 0;
    matrix.numbers(|numbers| {
        for (at, &probability) in (position..).zip(numbers).filter(|&(_, &probability)| probability != 0.0) {
            let (cell, next) = if fortran { (at % cells, at / cells) } else { (at / states, at % states) };
            entries.push((cell as u32, next as u32, probability));
        }
        position += numbers.len();
        limits.check(&name, 0, 0, entries.len())
    })?;
    entries.sort_unstable_by_key(|&(cell, next, _)| (cell, next));
    let mut entries = entries.into_iter().peekable();
    for cell in 0..cells {
        let first = draft.successors.len();
        while let Some((_, next, probability)) = entries.next_if(|entry| entry.0 as usize == cell) {
            draft.push_entry(next, probability);
        }
        if draft.successors.len() == first && draft.payoffs[cell].is_finite() {
            draft.faults.add(format_args!("{name}[{cell}]"), crate::formats::dense::ALL_ZERO);
        }
        draft.end_cell();
    }
    Ok(())
}

fn reorder(draft: &mut Draft, order: &[u32]) {
    let entry_at = std::mem::take(&mut draft.entry_at);
    let successors = std::mem::take(&mut draft.successors);
    let probabilities = std::mem::take(&mut draft.probabilities);
    draft.payoffs = order.iter().map(|&cell| draft.payoffs[cell as usize]).collect();
    for &cell in order {
        span(&entry_at, cell as usize).for_each(|entry| draft.push_entry(successors[entry], probabilities[entry]));
        draft.end_cell();
    }
}

pub(super) fn read_sparse(arrays: &mut Members, draft: &mut Draft, limits: &Limits) -> Result<(), Faults> {
    let states = draft.row_counts.len();
    let cells = draft.payoffs.len();
    check_scipy_fields(arrays, cells, states)?;
    let entries = arrays.get("indices")?.len();
    limits.check("indices", states, cells, entries)?;

    let offsets = arrays.get("indptr")?;
    let mut faults = Faults::default();
    offsets.expect_list(cells + 1, "one more than the cells: the matrix is cells by states, in CSR form")?;
    draft.entry_at = offsets.into_indices(0, entries as u32, &mut faults)?;
    if faults.is_empty() {
        check_offsets(&draft.entry_at, entries, &mut faults);
    }
    faults.or(())?;

    let successors = arrays.get("indices")?;
    successors.expect_list(entries, "a next state for each entry")?;
    draft.successors = successors.into_indices(0, states as u32 - 1, &mut draft.faults)?;
    let probabilities = arrays.get("data")?;
    probabilities.expect_list(entries, "a probability for each of the indices")?;
    draft.probabilities = probabilities.into_vec()?;
    Ok(())
}

fn check_scipy_fields(arrays: &mut Members, cells: usize, states: usize) -> Result<(), Faults> {
    if arrays.has("format") && arrays.get("format")?.into_text()? != "csr" {
        return Err(Faults::one("format", "the transitions must be in CSR form: convert them with tocsr()"));
    }
    if arrays.has("shape") {
        let shape = arrays.get("shape")?;
        if shape.len() != 2 || shape.into_vec()? != [cells as f64, states as f64] {
            return Err(Faults::one("shape", format!("the transitions must be {cells} cells by {states} states")));
        }
    }
    Ok(())
}

fn check_offsets(offsets: &[u32], entries: usize, faults: &mut Faults) {
    let last = offsets.len() - 1;
    if offsets[0] != 0 {
        faults.add("indptr[0]", format!("indptr must start at 0, not {}", offsets[0]));
    }
    for index in (1..=last).filter(|&index| offsets[index] < offsets[index - 1]) {
        faults.add(format_args!("indptr[{index}]"), "indptr must never decrease");
    }
    if offsets[last] as usize != entries {
        let message = format!("indptr must end at the number of indices, {entries}, not {}", offsets[last]);
        faults.add(format_args!("indptr[{last}]"), message);
    }
}
