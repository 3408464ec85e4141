//! One player who learns from its own observations alone: the paper's section 3.2.

use serde::{Deserialize, Serialize};

use super::{Mix, Optimist, rates, toward};
use crate::game::{Layout, Objective, Policy};
use crate::solver::engine::Summary;
use crate::solver::kernels::{Kernels, larger, smaller};
use crate::solver::settings::{CriticRate, Settings, StepSize, Unvisited};

/// The first `auto` step, times the spread of the targets.
const FIRST_STEP: f64 = 0.7;
/// The updates after which the anchor's `auto` step has halved.
const STEP_HALF_LIFE: f64 = 200.0;
/// How much of the spread of the targets is remembered from one batch to the next.
const SPREAD_MEMORY: f64 = 0.9;
/// The horizon of the critic's schedule at discount 1, where a learner cannot know the true one.
const UNDISCOUNTED_HORIZON: f64 = 10.0;

/// How a learner learns.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LearnerSettings {
    /// From 0 to below 1.
    pub discount: f64,
    /// The learner's own: whether it wants the payoffs that it is told of to be large or small.
    pub objective: Objective,
    /// The size of its steps.
    pub step_size: StepSize,
    /// Twice the share of uniform play: the paper's epsilon-prime.
    pub exploration: f64,
    /// What it assumes of what it did not see.
    pub unvisited: Unvisited,
}

impl LearnerSettings {
    /// The defaults for a learner that maximizes at this discount.
    pub fn new(discount: f64) -> Self {
        let Settings { step_size, exploration, unvisited, .. } = Settings::default();
        Self { discount, objective: Objective::Maximize, step_size, exploration, unvisited }
    }
}

/// One step of play, as one player sees it.
#[derive(Clone, Copy, Debug)]
pub struct Observation {
    /// Where it was.
    pub state: usize,
    /// What it did, counted within that state.
    pub action: usize,
    /// What it got.
    pub payoff: f64,
    /// `None` ends an episode.
    pub next_state: Option<usize>,
}

/// How much of the state space a batch of observations touched.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Coverage {
    /// The states that the batch has.
    pub states_seen: usize,
    /// All states.
    pub states: usize,
    /// The actions that the batch has.
    pub actions_seen: usize,
    /// All actions, over all states.
    pub actions: usize,
}

impl Coverage {
    pub(super) fn of(layout: &Layout, seen: impl Fn(usize) -> bool) -> Self {
        Self {
            states_seen: layout.groups().filter(|actions| actions.clone().any(&seen)).count(),
            states: layout.state_count(),
            actions_seen: (0..layout.action_count()).filter(|&action| seen(action)).count(),
            actions: layout.action_count(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Agent {
    layout: Layout,
    settings: LearnerSettings,
    iteration: u64,
    optimist: Optimist,
    /// In the sign of the payoffs that the learner is told of.
    critic: Vec<f64>,
    /// One number: how widely recent targets ranged, which sets the `auto` step.
    spread: Vec<f64>,
}

/// The sums behind the paper's estimators. A step's *target* is its payoff plus the discounted
/// critic of the state that it led to.
pub(super) struct Tally {
    /// By action: the sum of its targets, and their number.
    pub actions: Vec<(f64, f64)>,
    least: f64,
    most: f64,
}

impl Tally {
    pub fn new(layout: &Layout) -> Self {
        Self { actions: vec![(0.0, 0.0); layout.action_count()], least: f64::MAX, most: f64::MIN }
    }

    pub fn clear(&mut self) {
        self.actions.fill((0.0, 0.0));
        self.least = f64::MAX;
        self.most = f64::MIN;
    }

    fn spread(&self) -> f64 {
        (self.most - self.least).max(0.0)
    }
}

impl Agent {
    /// A learner that plays uniformly and expects nothing.
    pub fn new(layout: Layout, settings: LearnerSettings) -> Self {
        let policy = layout.uniform();
        let critic = vec![0.0; layout.state_count()];
        Self::starting_at(layout, settings, policy, critic)
    }

    pub(super) fn starting_at(layout: Layout, settings: LearnerSettings, policy: Policy, critic: Vec<f64>) -> Self {
        Self { layout, settings, iteration: 0, optimist: Optimist::at(policy), critic, spread: vec![0.0] }
    }

    /// The learner whose [`arrays`](Self::arrays) these were; `None` if they do not fit.
    pub fn restore(layout: Layout, settings: LearnerSettings, iteration: u64, arrays: Vec<Vec<f64>>) -> Option<Self> {
        let [anchor, played, critic, spread] = arrays.try_into().ok()?;
        let fits = [anchor.len(), played.len(), critic.len(), spread.len()]
            == [layout.action_count(), layout.action_count(), layout.state_count(), 1];
        fits.then_some(Self { layout, settings, iteration, optimist: Optimist { anchor, played }, critic, spread })
    }

    pub fn arrays(&self) -> [&[f64]; 4] {
        [&self.optimist.anchor, &self.optimist.played, &self.critic, &self.spread]
    }

    pub(super) fn state(&mut self) -> [&mut Vec<f64>; 4] {
        [&mut self.optimist.anchor, &mut self.optimist.played, &mut self.critic, &mut self.spread]
    }

    pub fn iteration(&self) -> u64 {
        self.iteration
    }

    pub fn settings(&self) -> LearnerSettings {
        self.settings
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// What has been learned: the paper's x-hat.
    pub fn policy(&self) -> &[f64] {
        &self.optimist.anchor
    }

    pub fn critic(&self) -> &[f64] {
        &self.critic
    }

    /// What to play while gathering the next batch: the paper's x-tilde.
    pub fn behavior_policy(&self) -> Policy {
        let mut policy = vec![0.0; self.layout.action_count()];
        self.write_behavior_policy(&mut policy);
        policy
    }

    pub(super) fn write_behavior_policy(&self, policy: &mut [f64]) {
        let uniform = self.settings.exploration / 2.0;
        for actions in self.layout.groups() {
            let floor = uniform / actions.len() as f64;
            actions.for_each(|action| policy[action] = (1.0 - uniform) * self.optimist.played[action] + floor);
        }
    }

    /// Makes one update. Every state and action must be one of the learner's.
    pub fn learn(&mut self, observations: &[Observation]) -> Coverage {
        let mut tally = Tally::new(&self.layout);
        observations.iter().for_each(|&observation| self.observe(observation, &mut tally));
        self.update(Kernels::detect(), &tally, self.iteration + 1, CriticRate::Harmonic);
        Coverage::of(&self.layout, |action| tally.actions[action].1 > 0.0)
    }

    #[inline(always)]
    pub(super) fn observe(&self, Observation { state, action, payoff, next_state }: Observation, tally: &mut Tally) {
        let target = payoff + next_state.map_or(0.0, |next| self.settings.discount * self.critic[next]);
        let (sum, count) = &mut tally.actions[self.layout.offsets()[state] as usize + action];
        *sum += target;
        *count += 1.0;
        tally.least = smaller(tally.least, target);
        tally.most = larger(tally.most, target);
    }

    /// Makes update number `t` from the estimates in `tally`.
    pub(super) fn update(&mut self, kernels: Kernels, tally: &Tally, t: u64, critic_rate: CriticRate) -> Summary {
        let horizon = rates::horizon(self.settings.discount, UNDISCOUNTED_HORIZON);
        let [step, lead] = self.step_sizes(tally, t, horizon).map(|step| self.settings.objective.orient(step));
        let rate = rates::critic_rate(critic_rate, horizon, t);
        let mut summary = Summary::default();
        let mut gradient = Vec::new();
        for (actions, value) in self.layout.groups().zip(&mut self.critic) {
            let seen = &tally.actions[actions.clone()];
            let (sum, count) = seen.iter().fold((0.0, 0.0), |all, one| (all.0 + one.0, all.1 + one.1));
            let mean = if count > 0.0 { sum / count } else { 0.0 };
            let unseen = match self.settings.unvisited {
                Unvisited::Neutral if count == 0.0 => continue,
                Unvisited::Neutral => mean,
                Unvisited::Zero => 0.0,
            };
            gradient.clear();
            gradient.extend(seen.iter().map(|&(sum, count)| if count > 0.0 { sum / count } else { unseen }));
            let Optimist { anchor, played } = &mut self.optimist;
            let mut mix = Mix { anchor: &mut anchor[actions.clone()], played: &mut played[actions] };
            let change = if step == 0.0 { 0.0 } else { mix.step(kernels, &gradient, step, lead) };
            summary = summary.merge(Summary { residual: (mean - *value).abs(), change, ..Summary::default() });
            *value = toward(*value, mean, rate);
        }
        self.iteration = t;
        summary
    }

    /// The anchor's step, and the step by which play leads it.
    fn step_sizes(&mut self, tally: &Tally, t: u64, horizon: f64) -> [f64; 2] {
        self.spread[0] = tally.spread().max(SPREAD_MEMORY * self.spread[0]);
        let steps = match self.settings.step_size {
            StepSize::Fixed(step) => [step; 2],
            StepSize::Theory => [rates::theory_step(self.layout.state_count(), horizon) / self.spread[0]; 2],
            // With equal steps, noise and its damping both go as the step squared, so no step is small
            // enough to average it out. The anchor's must fall faster than the lead.
            StepSize::Auto => {
                let decay = 1.0 / (1.0 + (t - 1) as f64 / STEP_HALF_LIFE);
                [decay, decay.sqrt().sqrt()].map(|share| share * FIRST_STEP / self.spread[0])
            }
        };
        // While all targets are alike there is nothing to learn, and no scale to learn it by.
        if steps[1].is_finite() { steps } else { [0.0; 2] }
    }
}
