//! Backward induction over a horizon: each iteration solves one step's stages, from the last step to the first.

use std::borrow::Cow;

use crate::game::{Game, Player};
use crate::solver::algorithm::{Algorithm, Iterate, StateArray, Update};
use crate::solver::certificate::final_values;
use crate::solver::engine::{Engine, PerState, Summary};
use crate::solver::stage::Precision;

/// Policies and values have a part for each step. Only one step's stages exist at a time.
pub(in crate::solver) struct Induction {
    x: Vec<f64>,
    y: Vec<f64>,
    values: Vec<f64>,
    /// One number: the first step that is solved; the horizon, if none is.
    first_solved: Vec<f64>,
    last_values: Vec<f64>,
    precision: Precision,
}

/// A stage's gap may be paid in every step.
fn stage_gap(game: &Game, aim: f64) -> f64 {
    aim / (4.0 * game.effective_horizon())
}

impl Induction {
    pub fn new(game: &Game, aim: f64, start: Iterate) -> Self {
        let steps = game.step_count();
        // The last step starts from the given policies, and each other from the step after it.
        let by_step = |policy: &[f64], player| {
            let actions = game.action_count(player);
            let mut all = vec![0.0; steps * actions];
            all[(steps - 1) * actions..].copy_from_slice(&policy[policy.len() - actions..]);
            all
        };
        Self {
            x: by_step(&start.x, Player::Row),
            y: by_step(&start.y, Player::Column),
            values: vec![0.0; steps * game.state_count()],
            first_solved: vec![steps as f64],
            last_values: final_values(game, game.unfinished_payoff()),
            precision: Precision { gap: stage_gap(game, aim), utmost: false },
        }
    }

    fn step_count(&self) -> usize {
        self.values.len() / self.last_values.len()
    }

    /// The step whose policies are the newest.
    fn newest(&self) -> usize {
        (self.first_solved[0] as usize).min(self.step_count() - 1)
    }
}

impl Algorithm for Induction {
    fn advance(&mut self, engine: &Engine, _: u64, _: bool) -> Option<Update> {
        let game = engine.game;
        let Some(step) = (self.first_solved[0] as usize).checked_sub(1) else {
            return Some(Update { summary: Summary::default(), finished: true });
        };
        let newest = self.newest();
        let [x, y] = [(&mut self.x, Player::Row), (&mut self.y, Player::Column)].map(|(policy, player)| {
            let actions = game.action_count(player);
            policy.copy_within(newest * actions..(newest + 1) * actions, step * actions);
            PerState::actions(game.layout(player), &mut policy[step * actions..][..actions])
        });
        let (now, later) = self.values[step * game.state_count()..].split_at_mut(game.state_count());
        let next = later.get(..now.len()).unwrap_or(&self.last_values);
        let summary = engine.each_stage(None, [x, y, PerState::values(now)], |state, scratch, [x, y, value]| {
            let q = engine.stage(state, game.payoffs(), next, &mut scratch.stage);
            let summary;
            (value[0], summary) = scratch.solver.solve(engine, q, x, y, self.precision, &mut scratch.gradients);
            Summary { residual: (value[0] - next[state]).abs(), ..summary }
        });
        if engine.is_interrupted() {
            return None;
        }
        self.first_solved[0] = step as f64;
        Some(Update { summary, finished: step == 0 })
    }

    /// The steps that are not solved yet play as the first that is.
    fn iterate(&self) -> Iterate<'_> {
        let newest = self.newest();
        let [x, y, critic] = [&self.x, &self.y, &self.values].map(|numbers| {
            let length = numbers.len() / self.step_count();
            let solved = &numbers[newest * length..];
            let copies = solved[..length].iter().cycle().take(newest * length);
            if newest == 0 { Cow::from(numbers) } else { copies.chain(solved).copied().collect() }
        });
        Iterate { x, y, critic }
    }

    fn first_step(&self, game: &Game) -> Iterate<'_> {
        let step = self.newest();
        let [x, y] = [Player::Row, Player::Column].map(|player| game.action_count(player));
        let states = game.state_count();
        Iterate::new(&self.x[step * x..][..x], &self.y[step * y..][..y], &self.values[step * states..][..states])
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        vec![
            ("row_policy", &mut self.x),
            ("column_policy", &mut self.y),
            ("values", &mut self.values),
            ("first_solved", &mut self.first_solved),
        ]
    }

    fn aim_at(&mut self, game: &Game, gap: f64) -> bool {
        self.precision.gap = stage_gap(game, gap);
        self.first_solved[0] = game.step_count() as f64;
        true
    }

    fn refine(&mut self, engine: &Engine) -> bool {
        self.first_solved[0] = if self.precision.utmost { 0.0 } else { engine.game.step_count() as f64 };
        !std::mem::replace(&mut self.precision, Precision { gap: 0.0, utmost: true }).utmost
    }
}
