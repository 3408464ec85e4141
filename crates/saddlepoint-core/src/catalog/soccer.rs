//! Grid soccer, after Littman (1994).
//!
//! The pitch has files a to e and ranks 1 to 4, with a goal beyond each end of ranks 2 and 3. Red attacks the east
//! goal and blue the west. Both choose a move, and the moves are made in random order. A player who runs into the
//! other stays put, and the other has the ball. A goal pays 1, and a coin decides who has the ball at the kick-off.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde_json::{Value, json};

const FILES: i8 = 5;
const RANKS: i8 = 4;
const GOAL_RANKS: [i8; 2] = [1, 2];
const DISCOUNT: f64 = 0.9;
const MOVES: [(&str, Square); 5] =
    [("north", (0, 1)), ("south", (0, -1)), ("east", (1, 0)), ("west", (-1, 0)), ("stand", (0, 0))];

const RED: usize = 0;
const BLUE: usize = 1;
const KICK_OFF: [Square; 2] = [(1, 1), (3, 2)];
/// For each player: the file of the goal that it attacks, and what scoring pays red.
const GOALS: [(i8, f64); 2] = [(FILES, 1.0), (-1, -1.0)];

/// A file and a rank, both from 0.
type Square = (i8, i8);

#[derive(Clone, Copy)]
struct Position {
    squares: [Square; 2],
    ball: usize,
}

enum Turn {
    PlayOn(Position),
    Goal { payoff: f64 },
}

impl Position {
    fn all() -> impl Iterator<Item = Self> {
        let pitch = || (0..FILES).flat_map(|file| (0..RANKS).map(move |rank| (file, rank)));
        let pairs = pitch().flat_map(move |red| pitch().filter(move |&blue| blue != red).map(move |blue| [red, blue]));
        pairs.flat_map(|squares| [RED, BLUE].map(|ball| Self { squares, ball }))
    }

    fn play(mut self, moves: [Square; 2], order: [usize; 2]) -> Turn {
        for player in order {
            let file = self.squares[player].0 + moves[player].0;
            let rank = self.squares[player].1 + moves[player].1;
            let (goal_file, payoff) = GOALS[player];
            let other = 1 - player;
            if self.ball == player && file == goal_file && GOAL_RANKS.contains(&rank) {
                return Turn::Goal { payoff };
            } else if (file, rank) == self.squares[other] {
                self.ball = other;
            } else if (0..FILES).contains(&file) && (0..RANKS).contains(&rank) {
                self.squares[player] = (file, rank);
            }
        }
        Turn::PlayOn(self)
    }

    /// The expected payoff of a pair of moves, and the chance of each next position.
    fn cell(self, moves: [Square; 2]) -> (f64, BTreeMap<String, f64>) {
        let mut expected = 0.0;
        let mut chances = BTreeMap::new();
        let mut reach = |next: Self, chance| *chances.entry(next.to_string()).or_default() += chance;
        for order in [[RED, BLUE], [BLUE, RED]] {
            match self.play(moves, order) {
                Turn::PlayOn(next) => reach(next, 0.5),
                Turn::Goal { payoff } => {
                    expected += 0.5 * payoff;
                    [RED, BLUE].into_iter().for_each(|ball| reach(Self { squares: KICK_OFF, ball }, 0.25));
                }
            }
        }
        (expected, chances)
    }

    fn state(self) -> Value {
        let cells = MOVES.map(|(_, red)| MOVES.map(|(_, blue)| self.cell([red, blue])));
        let actions = MOVES.map(|(name, _)| name);
        json!({
            "name": self.to_string(),
            "row_actions": actions,
            "column_actions": actions,
            "payoffs": cells.each_ref().map(|row| row.each_ref().map(|(payoff, _)| payoff)),
            "transitions": cells.each_ref().map(|row| row.each_ref().map(|(_, chances)| chances)),
        })
    }
}

impl Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, blue] = [RED, BLUE].map(|player| {
            let (file, rank) = self.squares[player];
            format!("{}{}{}", char::from(b'a' + file as u8), rank + 1, if self.ball == player { " (ball)" } else { "" })
        });
        write!(f, "red {red}, blue {blue}")
    }
}

/// The game as JSON, with a line for each state.
pub(super) fn definition() -> String {
    let start = Position { squares: KICK_OFF, ball: RED };
    let fields = json!({"name": "Soccer", "discount": DISCOUNT, "start": start.to_string()});
    super::document(fields, Position::all().map(Position::state))
}
