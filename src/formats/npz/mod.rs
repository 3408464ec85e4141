//! Games as NumPy arrays, streamed from the archive straight into the game's own arrays.

mod array;
mod transitions;

use std::io::{Seek, SeekFrom};

use ndarray::{ArrayD, ShapeBuilder};
use zip::ZipArchive;

use self::array::Array;
use super::archive::{self, NPY_MAGIC};
use super::{Source, WHOLE, dense, parse_word};
use crate::game::{Cell, Draft, Faults, Game, Labels, Limits, Lookup, Overrides, Place, Player, did_you_mean, quoted};

const ARRAYS: [&str; 17] = [
    "payoffs",
    "transitions",
    "row_actions",
    "column_actions",
    "indptr",
    "indices",
    "data",
    "discount",
    "start",
    "objective",
    "name",
    "state_names",
    "row_labels",
    "column_labels",
    // What `scipy.sparse.save_npz` writes beside a matrix.
    "format",
    "shape",
    "_is_array",
];

struct Arrays<'a> {
    archive: ZipArchive<&'a mut Source>,
    /// The name of each member, in the archive's order.
    names: Vec<String>,
}

impl<'a> Arrays<'a> {
    fn open(source: &'a mut Source, limits: &Limits, faults: &mut Faults) -> Result<Self, Faults> {
        let mut archive = archive::open(source)?;
        limits.check_bytes(WHOLE, archive::claimed_size(&mut archive)?)?;
        let members = archive::member_names(&archive);
        let names: Vec<String> = members.iter().map(|name| name.trim_end_matches(".npy").to_owned()).collect();
        for name in names.iter().filter(|name| !ARRAYS.contains(&name.as_str())) {
            let hint = match name.starts_with("arr_") {
                true => "; name the arrays, as in np.savez(file, payoffs=..., transitions=...)".to_owned(),
                false if name == "gamma" => did_you_mean(name, ["discount"]),
                false => did_you_mean(name, &ARRAYS[..ARRAYS.len() - 3]),
            };
            faults.add(WHOLE, format!("unknown array {}{hint}", quoted(name)));
        }
        Ok(Self { archive, names })
    }

    fn has(&self, name: &str) -> bool {
        self.names.iter().any(|member| member == name)
    }

    fn get(&mut self, name: &'static str) -> Result<Array<'_>, Faults> {
        let index = self.names.iter().position(|member| member == name);
        let index = index.ok_or_else(|| Faults::one(name, "this array is required"))?;
        let member = self.archive.by_index(index).map_err(archive::damaged)?;
        let size = member.size();
        Array::open(name, Box::new(member), size)
    }

    /// Reads an array that may be left out. A fault in it does not stop the reading of the others.
    fn optional<T>(
        &mut self,
        name: &'static str,
        faults: &mut Faults,
        read: impl FnOnce(Array) -> Result<T, Faults>,
    ) -> Option<T> {
        self.has(name).then(|| self.get(name).and_then(read).map_err(|found| faults.absorb(found)).ok())?
    }
}

/// How the payoffs were given, which decides how a cell is named.
#[derive(Clone, Copy, PartialEq)]
enum Stages {
    Flat,
    Matrix,
    Tensor,
}

pub(super) fn read(mut source: Source, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut draft = Draft::default();
    let (stages, is_dense) = match fill(&mut source, &mut draft, limits) {
        Ok(layout) => layout,
        Err(fatal) => {
            draft.faults.absorb(fatal);
            return Err(draft.faults);
        }
    };
    drop(source);
    let locate = |place| locate(place, stages, is_dense);
    if is_dense {
        let found = dense::check(&mut draft, &locate);
        draft.faults.absorb(found);
    }
    draft.build(overrides, limits, &locate)
}

/// Tells how the payoffs were given, and whether the transitions were dense.
fn fill(source: &mut Source, draft: &mut Draft, limits: &Limits) -> Result<(Stages, bool), Faults> {
    if source.starts_with(NPY_MAGIC)? {
        let size = source.seek(SeekFrom::End(0)).and_then(|size| source.rewind().map(|()| size));
        let matrix = Array::open("payoffs", Box::new(source), size.map_err(archive::damaged)?)?;
        if matrix.shape.len() != 2 {
            return Err(matrix.fault("a lone array must be a payoff matrix; save a game with states by np.savez"));
        }
        return Ok((read_shaped_payoffs(matrix, draft, limits)?, false));
    }
    let mut arrays = Arrays::open(source, limits, &mut draft.faults)?;
    let stages = match arrays.has("row_actions") || arrays.has("column_actions") {
        true => read_flat_payoffs(&mut arrays, draft, limits)?,
        false => read_shaped_payoffs(arrays.get("payoffs")?, draft, limits)?,
    };
    read_names(&mut arrays, draft);
    read_scalars(&mut arrays, draft);
    let is_dense = arrays.has("transitions");
    match (is_dense, ["indptr", "indices", "data"].iter().any(|name| arrays.has(name))) {
        (true, true) => return Err(Faults::one("transitions", "give this or indptr, indices and data, not both")),
        (true, false) => transitions::read_dense(&mut arrays, draft, limits)?,
        (false, false) if stages == Stages::Tensor => {
            let message = "payoffs[S, A, B] need transitions[S, A, B, S]; a game played once has one matrix";
            return Err(Faults::one("transitions", message));
        }
        (false, false) if draft.row_counts.len() == 1 => {}
        (false, _) => transitions::read_sparse(&mut arrays, draft, limits)?,
    }
    Ok((stages, is_dense))
}

fn read_shaped_payoffs(payoffs: Array, draft: &mut Draft, limits: &Limits) -> Result<Stages, Faults> {
    let (stages, states, rows, columns) = match payoffs.shape[..] {
        [rows, columns] => (Stages::Matrix, 1, rows, columns),
        [states, rows, columns] => (Stages::Tensor, states, rows, columns),
        _ => {
            let wanted = "[S, A, B], a matrix, or a flat list beside row_actions and column_actions";
            return Err(payoffs.fault(format!("expected {wanted}, not the shape {:?}", payoffs.shape)));
        }
    };
    limits.check("payoffs", states, payoffs.len(), 0)?;
    let (shape, fortran) = (payoffs.shape.clone(), payoffs.fortran);
    draft.payoffs = payoffs.into_vec()?;
    if fortran {
        let by_columns = ArrayD::from_shape_vec(shape.f(), std::mem::take(&mut draft.payoffs));
        draft.payoffs = by_columns.map_err(|error| Faults::one("payoffs", error))?.iter().copied().collect();
    }
    (draft.row_counts, draft.column_counts) = (vec![rows as u32; states], vec![columns as u32; states]);
    Ok(stages)
}

fn read_flat_payoffs(arrays: &mut Arrays, draft: &mut Draft, limits: &Limits) -> Result<Stages, Faults> {
    let (states, mut faults) = (arrays.get("row_actions")?.len(), Faults::default());
    limits.check("row_actions", states, 0, 0)?;
    if states == 0 {
        return Err(Faults::one("row_actions", "a game needs at least one state"));
    }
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
    Ok(Stages::Flat)
}

fn read_names(arrays: &mut Arrays, draft: &mut Draft) {
    let Draft { names, row_counts, column_counts, faults, .. } = draft;
    let total = |counts: &[u32]| counts.iter().map(|&count| count as usize).sum();
    let lists = [
        ("state_names", &mut names.states, row_counts.len(), "a name for each state"),
        ("row_labels", &mut names.rows, total(row_counts), "a label for each row action of each state"),
        ("column_labels", &mut names.columns, total(column_counts), "a label for each column action of each state"),
    ];
    for (name, labels, count, unit) in lists {
        *labels = arrays.optional(name, faults, |array| read_labels(array, count, unit)).unwrap_or_default();
    }
}

/// A list of texts, or one text that holds them as a JSON array, which needs no padding.
fn read_labels(array: Array, count: usize, unit: &str) -> Result<Labels, Faults> {
    if !array.shape.is_empty() {
        array.expect_list(count, unit)?;
        return array.into_labels();
    }
    let (name, mut labels, mut faults) = (array.name, Labels::default(), Faults::default());
    let list = super::json::Document::parse(array.into_text()?, name)?;
    let found = list.root().items(&mut faults, |index, label, faults| {
        if index < count {
            labels.push(&label.text(faults).unwrap_or_default());
        }
    });
    if let Some(found) = found.filter(|&found| found != count) {
        faults.add(name, format!("expected a list of {count} ({unit}), not of {found}"));
    }
    faults.or(labels)
}

fn read_scalars(arrays: &mut Arrays, draft: &mut Draft) {
    let Draft { names, faults, row_counts, .. } = draft;
    // A faulty discount is not also a missing one.
    let stand_in = arrays.has("discount").then_some(0.0);
    draft.discount = arrays.optional("discount", faults, |array| array.into_number()).or(stand_in);
    draft.name = arrays.optional("name", faults, |array| array.into_text());
    draft.objective = arrays.optional("objective", faults, |array| {
        parse_word(&array.into_text()?).map_err(|message| Faults::one("objective", message))
    });
    let start = arrays.optional("start", faults, |array| {
        if array.is_text() {
            let (name, lookup) = (array.into_text()?, Lookup::new(&names.states, 0..row_counts.len()));
            return lookup.find(&name).ok_or_else(|| Faults::one("start", lookup.unknown("state", &name)));
        }
        match array.into_number()? {
            index if index >= 0.0 && index.fract() == 0.0 => Ok(index as usize),
            other => Err(Faults::one("start", format!("expected a state's index, not {other:?}"))),
        }
    });
    draft.start = start.unwrap_or(0);
}

fn locate(place: Place, stages: Stages, is_dense: bool) -> String {
    let spelled = |cell: Cell| format!("state {}, row {}, column {}", cell.state, cell.row, cell.column);
    match place {
        Place::StateName(state) => format!("state_names[{state}]"),
        Place::Action { player: Player::Row, state, action } => format!("row_labels (state {state}, action {action})"),
        Place::Action { state, action, .. } => format!("column_labels (state {state}, action {action})"),
        Place::Payoff(cell) => match stages {
            Stages::Flat => format!("payoffs[{}] ({})", cell.index, spelled(cell)),
            Stages::Matrix => format!("payoffs[{}, {}]", cell.row, cell.column),
            Stages::Tensor => format!("payoffs[{}, {}, {}]", cell.state, cell.row, cell.column),
        },
        Place::Transition(cell) if is_dense => format!("transitions[{}, {}, {}]", cell.state, cell.row, cell.column),
        Place::Transition(cell) => format!("data of cell {} ({})", cell.index, spelled(cell)),
    }
}
