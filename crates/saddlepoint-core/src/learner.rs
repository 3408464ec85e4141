//! One player of the decentralized algorithm, fed from a simulator that it never sees.

use crate::game::{Faults, Labels, Layout, Limits, check_payoff};
use crate::solver::{Agent, Coverage, LearnerSettings, Observation, Settings};

/// A player who learns from its own observations alone. It never sees the game, or its opponent's actions.
///
/// Play its [`behavior_policy`](Self::behavior_policy), tell it what happened, and repeat.
///
/// ```
/// use saddlepoint_core::{Learner, LearnerSettings, Observation};
///
/// let mut learner = Learner::new(&[2], LearnerSettings::new(0.9))?;
/// let observe = |action, payoff| Observation { state: 0, action, payoff, next_state: None };
/// learner.learn(&[observe(0, 1.0), observe(1, 0.0)])?;
/// assert!(learner.policy()[0] > 0.5);
/// # Ok::<(), saddlepoint_core::Faults>(())
/// ```
#[derive(Clone, Debug)]
pub struct Learner {
    pub(crate) agent: Agent,
    pub(crate) states: Labels,
    pub(crate) actions: Labels,
}

impl Learner {
    /// A learner with this many actions in each state. It plays uniformly, and expects nothing.
    ///
    /// # Errors
    ///
    /// There is no state, a state has no action, or a setting is out of range.
    pub fn new(action_counts: &[usize], settings: LearnerSettings) -> Result<Self, Faults> {
        let total = action_counts.iter().fold(0usize, |total, &count| total.saturating_add(count));
        Limits::NONE.check("actions", action_counts.len(), total, 0)?;
        let mut faults = Faults::default();
        if action_counts.is_empty() || action_counts.contains(&0) {
            faults.add("actions", "a learner needs at least one state, and each state at least one action");
        }
        if !(0.0..=1.0).contains(&settings.discount) {
            faults.add("discount", format!("expected a discount from 0 to 1, not {}", settings.discount));
        }
        Settings::default().step_size(settings.step_size).exploration(settings.exploration).check_domains(&mut faults);
        faults.or(())?;
        let counts: Vec<u32> = action_counts.iter().map(|&count| count as u32).collect();
        let agent = Agent::new(Layout::from_counts(&counts), settings);
        Ok(Self { agent, states: Labels::default(), actions: Labels::default() })
    }

    /// Makes one update from a batch of observations.
    ///
    /// # Errors
    ///
    /// The batch is empty, or has a state, an action or a payoff that cannot be. The learner is then unchanged.
    pub fn learn(&mut self, observations: &[Observation]) -> Result<Coverage, Faults> {
        let mut faults = Faults::default();
        if observations.is_empty() {
            faults.add("observations", "a batch needs at least one observation");
        }
        for (index, observation) in observations.iter().enumerate() {
            if let Err(message) = self.check(observation) {
                faults.add(format_args!("observations[{index}]"), message);
            }
        }
        faults.or(())?;
        Ok(self.agent.learn(observations))
    }

    fn check(&self, observation: &Observation) -> Result<(), String> {
        let Observation { state, action, payoff, next_state } = *observation;
        if let Some(unknown) = next_state.into_iter().chain([state]).find(|&state| state >= self.state_count()) {
            return Err(format!("there is no state {unknown}"));
        }
        if action >= self.agent.layout().actions(state).len() {
            return Err(format!("state {state} has no action {action}"));
        }
        if payoff.is_infinite() {
            return Err("a payoff must be finite".to_owned());
        }
        check_payoff(payoff)
    }

    /// What it has learned: a probability for each action, state after state.
    pub fn policy(&self) -> &[f64] {
        self.agent.policy()
    }

    /// What to play while gathering the next batch.
    pub fn behavior_policy(&self) -> Vec<f64> {
        self.agent.behavior_policy()
    }

    /// Its estimate of each state's value.
    pub fn critic(&self) -> &[f64] {
        self.agent.critic()
    }

    /// The updates made so far.
    pub fn iteration(&self) -> u64 {
        self.agent.iteration()
    }

    /// The settings that it was made with.
    pub fn settings(&self) -> LearnerSettings {
        self.agent.settings()
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.agent.layout().state_count()
    }
}
