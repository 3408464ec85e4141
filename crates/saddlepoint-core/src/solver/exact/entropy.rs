//! The optimal mix of greatest entropy in each stage.
//!
//! It is `x = softmax(A m)`, where `A` is the stage less its value and the multipliers `m >= 0` minimize
//! `log(sum(exp(A m)))`. Equal actions therefore get equal shares. The minimum may lie at infinity, so a barrier
//! `mu * sum(m - log(m))` is added, and lowered step by step. At its minimum, no reply gains more than `mu`.

use ndarray::{Array1, Array2, Axis};

use crate::game::{Player, Policy};
use crate::solver::engine::{Engine, PerState, Summary};
use crate::solver::explain::{Profile, Stage};
use crate::solver::kernels::{largest, magnitude, smallest};
use crate::solver::linear::{dense, support};

/// The barrier's weight is lowered to the first of these, and on to the second if the mix is not yet good enough.
const USUAL_BARRIER: f64 = 1e-10;
const LEAST_BARRIER: f64 = 1e-15;
const BARRIER_DECAY: f64 = 0.2;
const LARGEST_TRACE: f64 = 1e-7;
/// A mix may always concede this share of its stage's value, which the relative tolerance does not notice.
const SHARE_OF_VALUE: f64 = 1e-9;
const NOISE_OF_TIE: f64 = 1e-3;
const MOST_NEWTON_STEPS: usize = 50;
/// The most replies that a round adds to those that are guarded against.
const MOST_ADDED: usize = 64;

#[derive(Clone, Copy)]
pub(in crate::solver) struct Leeway {
    /// An action that costs no more than this counts as optimal.
    pub tie: f64,
    /// How much more a mix may concede than it did.
    pub slack: f64,
}

/// Both players' policies. `None` if some mix was not found.
pub(in crate::solver) fn spread(profile: Profile, leeway: Leeway) -> Option<[Policy; 2]> {
    let engine = profile.engine;
    let game = engine.game;
    let [mut all_x, mut all_y] = profile.policies.map(<[f64]>::to_vec);
    let steps =
        all_x.chunks_mut(game.action_count(Player::Row)).zip(all_y.chunks_mut(game.action_count(Player::Column)));
    for (step, (x, y)) in steps.enumerate() {
        let next = profile.values_after(step);
        let outputs =
            [PerState::actions(game.layout(Player::Row), x), PerState::actions(game.layout(Player::Column), y)];
        let summary = engine.each_stage(None, outputs, |state, _, spread| {
            let mixes = profile.mixes(state, step);
            let mut stage = Stage::default();
            stage.fill(engine, state, &next, mixes);
            let is_infinite = stage
                .action_values
                .iter()
                .zip(mixes)
                .any(|(values, mix)| support(mix).any(|(action, _)| !values[action].is_finite()));
            if is_infinite || stage.has_one_solution(engine, mixes, leeway.tie) {
                return Summary::default();
            }
            let sides = [Player::Row, Player::Column].into_iter().zip(spread);
            let failures = sides
                .map(|(player, mix)| spread_mix(engine, &stage, player, mixes, leeway, mix))
                .filter(Option::is_none);
            Summary { residual: failures.count() as f64, ..Summary::default() }
        });
        if summary.residual > 0.0 || engine.is_interrupted() {
            return None;
        }
    }
    Some([all_x, all_y])
}

fn spread_mix(
    engine: &Engine,
    stage: &Stage,
    player: Player,
    mixes: [&[f64]; 2],
    Leeway { tie, slack }: Leeway,
    out: &mut [f64],
) -> Option<()> {
    let reply_count = mixes[player.other() as usize].len();
    let width = mixes[1].len();
    let entry = |action: usize, reply: usize| match player {
        Player::Row => stage.q[action * width + reply],
        Player::Column => -stage.q[reply * width + action],
    };
    // An optimal mix plays only best replies to the other's, and none that risks an infinite loss.
    let mut actions = stage.best_replies(player, mixes[player as usize], tie);
    actions
        .retain(|&action| out[action] > 0.0 || (0..reply_count).all(|reply| entry(action, reply) > f64::NEG_INFINITY));
    let secured = stage.action_values[player.other() as usize].iter().map(|value| player.sign() * value);
    let floor = secured.fold(f64::INFINITY, f64::min);
    let slack = slack.max(SHARE_OF_VALUE * floor.abs()).min(tie);
    // The stage's rounding must not pass for a reason to avoid an action.
    let margin = |action: usize, reply: usize| match entry(action, reply) - floor {
        noise if noise.abs() <= NOISE_OF_TIE * tie => 0.0,
        margin => margin.min(1e100),
    };

    let mut guarded: Vec<usize> = Vec::new();
    let mut mix = vec![1.0 / actions.len() as f64; actions.len()];
    while !engine.is_interrupted() {
        let earned = |reply: usize| {
            actions.iter().zip(&mix).map(|(&action, chance)| chance * margin(action, reply)).sum::<f64>()
        };
        let mut threats: Vec<(f64, usize)> = (0..reply_count).map(|reply| (earned(reply), reply)).collect();
        threats.retain(|&(earned, _)| earned < -slack);
        if threats.is_empty() {
            out.fill(0.0);
            actions.iter().zip(mix).for_each(|(&action, chance)| out[action] = chance);
            return Some(());
        }
        threats.sort_by(|a, b| a.0.total_cmp(&b.0));
        let known = guarded.len();
        guarded.extend(threats.iter().take(MOST_ADDED + known).map(|&(_, reply)| reply));
        // The other's optimal mix is sure to bind, so its replies come in at once.
        let can_hurt = |&reply: &usize| actions.iter().any(|&action| margin(action, reply) < -slack);
        guarded.extend(support(mixes[player.other() as usize]).map(|(reply, _)| reply).filter(can_hurt));
        guarded.sort_unstable();
        guarded.dedup();
        if guarded.len() == known {
            return None;
        }
        let margins = Array2::from_shape_fn((actions.len(), guarded.len()), |(a, b)| margin(actions[a], guarded[b]));
        mix = maximize_entropy(engine, &margins, slack / 2.0).to_vec();
    }
    None
}

/// The mix of greatest entropy under which each column of `margins` has a mean of at least `-slack`.
fn maximize_entropy(engine: &Engine, margins: &Array2<f64>, slack: f64) -> Array1<f64> {
    let scales = margins.map_axis(Axis(0), |column| magnitude(&column.to_vec()));
    let mut barrier = Barrier { a: margins / &scales, multipliers: Array1::ones(scales.len()), weight: 1.0 };
    barrier.multipliers /= scales.len() as f64;
    loop {
        let mut slacks = barrier.weight / &barrier.multipliers;
        for _ in (0..MOST_NEWTON_STEPS).take_while(|_| !engine.is_interrupted()) {
            if barrier.newton_step(engine, &mut slacks) {
                break;
            }
        }
        let mix = barrier.mix(&barrier.multipliers).0;
        let is_good = barrier.weight <= USUAL_BARRIER && smallest(&mix.dot(margins).to_vec()) >= -slack;
        if is_good || barrier.weight <= LEAST_BARRIER || engine.is_interrupted() {
            return without_traces(mix, margins);
        }
        barrier.weight *= BARRIER_DECAY;
    }
}

/// The barrier leaves a trace on actions that no optimal mix plays. They are dropped if that concedes no more.
fn without_traces(mix: Array1<f64>, margins: &Array2<f64>) -> Array1<f64> {
    let kept = mix.mapv(|chance| if chance < LARGEST_TRACE { 0.0 } else { chance });
    let kept = &kept / kept.sum();
    let secured = |mix: &Array1<f64>| smallest(&mix.dot(margins).to_vec()).min(0.0);
    if secured(&kept) >= secured(&mix) { kept } else { mix }
}

struct Barrier {
    a: Array2<f64>,
    multipliers: Array1<f64>,
    weight: f64,
}

impl Barrier {
    /// The mix of these multipliers, and the function that they should minimize.
    fn mix(&self, multipliers: &Array1<f64>) -> (Array1<f64>, f64) {
        let logits = self.a.dot(multipliers).to_vec();
        let peak = largest(&logits);
        let weights: Array1<f64> = logits.iter().map(|logit| (logit - peak).exp()).collect();
        let total = weights.sum();
        let barrier: f64 = multipliers.iter().map(|multiplier| multiplier - multiplier.ln()).sum();
        (weights / total, peak + total.ln() + self.weight * barrier)
    }

    /// A primal-dual step, in which `slacks` estimate `weight / multipliers`. Says whether the minimum is reached.
    fn newton_step(&mut self, engine: &Engine, slacks: &mut Array1<f64>) -> bool {
        let size = self.multipliers.len();
        let (mix, objective) = self.mix(&self.multipliers);
        let means = mix.dot(&self.a);
        let descent = self.weight / &self.multipliers - self.weight - &means;
        if descent
            .iter()
            .zip(&self.multipliers)
            .all(|(slope, multiplier)| slope.abs() <= 0.1 * self.weight / multiplier.min(1.0))
        {
            return true;
        }
        let deviations = (&self.a - &means) * mix.mapv(f64::sqrt).insert_axis(Axis(1));
        let mut hessian = deviations.t().dot(&deviations);
        hessian.diag_mut().zip_mut_with(&(&*slacks / &self.multipliers), |entry, curvature| {
            *entry = *entry * (1.0 + 1e-14) + curvature
        });
        let mut equations: Vec<f64> = hessian
            .rows()
            .into_iter()
            .zip(&descent)
            .flat_map(|(row, &slope)| row.to_vec().into_iter().chain([slope]))
            .collect();
        if dense::solve(engine, &mut equations, size) == 0.0 {
            return true;
        }
        let direction: Array1<f64> = equations.chunks_exact(size + 1).map(|row| row[size]).collect();

        let room = self.multipliers.iter().zip(&direction).filter(|&(_, &change)| change < 0.0);
        let mut length = room.map(|(multiplier, change)| -0.99 * multiplier / change).fold(1.0, f64::min);
        let rounding = 8.0 * f64::EPSILON * (1.0 + objective.abs() + self.multipliers.sum());
        let expected_fall = 1e-4 * descent.dot(&direction);
        while self.mix(&(&self.multipliers + length * &direction)).1 > objective - length * expected_fall + rounding {
            length /= 2.0;
            if length < 1e-12 {
                return true;
            }
        }
        let aimed_slacks = (self.weight - &*slacks * &direction) / &self.multipliers;
        self.multipliers.scaled_add(length, &direction);
        for ((slack, aimed), multiplier) in slacks.iter_mut().zip(aimed_slacks).zip(&self.multipliers) {
            let central = self.weight / multiplier;
            *slack = aimed.max(central / 10.0).min(central * 10.0);
        }
        false
    }
}
