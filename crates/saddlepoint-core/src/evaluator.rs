//! Exact judgements of a caller's policies, by the code that certifies solutions.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::game::{Faults, Game, Opponent, Player};
use crate::simulation::{self, Simulation, SimulationSettings};
use crate::solver::{self, BestResponse, Evaluation, Initial, Method, Regret, Settings, Solver, Task};

/// The share of the payoffs' size to which a game's value is sought, and the share that will do.
const VALUE_AIM: f64 = 1e-10;
const VALUE_NEEDED: f64 = 1e-6;

static NEVER: AtomicBool = AtomicBool::new(false);

/// What a pair of policies earns, and what each of them guarantees.
///
/// Each policy covers all states, once or for each step of a horizon. Probabilities that miss a sum of 1 by at most 0.005 are rescaled.
///
/// # Errors
///
/// A policy does not fit the game. Without a discount, what the pair earns may also be undefined, or beyond doubles.
///
/// ```
/// use saddlepoint_core::ndarray::array;
/// use saddlepoint_core::{Game, evaluate};
///
/// let pennies = Game::from_matrix(&array![[1.0, -1.0], [-1.0, 1.0]])?;
/// let evaluation = evaluate(&pennies, &[0.75, 0.25], &[0.5, 0.5])?;
/// assert!(evaluation.value.abs() < 1e-12);
/// assert!((evaluation.lower[0] + 0.5).abs() < 1e-12);
/// # Ok::<(), saddlepoint_core::Faults>(())
/// ```
pub fn evaluate(game: &Game, row_policy: &[f64], column_policy: &[f64]) -> Result<Evaluation, Faults> {
    Evaluator::new(game, &NEVER).evaluate(row_policy, column_policy)
}

/// The best that the other player can do against a fixed opponent.
///
/// # Errors
///
/// The opponent's policy does not fit the game. Without a discount, the value may also be undefined, or beyond doubles.
///
/// ```
/// use saddlepoint_core::ndarray::array;
/// use saddlepoint_core::{Game, Opponent, Player, best_response};
///
/// let pennies = Game::from_matrix(&array![[1.0, -1.0], [-1.0, 1.0]])?;
/// let response = best_response(&pennies, &Opponent { player: Player::Column, policy: vec![0.25, 0.75] })?;
/// assert_eq!((response.policy, response.value), (vec![0.0, 1.0], 0.5));
/// # Ok::<(), saddlepoint_core::Faults>(())
/// ```
pub fn best_response(game: &Game, opponent: &Opponent) -> Result<BestResponse, Faults> {
    Evaluator::new(game, &NEVER).best_response(opponent)
}

/// Judges policies in a way that another thread can stop.
#[derive(Clone, Copy)]
pub struct Evaluator<'a> {
    game: &'a Game,
    stop: &'a AtomicBool,
}

impl<'a> Evaluator<'a> {
    /// Once `stop` is raised, each call soon ends with an error of the kind [`Cancelled`](crate::ErrorKind::Cancelled).
    pub fn new(game: &'a Game, stop: &'a AtomicBool) -> Self {
        Self { game, stop }
    }

    /// See [`evaluate`].
    pub fn evaluate(self, row_policy: &[f64], column_policy: &[f64]) -> Result<Evaluation, Faults> {
        let row_policy = self.game.playable(Player::Row, row_policy, "row_policy")?;
        let column_policy = self.game.playable(Player::Column, column_policy, "column_policy")?;
        self.unless_stopped(solver::evaluate(self.game, &row_policy, &column_policy, self.stop))
    }

    /// See [`best_response`].
    pub fn best_response(self, opponent: &Opponent) -> Result<BestResponse, Faults> {
        self.unless_stopped(solver::best_response(self.game, &self.checked(opponent)?, self.stop))
    }

    /// What the other player's `policy` earns against an opponent, beside the most that it could.
    ///
    /// # Errors
    ///
    /// A policy does not fit the game.
    pub fn regret(self, policy: &[f64], opponent: &Opponent) -> Result<Regret, Faults> {
        let policy = self.game.playable(opponent.player.other(), policy, "policy")?;
        self.unless_stopped(solver::regret(self.game, &policy, &self.checked(opponent)?, self.stop))
    }

    /// The game's value at the start, to judge policies against. A solution as `start` makes it quick.
    ///
    /// # Errors
    ///
    /// `start` does not fit the game, or the value cannot be proved to six digits.
    pub fn game_value(self, start: Initial) -> Result<f64, Faults> {
        let scale = self.game.working_scale();
        let settings = Settings::default().method(Method::PolicyIteration).tolerance(VALUE_AIM * scale).initial(start);
        let task = Task::new(self.game, &settings)?;
        let mut solver = Solver::new(&task, self.stop);
        while !solver.step().done {}
        let solution = solver.finish().solution;
        let [lower, upper] = solution.value_bounds();
        let is_proved = lower == upper || upper - lower < VALUE_NEEDED * (scale + solution.value().abs());
        let unproved = || Faults::one("game", format!("its value is only proved to lie between {lower} and {upper}"));
        self.unless_stopped(is_proved.then_some(solution.value()).ok_or_else(unproved))
    }

    /// Plays a pair of policies at random.
    ///
    /// # Errors
    ///
    /// A policy does not fit the game, or a setting is out of range.
    pub fn simulate(
        self,
        row_policy: &[f64],
        column_policy: &[f64],
        settings: SimulationSettings,
    ) -> Result<Simulation, Faults> {
        let row_policy = self.game.playable(Player::Row, row_policy, "row_policy")?;
        let column_policy = self.game.playable(Player::Column, column_policy, "column_policy")?;
        self.unless_stopped(simulation::run(self.game, [&row_policy, &column_policy], settings, self.stop))
    }

    /// What a stopped evaluation returns is no answer, though it looks like one.
    fn unless_stopped<T>(self, answer: Result<T, Faults>) -> Result<T, Faults> {
        if self.stop.load(Ordering::Relaxed) { Err(Faults::cancelled("evaluation")) } else { answer }
    }

    fn checked(self, opponent: &Opponent) -> Result<Opponent, Faults> {
        let policy = self.game.playable(opponent.player, &opponent.policy, "opponent.policy")?;
        Ok(Opponent { player: opponent.player, policy: policy.into_owned() })
    }
}
