//! What every method offers to the driver.

use std::borrow::Cow;

use super::engine::{Engine, Summary};
use super::report::Sampling;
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
        let critic = initial.critic.clone().map(|critic| game.objective().orient_all(critic));
        Self {
            x: policy(Player::Row, &initial.row_policy),
            y: policy(Player::Column, &initial.column_policy),
            critic: critic.unwrap_or_else(|| vec![0.0; game.state_count()]).into(),
        }
    }
}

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
    /// Makes update number `t`, counted from 1, or nothing at all if it is interrupted.
    /// `watched` says that a metric will be taken of it.
    fn advance(&mut self, engine: &Engine, t: u64, watched: bool) -> Option<Update>;

    fn iterate(&self) -> Iterate<'_>;

    /// Everything that a checkpoint must hold, in a fixed order.
    fn state(&mut self) -> Vec<&mut Vec<f64>>;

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
