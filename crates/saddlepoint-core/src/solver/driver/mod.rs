//! A solve as a value that can be stepped, checkpointed and resumed.

mod checkpoint;
mod ending;
mod position;
mod schedule;
mod spreading;
mod stopping;

use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

pub use checkpoint::Checkpoint;
use checkpoint::{Arrays, BestPair};
pub use ending::Finished;
use position::{Position, Review, snapshot_work};
use stopping::Standing;

use super::algorithm::{Algorithm, Iterate};
use super::certificate::{Certificate, Effort};
use super::engine::Engine;
use super::exact::{Induction, Polish, Response, Vanishing};
use super::report::{Metric, Phase, Snapshot, Termination};
use super::settings::{Equilibrium, Settings};
use super::task::Task;
use crate::game::{Criterion, Game, Player, Policy};

/// A solve in progress. It runs on the current rayon pool.
///
/// ```
/// use std::sync::atomic::AtomicBool;
///
/// use saddlepoint_core::stepwise::{Solver, Task};
/// use saddlepoint_core::{Overrides, Settings, read_game};
///
/// let game = read_game("[[2, -1], [-1, 1]]", &Overrides::default())?;
/// let settings = Settings::default();
/// let task = Task::new(&game, &settings)?;
/// let stop = AtomicBool::new(false);
///
/// let mut first = Solver::new(&task, &stop);
/// first.step();
/// let mut second = Solver::resume(&task, &stop, first.checkpoint()).expect("it is the same task");
/// while !second.step().done {}
/// assert!(second.finish().solution.converged());
/// # Ok::<(), saddlepoint_core::Faults>(())
/// ```
pub struct Solver<'a> {
    task: &'a Task<'a>,
    engine: Engine<'a>,
    settings: &'a Settings,
    algorithm: Box<dyn Algorithm + 'a>,
    position: Position,
    /// The pair with the smallest gap so far, for the methods that return their best.
    best: Option<Certified>,
    /// Why the solve is over, with the last iterate's certificate.
    ending: Option<(Termination, Certificate, Standing)>,
    /// When this run began, and the seconds that earlier runs took.
    clock: (Instant, f64),
}

struct Certified {
    x: Policy,
    y: Policy,
    certificate: Certificate,
    standing: Standing,
}

/// What one step has to report. The last iterate's metric and snapshot come from [`Solver::finish`].
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Step {
    /// Given if the iterate was certified.
    pub metric: Option<Metric>,
    /// Given if one was due.
    pub snapshot: Option<Snapshot>,
    /// Whether the solve has ended or was stopped.
    pub done: bool,
}

fn algorithm<'a>(game: &Game, settings: &'a Settings, position: &Position, start: Iterate) -> Box<dyn Algorithm + 'a> {
    let aim = position.aim(settings);
    match (position.phase, &settings.opponent) {
        (Phase::Polish | Phase::BackwardInduction, Some(opponent)) => Box::new(Response::new(game, opponent, start)),
        (Phase::BackwardInduction, None) => {
            let share = if settings.equilibrium == Equilibrium::MaxEntropy { spreading::SHARPER } else { 1.0 };
            Box::new(Induction::new(game, share * aim, start))
        }
        (Phase::Polish | Phase::PolicyIteration, None) if game.criterion() == Criterion::Total => {
            Box::new(Vanishing::new(aim, start))
        }
        (Phase::Polish, None) => Box::new(Polish::new(game, aim, start)),
        _ => (settings.method.definition().start)(game, settings, aim, start),
    }
}

impl<'a> Solver<'a> {
    /// Raising `stop` ends the solve promptly; it can then be finished or checkpointed.
    pub fn new(task: &'a Task, stop: &'a AtomicBool) -> Self {
        let engine = Engine::new(task.game(), Some(stop));
        let position = Position::start(&engine, task.settings());
        Self::at(task, engine, position)
    }

    fn at(task: &'a Task, mut engine: Engine<'a>, position: Position) -> Self {
        let settings = task.settings();
        let clock = (Instant::now(), position.elapsed_seconds);
        let time_left = Duration::try_from_secs_f64((settings.time_limit_seconds - clock.1).max(0.0));
        engine.interrupt_on(engine.stop_flag(), time_left.ok().and_then(|left| clock.0.checked_add(left)));
        let algorithm = algorithm(engine.game, settings, &position, Iterate::initial(engine.game, settings));
        Self { task, engine, settings, algorithm, position, best: None, ending: None, clock }
    }

    /// Carries on from a checkpoint of the same task; `None` if it does not fit.
    pub fn resume(task: &'a Task, stop: &'a AtomicBool, saved: Checkpoint) -> Option<Self> {
        let game = task.game();
        let mut solver = Self::at(task, Engine::new(game, Some(stop)), saved.position);
        if let Some(best) = saved.arrays.restore(solver.algorithm.state())? {
            let BestPair { x, y, lower, upper, values } = *best;
            let policies_fit =
                x.len() == game.action_count(Player::Row) && y.len() == game.action_count(Player::Column);
            if !policies_fit || [&lower, &upper, &values].iter().any(|array| array.len() != game.state_count()) {
                return None;
            }
            let certificate = Certificate::between(lower, upper, &values);
            let standing = solver.standing(&x, &y, &certificate);
            solver.best = Some(Certified { x, y, certificate, standing });
        }
        Some(solver)
    }

    /// Valid after any step. Resuming a learning method from it, such as `ogda_plain`, changes no bit.
    pub fn checkpoint(&mut self) -> Checkpoint {
        let state = self.algorithm.state().into_iter().map(|(name, array)| (name.to_owned(), array.clone())).collect();
        let best = self.best.as_ref().map(|Certified { x, y, certificate, .. }| {
            let [x, y, lower, upper, values] =
                [x, y, &certificate.lower, &certificate.upper, &certificate.values].map(Vec::clone);
            Box::new(BestPair { x, y, lower, upper, values })
        });
        let position = Position { elapsed_seconds: self.elapsed_seconds(), ..self.position.clone() };
        Checkpoint { position, arrays: Arrays::Named { state, best } }
    }

    /// The updates made so far.
    pub fn iteration(&self) -> u64 {
        self.position.iteration
    }

    /// The gap that both tolerances are expected to ask for.
    pub fn aim(&self) -> f64 {
        self.position.aim(self.settings)
    }

    /// How near the solve is to its tolerance, on a logarithmic scale, or to a limit.
    pub fn fraction(&self) -> f64 {
        let max_iterations = self.settings.iteration_limit();
        let time_limit_seconds = self.settings.time_limit_seconds;
        let tolerance = self.aim();
        let gaps = self.position.gaps.filter(|gaps| tolerance > 0.0 && gaps.first > tolerance);
        let of_gap = gaps.map_or(0.0, |gaps| (gaps.first / gaps.least).ln() / (gaps.first.ln() - tolerance.ln()));
        let of_limits =
            (self.iteration() as f64 / max_iterations as f64).max(self.elapsed_seconds() / time_limit_seconds);
        let of_steps = self.engine.game.horizon().map_or(0.0, |steps| self.iteration() as f64 / f64::from(steps));
        let of_passes = self.settings.max_passes.map_or(0.0, |most| self.passes() / most as f64);
        if self.ending.is_some() { 1.0 } else { of_gap.max(of_limits).max(of_passes).max(of_steps).min(1.0) }
    }

    /// Makes one update, and certifies it if that is due.
    pub fn step(&mut self) -> Step {
        if self.position.unreviewed.is_none() && !self.engine.is_interrupted() {
            self.update();
        }
        let review = self.position.unreviewed.filter(|_| self.ending.is_none());
        review.and_then(|review| self.review(review)).unwrap_or(Step { done: true, ..Step::default() })
    }

    fn update(&mut self) {
        let position = &mut self.position;
        let started = Instant::now();
        let work_before = self.engine.work();
        let t = position.iteration + 1;
        let metric_is_due = t >= self.settings.iteration_limit()
            || position.metrics.is_due(self.settings.metrics_every, t, position.work);
        if let Some(update) = self.algorithm.advance(&self.engine, t, metric_is_due) {
            position.count_update(started.elapsed().as_secs_f64());
            position.work = position.work.saturating_add(self.engine.work() - work_before);
            position.critic_residual = update.summary.residual;
            position.policy_change = update.summary.change;
            let metric_is_due = metric_is_due || self.has_spent_its_passes();
            self.position.unreviewed = Some(Review { metric_is_due, finished: update.finished });
        }
    }

    /// Decides what follows the last update; `None` if nothing does. In that case the position stays as
    /// it is, so that a resumed solve makes the same review again.
    fn review(&mut self, review: Review) -> Option<Step> {
        let iteration = self.position.iteration;
        let work = self.position.work;
        let mut step = Step::default();
        let hands_over = review.finished && self.position.phase == Phase::Ogda;
        // The handover is recorded unless even the roughest bounds would cost too much.
        let is_affordable = self.position.metrics.affordable(work) >= 2.0 * self.engine.pass_work() as f64;
        if review.metric_is_due || (review.finished && (!hands_over || is_affordable)) {
            let is_rationed = hands_over && !review.metric_is_due;
            let mut effort = self.effort(review.finished && !hands_over);
            // An exact method will end soon anyway, so a metric that nobody asked for must not hold it up.
            let is_last =
                review.finished || iteration >= self.settings.iteration_limit() || self.has_spent_its_passes();
            let is_unasked = self.settings.ends_exactly() && self.settings.metrics_every.is_none() && !is_last;
            if is_rationed || is_unasked {
                let share = if is_rationed { 0.25 } else { 0.5 };
                effort.work = (share * self.position.metrics.affordable(work)) as u64;
            }
            let work_before = self.engine.work();
            let (certificate, standing) = self.certify(effort);
            if self.engine.is_interrupted() {
                return None;
            }
            if let Some(termination) = self.termination(&certificate, standing, review.finished && !hands_over) {
                self.ending = Some((termination, certificate, standing));
                return None;
            }
            self.position.metrics.record(iteration, work, (self.engine.work() - work_before) as f64, !is_rationed);
            self.position.note_gap(standing.width());
            step.metric = Some(self.metric(&certificate));
            self.keep_if_best(certificate, standing);
        }
        if self.position.snapshots.is_due(self.settings.snapshot_every, iteration, work) {
            self.position.snapshots.record(iteration, work, snapshot_work(self.engine.game), true);
            step.snapshot = Some(self.snapshot());
        }
        if hands_over {
            self.position.phase = Phase::Polish;
            let start = self.algorithm.hand_over(self.engine.game, iteration);
            let polish = algorithm(self.engine.game, self.settings, &self.position, start);
            self.algorithm = polish;
        }
        self.position.unreviewed = None;
        Some(step)
    }

    /// An iterate that is expected to meet the tolerance needs only to be shown to; any other gets
    /// its gap to about twelve digits.
    fn effort(&self, is_expected_to_converge: bool) -> Effort {
        let game = self.engine.game;
        let enough = self.aim() / 4.0;
        let horizon = if game.criterion() == Criterion::Total { 1.0 } else { game.effective_horizon() };
        let fine = 1e-12 * game.working_scale() * horizon;
        let accuracy = match () {
            _ if is_expected_to_converge => enough,
            _ if enough > 0.0 => fine.min(enough / 2.0),
            _ => fine / 100.0,
        };
        Effort { accuracy, ..Effort::EXACT }
    }

    fn certify(&self, effort: Effort) -> (Certificate, Standing) {
        let Iterate { x, y, critic } = self.algorithm.iterate();
        let certificate = Certificate::of(&self.engine, &x, &y, &critic, self.settings.fixed_player(), effort);
        let standing = self.standing(&x, &y, &certificate);
        (certificate, standing)
    }

    fn keep_if_best(&mut self, certificate: Certificate, standing: Standing) {
        // Each step of backward induction only adds to the last.
        let returns_last = self.settings.method.definition().returns_last || self.engine.game.horizon().is_some();
        if !returns_last && self.best.as_ref().is_none_or(|best| standing.rank() < best.standing.rank()) {
            let Iterate { x, y, .. } = self.algorithm.iterate();
            self.best = Some(Certified { x: x.into_owned(), y: y.into_owned(), certificate, standing });
        }
    }

    /// The work of the updates so far, in passes over the game.
    fn passes(&self) -> f64 {
        self.position.work as f64 / self.engine.pass_work() as f64
    }

    fn has_spent_its_passes(&self) -> bool {
        self.settings.max_passes.is_some_and(|most| self.passes() >= most as f64)
    }

    fn elapsed_seconds(&self) -> f64 {
        self.clock.1 + self.clock.0.elapsed().as_secs_f64()
    }

    fn metric(&self, certificate: &Certificate) -> Metric {
        let game = self.engine.game;
        let sampling = self.algorithm.sampling();
        Metric {
            iteration: self.position.iteration,
            phase: self.position.last_phase(),
            elapsed_seconds: self.elapsed_seconds(),
            gap: certificate.gap,
            value: game.objective().orient(certificate.value_at_start(game)),
            critic_residual: self.position.critic_residual,
            policy_change: self.position.policy_change,
            passes: Some(self.passes()),
            steps_sampled: sampling.map(|sampling| sampling.steps),
            estimation_error: sampling.and_then(|sampling| sampling.estimation_error),
        }
    }

    fn snapshot(&self) -> Snapshot {
        let Iterate { x, y, critic } = self.algorithm.first_step(self.engine.game);
        let mut snapshot = Snapshot {
            iteration: self.position.iteration,
            phase: self.position.last_phase(),
            row_policy: x.into_owned(),
            column_policy: y.into_owned(),
            critic: self.engine.game.objective().orient_all(critic.into_owned()),
        };
        self.task.extend_snapshot(&mut snapshot);
        snapshot
    }
}
