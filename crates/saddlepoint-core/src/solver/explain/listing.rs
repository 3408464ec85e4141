//! Finds states by name, and puts them in order.

use serde::{Deserialize, Serialize};

use super::Explanation;
use crate::game::{Faults, Game, Player};

/// The order in which states are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum StateOrder {
    /// The most visited first, but states in which nothing more can happen last.
    #[default]
    Visits,
    /// The start, and then as the game has them.
    Game,
    /// The highest value first.
    Highest,
    /// The lowest value first.
    Lowest,
    /// The most mixed play first.
    Mixed,
}

/// Whether a name holds all these words, which are in lower case.
fn holds(name: &str, words: &[&str]) -> bool {
    let name = name.to_lowercase();
    words.iter().all(|word| name.contains(word))
}

/// The states whose names hold every word. Failing those, the states with an action whose name does.
fn find(game: &Game, words: &[&str]) -> Vec<usize> {
    let states = 0..game.state_count();
    let by_name: Vec<usize> =
        states.clone().filter(|&state| words.is_empty() || holds(&game.state_name(state), words)).collect();
    if !by_name.is_empty() {
        return by_name;
    }
    let has_action = |state: usize, player: Player| {
        (0..game.actions(player, state).len()).any(|action| holds(&game.action_name(player, state, action), words))
    };
    states.filter(|&state| has_action(state, Player::Row) || has_action(state, Player::Column)).collect()
}

impl Explanation<'_> {
    /// The states whose names, or else whose actions' names, hold every word of `text`. One named just so comes first.
    ///
    /// # Errors
    ///
    /// The game has no such step.
    pub fn states(&self, text: &str, order: StateOrder, step: u32) -> Result<Vec<usize>, Faults> {
        let game = self.engine.game;
        let step = game.check_step(step)?;
        let text = text.to_lowercase();
        let words: Vec<&str> = text.split_whitespace().collect();
        let values = &self.solution.values[step * game.state_count()..];
        // The least comes first.
        let rank = |state: usize| match order {
            StateOrder::Visits if game.structure().is_terminal(state) => 1.0,
            StateOrder::Visits => -self.visits[state],
            StateOrder::Game => 0.0,
            StateOrder::Highest => -values[state],
            StateOrder::Lowest => values[state],
            StateOrder::Mixed => self.profile().mixes(state, step).into_iter().flatten().map(|p| p * p).sum(),
        };
        let is_named = |state: usize| !words.is_empty() && game.state_name(state).to_lowercase() == text.trim();
        let start = game.start_state();
        let mut ranked: Vec<_> =
            find(game, &words).into_iter().map(|state| (is_named(state), rank(state), state)).collect();
        ranked.sort_by(|a, b| b.0.cmp(&a.0).then(a.1.total_cmp(&b.1)).then((b.2 == start).cmp(&(a.2 == start))));
        self.unless_stopped(ranked.into_iter().map(|(.., state)| state).collect())
    }
}
