//! A game and its settings as the solver sees them: without the actions that nobody would play.

use std::borrow::Cow;

use super::driver::Finished;
use super::report::Snapshot;
use super::settings::{Initial, Settings};
use crate::game::{Game, Opponent, Player, Restriction};

pub(crate) struct Task<'a> {
    restriction: Restriction<'a>,
    settings: Cow<'a, Settings>,
}

impl<'a> Task<'a> {
    pub fn new(game: &'a Game, settings: &'a Settings) -> Self {
        let restriction = match settings.is_to_the_letter() {
            true => Restriction::without_forbidden(game),
            false => Restriction::without_ruinous(game, settings.opponent.as_ref()),
        };
        if restriction.is_whole() {
            return Self { restriction, settings: Cow::Borrowed(settings) };
        }
        let restrict = |player, policy: &Vec<f64>| restriction.restrict(player, policy);
        let opponent = settings
            .opponent
            .as_ref()
            .map(|&Opponent { player, ref policy }| Opponent { player, policy: restrict(player, policy) });
        let initial = Initial {
            row_policy: settings.initial.row_policy.as_ref().map(|policy| restrict(Player::Row, policy)),
            column_policy: settings.initial.column_policy.as_ref().map(|policy| restrict(Player::Column, policy)),
            critic: settings.initial.critic.clone(),
        };
        Self { settings: Cow::Owned(Settings { opponent, initial, ..settings.clone() }), restriction }
    }

    pub(super) fn game(&self) -> &Game {
        self.restriction.game()
    }

    pub(super) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Gives the actions that were left out their places again, with probability 0.
    pub(super) fn extend_snapshot(&self, snapshot: &mut Snapshot) {
        self.extend(&mut snapshot.row_policy, &mut snapshot.column_policy);
    }

    pub(super) fn extend_result(&self, finished: &mut Finished) {
        self.extend(&mut finished.outcome.row_policy, &mut finished.outcome.column_policy);
    }

    fn extend(&self, row_policy: &mut Vec<f64>, column_policy: &mut Vec<f64>) {
        for (player, policy) in [(Player::Row, row_policy), (Player::Column, column_policy)] {
            *policy = self.restriction.extend(player, std::mem::take(policy), 0.0);
        }
    }
}
