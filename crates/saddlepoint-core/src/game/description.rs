//! The sentence that says how a game was read.

use super::{Game, Objective, Player, Players, quoted};

/// What a reader made of its input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Description {
    /// Such as "a long table". Empty for a game that was built, or stored without a description.
    pub form: &'static str,
    /// What the input calls its payoffs.
    pub payoff_name: Option<String>,
    /// Clauses on what else was settled.
    pub notes: Vec<String>,
}

impl Description {
    pub fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(super) fn sentence(self, game: &Game) -> String {
        let form = if self.form.is_empty() { "a game" } else { self.form };
        let size = match game.shape(0) {
            (rows, columns) if game.state_count() == 1 => format!("{rows} by {columns} actions"),
            _ => format!("{} states", game.state_count()),
        };
        let mut clauses = vec![format!("{form} of {size}"), self.aim(game)];
        clauses.push(length_of_play(game.discount(), game.entry_count()));
        clauses.extend(game.horizon().map(|steps| format!("horizon {steps}")));
        match game.objective().orient(game.unfinished_payoff()) {
            0.0 => {}
            payoff if payoff.is_finite() => clauses.push(format!("unfinished play pays {payoff}")),
            payoff => {
                clauses.push(format!("unfinished play pays {}infinity", if payoff < 0.0 { "minus " } else { "" }))
            }
        }
        if game.start().is_random() {
            clauses.push(format!("play starts at random in one of {} states", game.start().chances().len()));
        }
        match game.forbidden_count() {
            0 => {}
            1 => clauses.push("1 action is forbidden".to_owned()),
            count => clauses.push(format!("{count} actions are forbidden")),
        }
        clauses.extend(self.notes);
        let mut sentence = clauses.join("; ");
        sentence[..1].make_ascii_uppercase();
        sentence
    }

    fn aim(&self, game: &Game) -> String {
        let Players { row, column } = game.players();
        let is_alone = game.state_count() > 1 && game.layout(Player::Column).action_count() == game.state_count();
        let subject = match row {
            Some(name) => format!("{} (row)", shown(name)),
            None if is_alone => "the only player".to_owned(),
            None => "the row player".to_owned(),
        };
        let object = self.payoff_name.as_ref().map_or(String::new(), |name| format!(" {}", shown(name)));
        let opponent = column.as_ref().map_or(String::new(), |name| format!(" against {} (column)", shown(name)));
        format!("{subject} {}{object}{opponent}", verb(game.objective()))
    }
}

/// The sentence for a game of which only these facts were stored.
pub(crate) fn bare_description(states: usize, objective: Objective, discount: f64, entries: usize) -> String {
    let plural = if states == 1 { "" } else { "s" };
    format!(
        "A game of {states} state{plural}; the row player {}; {}",
        verb(objective),
        length_of_play(discount, entries)
    )
}

fn verb(objective: Objective) -> &'static str {
    match objective {
        Objective::Maximize => "maximizes",
        Objective::Minimize => "minimizes",
    }
}

fn length_of_play(discount: f64, entries: usize) -> String {
    if entries == 0 { "played once".to_owned() } else { format!("discount {discount}") }
}

/// A name as it is, unless it is too long or odd to stand in a sentence.
fn shown(name: &str) -> String {
    let is_plain =
        (1..=60).contains(&name.len()) && !name.contains(|letter: char| letter.is_control() || letter == ';');
    if is_plain { name.to_owned() } else { quoted(name) }
}
