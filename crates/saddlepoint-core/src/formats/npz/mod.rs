//! Games as NumPy arrays, streamed from the archive straight into the game's own arrays.

mod array;
mod details;
mod members;
mod result;
mod sparse;

use std::io::{Seek, SeekFrom};

pub use self::array::NamedArray;
pub(super) use self::result::ResultFile;
pub use self::result::read_solution;

use self::array::Array;
use self::members::{Members, OTHER_PAYOFFS};
use super::archive::{self, Container, NPY_MAGIC};
use super::dense::{self, Axes, Part};
use super::format::Reader;
use super::matrix::Block;
use super::overrides::{TableLayout, Used};
use super::{Overrides, Source};
use crate::game::{Cell, Draft, Faults, Game, Limits, Place, Player};

/// How the payoffs and transitions were given, which decides how a cell is named.
enum Form {
    /// Played once.
    Matrix(TableLayout),
    Dense(Axes),
    /// With sparse transitions, and payoffs of this rank.
    Sparse(usize),
    /// State-action pairs, with the place in the file of each cell.
    Pairs(Vec<u32>),
}

pub(super) const READER: Reader = Reader::Binary { recognizes, read };

fn recognizes(container: &Container) -> bool {
    matches!(container, Container::Npy) || container.has_member(".npy")
}

fn read(mut source: Source, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut draft = Draft::default();
    let form = fill(&mut source, &mut draft, limits);
    drop(source);
    build(draft, form, overrides, limits)
}

/// Reads a game from arrays in memory, which are named and laid out as those of an `.npz` file. Each is copied once.
///
/// # Errors
///
/// All that is wrong with the game, or the limit that it passes.
pub fn read_arrays(arrays: &[NamedArray], overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut draft = Draft::default();
    let mut members = Members::in_memory(arrays, &mut draft.faults);
    let form = fill_from_members(&mut members, &mut draft, limits).inspect(|_| details::read(&mut members, &mut draft));
    build(draft, form, overrides, limits)
}

fn build(mut draft: Draft, form: Result<Form, Faults>, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let form = match form {
        Ok(form) => form,
        Err(fatal) => {
            draft.faults.absorb(fatal);
            return Err(draft.faults);
        }
    };
    let locate = |place| form.locate(place);
    let mut used = Used::default();
    match &form {
        Form::Matrix(layout) => used = Used::by(*layout, overrides),
        Form::Dense(axes) => {
            let found = dense::check(&mut draft, axes.transitions_name(), &locate);
            draft.faults.absorb(found);
        }
        Form::Sparse(_) | Form::Pairs(_) => draft.description.form = "a set of arrays",
    }
    overrides.build(draft, used, limits, &locate)
}

fn fill(source: &mut Source, draft: &mut Draft, limits: &Limits) -> Result<Form, Faults> {
    if source.starts_with(NPY_MAGIC)? {
        let size = source.seek(SeekFrom::End(0)).and_then(|size| source.rewind().map(|()| size));
        let array = Array::open("payoffs", Box::new(source), size.map_err(archive::damaged)?)?;
        return read_block(array, limits)?.fill("payoffs", draft).map(Form::Matrix);
    }
    let mut arrays = Members::open(source, limits, &mut draft.faults)?;
    let form = fill_from_members(&mut arrays, draft, limits)?;
    details::read(&mut arrays, draft);
    Ok(form)
}

fn fill_from_members(arrays: &mut Members, draft: &mut Draft, limits: &Limits) -> Result<Form, Faults> {
    let is_dense = arrays.has("transitions");
    let is_sparse = ["indptr", "indices", "data"].iter().any(|name| arrays.has(name));
    let is_flat = arrays.has("row_actions") || arrays.has("column_actions");
    let is_by_pairs = arrays.has("s_indices") || arrays.has("a_indices");
    if is_dense && is_sparse {
        return Err(Faults::one("transitions", "give this or indptr, indices and data, not both"));
    }
    if arrays.has(OTHER_PAYOFFS) && (is_dense || is_sparse || is_flat || is_by_pairs) {
        return Err(arrays.get(OTHER_PAYOFFS)?.fault("a game with states takes the row player's payoffs alone"));
    }
    if is_by_pairs {
        return sparse::read_pairs(arrays, draft, limits).map(Form::Pairs);
    }
    if is_flat {
        sparse::read_flat_payoffs(arrays, draft, limits)?;
    }
    if is_dense {
        return read_dense(arrays, draft, limits).map(Form::Dense);
    }
    if !is_flat && !is_sparse {
        return read_matrices(arrays, draft, limits).map(Form::Matrix);
    }
    let rank = if is_flat { 1 } else { read_shaped_payoffs(arrays.get("payoffs")?, draft, limits)? };
    if is_sparse || draft.row_counts.len() > 1 {
        sparse::read_sparse(arrays, draft, limits)?;
    }
    Ok(Form::Sparse(rank))
}

/// Counts that are in the draft already give flat payoffs their shape.
fn read_dense(arrays: &mut Members, draft: &mut Draft, limits: &Limits) -> Result<Axes, Faults> {
    let mut payoffs = arrays.shape(Part::Payoffs)?;
    if let Some((&rows, &columns)) = draft.row_counts.first().zip(draft.column_counts.first()) {
        if draft.row_counts.iter().zip(&draft.column_counts).any(|shape| shape != (&rows, &columns)) {
            return Err(Faults::one(
                "transitions",
                "states that differ in shape need indptr, indices and data instead",
            ));
        }
        payoffs.lengths = vec![draft.row_counts.len(), rows as usize, columns as usize];
        payoffs.fortran = false;
    }
    let transitions = arrays.shape(Part::Transitions)?;
    dense::fill(arrays, &payoffs, &transitions, draft, limits)
}

fn read_matrices(arrays: &mut Members, draft: &mut Draft, limits: &Limits) -> Result<TableLayout, Faults> {
    let payoffs = arrays.get("payoffs")?;
    let name = payoffs.name.to_owned();
    let mut block = read_block(payoffs, limits)?;
    if arrays.has(OTHER_PAYOFFS) {
        let other = arrays.get(OTHER_PAYOFFS)?;
        if other.shape != block.shape || other.shape.len() != 2 {
            let advice = "for a game with states, name the arrays, as in np.savez(file, payoffs=..., transitions=...)";
            return Err(other.fault(format!("expected the column player's matrix, in the shape of {name}; {advice}")));
        }
        block.numbers.extend(other.into_block()?.numbers);
        block.shape.insert(0, 2);
    }
    block.fill(&name, draft)
}

fn read_block(array: Array, limits: &Limits) -> Result<Block, Faults> {
    let players = if Block::could_be_pairs(&array.shape) { 2 } else { 1 };
    limits.check(array.name, 1, array.len() / players, 0)?;
    array.into_block()
}

/// Gives their rank.
fn read_shaped_payoffs(payoffs: Array, draft: &mut Draft, limits: &Limits) -> Result<usize, Faults> {
    let [states, rows, columns] = match payoffs.shape[..] {
        [rows, columns] => [1, rows, columns],
        [states, rows, columns] => [states, rows, columns],
        _ => {
            let wanted = "[S, A, B], a matrix, or a flat list beside row_actions and column_actions";
            return Err(payoffs.fault(format!("expected {wanted}, not the shape {:?}", payoffs.shape)));
        }
    };
    limits.check(payoffs.name, states, payoffs.len(), 0)?;
    let block = payoffs.into_block()?;
    draft.payoffs = block.numbers;
    draft.row_counts = vec![rows as u32; states];
    draft.column_counts = vec![columns as u32; states];
    Ok(block.shape.len())
}

impl Form {
    fn locate(&self, place: Place) -> String {
        let spelled = |cell: Cell| format!("state {}, row {}, column {}", cell.state, cell.row, cell.column);
        match (place, self) {
            (Place::StateName(state), _) => format!("state_names[{state}]"),
            (Place::Action { state, action, .. }, Self::Pairs(_)) => {
                format!("a_indices (state {state}, action {action})")
            }
            (Place::Action { player: Player::Row, state, action }, _) => {
                format!("row_labels (state {state}, action {action})")
            }
            (Place::Action { state, action, .. }, _) => format!("column_labels (state {state}, action {action})"),
            (Place::Payoff(cell), Self::Dense(axes)) => axes.locate_payoff(cell, ", "),
            (Place::Payoff(cell), Self::Pairs(order)) => format!("the payoff of pair {}", order[cell.index]),
            (Place::Payoff(cell), Self::Sparse(1)) => format!("payoffs[{}] ({})", cell.index, spelled(cell)),
            (Place::Payoff(cell), Self::Sparse(3)) => format!("payoffs[{}, {}, {}]", cell.state, cell.row, cell.column),
            (Place::Payoff(cell), _) => format!("payoffs[{}, {}]", cell.row, cell.column),
            (Place::Transition(cell), Self::Dense(axes)) => axes.locate_transition(cell, ", "),
            (Place::Transition(cell), Self::Pairs(order)) => format!("the transitions of pair {}", order[cell.index]),
            (Place::Transition(cell), _) => format!("data of cell {} ({})", cell.index, spelled(cell)),
        }
    }
}
