//! One player who learns from its own observations alone: the paper's section 3.2.

use serde::{Deserialize, Serialize};

use super::forecasting::{Evidence, Memory};
use super::{Mix, Optimist};
use crate::game::{Layout, Objective, Policy};
use crate::solver::engine::Summary;
use crate::solver::kernels::{Kernels, larger, smaller};
use crate::solver::rates::{self, toward};
use crate::solver::settings::{CriticRate, Settings, StepSize, Unvisited};
use crate::solver::trajectory::explore;

/// The samples that the critic counts for in a state's baseline. With none, a lone sample would teach nothing.
const CRITIC_WEIGHT: f64 = 2.0;
/// How much of the spread of the targets is remembered from one batch to the next.
const SPREAD_MEMORY: f64 = 0.9;
/// At discount 1, the least that an episode is taken to last, and the most while none is seen to end.
const SHORT_EPISODE: f64 = 10.0;
const LONG_EPISODE: f64 = 100.0;

/// How a learner learns.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LearnerSettings {
    /// From 0 to 1. At 1, episodes must end.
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
    pub(in crate::solver) fn of(layout: &Layout, seen: impl Fn(usize) -> bool) -> Self {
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
    /// One number: how widely recent targets ranged, over all states.
    spread: Vec<f64>,
    /// By action: a running mean of its advantage, which the `auto` rule takes for the next gradient.
    forecast: Vec<f64>,
    /// By state: the batches that did not have it.
    missed: Vec<f64>,
    /// By state: a running standard deviation of its targets, which sets its `auto` step.
    deviation: Vec<f64>,
}

/// The sums behind the paper's estimators. A step's *target* is its payoff plus the discounted
/// critic of the state that it led to.
pub(super) struct Tally {
    /// By action: the sum of its targets, and their number.
    pub actions: Vec<(f64, f64)>,
    /// By state: the sum of the squared distances of its targets from its critic.
    squares: Vec<f64>,
    least: f64,
    most: f64,
    /// The steps that ended an episode.
    ends: u64,
}

impl Tally {
    pub fn new(layout: &Layout) -> Self {
        Self {
            actions: vec![(0.0, 0.0); layout.action_count()],
            squares: vec![0.0; layout.state_count()],
            least: f64::MAX,
            most: f64::MIN,
            ends: 0,
        }
    }

    pub fn clear(&mut self) {
        self.actions.fill((0.0, 0.0));
        self.squares.fill(0.0);
        self.least = f64::MAX;
        self.most = f64::MIN;
        self.ends = 0;
    }

    fn spread(&self) -> f64 {
        (self.most - self.least).max(0.0)
    }

    /// How long episodes last, as far as one batch tells.
    fn episode_length(&self) -> f64 {
        let steps: f64 = self.actions.iter().map(|&(_, count)| count).sum();
        let length = if self.ends > 0 { steps / self.ends as f64 } else { steps.min(LONG_EPISODE) };
        length.max(SHORT_EPISODE)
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
        let forecast = vec![0.0; layout.action_count()];
        let missed = vec![0.0; layout.state_count()];
        let optimist = Optimist::at(policy);
        Self {
            layout,
            settings,
            iteration: 0,
            optimist,
            critic,
            spread: vec![0.0],
            forecast,
            deviation: missed.clone(),
            missed,
        }
    }

    /// The learner whose [`arrays`](Self::arrays) these were; `None` if they do not fit. An older learner has the
    /// first four only.
    pub fn restore(layout: Layout, settings: LearnerSettings, iteration: u64, arrays: Vec<Vec<f64>>) -> Option<Self> {
        if ![4, 7].contains(&arrays.len()) {
            return None;
        }
        let mut agent = Self { iteration, ..Self::new(layout, settings) };
        for (array, saved) in agent.state().into_iter().zip(arrays) {
            if saved.len() != array.len() {
                return None;
            }
            *array = saved;
        }
        Some(agent)
    }

    pub fn arrays(&self) -> [&[f64]; 7] {
        [
            &self.optimist.anchor,
            &self.optimist.played,
            &self.critic,
            &self.spread,
            &self.forecast,
            &self.missed,
            &self.deviation,
        ]
    }

    pub(super) fn state(&mut self) -> [&mut Vec<f64>; 7] {
        let Optimist { anchor, played } = &mut self.optimist;
        [anchor, played, &mut self.critic, &mut self.spread, &mut self.forecast, &mut self.missed, &mut self.deviation]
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
        for actions in self.layout.groups() {
            explore(&self.optimist.played[actions.clone()], self.settings.exploration, &mut policy[actions]);
        }
    }

    /// Makes one update. Every state and action must be one of the learner's.
    pub fn learn(&mut self, observations: &[Observation]) -> Coverage {
        let mut tally = Tally::new(&self.layout);
        observations.iter().for_each(|&observation| self.observe(observation, &mut tally));
        self.update(Kernels::detect(), &tally, self.iteration + 1, CriticRate::Auto);
        Coverage::of(&self.layout, |action| tally.actions[action].1 > 0.0)
    }

    #[inline(always)]
    pub(super) fn observe(&self, Observation { state, action, payoff, next_state }: Observation, tally: &mut Tally) {
        let target = payoff + next_state.map_or(0.0, |next| self.settings.discount * self.critic[next]);
        let (sum, count) = &mut tally.actions[self.layout.offsets()[state] as usize + action];
        *sum += target;
        *count += 1.0;
        tally.squares[state] += (target - self.critic[state]).powi(2);
        tally.least = smaller(tally.least, target);
        tally.most = larger(tally.most, target);
        tally.ends += u64::from(next_state.is_none());
    }

    /// Makes update number `t` from the estimates in `tally`.
    pub(super) fn update(&mut self, kernels: Kernels, tally: &Tally, t: u64, critic_rate: CriticRate) -> Summary {
        let horizon = rates::horizon(self.settings.discount, tally.episode_length());
        self.spread[0] = tally.spread().max(SPREAD_MEMORY * self.spread[0]);
        let sign = self.settings.objective.orient(1.0);
        let given_step = self.given_step(horizon);
        let is_auto = given_step.is_none();
        let mut summary = Summary::default();
        let mut gradient = Vec::new();
        for (state, actions) in self.layout.groups().enumerate() {
            let seen = &tally.actions[actions.clone()];
            let (sum, count) = seen.iter().fold((0.0, 0.0), |all, one| (all.0 + one.0, all.1 + one.1));
            if count == 0.0 && self.settings.unvisited == Unvisited::Neutral {
                self.missed[state] += 1.0;
                continue;
            }
            // A state that is seldom seen must not find its steps spent before it has learned.
            let updates = if is_auto { t.saturating_sub(self.missed[state] as u64).max(1) } else { t };
            let mean = if count > 0.0 { sum / count } else { 0.0 };
            let value = self.critic[state];
            let baseline = match self.settings.unvisited {
                Unvisited::Zero => 0.0,
                Unvisited::Neutral if is_auto && updates > 1 => {
                    let plausible = larger(tally.least, smaller(value, tally.most));
                    toward(mean, plausible, CRITIC_WEIGHT / (count + CRITIC_WEIGHT))
                }
                Unvisited::Neutral => mean,
            };
            gradient.clear();
            gradient.extend(seen.iter().map(|&(sum, count)| if count > 0.0 { sum / count } else { baseline }));

            let Optimist { anchor, played } = &mut self.optimist;
            let mut mix = Mix { anchor: &mut anchor[actions.clone()], played: &mut played[actions.clone()] };
            let change = match given_step {
                Some(step) if step.is_finite() => mix.step(kernels, &gradient, sign * step, sign * step),
                Some(_) => 0.0,
                None => {
                    let about_mean = larger(tally.squares[state] / count.max(1.0) - (mean - value).powi(2), 0.0);
                    let is_neutral = self.settings.unvisited == Unvisited::Neutral;
                    let variance = about_mean + if is_neutral { (mean - baseline).powi(2) } else { 0.0 };
                    let batch = Evidence { seen, baseline, variance, spread: self.spread[0] };
                    let forecast = &mut self.forecast[actions];
                    let memory =
                        Memory { earlier_updates: updates - 1, forecast, deviation: &mut self.deviation[state] };
                    memory.step(kernels, mix, &mut gradient, batch, sign, self.settings.exploration)
                }
            };
            summary = summary.merge(Summary { residual: (mean - value).abs(), change, ..Summary::default() });
            let clock = if critic_rate == CriticRate::Auto { updates } else { t };
            self.critic[state] = toward(value, mean, rates::critic_rate(critic_rate, horizon, clock));
        }
        self.iteration = t;
        summary
    }

    /// The step that the user chose, if any. The theory's is infinite while all targets are alike.
    fn given_step(&self, horizon: f64) -> Option<f64> {
        match self.settings.step_size {
            StepSize::Fixed(step) => Some(step),
            StepSize::Theory => Some(rates::theory_step(self.layout.state_count(), horizon) / self.spread[0]),
            StepSize::Auto => None,
        }
    }
}
