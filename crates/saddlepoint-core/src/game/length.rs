//! How long play lasts: by a discount, up to a horizon, or for as long as it goes on.

use super::{Draft, Faults, Game, Player};

/// The most steps that a horizon may have.
pub(crate) const LONGEST_HORIZON: u32 = 1_000_000;
/// The most numbers in a result that has policies, values and bounds for each step: 2 GiB.
const LARGEST_RESULT: u64 = 1 << 28;

/// What makes the sum of a game's payoffs, and so which solver and which proof apply.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Criterion {
    /// A discount below 1, or no cycle: an error shrinks with each step.
    Discounted,
    /// So many steps at the most.
    Horizon(usize),
    /// No discount, and cycles.
    Total,
}

/// A horizon as it was read.
pub(crate) fn check_horizon(steps: f64) -> Result<u32, String> {
    match steps.fract() == 0.0 && (1.0..=f64::from(LONGEST_HORIZON)).contains(&steps) {
        true => Ok(steps as u32),
        false => Err(format!("the horizon must be a whole number from 1 to {LONGEST_HORIZON}, not {steps:?}")
            .trim_end_matches(".0")
            .to_owned()),
    }
}

impl Draft {
    /// Checks the discount, the horizon and the unfinished payoff. A horizon makes the discount 1 by default.
    pub(super) fn check_length(&mut self) {
        if let Some(steps) = self.horizon {
            self.discount.get_or_insert(1.0);
            if let Err(message) = check_horizon(steps.into()) {
                self.faults.add("horizon", message);
            }
            if self.successors.is_empty() {
                self.horizon = None;
                self.warnings.push(format!(
                    "The horizon of {steps} has no effect: the game has no transitions, so it is played once."
                ));
            }
        }
        match self.discount {
            Some(discount) if !(0.0..=1.0).contains(&discount) => {
                self.faults.add("discount", format!("the discount must lie between 0 and 1, not {discount}"));
            }
            None if !self.successors.is_empty() => self.faults.add(
                "discount",
                "a game with transitions needs a discount: give it in the game, or as `discount=NUMBER`",
            ),
            _ => {}
        }
        let payoff = self.unfinished_payoff.unwrap_or(0.0);
        let is_discounted = self.discount.is_some_and(|discount| discount < 1.0);
        let refusal = match (super::check_payoff(payoff), self.horizon) {
            (Err(message), _) => message,
            (_, Some(_)) if payoff.is_infinite() => "with a horizon it must be finite".to_owned(),
            (_, None) if payoff != 0.0 && is_discounted => "it needs a discount of 1, or a horizon".to_owned(),
            _ => return,
        };
        self.faults.add("unfinished_payoff", refusal);
    }
}

impl Game {
    /// The number of steps after which the game ends, if it has one.
    pub fn horizon(&self) -> Option<u32> {
        self.horizon
    }

    /// What play that never ends, or that the horizon cuts off, pays on top of its sum. In the solver's sign.
    pub(crate) fn unfinished_payoff(&self) -> f64 {
        self.unfinished_payoff
    }

    /// The same in the game's own sign, unless it is 0.
    pub(crate) fn stated_unfinished_payoff(&self) -> Option<f64> {
        (self.unfinished_payoff != 0.0).then(|| self.objective.orient(self.unfinished_payoff))
    }

    pub(crate) fn criterion(&self) -> Criterion {
        self.criterion
    }

    /// The number of steps that have a policy of their own.
    pub(crate) fn step_count(&self) -> usize {
        self.horizon.map_or(1, |steps| steps as usize)
    }

    /// The index of a step that a caller asks for.
    pub(crate) fn check_step(&self, step: u32) -> Result<usize, Faults> {
        let message = match self.horizon {
            _ if (step as usize) < self.step_count() => return Ok(step as usize),
            Some(steps) => format!("there is no step {step}: they run from 0 to {}", steps - 1),
            None => "the game has no horizon, so every step has the same policies".to_owned(),
        };
        Err(Faults::one("step", message))
    }

    /// An upper bound on the expected discounted number of steps that can pay anything. It may be infinite.
    pub(crate) fn effective_horizon(&self) -> f64 {
        if self.discount == 0.0 {
            return 1.0;
        }
        let discounted = (1.0 + 2.0 * f64::EPSILON) / (1.0 - self.discount);
        let limits = [self.structure.longest_play(), self.horizon.map(|steps| steps as usize)];
        limits.into_iter().flatten().fold(discounted, |least, steps| least.min(steps.max(1) as f64))
    }

    /// Whether from every state some way of playing ends the game.
    pub(crate) fn can_always_end(&self) -> bool {
        let holds_for_ever = |state: usize| {
            let stays = |cell: usize| matches!(self.outcomes(cell).0, [next] if *next as usize == state);
            !self.structure.is_terminal(state) && self.cells(state).all(stays)
        };
        !self.structure.blocks().iter().any(|block| block.closed) && !(0..self.state_count()).any(holds_for_ever)
    }

    pub(super) fn find_criterion(&self) -> Criterion {
        match self.horizon {
            Some(steps) => Criterion::Horizon(steps as usize),
            None if self.discount == 1.0 && self.structure.longest_play().is_none() => Criterion::Total,
            None => Criterion::Discounted,
        }
    }

    pub(super) fn check_result_size(&self) -> Result<(), Faults> {
        let actions = self.action_count(Player::Row) + self.action_count(Player::Column);
        let most_steps = LARGEST_RESULT / (actions + 3 * self.state_count()) as u64;
        match self.horizon {
            Some(steps) if u64::from(steps) > most_steps.max(1) => Err(Faults::too_large(
                "horizon",
                format!(
                    "a policy for each of {steps} steps would take more than 2 GiB; this game's horizon can be at most \
                     {most_steps}"
                ),
            )),
            _ => Ok(()),
        }
    }
}
