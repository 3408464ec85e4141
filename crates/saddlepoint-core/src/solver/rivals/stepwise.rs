//! Sampled play for the methods that learn after every step. An iteration is only the steps between two looks at them.

use crate::game::{Game, Player};
use crate::solver::Observation;
use crate::solver::algorithm::{Algorithm, Iterate, StateArray, Update};
use crate::solver::engine::{Engine, Summary};
use crate::solver::rates;
use crate::solver::report::Sampling;
use crate::solver::settings::Settings;
use crate::solver::trajectory::{Place, STEP_WORK, Walker, explore, generator, warn_of_unseen};

const PLAYERS: [Player; 2] = [Player::Row, Player::Column];
/// The work between looks at the stop flag.
const STRETCH: usize = 1 << 14;
/// The most that an episode is taken to last at discount 1.
const LONG_EPISODE: f64 = 20.0;

/// Both players, of whom one may be the fixed opponent.
pub(super) trait Learners {
    /// Learns from a step as each player saw it. `work` in the result is what that took.
    fn learn(&mut self, engine: &Engine, seen: [Observation; 2]) -> Summary;

    fn policy(&self, player: Player) -> &[f64];

    fn critic(&self) -> &[f64];

    fn state(&mut self) -> Vec<StateArray<'_>>;
}

/// The rate at which an estimate follows its sample number `count`.
pub(super) fn learning_rate(game: &Game, settings: &Settings, count: f64) -> f64 {
    let horizon = rates::horizon(game.discount(), game.effective_horizon().min(LONG_EPISODE));
    rates::critic_rate(settings.critic_rate, horizon, count as u64)
}

pub(super) struct Stepwise<'a, L> {
    settings: &'a Settings,
    learners: L,
    walker: Walker,
    /// By player and action: how often it was ever played.
    visits: [Vec<f64>; 2],
    /// A [`Progress`], as a checkpoint holds it.
    progress: Vec<f64>,
}

/// A stop may come in the middle of an iteration, and what was learned until then cannot be undone.
struct Progress {
    place: Place,
    steps: u64,
    /// Of the iteration so far.
    summary: Summary,
}

impl Progress {
    fn read(numbers: &[f64]) -> Self {
        let place = Place { state: numbers[0] as u32, trapped: numbers[1] as u32 };
        let summary = Summary { work: numbers[3] as usize, residual: numbers[4], change: numbers[5], noise: 0.0 };
        Self { place, steps: numbers[2] as u64, summary }
    }

    fn numbers(&self) -> Vec<f64> {
        let Summary { work, residual, change, .. } = self.summary;
        vec![self.place.state.into(), self.place.trapped.into(), self.steps as f64, work as f64, residual, change]
    }
}

impl<'a, L: Learners> Stepwise<'a, L> {
    pub fn new(game: &Game, settings: &'a Settings, learners: L) -> Self {
        let place = Place { state: game.start().likeliest() as u32, trapped: 0 };
        let progress = Progress { place, steps: 0, summary: Summary::default() }.numbers();
        let visits = PLAYERS.map(|player| vec![0.0; game.action_count(player)]);
        Self { settings, learners, walker: Walker::new(game), visits, progress }
    }

    fn step(&mut self, engine: &Engine, progress: &mut Progress, mixes: &mut [Vec<f64>; 2]) {
        let game = engine.game;
        let state = progress.place.state as usize;
        for (player, behavior) in PLAYERS.into_iter().zip(mixes.iter_mut()) {
            let mix = &self.learners.policy(player)[game.actions(player, state)];
            let is_fixed = self.settings.fixed_player() == Some(player);
            behavior.resize(mix.len(), 0.0);
            explore(mix, if is_fixed { 0.0 } else { self.settings.exploration }, behavior);
        }
        progress.steps += 1;
        let mut random = generator(self.settings.seed, progress.steps);
        let (seen, place) = self.walker.step(game, [&mixes[0], &mixes[1]], &mut random, progress.place);
        for player in PLAYERS {
            let action = game.actions(player, state).start + seen[player as usize].action;
            self.visits[player as usize][action] += 1.0;
        }
        progress.place = place;
        progress.summary = progress.summary.merge(self.learners.learn(engine, seen));
        progress.summary.work += STEP_WORK as usize;
    }
}

impl<L: Learners> Algorithm for Stepwise<'_, L> {
    fn advance(&mut self, engine: &Engine, t: u64, _: bool) -> Option<Update> {
        // A step that a stop cut short would differ from the same step after resuming.
        let steady = Engine::new(engine.game, None);
        let mut progress = Progress::read(&self.progress);
        let mut mixes = Default::default();
        let mut next_look = progress.summary.work + STRETCH;
        while progress.steps < t.saturating_mul(self.settings.trajectory_length) {
            if progress.summary.work >= next_look {
                if engine.is_interrupted() {
                    self.progress = progress.numbers();
                    return None;
                }
                next_look = progress.summary.work + STRETCH;
            }
            self.step(&steady, &mut progress, &mut mixes);
        }
        let summary = std::mem::take(&mut progress.summary);
        self.progress = progress.numbers();
        engine.count(summary.work);
        Some(summary.into())
    }

    fn iterate(&self) -> Iterate<'_> {
        Iterate::new(self.learners.policy(Player::Row), self.learners.policy(Player::Column), self.learners.critic())
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        let [row_visits, column_visits] = &mut self.visits;
        let mut arrays = self.learners.state();
        arrays.extend([("row_visits", row_visits), ("column_visits", column_visits), ("progress", &mut self.progress)]);
        arrays
    }

    fn sampling(&self) -> Option<Sampling> {
        Some(Sampling { steps: Progress::read(&self.progress).steps, estimation_error: None })
    }

    fn warnings(&self, game: &Game) -> Vec<String> {
        let learning = PLAYERS.into_iter().filter(|&player| self.settings.fixed_player() != Some(player));
        warn_of_unseen(game, learning.map(|player| (game.layout(player), &self.visits[player as usize][..])))
    }
}
