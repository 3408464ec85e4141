//! Each method's iterates against a slow and obvious version of its paper's rule.

use proptest::prelude::*;

use super::super::minimax_q::MinimaxQ;
use super::super::stepwise::Learners;
use super::super::wolf_phc::WolfPhc;
use crate::game::random::{Dice, build, ragged, scattered, seeded};
use crate::game::{Game, Opponent, Player};
use crate::solver::algorithm::Iterate;
use crate::solver::engine::Engine;
use crate::solver::tests::naive::{action_values, mean, pair_values, project};
use crate::solver::tests::{distance, limited, solve};
use crate::solver::{CriticRate, Initial, Method, Observation, Settings, StepSize};

const PLAYERS: [Player; 2] = [Player::Row, Player::Column];
const ITERATIONS: u64 = 40;

type Pair = [Vec<f64>; 2];

/// Random first policies, of which one may stay fixed.
struct Start {
    policies: Pair,
    fixed: Option<Player>,
}

impl Start {
    fn new(game: &Game, seed: u64) -> Self {
        let mut dice = Dice::new(seed);
        let policies = PLAYERS.map(|player| dice.policy(game.layout(player)));
        Self { policies, fixed: [None, None, Some(Player::Row), Some(Player::Column)][dice.below(4)] }
    }

    fn learners(&self) -> impl Iterator<Item = (Player, usize)> {
        PLAYERS.into_iter().zip(0..).filter(|&(player, _)| self.fixed != Some(player))
    }

    fn settings(&self, game: &Game, method: Method) -> Settings {
        let [row_policy, column_policy] = self.policies.clone().map(Some);
        let opponent = self.fixed.map(|player| Opponent { player, policy: self.policies[player as usize].clone() });
        let initial = Initial { row_policy, column_policy, critic: None };
        Settings { opponent, initial, ..limited(game, method, ITERATIONS) }
    }
}

fn distance_from(expected: &Pair, game: &Game, settings: &Settings) -> f64 {
    let solution = solve(game, settings);
    distance(&expected.concat(), &[solution.row_policy, solution.column_policy].concat())
}

fn harmonic(game: &Game, t: f64) -> f64 {
    let h = 2.0 / (1.0 - game.discount());
    (h + 1.0) / (h + t)
}

/// Algorithm 1, where `rule` gives the next anchor and the next play from an anchor and its signed step.
fn algorithm_1(game: &Game, start: &Start, step: f64, rule: impl Fn(&[f64], &[f64]) -> Pair) -> Pair {
    let mut anchors = start.policies.clone();
    let mut played = start.policies.clone();
    let mut critic = vec![0.0; game.state_count()];
    for t in 1..=ITERATIONS {
        let before = played.clone();
        let values = critic.clone();
        for (state, value) in critic.iter_mut().enumerate() {
            for (player, side) in start.learners() {
                let gradient = action_values(game, state, player, &before[1 - side], &values);
                let push: Vec<f64> = gradient.iter().map(|gain| player.sign() * step * gain).collect();
                let [anchor, next] = rule(&anchors[side][game.actions(player, state)], &push);
                anchors[side][game.actions(player, state)].copy_from_slice(&anchor);
                played[side][game.actions(player, state)].copy_from_slice(&next);
            }
            let gains = action_values(game, state, Player::Row, &before[1], &values);
            let earned = mean(&before[0][game.actions(Player::Row, state)], &gains);
            *value += harmonic(game, t as f64) * (earned - *value);
        }
    }
    anchors
}

/// The gradient is by central differences of the mean value, so it needs no theorem.
fn policy_gradient(game: &Game, start: &Start, steps: [f64; 2], iterations: u64) -> Pair {
    const NUDGE: f64 = 1e-5;
    let mut policies = start.policies.clone();
    for _ in 0..iterations {
        let before = policies.clone();
        for (player, side) in start.learners() {
            let objective = |action: usize, nudge: f64| {
                let mut nudged = before.clone();
                nudged[side][action] += nudge;
                pair_values(game, &nudged[0], &nudged[1]).iter().sum::<f64>() / game.state_count() as f64
            };
            for actions in game.layout(player).groups() {
                let slope = |action| (objective(action, NUDGE) - objective(action, -NUDGE)) / (2.0 * NUDGE);
                let moved =
                    actions.clone().map(|action| before[side][action] + player.sign() * steps[side] * slope(action));
                policies[side][actions].copy_from_slice(&project(moved.collect()));
            }
        }
    }
    policies
}

/// Each player keeps a whole table `Q` of its own payoffs, as in the paper.
fn fictitious_play(game: &Game, start: &Start) -> Pair {
    let mut beliefs = start.policies.clone();
    let mut tables = PLAYERS.map(|player| Vec::from_iter(game.payoffs().iter().map(|payoff| player.sign() * payoff)));
    for t in 1..=ITERATIONS {
        let belief_rate = (t as f64 + 1.0).powf(-0.7);
        let table_rate = belief_rate.min(harmonic(game, t as f64));
        let before = beliefs.clone();
        for (player, side) in start.learners() {
            let mut values = Vec::new();
            for state in 0..game.state_count() {
                let other = &before[1 - side][game.actions(player.other(), state)];
                let mut worth = vec![0.0; game.actions(player, state).len()];
                for (at, cell) in game.cells(state).enumerate() {
                    let pair = [at / game.shape(state).1, at % game.shape(state).1];
                    worth[pair[side]] += other[pair[1 - side]] * tables[side][cell];
                }
                let best = worth.iter().copied().fold(f64::MIN, f64::max);
                let choice = worth.iter().position(|&value| value == best).unwrap();
                for (action, belief) in beliefs[side][game.actions(player, state)].iter_mut().enumerate() {
                    *belief += belief_rate * (f64::from(action == choice) - *belief);
                }
                values.push(best);
            }
            for (cell, entry) in tables[side].iter_mut().enumerate() {
                let (successors, probabilities) = game.outcomes(cell);
                let later: f64 = successors.iter().zip(probabilities).map(|(&next, p)| p * values[next as usize]).sum();
                *entry += table_rate * (player.sign() * game.payoffs()[cell] + game.discount() * later - *entry);
            }
        }
    }
    beliefs
}

/// Steps from anywhere in the game, as each player sees them.
fn random_steps(game: &Game, seed: u64) -> Vec<[Observation; 2]> {
    let mut dice = Dice::new(seed);
    let step = |_| {
        let state = dice.below(game.state_count());
        let (rows, columns) = game.shape(state);
        let actions = [dice.below(rows), dice.below(columns)];
        let cell = game.cells(state).start + actions[0] * columns + actions[1];
        let successors = game.outcomes(cell).0;
        let next_state = successors.get(dice.below(successors.len() + 1)).map(|&next| next as usize);
        actions.map(|action| Observation { state, action, payoff: game.payoffs()[cell] - 0.5, next_state })
    };
    (0..600).map(step).collect()
}

fn value_of_two_by_two([a, b, c, d]: [f64; 4]) -> f64 {
    let floor = a.min(b).max(c.min(d));
    let ceiling = a.max(c).min(b.max(d));
    if floor == ceiling { floor } else { (a * d - b * c) / (a + d - b - c) }
}

/// One player's policy after its view of some steps, with constant rates.
fn wolf_phc(
    game: &Game,
    player: Player,
    first: &[f64],
    steps: &[Observation],
    alpha: f64,
    deltas: [f64; 2],
) -> Vec<f64> {
    let mut policy = first.to_vec();
    let mut average = vec![0.0; policy.len()];
    let mut q = vec![0.0; policy.len()];
    let mut visits = vec![0.0; game.state_count()];
    for step in steps {
        let best_in = |q: &[f64], state| q[game.actions(player, state)].iter().copied().fold(f64::MIN, f64::max);
        let actions = game.actions(player, step.state);
        let target =
            player.sign() * step.payoff + game.discount() * step.next_state.map_or(0.0, |next| best_in(&q, next));
        let taken = actions.start + step.action;
        q[taken] = (1.0 - alpha) * q[taken] + alpha * target;

        visits[step.state] += 1.0;
        for action in actions.clone() {
            average[action] += (policy[action] - average[action]) / visits[step.state];
        }
        let earned = |mix: &[f64]| mean(&mix[actions.clone()], &q[actions.clone()]);
        let delta = if earned(&policy) > earned(&average) { deltas[0] } else { deltas[1] };
        let (best, others): (Vec<_>, Vec<_>) = actions.partition(|&action| q[action] == best_in(&q, step.state));
        for &other in &others {
            let given = policy[other].min(delta / others.len() as f64);
            policy[other] -= given;
            best.iter().for_each(|&action| policy[action] += given / best.len() as f64);
        }
    }
    policy
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn gda_is_algorithm_1_without_its_second_step(seed: u64, step in 0.01..0.2) {
        let game = build(ragged(seed, 0.8));
        let start = Start::new(&game, seed);
        let expected = algorithm_1(&game, &start, step, |anchor, push| {
            let next = project(anchor.iter().zip(push).map(|(chance, push)| chance + push).collect());
            [next.clone(), next]
        });
        let settings = start.settings(&game, Method::Gda).step_size(StepSize::Fixed(step));
        prop_assert!(distance_from(&expected, &game, &settings) < 1e-9);
    }

    #[test]
    fn omwu_is_algorithm_1_with_exponential_weights(seed: u64, step in 0.01..0.3) {
        let game = build(ragged(seed, 0.8));
        let start = Start::new(&game, seed);
        let reweigh = |mix: &[f64], push: &[f64]| {
            let weights = Vec::from_iter(mix.iter().zip(push).map(|(chance, push)| chance * push.exp()));
            Vec::from_iter(weights.iter().map(|weight| weight / weights.iter().sum::<f64>()))
        };
        let expected = algorithm_1(&game, &start, step, |anchor, push| {
            let anchor = reweigh(anchor, push);
            [anchor.clone(), reweigh(&anchor, push)]
        });
        let settings = start.settings(&game, Method::Omwu).step_size(StepSize::Fixed(step));
        prop_assert!(distance_from(&expected, &game, &settings) < 1e-9);
    }

    #[test]
    fn policy_gradient_climbs_the_mean_value(seed: u64, step in 0.01..0.1, ratio in 0.2..5.0) {
        let game = build(ragged(seed, 0.5));
        let start = Start::new(&game, seed);
        let expected = policy_gradient(&game, &start, [step, if start.fixed.is_some() { step } else { ratio * step }], 5);
        let settings = start.settings(&game, Method::IndependentPg).step_size(StepSize::Fixed(step));
        prop_assert!(distance_from(&expected, &game, &settings.step_ratio(ratio).max_iterations(5)) < 1e-8);
    }

    #[test]
    fn fictitious_play_needs_no_tables_to_follow_its_paper(seed: u64) {
        let game = scattered(seed, 5, 3, 2, 0.8);
        let start = Start::new(&game, seed);
        let settings = start.settings(&game, Method::FictitiousPlay);
        prop_assert!(distance_from(&fictitious_play(&game, &start), &game, &settings) < 1e-9);
    }

    #[test]
    fn minimax_q_solves_the_stages_that_it_has_learned(seed: u64) {
        let game = scattered(seed, 4, 2, 2, 0.8);
        let settings = limited(&game, Method::MinimaxQ, 1);
        let engine = Engine::new(&game, None);
        let mut learners = MinimaxQ::new(&game, &settings, Iterate::initial(&game, &settings));
        let mut q = [[0.0; 4]; 4];
        let mut counts = q;
        for seen @ [row, column] in random_steps(&game, seed) {
            learners.learn(&engine, seen);
            let target = row.payoff + 0.8 * row.next_state.map_or(0.0, |next| value_of_two_by_two(q[next]));
            let cell = 2 * row.action + column.action;
            counts[row.state][cell] += 1.0;
            let alpha = harmonic(&game, counts[row.state][cell]);
            q[row.state][cell] = (1.0 - alpha) * q[row.state][cell] + alpha * target;
        }
        prop_assert!(distance(learners.critic(), &q.map(value_of_two_by_two)) < 1e-9);
        for (x, stage @ [a, b, c, d]) in learners.policy(Player::Row).chunks(2).zip(q) {
            let guarantee = mean(x, &[a, c]).min(mean(x, &[b, d]));
            prop_assert!(guarantee > value_of_two_by_two(stage) - 1e-9);
        }
    }

    #[test]
    fn wolf_phc_climbs_faster_when_it_loses(seed: u64, alpha in 0.05..0.5, delta in 0.001..0.01, ratio in 2.0..4.0) {
        let game = scattered(seed, 4, 3, 2, 0.8);
        let start = Start::new(&game, seed);
        let settings = start.settings(&game, Method::WolfPhc).step_size(StepSize::Fixed(delta)).step_ratio(ratio);
        let settings = settings.critic_rate(CriticRate::Constant(alpha));
        let engine = Engine::new(&game, None);
        let mut learners = WolfPhc::new(&game, &settings, &Iterate::initial(&game, &settings));
        let steps = random_steps(&game, seed);
        steps.iter().for_each(|&seen| _ = learners.learn(&engine, seen));

        let mut expected = start.policies.clone();
        for (player, side) in start.learners() {
            let views = Vec::from_iter(steps.iter().map(|seen| seen[side]));
            expected[side] = wolf_phc(&game, player, &expected[side], &views, alpha, [delta, ratio * delta]);
        }
        prop_assert!(distance(&PLAYERS.map(|player| learners.policy(player)).concat(), &expected.concat()) < 1e-9);
    }
}
