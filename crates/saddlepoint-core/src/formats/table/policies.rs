//! Policies as a table with a line for each action, as a result is written.

use std::collections::HashSet;
use std::ops::ControlFlow;

use super::raw::with_table;
use super::row::Row;
use crate::formats::number::Numbers;

use crate::formats::{Source, WHOLE, label};
use crate::game::{Faults, Game, Limits, Lookup, Player, Policy, quoted, suggest};

const HEADINGS: [&str; 7] = ["state", "player", "action", "probability", "value", "lower", "upper"];

/// Each player's policy, if the table has lines for it. `player` is whose they are if no column says.
pub(in crate::formats) fn read(
    source: Source,
    game: &Game,
    player: Option<Player>,
) -> Result<Option<[Option<Policy>; 2]>, Faults> {
    with_table(source, &Limits::NONE, |table, separator, places| {
        let mut reader = Reader {
            game,
            player,
            states: Lookup::new(&game.names().states, 0..game.state_count()),
            numbers: Numbers::new(separator),
            columns: None,
            policies: [None, None],
            seen: HashSet::new(),
        };
        let mut faults = Faults::default();
        table.scan(&mut |row| {
            let is_header = reader.columns.is_none();
            let outcome = if is_header { reader.read_header(row) } else { reader.read_line(row) };
            if let Err(message) = outcome {
                faults.add(places.line(row.line), message);
            }
            Ok(if is_header && !faults.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
        })?;
        if faults.is_empty() && reader.seen.is_empty() {
            faults.add(WHOLE, "the table has no lines below its header");
        }
        faults.or(reader.policies)
    })
}

struct Reader<'a> {
    game: &'a Game,
    player: Option<Player>,
    states: Lookup<'a>,
    numbers: Numbers,
    /// In the order of `HEADINGS`.
    columns: Option<[Option<usize>; 7]>,
    policies: [Option<Policy>; 2],
    seen: HashSet<(usize, usize)>,
}

impl Reader<'_> {
    fn read_header(&mut self, row: &Row) -> Result<(), String> {
        let mut columns = [None; 7];
        for field in row.fields() {
            let known = HEADINGS.iter().position(|&heading| heading == label::fold(field.text));
            let unknown = || format!("unknown heading {}{}", quoted(field.text), suggest(field.text, &HEADINGS[..4]));
            if columns[known.ok_or_else(unknown)?].replace(field.column).is_some() {
                return Err(format!("the heading {} is given twice", quoted(field.text)));
            }
        }
        let is_needed = [self.game.state_count() > 1, self.player.is_none(), true, true];
        if let Some(missing) = (0..is_needed.len()).find(|&at| is_needed[at] && columns[at].is_none()) {
            let other_way = if HEADINGS[missing] == "player" {
                ", or say whose policy it is with `player=row` or `player=column`"
            } else {
                ""
            };
            return Err(format!("add the column {}{other_way}", HEADINGS[missing]));
        }
        self.columns = Some(columns);
        Ok(())
    }

    fn read_line(&mut self, row: &Row) -> Result<(), String> {
        let game = self.game;
        let columns = self.columns.unwrap_or_default();
        let cell = |at: usize| {
            let text = |column| row.get(column).map(|field| label::read(field.text));
            columns[at].map(|column| text(column).ok_or_else(|| format!("the {} is missing", HEADINGS[at]))).transpose()
        };
        let state = match cell(0)? {
            Some(name) => self.states.find(&name).ok_or_else(|| self.states.unknown("state", &name))?,
            None => 0,
        };
        let player = cell(1)?.map(|name| self.player_named(&name)).transpose()?.or(self.player).unwrap_or(Player::Row);
        let actions = Lookup::new(game.names().actions(player), game.actions(player, state));
        let name = cell(2)?.unwrap_or_default();
        let action = actions.find(&name).ok_or_else(|| actions.unknown("action", &name))?;
        let text = cell(3)?.unwrap_or_default();
        let (probability, _) = self.numbers.read(&text).map_err(|unreadable| unreadable.explain(&text))?;

        let place = game.actions(player, state).start + action;
        if !self.seen.insert((player as usize, place)) {
            return Err(format!("the action {} is given twice in this state", quoted(&name)));
        }
        // A state with one action needs no line.
        let unsaid = || game.layout(player).uniform().into_iter().map(|even| f64::from(even == 1.0)).collect();
        self.policies[player as usize].get_or_insert_with(unsaid)[place] = probability;
        Ok(())
    }

    /// By its side, its name, or both as a workbook has them.
    fn player_named(&self, name: &str) -> Result<Player, String> {
        let names = self.game.players();
        let sides = [(Player::Row, "row", &names.row), (Player::Column, "column", &names.column)];
        let by_side =
            sides.iter().find(|(_, side, _)| name.eq_ignore_ascii_case(side) || name.ends_with(&format!(" ({side})")));
        let found = by_side.or_else(|| sides.iter().find(|(.., own)| own.as_deref() == Some(name)));
        found.map(|&(player, ..)| player).ok_or_else(|| format!("expected row or column, not {}", quoted(name)))
    }
}
