//! A game without some of its actions. Solvers see only this, so an action that nobody may play costs them nothing.

use super::dominance::{Dropped, drop_ruinous};
use super::scale::Scale;
use super::{Criterion, Draft, Game, Layout, Names, Opponent, Player, Players, Policy};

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
            let by_step =
                |policy: &[f64]| policy[action..].iter().step_by(whole.action_count(player)).any(|&p| p > 0.0);
            opponent.is_some_and(|opponent| opponent.player == player && by_step(&opponent.policy))
        };
        drop_ruinous(whole, &mut dropped, is_played);
        Self::without(whole, dropped)
    }

    fn without(whole: &'a Game, dropped: Dropped) -> Self {
        let is_whole = !dropped.iter().any(|dropped| dropped.contains(&true));
        Self { whole, part: (!is_whole).then(|| (part_of(whole, &dropped, &[]), dropped)) }
    }

    pub fn game(&self) -> &Game {
        self.part.as_ref().map_or(self.whole, |(game, _)| game)
    }

    pub fn is_whole(&self) -> bool {
        self.part.is_none()
    }

    /// A policy of the whole game on the kept actions, which share what it gave to the others.
    pub fn restrict(&self, player: Player, policy: &[f64]) -> Policy {
        match &self.part {
            Some((_, dropped)) => restrict(self.whole.layout(player), &dropped[player as usize], policy),
            None => policy.to_vec(),
        }
    }

    /// A number for each action of the whole game: `filler` for those that were left out.
    pub fn extend(&self, player: Player, numbers: Vec<f64>, filler: f64) -> Vec<f64> {
        match &self.part {
            Some((_, dropped)) => extend(&dropped[player as usize], &numbers, filler),
            None => numbers,
        }
    }
}

/// A policy, stationary or by step, without the dropped actions.
pub(crate) fn restrict(layout: &Layout, dropped: &[bool], policy: &[f64]) -> Policy {
    let mut restricted = Vec::with_capacity(policy.len());
    for policy in policy.chunks_exact(dropped.len()) {
        for actions in layout.groups() {
            let first = restricted.len();
            restricted.extend(actions.clone().filter(|&action| !dropped[action]).map(|action| policy[action]));
            if actions.into_iter().any(|action| dropped[action] && policy[action] > 0.0) {
                let mix = &mut restricted[first..];
                let total: f64 = mix.iter().sum();
                let even = 1.0 / mix.len() as f64;
                mix.iter_mut().for_each(|chance| *chance = if total > 0.0 { *chance / total } else { even });
            }
        }
    }
    restricted
}

/// Numbers by action, stationary or by step, with `filler` in the places of the dropped actions.
pub(crate) fn extend(dropped: &[bool], numbers: &[f64], filler: f64) -> Vec<f64> {
    let steps = numbers.len() / dropped.iter().filter(|&&is_dropped| !is_dropped).count();
    let mut kept = numbers.iter().copied();
    let number = |&is_dropped: &bool| if is_dropped { filler } else { kept.next().unwrap_or(filler) };
    dropped.iter().cycle().take(steps * dropped.len()).map(number).collect()
}

impl Game {
    /// A copy without the dropped actions and without names. Play ends, and pays nothing, in the states that `is_cut`
    /// marks; it is empty if there are none.
    pub(crate) fn part(&self, dropped: &Dropped, is_cut: &[bool]) -> Self {
        if dropped.iter().any(|dropped| dropped.contains(&true)) || is_cut.contains(&true) {
            return part_of(self, dropped, is_cut);
        }
        Self {
            name: None,
            names: Names::default(),
            read_as: String::new(),
            warnings: Vec::new(),
            start: self.start.clone(),
            players: Players::default(),
            rows: self.rows.clone(),
            columns: self.columns.clone(),
            cell_at: self.cell_at.clone(),
            payoffs: self.payoffs.clone(),
            entry_at: self.entry_at.clone(),
            successors: self.successors.clone(),
            probabilities: self.probabilities.clone(),
            forbidden: Default::default(),
            structure: self.structure.clone(),
            ..*self
        }
    }

    /// Makes this a discounted game. Other payoffs must leave its terminal states without any.
    pub(crate) fn rediscount(&mut self, discount: f64, payoffs: Option<Vec<f64>>) {
        self.discount = discount;
        self.unfinished_payoff = 0.0;
        self.criterion = Criterion::Discounted;
        if let Some(payoffs) = payoffs {
            assert_eq!(payoffs.len(), self.payoffs.len());
            self.payoffs = payoffs;
            self.scale = Scale::of(self);
        }
    }
}

fn part_of(whole: &Game, [dropped_rows, dropped_columns]: &Dropped, is_cut: &[bool]) -> Game {
    let mut draft = Draft {
        discount: Some(whole.discount),
        horizon: whole.horizon,
        unfinished_payoff: Some(whole.objective.orient(whole.unfinished_payoff)),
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
            if is_cut.get(state) == Some(&true) {
                draft.payoffs.push(0.0);
            } else {
                let (successors, probabilities) = whole.outcomes(cell);
                draft.payoffs.push(whole.objective.orient(whole.payoffs[cell]));
                draft.successors.extend_from_slice(successors);
                draft.probabilities.extend_from_slice(probabilities);
            }
            draft.end_cell();
        }
    }
    draft.into_game(Default::default())
}
