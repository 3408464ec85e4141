//! Episodes of play under a pair of policies, and the spread of their returns.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::Rng;
use rayon::prelude::*;

use crate::game::{Faults, Game, Player, at_step};
use crate::solver::generator;

const MOST_EPISODES: u64 = 1_000_000;
const MOST_STEPS: u64 = 1_000_000;
const MOST_STEPS_IN_ALL: u64 = 10_000_000_000;
/// By default an episode is cut where the discount has fallen to this, or else after so many steps.
const NEGLIGIBLE_WEIGHT: f64 = 1e-9;
const DEFAULT_STEPS: u64 = 10_000;
const SAMPLES: u64 = 3;
const SHOWN_STEPS: usize = 100;
const LEVELS: [f64; 9] = [0.0, 0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99, 1.0];

/// How much to simulate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct SimulationSettings {
    /// From 2 to a million. By default, 1,000.
    pub episodes: u64,
    /// The steps after which an episode is cut short, a million at the most. By default that is the horizon, or where
    /// the discount has fallen to 1e-9, or 10,000 without either.
    pub max_steps: Option<u64>,
    /// The same seed gives the same episodes, on any number of threads.
    pub seed: u64,
}

impl Default for SimulationSettings {
    fn default() -> Self {
        Self { episodes: 1000, max_steps: None, seed: 0 }
    }
}

/// The discounted returns of many episodes. They are estimates, and prove nothing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// The number of episodes.
    pub episodes: u64,
    /// The steps after which one was cut short.
    pub max_steps: u64,
    /// The mean return.
    pub mean: f64,
    /// The standard error of that mean.
    pub standard_error: f64,
    /// Levels from 0 to 1, each with the least return that this share of the episodes does not exceed.
    pub quantiles: Vec<(f64, f64)>,
    /// The number of episodes that were cut short. Each counts with what it had earned.
    pub truncated: u64,
    /// The first three episodes.
    pub samples: Vec<Episode>,
}

/// One run of play.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Episode {
    /// The discounted sum of its payoffs.
    pub total: f64,
    /// The number of its steps.
    pub length: u64,
    /// Whether it was cut short.
    pub truncated: bool,
    /// Its first hundred steps.
    pub steps: Vec<Move>,
}

/// One step of an episode. Actions are counted within their state.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Move {
    /// Where it was made.
    pub state: usize,
    /// The row player's action.
    pub row_action: usize,
    /// The column player's action.
    pub column_action: usize,
    /// The row player's payoff, without a discount.
    pub payoff: f64,
    /// `None` if it ended the game.
    pub next_state: Option<usize>,
}

impl SimulationSettings {
    /// Checks the settings, and gives the most steps of an episode.
    fn steps_in(self, game: &Game) -> Result<u64, Faults> {
        let mut faults = Faults::default();
        if !(2..=MOST_EPISODES).contains(&self.episodes) {
            faults.add("episodes", format!("expected a whole number from 2 to {MOST_EPISODES}, not {}", self.episodes));
        }
        let default = match game.horizon() {
            Some(steps) => u64::from(steps),
            None if game.discount() < 1.0 => (NEGLIGIBLE_WEIGHT.ln() / game.discount().ln()).ceil() as u64,
            None => DEFAULT_STEPS,
        };
        let steps = self.max_steps.unwrap_or(default.clamp(1, MOST_STEPS));
        if !(1..=MOST_STEPS).contains(&steps) {
            faults.add("max_steps", format!("expected a whole number from 1 to {MOST_STEPS}, not {steps}"));
        } else if faults.is_empty() && self.episodes * steps > MOST_STEPS_IN_ALL {
            let message = format!("with max_steps of {steps}, there can be at most {}", MOST_STEPS_IN_ALL / steps);
            faults.add("episodes", message);
        }
        faults.or(steps)
    }
}

pub(crate) fn run(
    game: &Game,
    policies: [&[f64]; 2],
    settings: SimulationSettings,
    stop: &AtomicBool,
) -> Result<Simulation, Faults> {
    let max_steps = settings.steps_in(game)?;
    let SimulationSettings { episodes, seed, .. } = settings;
    let table = Table { game, policies, max_steps, stop };
    let outcome = |index: u64| {
        let episode = table.play(generator(seed, index), 0);
        (episode.total, episode.truncated)
    };
    let (mut returns, are_truncated): (Vec<f64>, Vec<bool>) = (0..episodes).into_par_iter().map(outcome).unzip();
    let count = episodes as f64;
    let mean = returns.iter().sum::<f64>() / count;
    let variance = returns.iter().map(|total| (total - mean).powi(2)).sum::<f64>() / (count - 1.0);
    returns.sort_unstable_by(f64::total_cmp);
    let quantile = |level: f64| returns[((level * count).ceil() as usize).saturating_sub(1)];
    Ok(Simulation {
        episodes,
        max_steps,
        mean,
        standard_error: (variance / count).sqrt(),
        quantiles: LEVELS.into_iter().map(|level| (level, quantile(level))).collect(),
        truncated: are_truncated.into_iter().map(u64::from).sum(),
        samples: (0..SAMPLES.min(episodes)).map(|index| table.play(generator(seed, index), SHOWN_STEPS)).collect(),
    })
}

struct Table<'a> {
    game: &'a Game,
    policies: [&'a [f64]; 2],
    max_steps: u64,
    stop: &'a AtomicBool,
}

impl Table<'_> {
    /// An episode, with its first `shown` steps.
    fn play(&self, mut random: Xoshiro256PlusPlus, shown: usize) -> Episode {
        let game = self.game;
        let mut uniform = || (random.next_u64() >> 11) as f64 * 0.5f64.powi(53);
        let mut episode = Episode { total: 0.0, length: 0, truncated: false, steps: Vec::new() };
        let mut place = Some(game.start().draw(uniform()) as usize);
        let mut weight = 1.0;
        // A state that pays nothing for ever is an end, unless play starts there.
        while let Some(state) = place.filter(|&state| episode.length == 0 || !game.structure().is_terminal(state)) {
            if game.horizon().is_some_and(|steps| episode.length == u64::from(steps)) {
                episode.total += weight * game.objective().orient(game.unfinished_payoff());
                break;
            }
            if episode.length == self.max_steps || self.stop.load(Relaxed) {
                episode.truncated = true;
                break;
            }
            let [row_action, column_action] = [Player::Row, Player::Column].map(|player| {
                let policy =
                    at_step(self.policies[player as usize], game.action_count(player), episode.length as usize);
                draw(&policy[game.actions(player, state)], uniform())
            });
            let cell = game.cell_of(Player::Row, state, row_action, column_action);
            let payoff = game.objective().orient(game.payoffs()[cell]);
            let (successors, probabilities) = game.outcomes(cell);
            place = successors.get(draw(probabilities, uniform())).map(|&next| next as usize);
            if episode.steps.len() < shown {
                episode.steps.push(Move { state, row_action, column_action, payoff, next_state: place });
            }
            episode.total += weight * payoff;
            episode.length += 1;
            weight *= game.discount();
        }
        episode
    }
}

/// The outcome that `uniform` falls on. Rounding never picks one that is impossible.
fn draw(probabilities: &[f64], mut uniform: f64) -> usize {
    let drawn = probabilities.iter().position(|probability| {
        uniform -= probability;
        uniform < 0.0
    });
    drawn.or_else(|| probabilities.iter().rposition(|&probability| probability > 0.0)).unwrap_or(0)
}
