//! OGDA made practical: a step per state, several steps on each stage while it is in the cache, and
//! restarts from the running average.

use super::backtracking::{KEPT, Play};
use super::plain::{given_step, paper_horizon};
use super::rates::{self, Centred, STEP_TIMES_NORM};
use super::{Mix, Optimist, Table, outliers, toward};
use crate::game::{Game, Player};
use crate::solver::algorithm::{Algorithm, Definition, Finish, Iterate, StateArray, Update};
use crate::solver::engine::{Engine, Gradients, PerState, Scratch, Summary};
use crate::solver::kernels::{Kernels, larger, largest, smallest};
use crate::solver::report::Phase;
use crate::solver::settings::{CriticRate, Settings, StepSize};
use crate::solver::stage::{choose_alone, has_large_support};

pub(in crate::solver) const METHOD: Definition = Definition {
    title: "OGDA",
    phase: Phase::Ogda,
    start: |game, settings, aim, start| Box::new(Tuned::new(game, settings, aim, start)),
    finish: Finish::Polish,
    max_iterations: 1_000_000,
    returns_last: false,
    advice: ", or leave polish on",
};

const CRITIC_RATE: f64 = 0.5;
/// Iterations between looks at a state's average. Shorter runs keep no averages.
const RESTART_PERIOD: u64 = 8;
/// A state restarts when its gap has fallen to this share of what it was at the last restart...
const RESTART_DECAY: f64 = 0.2;
/// ...or when this share of the run has passed since then.
const RESTART_AGE: f64 = 0.36;
/// Steps before the polish, for each pivot that solving a stage from nothing would roughly take.
const STEPS_PER_PIVOT: f64 = 0.5;
/// The most steps on a stage in one iteration without the polish. Fewer are made once the stage's gap is this share of
/// the Bellman residual, since the critic will then move it by more.
const MOST_STEPS: usize = 64;
const SHARE_OF_RESIDUAL: f64 = 0.05;
const BROAD_CELLS: usize = 10_000;
/// Work that is too little to notice, and that even the smallest game gets.
const LEAST_WORK: f64 = 10_000.0;

pub(in crate::solver) struct Tuned<'a> {
    settings: &'a Settings,
    x: Optimist,
    y: Optimist,
    critic: Vec<f64>,
    next_critic: Vec<f64>,
    /// By action: the sums of what was played since the state's last restart.
    x_sums: Vec<f64>,
    y_sums: Vec<f64>,
    /// By state: the stage's gap at the last restart.
    restart_gaps: Vec<f64>,
    /// By state: the spectral norm's share of the Frobenius norm, which changes slowly.
    spectral_shares: Vec<f64>,
    /// What backtracking keeps for each state.
    kept: Vec<f64>,
    /// One number: the last sweep's Bellman residual.
    residual: Vec<f64>,
    aim: f64,
    backtracks: bool,
    /// The iteration after which the polish takes over at the latest.
    handover: Option<u64>,
}

/// The steps that a stage gets in one iteration. A broad one needs many, and is costly to rebuild.
fn steps_per_iteration((rows, columns): (usize, usize)) -> usize {
    (rows.min(columns) / 6).clamp(1, 16)
}

fn step_work((rows, columns): (usize, usize)) -> usize {
    rows * columns / 6 + 8 * (rows + columns)
}

/// The iterations that cost what OGDA may spend: a share of the pivots that it is meant to save.
/// `pivots` estimates those for a state.
fn handover(game: &Game, pivots: impl Fn(usize) -> usize) -> u64 {
    let mut allowance = 0.0;
    let mut iteration_work = (game.cell_count() + game.entry_count()) as f64;
    for state in 0..game.state_count() {
        let shape = game.shape(state);
        allowance += STEPS_PER_PIVOT * (pivots(state).min(shape.0).min(shape.1) * step_work(shape)) as f64;
        iteration_work += (steps_per_iteration(shape) * step_work(shape)) as f64;
    }
    // A second iteration is the first to see a critic, but without cycles the polish is a single pass.
    let fewest = if game.structure().blocks().iter().any(|block| block.connected) { 2 } else { 1 };
    ((allowance / iteration_work).max((LEAST_WORK / iteration_work).min(8.0)) as u64).max(fewest)
}

impl<'a> Tuned<'a> {
    pub fn new(game: &Game, settings: &'a Settings, aim: f64, start: Iterate) -> Self {
        // Before the polish a small stage gets a step or two, which is too few to adapt its size.
        let is_broad = |state| steps_per_iteration(game.shape(state)) > 1 || game.cells(state).len() >= BROAD_CELLS;
        let has_time_to_adapt = !settings.polish || game.is_turn_based() || (0..game.state_count()).any(is_broad);
        let per_state = |value| vec![value; game.state_count()];
        Self {
            settings,
            x_sums: vec![0.0; start.x.len()],
            y_sums: vec![0.0; start.y.len()],
            x: Optimist::at(start.x.into_owned()),
            y: Optimist::at(start.y.into_owned()),
            critic: start.critic.into_owned(),
            next_critic: per_state(0.0),
            restart_gaps: per_state(0.0),
            spectral_shares: per_state(1.0),
            kept: vec![0.0; KEPT * game.state_count()],
            residual: vec![0.0],
            aim,
            backtracks: settings.step_size == StepSize::Auto && settings.opponent.is_none() && has_time_to_adapt,
            handover: settings.polish.then(|| handover(game, |_| usize::MAX)),
        }
    }

    /// Whether the game has broad stages of which, going by the largest, few actions will be played. The polish finds
    /// those sooner than gradient steps do.
    fn has_sparse_solutions(&self, engine: &Engine) -> bool {
        let game = engine.game;
        let state = (0..game.state_count()).max_by_key(|&state| game.cells(state).len()).unwrap_or(0);
        let mut buffer = Vec::new();
        game.cells(state).len() >= BROAD_CELLS
            && !has_large_support(
                engine,
                engine.stage(state, game.payoffs(), &self.critic, &mut buffer),
                game.shape(state),
            )
    }

    /// An iteration of self-play in which each stage finds its own step. A brief one makes a single step.
    fn sweep_backtracking(&mut self, engine: &Engine, t: u64, is_brief: bool) -> Summary {
        let game = engine.game;
        let kernels = engine.kernels;
        let critic = &self.critic;
        let rate = match self.settings.critic_rate {
            CriticRate::Auto if self.handover.is_some() => CRITIC_RATE,
            CriticRate::Auto => 1.0,
            rate => rates::critic_rate(rate, paper_horizon(game), t),
        };
        let unit = game.payoff_scale();
        let has_outliers = game.working_scale() < unit;
        let flat_norm = 1e-9 * game.working_scale();
        let enough = larger(SHARE_OF_RESIDUAL * self.residual[0], self.aim / (4.0 * game.effective_horizon()));
        let handover = self.handover;

        let rows = game.layout(Player::Row);
        let columns = game.layout(Player::Column);
        let [x_hat, x] = self.x.per_state(rows);
        let [y_hat, y] = self.y.per_state(columns);
        let x_sum = PerState::actions(rows, &mut self.x_sums);
        let y_sum = PerState::actions(columns, &mut self.y_sums);
        let [value, gap] = [&mut self.next_critic, &mut self.restart_gaps].map(|all| PerState::values(all));
        let outputs = [x_hat, x, y_hat, y, x_sum, y_sum, value, gap, PerState::rows(&mut self.kept, KEPT)];
        let summary = engine.every_state(outputs, |state, scratch, parts| {
            let [x_hat, x, y_hat, y, x_sum, y_sum, value, restart_gap, kept] = parts;
            let shape = game.shape(state);
            let q = engine.stage(state, game.payoffs(), critic, &mut scratch.stage);
            // Where one player chooses alone nothing can circle, so the step is unbounded: it is a best reply.
            let (earned, summary) = if shape.0.min(shape.1) == 1 {
                choose_alone(q, x_hat, y_hat, 0.0)
            } else {
                let Scratch { gradients, tame_stage, room, .. } = scratch;
                let table =
                    Table { x: Mix { anchor: x_hat, played: x }, y: Mix { anchor: y_hat, played: y }, fixed: None };
                let secured = has_outliers
                    .then(|| outliers::level(kernels, q, &table, game.modest_payoff(), gradients, tame_stage));
                // A flat stage has no norm, and rounding errors must not count as one.
                let least_norm = flat_norm + 1e-13 * critic[state].abs();
                let first_step = || {
                    let stage =
                        Centred { kernels, q: if has_outliers { tame_stage } else { q }, columns: shape.1, unit };
                    STEP_TIMES_NORM / larger(stage.frobenius_norm(gradients), least_norm)
                };
                let anchors = [table.x.anchor, table.y.anchor];
                let play = Play { kernels, q, anchors, sums: [x_sum, y_sum], restart_gap: &mut restart_gap[0], kept };
                let steps = match handover {
                    None => MOST_STEPS,
                    Some(_) if is_brief => 1,
                    Some(_) => steps_per_iteration(shape),
                };
                let outcome = play.run(room, steps, enough, 1e3 / least_norm, first_step);
                // The stage's value lies within these, however ruinous an action that is still being unlearned.
                let earned = secured.map_or(outcome.earned, |(floor, ceiling)| outcome.earned.max(floor).min(ceiling));
                (
                    earned,
                    Summary { work: outcome.passes * step_work(shape), change: outcome.change, ..Summary::default() },
                )
            };
            x.copy_from_slice(x_hat);
            y.copy_from_slice(y_hat);
            value[0] = toward(critic[state], earned, rate);
            Summary { residual: (earned - critic[state]).abs(), ..summary }
        });
        self.residual[0] = summary.residual;
        summary
    }

    /// An iteration with the user's own step, or with one from each stage's norm.
    fn sweep_steadily(&mut self, engine: &Engine, t: u64) -> Summary {
        let game = engine.game;
        let kernels = engine.kernels;
        let critic = &self.critic;
        let fixed = self.settings.fixed_player();
        let given_step = given_step(game, self.settings.step_size);
        let unit = game.payoff_scale();
        let rate = match self.settings.critic_rate {
            CriticRate::Auto => CRITIC_RATE,
            rate => rates::critic_rate(rate, paper_horizon(game), t),
        };
        let has_outliers = game.working_scale() < unit;
        let flat_norm = 1e-9 * game.working_scale();
        let averages = self.handover.is_none_or(|handover| handover >= RESTART_PERIOD);

        let rows = game.layout(Player::Row);
        let columns = game.layout(Player::Column);
        let [x_hat, x] = self.x.per_state(rows);
        let [y_hat, y] = self.y.per_state(columns);
        let x_sum = PerState::actions(rows, &mut self.x_sums);
        let y_sum = PerState::actions(columns, &mut self.y_sums);
        let [value, gap, share] =
            [&mut self.next_critic, &mut self.restart_gaps, &mut self.spectral_shares].map(|all| PerState::values(all));
        let outputs = [x_hat, x, y_hat, y, x_sum, y_sum, value, gap, share];
        engine.every_state(outputs, |state, scratch, parts| {
            let [x_hat, x, y_hat, y, x_sum, y_sum, value, restart_gap, share] = parts;
            let shape = game.shape(state);
            let gradients = &mut scratch.gradients;
            let mut table = Table { x: Mix { anchor: x_hat, played: x }, y: Mix { anchor: y_hat, played: y }, fixed };
            let q = engine.stage(state, game.payoffs(), critic, &mut scratch.stage);
            let steps = steps_per_iteration(shape);

            let tame = &mut scratch.tame_stage;
            let secured =
                has_outliers.then(|| outliers::level(kernels, q, &table, game.modest_payoff(), gradients, tame));
            let step = given_step.unwrap_or_else(|| {
                let stage = Centred { kernels, q: if has_outliers { tame } else { q }, columns: shape.1, unit };
                let norm = stage.frobenius_norm(gradients);
                if (t == 1 && steps > 2) || (t >= 2 * RESTART_PERIOD && t.is_power_of_two()) {
                    share[0] = stage.spectral_share(norm, gradients);
                }
                // A flat stage has no norm, and rounding errors must not count as one.
                STEP_TIMES_NORM / larger(share[0] * norm, flat_norm + 1e-13 * critic[state].abs())
            });

            let mut summary = Summary { work: steps * step_work(shape), ..Summary::default() };
            let mut earned = 0.0;
            for _ in 0..steps {
                (earned, summary.change) = table.play(kernels, q, step, gradients);
                if averages {
                    x_sum.iter_mut().zip(&*table.x.played).for_each(|(sum, played)| *sum += played);
                    y_sum.iter_mut().zip(&*table.y.played).for_each(|(sum, played)| *sum += played);
                }
            }
            // Against a fixed opponent play does not circle, and an average would only lag.
            if averages && fixed.is_none() && t.is_multiple_of(RESTART_PERIOD) {
                let average = Average { x: x_sum, y: y_sum, restart_gap: &mut restart_gap[0] };
                average.consider_restart(kernels, q, &mut table, (t * steps as u64) as f64, gradients);
            }
            // The stage's value lies within these, however ruinous an action that is still being unlearned.
            if let Some((floor, ceiling)) = secured.filter(|_| fixed.is_none()) {
                earned = earned.max(floor).min(ceiling);
            }
            value[0] = toward(critic[state], earned, rate);
            Summary { residual: (earned - critic[state]).abs(), ..summary }
        })
    }
}

impl Algorithm for Tuned<'_> {
    fn advance(&mut self, engine: &Engine, t: u64, _: bool) -> Option<Update> {
        let game = engine.game;
        let rows = game.layout(Player::Row);
        let columns = game.layout(Player::Column);
        let is_brief = self.backtracks && t == 1 && self.handover.is_some() && self.has_sparse_solutions(engine);
        let summary =
            if self.backtracks { self.sweep_backtracking(engine, t, is_brief) } else { self.sweep_steadily(engine, t) };
        std::mem::swap(&mut self.critic, &mut self.next_critic);
        // A stage in which few actions are played needs few pivots, however large it is.
        let played = |state: usize| {
            let mixes = self.x.anchor[rows.actions(state)].iter().chain(&self.y.anchor[columns.actions(state)]);
            mixes.filter(|&&probability| probability > 0.0).count()
        };
        let is_due = |latest: u64| t >= latest || (latest > 2 && t >= handover(game, played));
        Some(Update { summary, finished: is_brief || self.handover.is_some_and(is_due) })
    }

    fn aim_at(&mut self, _: &Game, gap: f64) -> bool {
        self.aim = gap;
        false
    }

    fn iterate(&self) -> Iterate<'_> {
        Iterate::new(&self.x.anchor, &self.y.anchor, &self.critic)
    }

    fn state(&mut self) -> Vec<StateArray<'_>> {
        vec![
            ("row_anchor", &mut self.x.anchor),
            ("row_played", &mut self.x.played),
            ("column_anchor", &mut self.y.anchor),
            ("column_played", &mut self.y.played),
            ("critic", &mut self.critic),
            ("row_sums", &mut self.x_sums),
            ("column_sums", &mut self.y_sums),
            ("restart_gaps", &mut self.restart_gaps),
            ("spectral_shares", &mut self.spectral_shares),
            ("backtracking", &mut self.kept),
            ("bellman_residual", &mut self.residual),
        ]
    }
}

/// What was played in one state since its last restart.
struct Average<'a> {
    x: &'a mut [f64],
    y: &'a mut [f64],
    restart_gap: &'a mut f64,
}

impl Average<'_> {
    fn consider_restart(self, kernels: Kernels, q: &[f64], table: &mut Table, steps: f64, gradients: &mut Gradients) {
        let mut gap = |x: &[f64], y: &[f64]| {
            gradients.compute(kernels, q, x, y);
            largest(&gradients.gains) - smallest(&gradients.losses)
        };
        let age: f64 = self.x.iter().sum();
        let average_gap = gap(self.x, self.y) / age;
        let current_gap = gap(table.x.anchor, table.y.anchor);
        let better_gap = average_gap.min(current_gap);
        if better_gap > RESTART_DECAY * *self.restart_gap && age < RESTART_AGE * steps {
            return;
        }
        *self.restart_gap = better_gap;
        for (sums, mix) in [(self.x, &mut table.x), (self.y, &mut table.y)] {
            if average_gap < current_gap {
                let total: f64 = sums.iter().sum();
                mix.anchor.iter_mut().zip(&*sums).for_each(|(probability, sum)| *probability = sum / total);
                mix.played.copy_from_slice(mix.anchor);
            }
            sums.fill(0.0);
        }
    }
}
