//! A game in JSON's full form, a state to a line.

use std::io::{self, Write};

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::extended::Number;
use crate::game::{Game, Player, Players};

pub(super) fn write_game(game: &Game, mut output: impl Write) -> io::Result<()> {
    output.write_all(b"{\n")?;
    if let Some(name) = game.name() {
        write_field(&mut output, "name", name)?;
    }
    write_field(&mut output, "discount", game.discount())?;
    if let Some(steps) = game.horizon() {
        write_field(&mut output, "horizon", steps)?;
    }
    if let Some(payoff) = game.stated_unfinished_payoff() {
        write_field(&mut output, "unfinished_payoff", Number(payoff))?;
    }
    write_field(&mut output, "objective", game.objective())?;
    if *game.players() != Players::default() {
        write_field(&mut output, "players", game.players())?;
    }
    write_field(&mut output, "start", StartOf(game))?;
    output.write_all(b"  \"states\": [")?;
    for state in 0..game.state_count() {
        output.write_all(if state == 0 { b"\n    " } else { b",\n    " })?;
        serde_json::to_writer(&mut output, &State { game, state })?;
    }
    output.write_all(b"\n  ]\n}\n")
}

fn write_field(output: &mut impl Write, name: &str, value: impl Serialize) -> io::Result<()> {
    writeln!(output, "  \"{name}\": {},", serde_json::to_string(&value)?)
}

struct State<'a> {
    game: &'a Game,
    state: usize,
}

impl State<'_> {
    fn matrix<T: Serialize>(&self, of_cell: impl Fn(usize) -> T + Copy) -> impl Serialize {
        let cells = self.game.cells(self.state);
        let (_, columns) = self.game.shape(self.state);
        Sequence(cells.step_by(columns).map(move |first| Sequence((first..first + columns).map(of_cell))))
    }
}

impl Serialize for State<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { game, state } = *self;
        let mut map = serializer.serialize_map(None)?;
        if !game.names().states.is_empty() {
            map.serialize_entry("name", game.names().states.get(state))?;
        }
        for (field, player) in [("row_actions", Player::Row), ("column_actions", Player::Column)] {
            let labels = game.names().actions(player);
            if !labels.is_empty() {
                map.serialize_entry(field, &Sequence(game.layout(player).actions(state).map(|at| labels.get(at))))?;
            }
        }
        map.serialize_entry("payoffs", &self.matrix(|cell| Number(game.objective().orient(game.payoffs()[cell]))))?;
        if !game.reachable_from(state).is_empty() {
            map.serialize_entry("transitions", &self.matrix(|cell| Transition { game, cell }))?;
        }
        map.end()
    }
}

struct Transition<'a> {
    game: &'a Game,
    cell: usize,
}

impl Serialize for Transition<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let game = self.game;
        match game.outcomes(self.cell) {
            ([], _) => serializer.serialize_none(),
            (&[next], [1.0]) => Reference { game, state: next as usize }.serialize(serializer),
            (successors, probabilities) => serializer
                .collect_map(successors.iter().map(|&next| game.names().state(next as usize)).zip(probabilities)),
        }
    }
}

struct StartOf<'a>(&'a Game);

impl Serialize for StartOf<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self(game) = *self;
        let named = |&(state, chance): &(u32, f64)| (game.names().state(state as usize), chance);
        match game.start().is_random() {
            true => serializer.collect_map(game.start().chances().iter().map(named)),
            false => Reference { game, state: game.start().likeliest() }.serialize(serializer),
        }
    }
}

/// A state by its name, or by its index if states have none.
struct Reference<'a> {
    game: &'a Game,
    state: usize,
}

impl Serialize for Reference<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.game.names().states {
            names if names.is_empty() => self.state.serialize(serializer),
            names => names.get(self.state).serialize(serializer),
        }
    }
}

/// An iterator as an array, without collecting it.
pub(super) struct Sequence<I>(pub I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Sequence<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}
