//! What every method offers to the driver.

use std::borrow::Cow;

use super::certificate::final_values;
use super::engine::{Engine, Summary};
use super::report::{Phase, Sampling};
use super::settings::Settings;
use crate::game::{Game, Player, Policy};

/// Both policies and the critic, in the solver's sign.
#[derive(Clone, Debug)]
pub(super) struct Iterate<'a> {
    pub x: Cow<'a, [f64]>,
    pub y: Cow<'a, [f64]>,
    pub critic: Cow<'a, [f64]>,
}

impl<'a> Iterate<'a> {
    pub fn new(x: &'a [f64], y: &'a [f64], critic: &'a [f64]) -> Self {
        Self { x: x.into(), y: y.into(), critic: critic.into() }
    }

    /// Where the settings say to begin.
    pub fn initial(game: &Game, settings: &'a Settings) -> Self {
        let policy = |player: Player, given: &'a Option<Policy>| {
            let fixed = settings.opponent.as_ref().filter(|opponent| opponent.player == player);
            let given = fixed.map(|opponent| &opponent.policy).or(given.as_ref());
            given.map_or_else(|| game.layout(player).uniform().into(), Cow::from)
        };
        let initial = &settings.initial;
        // Infinite values are found again from the graph.
        let finite = |&value: &f64| if value.is_finite() { game.objective().orient(value) } else { 0.0 };
        let critic = initial.critic.as_ref().map(|critic| critic.iter().map(finite).collect());
        // From there, values move as they would over ever longer horizons.
        let unfinished = Some(game.unfinished_payoff()).filter(|payoff| payoff.is_finite()).unwrap_or(0.0);
        Self {
            x: policy(Player::Row, &initial.row_policy),
            y: policy(Player::Column, &initial.column_policy),
            critic: critic.unwrap_or_else(|| final_values(game, unfinished)).into(),
        }
    }
}

/// What the driver needs to know of a method.
pub(super) struct Definition {
    pub title: &'static str,
    /// The phase of its first update.
    pub phase: Phase,
    pub start: Start,
    pub finish: Finish,
    /// The default.
    pub max_iterations: u64,
    /// Whether it returns its last iterate, as the paper's algorithms do, and not its best.
    pub returns_last: bool,
    /// What else to try when it stops short, as a clause that follows "Raise max_iterations".
    pub advice: &'static str,
}

/// Starts an algorithm at an iterate. The number is the gap to aim at.
pub(super) type Start = for<'a> fn(&Game, &'a Settings, f64, Iterate) -> Box<dyn Algorithm + 'a>;

/// The kind of step that a method ends with.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finish {
    Gradient,
    /// Gradient steps hand over to the polish, unless that is turned off.
    Polish,
    /// Many steps, each of which solves every stage exactly.
    Backup,
    /// A few exact steps.
    Exact,
}

pub(super) const TRY_OGDA: &str = ", or use the method ogda, which ends exactly";

/// One array of an algorithm's state, under the name that it has in a checkpoint.
pub(super) type StateArray<'a> = (&'static str, &'a mut Vec<f64>);

/// One iteration's effect.
pub(super) struct Update {
    pub summary: Summary,
    /// Whether the algorithm has done what it set out to do.
    pub finished: bool,
}

impl From<Summary> for Update {
    fn from(summary: Summary) -> Self {
        Self { summary, finished: false }
    }
}

pub(super) trait Algorithm {
    /// Makes update number `t`, counted from 1. If it is interrupted it gives `None`, and the next call ends the same update.
    /// `watched` says that a metric will be taken of it.
    fn advance(&mut self, engine: &Engine, t: u64, watched: bool) -> Option<Update>;

    fn iterate(&self) -> Iterate<'_>;

    /// Where the polish should start.
    fn hand_over(&self, _: &Game, _iterations: u64) -> Iterate<'_> {
        self.iterate()
    }

    /// The iterate's part for the first step, which is all of it without a horizon.
    fn first_step(&self, game: &Game) -> Iterate<'_> {
        fn first(numbers: Cow<[f64]>, length: usize) -> Cow<[f64]> {
            if numbers.len() == length { numbers } else { numbers[..length].to_vec().into() }
        }
        let Iterate { x, y, critic } = self.iterate();
        Iterate {
            x: first(x, game.action_count(Player::Row)),
            y: first(y, game.action_count(Player::Column)),
            critic: first(critic, game.state_count()),
        }
    }

    /// Everything that a checkpoint must hold. Version 1 went by the order alone, so that stays as it is.
    fn state(&mut self) -> Vec<StateArray<'_>>;

    /// Aims lower after a finished iterate fell short; false if there is nothing more to try.
    fn refine(&mut self, _: &Engine) -> bool {
        false
    }

    /// Aims at a smaller gap than it was first asked for; false if it has no aim.
    fn aim_at(&mut self, _: &Game, _gap: f64) -> bool {
        false
    }

    fn sampling(&self) -> Option<Sampling> {
        None
    }

    fn warnings(&self, _: &Game) -> Vec<String> {
        Vec::new()
    }
}
