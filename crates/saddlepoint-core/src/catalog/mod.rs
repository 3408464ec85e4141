//! The built-in example games. Each is the JSON that a user could have sent.

mod soccer;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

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
