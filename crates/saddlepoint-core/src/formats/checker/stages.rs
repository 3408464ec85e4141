//! A state's choices as a matrix: the coalition picks the row, and the other players the column.

use indexmap::IndexSet;

use super::model::{Kind, Model};
use crate::game::{Draft, Faults, Labels, quoted};

const IDLE: &str = "-";
const UNSEEN: (usize, usize) = (usize::MAX, 0);

pub(super) struct Stages<'a> {
    model: &'a Model<'a>,
    /// By player.
    is_in_coalition: &'a [bool],
    /// In a concurrent game, for rows and for columns: the parts of the joint actions.
    sides: [Side; 2],
    /// By action: the last state that had it, and how often.
    uses: Vec<(usize, usize)>,
}

#[derive(Default)]
struct Side {
    names: IndexSet<String>,
    /// By joint action: its part's name; `None` unless it has a part for each player.
    name_of: Vec<Option<usize>>,
    /// By name: the last state that had it, and its place there.
    places: Vec<(usize, usize)>,
}

impl Side {
    fn of(model: &Model, is_member: impl Fn(usize) -> bool) -> Self {
        let mut side = Self::default();
        for joint in &model.action_names {
            let parts = joint.strip_prefix('[').and_then(|joint| joint.strip_suffix(']'));
            let name = parts.filter(|parts| parts.split(',').count() == model.players).map(|parts| {
                let own = parts.split(',').enumerate().filter(|&(player, _)| is_member(player));
                let name = own.map(|(_, part)| part.trim()).collect::<Vec<_>>().join(",");
                side.names.insert_full(if name.is_empty() { IDLE.to_owned() } else { name }).0
            });
            side.name_of.push(name);
        }
        side.places = vec![UNSEEN; side.names.len()];
        side
    }

    /// A joint action's row or column in a state. A new one is named in `labels`, where the state's begin at `first`.
    fn place(&mut self, action: usize, state: usize, labels: &mut Labels, first: usize) -> Option<usize> {
        let name = self.name_of[action]?;
        if self.places[name].0 != state {
            self.places[name] = (state, labels.len() - first);
            labels.push(&self.names[name]);
        }
        Some(self.places[name].1)
    }
}

impl<'a> Stages<'a> {
    pub fn new(model: &'a Model, is_in_coalition: &'a [bool]) -> Self {
        let sides = match model.kind {
            Kind::Concurrent => [true, false].map(|is_row| Side::of(model, |player| is_in_coalition[player] == is_row)),
            _ => Default::default(),
        };
        Self { model, is_in_coalition, sides, uses: vec![UNSEEN; model.action_names.len()] }
    }

    /// Gives the draft a state's shape and its actions' names, and adds the choice of each cell to `cells`.
    pub fn add(&mut self, state: usize, draft: &mut Draft, cells: &mut Vec<usize>) -> Result<(), Faults> {
        let model = self.model;
        let choices = model.choices(state);
        let is_joint = |choice: usize| self.sides[0].name_of[model.actions[choice] as usize].is_some();
        if model.kind == Kind::Concurrent && (choices.len() > 1 || is_joint(choices.start)) {
            return self.add_concurrent(state, draft, cells);
        }
        let is_rows = model.owners.get(state).is_none_or(|&owner| self.is_in_coalition[owner as usize]);
        let Draft { names, row_counts, column_counts, .. } = draft;
        let mut sides = [(&mut names.rows, row_counts), (&mut names.columns, column_counts)];
        sides.rotate_left(usize::from(!is_rows));
        let [(own_labels, own_counts), (other_labels, other_counts)] = sides;
        own_counts.push(choices.len() as u32);
        other_counts.push(1);
        other_labels.push(IDLE);
        for &action in &model.actions[choices.clone()] {
            let (last_state, count) = self.uses[action as usize];
            self.uses[action as usize] = (state, if last_state == state { count + 1 } else { 1 });
        }
        for (index, &action) in model.actions[choices.clone()].iter().enumerate() {
            match (model.action_names[action as usize], self.uses[action as usize].1) {
                ("", _) if choices.len() == 1 => own_labels.push(IDLE),
                (name, 1) if !name.is_empty() => own_labels.push(name),
                (name, _) => own_labels.push(&format!("{name}#{index}")),
            }
        }
        cells.extend(choices);
        Ok(())
    }

    fn add_concurrent(&mut self, state: usize, draft: &mut Draft, cells: &mut Vec<usize>) -> Result<(), Faults> {
        let model = self.model;
        let choices = model.choices(state);
        let fault = |choice: usize, message: String| Faults::one(model.document.place(model.offsets[choice]), message);
        let name = |choice: usize| quoted(model.action_names[model.actions[choice] as usize]);
        let labels = [&mut draft.names.rows, &mut draft.names.columns];
        let first = [labels[0].len(), labels[1].len()];
        let mut places = Vec::with_capacity(choices.len());
        for choice in choices.clone() {
            let action = model.actions[choice] as usize;
            let [row, column] = [0, 1].map(|side| self.sides[side].place(action, state, labels[side], first[side]));
            places.push(row.zip(column).ok_or_else(|| {
                let players = model.players;
                fault(
                    choice,
                    format!("expected an action for each of {players} players, as [a,b], not {}", name(choice)),
                )
            })?);
        }
        let [rows, columns] = [0, 1].map(|side| labels[side].len() - first[side]);
        if rows * columns > choices.len() {
            let message = format!(
                "state {state} has {} joint actions, but its {rows} rows and {columns} columns make {}",
                choices.len(),
                rows * columns
            );
            return Err(fault(choices.start, message));
        }
        let first_cell = cells.len();
        cells.resize(first_cell + rows * columns, usize::MAX);
        for (choice, (row, column)) in choices.zip(places) {
            if std::mem::replace(&mut cells[first_cell + row * columns + column], choice) != usize::MAX {
                return Err(fault(choice, format!("state {state} has the joint action {} twice", name(choice))));
            }
        }
        draft.row_counts.push(rows as u32);
        draft.column_counts.push(columns as u32);
        Ok(())
    }
}
