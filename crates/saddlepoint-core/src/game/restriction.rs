//! A game without some of its actions. Solvers see only this, so an action that nobody may play costs them nothing.

use super::dominance::{Dropped, drop_ruinous};
use super::{Draft, Game, Opponent, Player, Policy};

const PLAYERS: [Player; 2] = [Player::Row, Player::Column];

pub(crate) struct Restriction<'a> {
    whole: &'a Game,
    /// `None` if every action is kept.
    part: Option<(Game, Dropped)>,
}

impl<'a> Restriction<'a> {
    pub fn without_forbidden(whole: &'a Game) -> Self {
        Self::without(whole, whole.forbidden.clone())
    }

    /// Also without the actions that no best response would take, unless `opponent` plays them.
    pub fn without_ruinous(whole: &'a Game, opponent: Option<&Opponent>) -> Self {
        let mut dropped = whole.forbidden.clone();
        for (player, dropped) in PLAYERS.into_iter().zip(&mut dropped) {
            dropped.resize(whole.layout(player).action_count(), false);
        }
        let is_played = |player, action: usize| {
            opponent.is_some_and(|opponent| opponent.player == player && opponent.policy[action] > 0.0)
        };
        drop_ruinous(whole, &mut dropped, is_played);
        Self::without(whole, dropped)
    }

    fn without(whole: &'a Game, dropped: Dropped) -> Self {
        let is_whole = !dropped.iter().any(|dropped| dropped.contains(&true));
        Self { whole, part: (!is_whole).then(|| (part_of(whole, &dropped), dropped)) }
    }

    pub fn game(&self) -> &Game {
        self.part.as_ref().map_or(self.whole, |(game, _)| game)
    }

    pub fn is_whole(&self) -> bool {
        self.part.is_none()
    }

    /// A policy of the whole game on the kept actions, which share what it gave to the others.
    pub fn restrict(&self, player: Player, policy: &[f64]) -> Policy {
        let Some((part, dropped)) = &self.part else { return policy.to_vec() };
        let dropped = &dropped[player as usize];
        let mut restricted = Vec::with_capacity(part.layout(player).action_count());
        for actions in self.whole.layout(player).groups() {
            let first = restricted.len();
            restricted.extend(actions.clone().filter(|&action| !dropped[action]).map(|action| policy[action]));
            if actions.into_iter().any(|action| dropped[action] && policy[action] > 0.0) {
                let mix = &mut restricted[first..];
                let total: f64 = mix.iter().sum();
                let even = 1.0 / mix.len() as f64;
                mix.iter_mut().for_each(|chance| *chance = if total > 0.0 { *chance / total } else { even });
            }
        }
        restricted
    }

    /// A number for each action of the whole game: `filler` for those that were left out.
    pub fn extend(&self, player: Player, numbers: Vec<f64>, filler: f64) -> Vec<f64> {
        let Some((_, dropped)) = &self.part else { return numbers };
        let mut kept = numbers.into_iter();
        let number = |&is_dropped: &bool| if is_dropped { filler } else { kept.next().unwrap_or(filler) };
        dropped[player as usize].iter().map(number).collect()
    }
}

fn part_of(whole: &Game, [dropped_rows, dropped_columns]: &Dropped) -> Game {
    let mut draft = Draft {
        discount: Some(whole.discount),
        objective: Some(whole.objective),
        start: whole.start.clone(),
        ..Draft::default()
    };
    for state in 0..whole.state_count() {
        let rows = &dropped_rows[whole.rows.actions(state)];
        let columns = &dropped_columns[whole.columns.actions(state)];
        let kept = |dropped: &[bool]| dropped.iter().filter(|&&is_dropped| !is_dropped).count() as u32;
        draft.row_counts.push(kept(rows));
        draft.column_counts.push(kept(columns));
        let drops = rows.iter().flat_map(|&row| columns.iter().map(move |&column| row || column));
        for (cell, _) in whole.cells(state).zip(drops).filter(|&(_, is_dropped)| !is_dropped) {
            let (successors, probabilities) = whole.outcomes(cell);
            draft.payoffs.push(whole.objective.orient(whole.payoffs[cell]));
            draft.successors.extend_from_slice(successors);
            draft.probabilities.extend_from_slice(probabilities);
            draft.end_cell();
        }
    }
    draft.into_game(Default::default())
}
