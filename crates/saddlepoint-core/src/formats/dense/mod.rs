//! A game as two dense arrays, payoffs and transitions, whether they came as JSON or from NumPy.

mod axes;
mod check;
mod names;

pub(super) use axes::{Axes, Shape};
pub(super) use check::{ALL_ZERO, check};
pub(super) use names::{Part, is_loss};

use crate::game::{Draft, Faults, Limits, is_near_one, span};

pub(super) type Visit<'a> = &'a mut dyn FnMut(&[f64]) -> Result<(), Faults>;

/// The two arrays, which are streamed so that the zeros of the transitions are never held.
pub(super) trait Arrays {
    /// Hands over an array's numbers in the file's order, some thousands at a time.
    fn numbers(&mut self, part: Part, visit: Visit) -> Result<(), Faults>;
}

/// Fills the draft's counts, payoffs and transitions. Gives the order in which it found the axes.
pub(super) fn fill(
    arrays: &mut dyn Arrays,
    payoffs: &Shape,
    transitions: &Shape,
    draft: &mut Draft,
    limits: &Limits,
) -> Result<Axes, Faults> {
    let axes = settle_axes(arrays, payoffs, transitions, limits)?;
    fill_transitions(arrays, &axes, draft, limits)?;
    fill_payoffs(arrays, &axes, draft)?;
    let [states, rows, columns] = axes.counts;
    draft.row_counts = vec![rows as u32; states];
    draft.column_counts = vec![columns as u32; states];
    draft.description.form = "a set of arrays";
    draft.description.notes.extend(axes.note());
    Ok(axes)
}

/// The shapes tell the order of the axes, or else the arrays' names, or else the sums of the probabilities.
fn settle_axes(arrays: &mut dyn Arrays, payoffs: &Shape, transitions: &Shape, limits: &Limits) -> Result<Axes, Faults> {
    let mut fitting = Axes::fitting(payoffs, transitions);
    let Some(first) = fitting.first() else { return Err(Axes::misfit(payoffs, transitions)) };
    limits.check(&payoffs.name, first.counts[0], first.cells(), 0)?;
    if fitting.len() == 1 || (first.has_states_first() && names::implies_states_first(&transitions.name)) {
        return Ok(fitting.swap_remove(0));
    }
    let mut stochastic = Vec::new();
    for axes in &fitting {
        limits.check(&payoffs.name, axes.counts[0], axes.cells(), 0)?;
        let mut sums = vec![0.0; axes.cells()];
        each_nonzero(arrays, axes, |cell, _, probability| {
            sums[cell] += probability;
            Ok(())
        })?;
        if sums.into_iter().all(|sum| sum == 0.0 || is_near_one(sum)) {
            stochastic.push(axes.clone());
        }
    }
    match &stochastic[..] {
        // The faults of the likeliest order are the ones to show.
        [] => Ok(fitting.swap_remove(0)),
        [only] => Ok(only.clone()),
        [one, other, ..] => Err(Axes::toss_up(one, other)),
    }
}

/// Reads the array twice, to count and then to place its entries.
fn fill_transitions(arrays: &mut dyn Arrays, axes: &Axes, draft: &mut Draft, limits: &Limits) -> Result<(), Faults> {
    let name = axes.transitions_name();
    let mut next_slot = vec![0u32; axes.cells() + 1];
    let mut entries = 0;
    each_nonzero(arrays, axes, |cell, _, _| {
        next_slot[cell + 1] += 1;
        entries += 1;
        limits.check(name, 0, 0, entries)
    })?;
    // Each cell's count becomes its first slot; filling it then leaves the next cell's offset behind.
    let mut total = 0;
    for slot in &mut next_slot {
        total += std::mem::replace(slot, total);
    }
    draft.successors = vec![0; entries];
    draft.probabilities = vec![0.0; entries];
    each_nonzero(arrays, axes, |cell, next, probability| {
        let slot = next_slot[cell + 1] as usize;
        if slot >= entries {
            return Err(Faults::one(name, "the file changed while it was read"));
        }
        draft.successors[slot] = next as u32;
        draft.probabilities[slot] = probability;
        next_slot[cell + 1] += 1;
        Ok(())
    })?;
    draft.entry_at = next_slot;
    Ok(())
}

/// A payoff that depends on the next state is averaged by probability, and a state's own is paid in all its cells.
fn fill_payoffs(arrays: &mut dyn Arrays, axes: &Axes, draft: &mut Draft) -> Result<(), Faults> {
    let mut payoffs = vec![0.0; axes.cells()];
    let mut position = 0;
    let spread = axes.cells_per_payoff();
    let by_successor = axes.pays_by_successor();
    arrays.numbers(Part::Payoffs, &mut |numbers| {
        for (at, &payoff) in (position..).zip(numbers) {
            let (cell, next) = axes.payoff_place(at);
            if !by_successor || payoff.is_infinite() {
                payoffs[cell..cell + spread].fill(payoff);
                continue;
            }
            let entries = span(&draft.entry_at, cell);
            if let Ok(entry) = draft.successors[entries.clone()].binary_search(&(next as u32)) {
                payoffs[cell] += payoff * draft.probabilities[entries.start + entry];
            }
        }
        position += numbers.len();
        Ok(())
    })?;
    if by_successor {
        // The builder will rescale the probabilities, and the mean must follow.
        for (cell, payoff) in payoffs.iter_mut().enumerate() {
            let total: f64 = draft.probabilities[span(&draft.entry_at, cell)].iter().sum();
            *payoff /= if is_near_one(total) { total } else { 1.0 };
        }
    }
    draft.payoffs = payoffs;
    Ok(())
}

/// Visits the cell, next state and probability of each transition entry that is not zero.
fn each_nonzero(
    arrays: &mut dyn Arrays,
    axes: &Axes,
    mut visit: impl FnMut(usize, usize, f64) -> Result<(), Faults>,
) -> Result<(), Faults> {
    let mut position = 0;
    arrays.numbers(Part::Transitions, &mut |numbers| {
        for (at, &probability) in (position..).zip(numbers).filter(|&(_, &probability)| probability != 0.0) {
            let (cell, next) = axes.transition_place(at);
            visit(cell, next, probability)?;
        }
        position += numbers.len();
        Ok(())
    })
}
