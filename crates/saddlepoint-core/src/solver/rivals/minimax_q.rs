//! Minimax-Q (Littman, 1994). After each step:
//!
//! ```text
//! Q(s, a, b) = Q(s, a, b) + rate * (r + discount * V(s') - Q(s, a, b))
//! x(s), y(s), V(s) = the solution of the matrix game Q(s)
//! ```
//! Two such learners see the same steps, so they hold the same `Q`, and one table serves both.

use super::rival;
use super::stepwise::{Learners, Stepwise, learning_rate};
use crate::game::{Game, Player};
use crate::solver::Observation;
use crate::solver::algorithm::{Definition, Iterate, StateArray};
use crate::solver::engine::{Engine, Gradients, Summary};
use crate::solver::rates::toward;
use crate::solver::settings::Settings;
use crate::solver::stage::{Precision, StageSolver};

pub(in crate::solver) const METHOD: Definition = rival("Minimax-Q", 2_000, |game, settings, _, start| {
    Box::new(Stepwise::new(game, settings, MinimaxQ::new(game, settings, start)))
});

/// The gap that a stage is solved to, as a share of the payoff range.
const STAGE_GAP: f64 = 1e-12;

pub(super) struct MinimaxQ<'a> {
    settings: &'a Settings,
    /// By cell: its estimate, and its samples.
    q: Vec<f64>,
    counts: Vec<f64>,
    /// The stages' solutions. A fixed opponent's part is what the learner guards against, not what is played.
    x: Vec<f64>,
    y: Vec<f64>,
    values: Vec<f64>,
    solver: StageSolver,
    gradients: Gradients,
}

impl<'a> MinimaxQ<'a> {
    pub fn new(game: &Game, settings: &'a Settings, start: Iterate) -> Self {
        let mut q = vec![0.0; game.cell_count()];
        for (state, &value) in start.critic.iter().enumerate() {
            q[game.cells(state)].fill(value);
        }
        Self {
            settings,
            counts: vec![0.0; q.len()],
            q,
            x: start.x.into_owned(),
            y: start.y.into_owned(),
            values: start.critic.into_owned(),
            solver: StageSolver::default(),
            gradients: Gradients::default(),
        }
    }
}

impl Learners for MinimaxQ<'_> {
    fn learn(&mut self, engine: &Engine, [row, column]: [Observation; 2]) -> Summary {
        let game = engine.game;
        let state = row.state;
        let cell = game.cells(state).start + row.action * game.shape(state).1 + column.action;
        let target = row.payoff + row.next_state.map_or(0.0, |next| game.discount() * self.values[next]);
        let residual = (target - self.q[cell]).abs();
        self.counts[cell] += 1.0;
        self.q[cell] = toward(self.q[cell], target, learning_rate(game, self.settings, self.counts[cell]));

        let q = &self.q[game.cells(state)];
        let x = &mut self.x[game.actions(Player::Row, state)];
        let y = &mut self.y[game.actions(Player::Column, state)];
        let precision = Precision { gap: STAGE_GAP * game.working_scale(), utmost: false };
        let (value, summary) = self.solver.solve(engine, q, x, y, precision, &mut self.gradients);
        self.values[state] = value;
        Summary { residual, work: summary.work + q.len(), ..summary }
    }

    fn policy(&self, player: Player) -> &[f64] {
        match (&self.settings.opponent, player) {
            (Some(opponent), _) if opponent.player == player => &opponent.policy,
            (_, Player::Row) => &self.x,
            (_, Player::Column) => &self.y,
        }
    }

    fn critic(&self) -> &[f64] {
        &self.values
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        vec![
            ("q", &mut self.q),
            ("counts", &mut self.counts),
            ("row_policy", &mut self.x),
            ("column_policy", &mut self.y),
            ("critic", &mut self.values),
        ]
    }
}
