//! Transitions as a compressed-row matrix or as a dense tensor.

use super::Arrays;
use crate::game::{Draft, Faults, Limits};

pub(super) fn read_sparse(arrays: &mut Arrays, draft: &mut Draft, limits: &Limits) -> Result<(), Faults> {
    let (states, cells) = (draft.row_counts.len(), draft.payoffs.len());
    check_scipy_fields(arrays, cells, states)?;
    let entries = arrays.get("indices")?.len();
    limits.check("indices", states, cells, entries)?;

    let (offsets, mut faults) = (arrays.get("indptr")?, Faults::default());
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

fn check_scipy_fields(arrays: &mut Arrays, cells: usize, states: usize) -> Result<(), Faults> {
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

/// Reads the tensor twice, to count and then to place its entries, so that its zeros are never held.
pub(super) fn read_dense(arrays: &mut Arrays, draft: &mut Draft, limits: &Limits) -> Result<(), Faults> {
    let (states, rows, columns) = (draft.row_counts.len(), draft.row_counts[0], draft.column_counts[0]);
    if draft.row_counts.iter().zip(&draft.column_counts).any(|shape| shape != (&rows, &columns)) {
        return Err(Faults::one("transitions", "states that differ in shape need indptr, indices and data instead"));
    }
    let shape = [states, rows as usize, columns as usize, states];

    let (mut next_slot, mut entries) = (vec![0u32; draft.payoffs.len() + 1], 0);
    each_nonzero(arrays, shape, |cell, _, _| {
        next_slot[cell + 1] += 1;
        entries += 1;
        limits.check("transitions", 0, 0, entries)
    })?;
    // Each cell's count becomes its first slot; filling it then leaves the next cell's offset behind.
    let mut total = 0;
    for slot in &mut next_slot {
        total += std::mem::replace(slot, total);
    }
    (draft.successors, draft.probabilities) = (vec![0; entries], vec![0.0; entries]);
    each_nonzero(arrays, shape, |cell, next, probability| {
        let slot = next_slot[cell + 1] as usize;
        if slot >= entries {
            return Err(Faults::one("transitions", "the file changed while it was read"));
        }
        (draft.successors[slot], draft.probabilities[slot]) = (next as u32, probability);
        next_slot[cell + 1] += 1;
        Ok(())
    })?;
    draft.entry_at = next_slot;
    Ok(())
}

/// Visits the cell, next state and probability of each entry that is not zero.
fn each_nonzero(
    arrays: &mut Arrays,
    shape: [usize; 4],
    mut visit: impl FnMut(usize, usize, f64) -> Result<(), Faults>,
) -> Result<(), Faults> {
    let tensor = arrays.get("transitions")?;
    if tensor.shape != shape {
        let axes = "state, row action, column action, next state";
        let message = format!("the payoffs call for the shape {shape:?} ({axes}), not {:?}", tensor.shape);
        return Err(tensor.fault(format!("{message}; if the axes are in another order, transpose them")));
    }
    let ([states, rows, columns, _], fortran, mut position) = (shape, tensor.fortran, 0);
    tensor.numbers(|numbers| {
        for (at, &probability) in (position..).zip(numbers).filter(|&(_, &probability)| probability != 0.0) {
            if fortran {
                let (state, row, column) = (at % states, at / states % rows, at / states / rows % columns);
                visit((state * rows + row) * columns + column, at / states / rows / columns, probability)?;
            } else {
                visit(at / states, at % states, probability)?;
            }
        }
        position += numbers.len();
        Ok(())
    })
}
