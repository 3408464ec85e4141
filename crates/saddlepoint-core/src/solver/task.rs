//! A game and its settings as the solver sees them: without the actions that nobody would play.

use std::borrow::Cow;

use super::report::Snapshot;
use super::settings::{Initial, Settings};
use super::solution::Solution;
use crate::game::{Faults, Game, Opponent, Player, Restriction};

/// A starting point is left as it is within this, so that a warm start begins at the very bits of a result.
const INITIAL_SLACK: f64 = 1e-12;
/// The largest payoff over the longest horizon, with room to spare.
pub(super) const LARGEST_VALUE: f64 = 1e120;

/// A game and settings that are checked against each other, ready for a [`Solver`](super::Solver).
pub struct Task<'a> {
    whole: &'a Game,
    restriction: Restriction<'a>,
    settings: Cow<'a, Settings>,
}

impl<'a> Task<'a> {
    /// Checks the settings, and fills in their defaults.
    ///
    /// # Errors
    ///
    /// A setting is out of range, or a policy or a critic does not fit the game.
    pub fn new(game: &'a Game, settings: &'a Settings) -> Result<Self, Faults> {
        let settings = checked(game, settings)?;
        let restriction = match settings.is_to_the_letter() {
            true => Restriction::without_forbidden(game),
            false => Restriction::without_ruinous(game, settings.opponent.as_ref()),
        };
        if restriction.is_whole() {
            return Ok(Self { whole: game, restriction, settings });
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
        let settings = Cow::Owned(Settings { opponent, initial, ..settings.into_owned() });
        Ok(Self { whole: game, restriction, settings })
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

    pub(super) fn extend_solution(&self, solution: &mut Solution) {
        self.extend(&mut solution.row_policy, &mut solution.column_policy);
        solution.layouts = Solution::layouts_of(self.whole);
        solution.add_warnings(self.whole.warnings());
    }

    fn extend(&self, row_policy: &mut Vec<f64>, column_policy: &mut Vec<f64>) {
        for (player, policy) in [(Player::Row, row_policy), (Player::Column, column_policy)] {
            *policy = self.restriction.extend(player, std::mem::take(policy), 0.0);
        }
    }
}

/// Whether a critic may hold this number.
pub(crate) fn is_value(number: f64) -> bool {
    number.abs() <= LARGEST_VALUE || number.is_infinite()
}

/// The settings with their defaults, and with policies that sum to 1. They are copied only if that changes them.
fn checked<'a>(game: &Game, given: &'a Settings) -> Result<Cow<'a, Settings>, Faults> {
    let mut faults = Faults::default();
    given.check_domains(&mut faults);
    if let Some((setting, refusal)) = given.refusal_for(game.criterion(), game.can_always_end()) {
        faults.add(setting, refusal);
    }
    let mut settings = Cow::Borrowed(given);
    if given.tolerance.is_none() {
        settings = Cow::Owned(given.clone().resolved(game.payoff_scale()));
    }
    if given.random_initial {
        settings.to_mut().initial.draw([Player::Row, Player::Column].map(|player| game.layout(player)), given.seed);
    }
    let mut rescaled = |policy: Result<Cow<[f64]>, Faults>| match policy.map_err(|found| faults.absorb(found)) {
        Ok(Cow::Owned(policy)) => Some(policy),
        _ => None,
    };
    if let Some(Opponent { player, policy }) = &given.opponent
        && let Some(policy) = rescaled(game.playable(*player, policy, "opponent.policy"))
    {
        settings.to_mut().opponent = Some(Opponent { player: *player, policy });
    }
    let Initial { row_policy, column_policy, critic } = &given.initial;
    if let Some(policy) = row_policy
        && let Some(policy) = rescaled(game.normalized(Player::Row, policy, INITIAL_SLACK, "initial.row_policy"))
    {
        settings.to_mut().initial.row_policy = Some(policy);
    }
    if let Some(policy) = column_policy
        && let Some(policy) = rescaled(game.normalized(Player::Column, policy, INITIAL_SLACK, "initial.column_policy"))
    {
        settings.to_mut().initial.column_policy = Some(policy);
    }
    if let Some(critic) = critic {
        let states = game.state_count();
        if critic.len() != states {
            faults.add("initial.critic", format!("there are {} number(s) for {states} state(s)", critic.len()));
        }
        for (state, value) in critic.iter().enumerate().filter(|&(_, &value)| !is_value(value)) {
            let message = format!("expected a number of size at most 1e120, not {value:e}");
            faults.add(format_args!("initial.critic[{state}]"), message);
        }
    }
    faults.or(settings)
}
