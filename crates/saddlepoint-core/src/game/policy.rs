//! Policies, stored flat: one probability per action, state after state. With a horizon, steps may follow each other.

use std::borrow::Cow;
use std::ops::Range;

use super::{Faults, Game, Player, normalize, quoted, span};

/// Where each state's actions lie in one player's flat arrays.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Layout {
    offsets: Vec<u32>,
}

impl Layout {
    /// The counts must sum to at most `u32::MAX`.
    pub fn from_counts(counts: &[u32]) -> Self {
        let mut offsets = Vec::with_capacity(counts.len() + 1);
        offsets.push(0);
        counts.iter().for_each(|count| offsets.push(offsets[offsets.len() - 1] + count));
        Self { offsets }
    }

    pub fn counts(&self) -> Vec<u32> {
        self.groups().map(|group| group.len() as u32).collect()
    }

    pub fn offsets(&self) -> &[u32] {
        &self.offsets
    }

    pub fn state_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub fn action_count(&self) -> usize {
        self.offsets[self.state_count()] as usize
    }

    #[inline]
    pub fn actions(&self, state: usize) -> Range<usize> {
        span(&self.offsets, state)
    }

    pub fn groups(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.state_count()).map(|state| self.actions(state))
    }

    pub fn uniform(&self) -> Policy {
        let mut policy = Vec::with_capacity(self.action_count());
        self.groups().for_each(|group| policy.resize(group.end, 1.0 / group.len() as f64));
        policy
    }

    /// Uniform play over the actions that are not `forbidden`, which is empty if none is.
    pub fn uniform_except(&self, forbidden: &[bool]) -> Policy {
        if forbidden.is_empty() {
            return self.uniform();
        }
        let mut policy = Vec::with_capacity(self.action_count());
        for mix in self.groups().map(|group| &forbidden[group]) {
            let even = 1.0 / mix.iter().filter(|&&is_forbidden| !is_forbidden).count() as f64;
            policy.extend(mix.iter().map(|&is_forbidden| if is_forbidden { 0.0 } else { even }));
        }
        policy
    }
}

/// A probability distribution in every state, placed by a [`Layout`].
pub(crate) type Policy = Vec<f64>;

/// One step's part of numbers that have `length` for each step, or the same for all.
pub(crate) fn at_step(numbers: &[f64], length: usize, step: usize) -> &[f64] {
    if numbers.len() == length { numbers } else { &numbers[step * length..][..length] }
}

/// A player who keeps to one policy.
#[derive(Clone, Debug, PartialEq)]
pub struct Opponent {
    /// Who it is.
    pub player: Player,
    /// A probability for each of its actions, state after state. With a horizon, one such list for each step will do.
    pub policy: Policy,
}

impl Game {
    /// A caller's policy, rescaled in each state whose probabilities miss 1 by more than `slack`. `at` names it.
    pub(crate) fn normalized<'a>(
        &self,
        player: Player,
        policy: &'a [f64],
        slack: f64,
        at: &str,
    ) -> Result<Cow<'a, [f64]>, Faults> {
        let actions = self.action_count(player);
        if policy.len() != actions && policy.len() != actions * self.step_count() {
            let steps = self.horizon.map_or(String::new(), |steps| format!(", once or for each of {steps} steps"));
            let count = policy.len();
            return Err(Faults::one(
                at,
                format!("there are {count} probabilities for {actions} action(s) over all states{steps}"),
            ));
        }
        let mut faults = Faults::default();
        let mut normalized = Cow::Borrowed(policy);
        let mut mix = Vec::new();
        for index in 0..policy.len() / actions * self.state_count() {
            let step = index / self.state_count();
            let state = index % self.state_count();
            let group = self.actions(player, state);
            let group = step * actions + group.start..step * actions + group.end;
            let given = &policy[group.clone()];
            given.clone_into(&mut mix);
            if let Err(message) = normalize(&mut mix) {
                let step = if policy.len() > actions { format!(", step {step}") } else { String::new() };
                faults.add_with(|| (format!("{at}{step}, state {}", quoted(&self.state_name(state))), message));
            } else if mix.iter().zip(given).any(|(new, &old)| old < 0.0 || (new - old).abs() > slack) {
                normalized.to_mut()[group].copy_from_slice(&mix);
            }
        }
        faults.or(normalized)
    }

    /// The same for a policy that is played as it is, and so must keep off the forbidden actions.
    pub(crate) fn playable<'a>(&self, player: Player, policy: &'a [f64], at: &str) -> Result<Cow<'a, [f64]>, Faults> {
        let policy = self.normalized(player, policy, 0.0, at)?;
        let is_misplayed = |(&is_forbidden, &probability): (&bool, &f64)| is_forbidden && probability > 0.0;
        let Some(place) = self.forbidden(player).iter().cycle().zip(policy.iter()).position(is_misplayed) else {
            return Ok(policy);
        };
        let place = place % self.action_count(player);
        let state = (0..self.state_count()).find(|&state| place < self.actions(player, state).end).unwrap_or_default();
        let action = quoted(&self.action_name(player, state, place - self.actions(player, state).start));
        let at = format!("{at}, state {}", quoted(&self.state_name(state)));
        Err(Faults::one(at, format!("the action {action} is forbidden, so its probability must be 0")))
    }
}
