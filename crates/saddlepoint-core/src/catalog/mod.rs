//! The built-in example games. Each is the JSON that a user could have sent.

mod pig;
mod pursuit;
mod soccer;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use serde_json::Value;

/// A built-in game.
pub struct Example {
    /// Its name in an address.
    pub name: &'static str,
    /// Its name in a menu.
    pub title: &'static str,
    /// What it models.
    pub description: &'static str,
    definition: fn() -> &'static str,
}

impl Example {
    /// The game as JSON.
    pub fn definition(&self) -> &'static str {
        (self.definition)()
    }
}

static SOCCER: LazyLock<String> = LazyLock::new(soccer::definition);
static PIG: LazyLock<String> = LazyLock::new(|| pig::definition(pig::GOAL));
static PURSUIT: LazyLock<String> = LazyLock::new(pursuit::definition);

/// Every built-in game.
pub static EXAMPLES: &[Example] = &[
    Example {
        name: "intrusion-response",
        title: "Intrusion response",
        description: "A defender (row) picks one countermeasure a day to keep its losses low, while an intruder \
            (column) works towards its data; the costs are made up.",
        definition: || include_str!("intrusion-response.json"),
    },
    Example {
        name: "soccer",
        title: "Soccer",
        description: "Red (row) and blue (column) dribble and block on a 5 by 4 pitch, after Littman's game of 1994, \
            where a predictable attacker never gets past.",
        definition: || &SOCCER,
    },
    Example {
        name: "big-match",
        title: "Big Match",
        description: "The row player guesses the column player's side each day, and one of its two guesses fixes \
            that day's payoff for ever, so it must seldom dare it.",
        definition: || include_str!("big-match.json"),
    },
    Example {
        name: "pig",
        title: "Pig",
        description: "The dice game, played to 15: roll on and risk the turn's total, or hold. The value is the first \
            player's chance of winning, with no discount.",
        definition: || &PIG,
    },
    Example {
        name: "pursuit",
        title: "Pursuit",
        description: "A runner (row) tries to cross a 4 by 4 field past a guard (column), for as long as it takes. The \
            value is its chance of getting through.",
        definition: || &PURSUIT,
    },
    Example {
        name: "inspection",
        title: "Inspection",
        description: "An inspector (row) has two visits for ten days, and an operator (column) may break the rules \
            once, after Dresher's game of 1962. Each day has its own policy.",
        definition: || include_str!("inspection.json"),
    },
    Example {
        name: "rock-paper-scissors",
        title: "Rock, paper, scissors",
        description: "One throw of the hand game, in which any habit can be exploited and only even odds are safe.",
        definition: || include_str!("rock-paper-scissors.json"),
    },
];

/// The built-in game of this name.
pub fn find(name: &str) -> Option<&'static Example> {
    EXAMPLES.iter().find(|example| example.name == name)
}

/// A game as JSON: the fields of an object, and then a line for each state.
fn document(fields: Value, states: impl IntoIterator<Item = Value>) -> String {
    let states: Vec<String> = states.into_iter().map(|state| state.to_string()).collect();
    let fields = fields.to_string();
    format!("{},\"states\":[\n{}\n]}}\n", &fields[..fields.len() - 1], states.join(",\n"))
}
