//! OGDA made practical: a step per state, several steps on each stage while it is in the cache, and
//! restarts from the running average.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::adaptive::{BROAD_CELLS, Parts, Sweep, step_work, steps_per_iteration};
use super::backtracking::KEPT;
use super::{Mix, Optimist, Table, outliers, toward};
use crate::game::{Game, Player};
use crate::solver::algorithm::{Algorithm, Definition, Finish, Iterate, StateArray, Update};
use crate::solver::engine::{Engine, Gradients, PerState, Summary};
use crate::solver::kernels::{Kernels, larger, largest, smaller, smallest};
use crate::solver::rates::{self, Centred, STEP_TIMES_NORM, given_step, paper_horizon};
use crate::solver::report::Phase;
use crate::solver::settings::{CriticRate, Settings, StepSize};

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
/// Without the polish, a stage may make this many steps in an iteration. It may make more if few others need theirs.
const STEPS: std::ops::RangeInclusive<usize> = 64..=4096;
/// A stage gets no more steps once its gap is this share of the Bellman residuals' spread, by which the critic may move it.
const SHARE_OF_RESIDUAL: f64 = 0.05;
/// A stage that gets no more steps than this in an iteration is small.
const MOST_SMALL_STEPS: usize = 4;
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
    /// Of the last sweep: the spread of the Bellman residuals, and the number of stages that used all their steps.
    last_sweep: Vec<f64>,
    aim: f64,
    backtracks: bool,
    /// The iteration after which the polish takes over at the latest.
    handover: Option<u64>,
}

/// Whether some stage is large enough for steps to adapt their size before the polish.
fn has_broad_stage(game: &Game) -> bool {
    let is_broad =
        |state| steps_per_iteration(game.shape(state)) > MOST_SMALL_STEPS || game.cells(state).len() >= BROAD_CELLS;
    (0..game.state_count()).any(is_broad)
}

/// Whether OGDA could do nothing for the polish. Without cycles that takes one pass, and a single step on a small stage
/// whose successors have no values yet would only mislead it.
pub(in crate::solver) fn is_futile(game: &Game, settings: &Settings) -> bool {
    let blocks = game.structure().blocks();
    let is_unwatched = settings
        .changed()
        .all(|name| !["step_size", "critic_rate", "opponent"].contains(&name) && !name.ends_with("_every"));
    is_unwatched
        && blocks.len() > 1
        && blocks.iter().all(|block| !block.connected)
        && !has_broad_stage(game)
        && handover(game, |_| usize::MAX) == 1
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
    ((allowance / iteration_work).max((LEAST_WORK / iteration_work).min(8.0)) as u64).max(1)
}

impl<'a> Tuned<'a> {
    pub fn new(game: &Game, settings: &'a Settings, aim: f64, start: Iterate) -> Self {
        let has_time_to_adapt = !settings.polish || game.is_turn_based() || has_broad_stage(game);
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
            last_sweep: vec![game.working_scale(), game.state_count() as f64],
            aim,
            backtracks: settings.step_size == StepSize::Auto && settings.opponent.is_none() && has_time_to_adapt,
            handover: settings.polish.then(|| handover(game, |_| usize::MAX)),
        }
    }

    /// An iteration of self-play in which each stage finds its own step.
    ///
    /// Before the polish, a broad stage first steps only among the actions that matter. The update is finished if those
    /// are few in every broad stage, since the polish then needs few pivots.
    fn sweep_backtracking(&mut self, engine: &Engine, t: u64) -> Update {
        let game = engine.game;
        let critic = &self.critic;
        let rate = match self.settings.critic_rate {
            CriticRate::Auto if self.handover.is_some() => CRITIC_RATE,
            CriticRate::Auto => 1.0,
            rate => rates::critic_rate(rate, paper_horizon(game), t),
        };
        let [spread, unsettled] = [self.last_sweep[0], self.last_sweep[1]];
        let enough = larger(SHARE_OF_RESIDUAL * spread, self.aim / (4.0 * game.effective_horizon()));
        let is_before_polish = self.handover.is_some();
        let spare_steps = STEPS.start() / 4 * game.state_count() / (unsettled as usize).max(1);
        let steps = (!is_before_polish).then(|| spare_steps.clamp(*STEPS.start(), *STEPS.end()));
        let enough = if is_before_polish && t == 1 { 0.0 } else { enough };
        let sweep = Sweep { engine, critic, enough, steps, narrows: is_before_polish && t == 1 };
        let unsettled = AtomicUsize::new(0);
        let [has_few_played, has_many_played] = [false; 2].map(AtomicBool::new);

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
            let parts = Parts {
                x: Mix { anchor: x_hat, played: x },
                y: Mix { anchor: y_hat, played: y },
                sums: [x_sum, y_sum],
                restart_gap: &mut restart_gap[0],
                kept,
            };
            let visit = sweep.visit(state, scratch, parts);
            match visit.plays_few {
                Some(true) => has_few_played.store(true, Relaxed),
                Some(false) => has_many_played.store(true, Relaxed),
                None => {}
            }
            if visit.is_unsettled {
                unsettled.fetch_add(1, Relaxed);
            }
            x.copy_from_slice(x_hat);
            y.copy_from_slice(y_hat);
            value[0] = toward(critic[state], visit.earned, rate);
            Summary { residual: (visit.earned - critic[state]).abs(), ..visit.summary }
        });
        // A move that all values share changes no stage's solution.
        let moves = self.next_critic.iter().zip(critic).map(|(next, value)| (next - value) / rate);
        let spread = moves.clone().fold(f64::MIN, larger) - moves.fold(f64::MAX, smaller);
        self.last_sweep = vec![spread, unsettled.into_inner() as f64];
        Update { summary, finished: has_few_played.into_inner() && !has_many_played.into_inner() }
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
        let Update { summary, finished } =
            if self.backtracks { self.sweep_backtracking(engine, t) } else { self.sweep_steadily(engine, t).into() };
        std::mem::swap(&mut self.critic, &mut self.next_critic);
        // A stage in which few actions are played needs few pivots, however large it is.
        let played = |state: usize| {
            let mixes = self.x.anchor[rows.actions(state)].iter().chain(&self.y.anchor[columns.actions(state)]);
            mixes.filter(|&&probability| probability > 0.0).count()
        };
        let is_due = |latest: u64| t >= latest || (latest > 2 && t >= handover(game, played));
        Some(Update { summary, finished: finished || self.handover.is_some_and(is_due) })
    }

    /// After a single iteration the critic holds the payoffs of the first policies, which are a worse guess than none.
    fn hand_over(&self, game: &Game, iterations: u64) -> Iterate<'_> {
        match iterations == 1 && !game.is_turn_based() {
            true => Iterate { critic: Iterate::initial(game, self.settings).critic, ..self.iterate() },
            false => self.iterate(),
        }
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
            ("last_sweep", &mut self.last_sweep),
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
