//! Policy iteration on a shortest-path problem, and a bound that is then proved.
//!
//! Each step is charged a tiny toll at first, so that the quickest of equally good choices wins. For the bound, each
//! step is paid that toll instead. The solution then lies above the true values by a margin that rounding cannot use
//! up, so a check finds that no choice improves on it.

use super::mdp::{Choice, Mdp, UNDERFLOW};
use crate::solver::engine::Engine;
use crate::solver::kernels::{larger, magnitude, smaller};
use crate::solver::linear::System;

/// The lengths of play that the tolls are set for, in turn.
const EXPECTED_STEPS: [f64; 3] = [1e5, 1e9, 1e13];
/// Evaluations forget after this many steps, so that a policy which never ends still gives numbers.
const LONGEST_PLAY: f64 = 1e14;
/// A margin of this share of the numbers in a sum outlasts their rounding.
const NOISE: f64 = 32.0 * f64::EPSILON;
/// An advantage below any other.
const NEVER: f64 = -1e200;
const MOST_ROUNDS: usize = 4;
/// The evaluations in a round. A large process gets a few more.
const MOST_STEPS: usize = 40;
/// Steps that may neither raise the values nor halve the residual.
const MOST_IDLE_STEPS: usize = 6;

pub(super) struct Solved {
    pub estimate: Vec<f64>,
    pub picks: Vec<u32>,
    /// Given if the process is for a proof.
    pub bound: Option<Vec<f64>>,
    /// Whether the bound is within the accuracy of the estimate.
    pub is_tight: bool,
}

/// Every node must have a way out, and every cycle a cost.
pub(super) fn solve(engine: &Engine, mdp: &Mdp, guess: &[f64], accuracy: f64) -> Solved {
    let level = (0..mdp.choices.len()).map(|choice| mdp.level(choice)).fold(f64::NEG_INFINITY, larger);
    let mut iteration = Iteration::new(engine, mdp, guess.iter().map(|&value| smaller(value, level)).collect());
    if mdp.error == 0.0 {
        iteration.estimate(accuracy / EXPECTED_STEPS[0]);
        iteration.refund();
        return Solved { estimate: iteration.base, picks: iteration.picks, bound: None, is_tight: true };
    }
    let mut bound = vec![level; mdp.node_count()];
    let mut is_tight = false;
    for steps in EXPECTED_STEPS {
        let is_settled = iteration.estimate(accuracy / steps);
        let picks = iteration.picks.clone();
        if iteration.prove(accuracy / steps, level, accuracy / 4.0) {
            for ((bound, base), correction) in bound.iter_mut().zip(&iteration.base).zip(&iteration.corrections) {
                *bound = smaller(*bound, (base + correction).next_up());
            }
            // The allowances for rounding add up along a path, whatever the toll.
            let enough = |base: &f64| accuracy + 1e3 * mdp.error * base.abs();
            is_tight = iteration.base.iter().zip(&bound).all(|(base, bound)| bound - base <= enough(base));
        }
        iteration.picks = picks;
        // A smaller toll only makes play longer, so it cannot mend an iteration that failed.
        if is_tight || !is_settled || engine.is_interrupted() {
            break;
        }
    }
    Solved { estimate: iteration.base, picks: iteration.picks, bound: Some(bound), is_tight }
}

/// Values as a base and small corrections, whose differences keep far more digits than the values have.
struct Iteration<'a> {
    engine: &'a Engine<'a>,
    mdp: &'a Mdp,
    base: Vec<f64>,
    corrections: Vec<f64>,
    picks: Vec<u32>,
    /// By choice: what it gains on the base.
    advantages: Vec<f64>,
    residuals: Vec<f64>,
    /// Nodes that have a bound already, and are left at it.
    is_fixed: Vec<bool>,
    /// What each step pays: above 0 in a proof, and below it otherwise.
    toll: f64,
    /// The share of each sum that is granted for rounding.
    allowance: f64,
    system: System,
}

#[derive(Default)]
struct Review {
    is_settled: bool,
    has_changed: bool,
    residual: f64,
}

impl<'a> Iteration<'a> {
    fn new(engine: &'a Engine<'a>, mdp: &'a Mdp, base: Vec<f64>) -> Self {
        let nodes = mdp.node_count();
        Self {
            engine,
            mdp,
            base,
            corrections: vec![0.0; nodes],
            picks: (0..nodes).map(|node| mdp.graph().choices(node).start as u32).collect(),
            advantages: vec![0.0; mdp.choices.len()],
            residuals: vec![0.0; nodes],
            is_fixed: vec![false; nodes],
            toll: 0.0,
            allowance: 0.0,
            system: System::default(),
        }
    }

    /// Moves the base to the values, and says whether it got there.
    fn estimate(&mut self, toll: f64) -> bool {
        self.is_fixed.fill(false);
        for round in 0..MOST_ROUNDS {
            self.begin(-toll, 0.0);
            let is_settled = self.settle();
            self.base.iter_mut().zip(&self.corrections).for_each(|(base, correction)| *base += correction);
            let last_digit = f64::EPSILON * magnitude(&self.base);
            let is_precise = NOISE * magnitude(&self.corrections) <= toll.max(1e-3 * last_digit);
            if (is_settled && is_precise) || (!is_settled && round > 0) {
                return is_settled;
            }
        }
        true
    }

    /// Takes the tolls out of the base again, and keeps the choices.
    fn refund(&mut self) {
        let toll = self.toll.abs();
        self.begin(self.toll / 1e6, 0.0);
        self.residuals = self.picks.iter().map(|&pick| self.advantages[pick as usize]).collect();
        self.evaluate();
        for (base, correction) in self.base.iter_mut().zip(&self.corrections) {
            *base = Some(*base + correction).filter(|value| value.abs() > toll).unwrap_or(0.0);
        }
    }

    /// Finds corrections that make the base a bound, and says whether they are proved to. No value is above `level`,
    /// so a node within `slack` of it needs no other bound.
    fn prove(&mut self, toll: f64, level: f64, slack: f64) -> bool {
        self.begin(toll, self.mdp.error);
        for (node, &base) in self.base.iter().enumerate() {
            self.is_fixed[node] = base >= level - slack;
            if self.is_fixed[node] {
                self.corrections[node] = (level - base).next_up();
            }
        }
        self.settle();
        self.engine.count(self.mdp.work());
        let holds = |node| self.mdp.graph().choices(node).all(|choice| self.worth(node, choice).0 <= 0.0);
        (0..self.base.len()).all(|node| self.is_fixed[node] || holds(node))
    }

    fn begin(&mut self, toll: f64, allowance: f64) {
        self.toll = toll;
        self.allowance = allowance;
        self.corrections.fill(0.0);
        for node in 0..self.base.len() {
            for choice in self.mdp.graph().choices(node) {
                let Choice { gain, leak, .. } = self.mdp.choices[choice];
                // One that only returns to its node costs something, and is never worth taking.
                let is_loop = leak == 0.0 && self.mdp.graph().successors(choice).is_empty();
                self.advantages[choice] = if is_loop { NEVER } else { self.excess(node, choice, gain, &self.base).0 };
            }
        }
        self.engine.count(self.mdp.work());
    }

    /// What a choice with this gain adds to `values`, rounded up in a proof, and the size of the terms.
    #[inline]
    fn excess(&self, node: usize, choice: usize, gain: f64, values: &[f64]) -> (f64, f64) {
        let here = values[node];
        let lost = self.mdp.choices[choice].leak * here;
        let mut sum = gain - lost;
        let mut size = gain.abs() + lost.abs();
        for (next, weight) in self.mdp.entries(choice) {
            let term = weight * (values[next] - here);
            sum += term;
            size += term.abs();
        }
        (sum + (self.allowance * size + UNDERFLOW), size)
    }

    #[inline]
    fn worth(&self, node: usize, choice: usize) -> (f64, f64) {
        self.excess(node, choice, self.advantages[choice], &self.corrections)
    }

    /// Gives a node a better choice if it has a clear one. Returns its residual with the toll, and the toll's size.
    #[inline]
    fn improve(&mut self, node: usize) -> (f64, f64) {
        let picked = self.picks[node] as usize;
        let (mut worth, mut size) = self.worth(node, picked);
        let margin = |size: f64| self.toll.abs() + NOISE * (size + self.corrections[node].abs());
        let mut to_beat = worth + margin(size) / 4.0;
        let mut pick = picked;
        for choice in self.mdp.graph().choices(node).filter(|&choice| choice != picked) {
            let other = self.worth(node, choice);
            if other.0 > to_beat {
                (worth, size) = other;
                to_beat = worth;
                pick = choice;
            }
        }
        let margin = margin(size);
        self.picks[node] = pick as u32;
        (worth + margin.copysign(self.toll), margin)
    }

    fn review(&mut self) -> Review {
        let mut review = Review { is_settled: true, ..Review::default() };
        for node in 0..self.base.len() {
            let picked = self.picks[node];
            let (residual, margin) = if self.is_fixed[node] { (0.0, 0.0) } else { self.improve(node) };
            self.residuals[node] = residual;
            review.is_settled &= residual.abs() <= margin / 2.0;
            review.has_changed |= self.picks[node] != picked;
            review.residual = larger(review.residual, residual.abs());
        }
        self.engine.count(self.mdp.work());
        review
    }

    /// Improves in place, there and back, so that news travels along a corridor in one step.
    fn sweep(&mut self) {
        let nodes = self.base.len();
        for node in (0..nodes).chain((0..nodes).rev()) {
            if !self.is_fixed[node] {
                self.corrections[node] += self.improve(node).0;
            }
        }
        self.engine.count(2 * self.mdp.work());
    }

    /// Iterates until each residual is well within its toll. Says whether that came about.
    fn settle(&mut self) -> bool {
        let mut least_residual = f64::INFINITY;
        let mut most_total = f64::MIN;
        let mut idle_steps = 0;
        for step in 0..MOST_STEPS + self.base.len().isqrt() / 4 {
            let Review { is_settled, has_changed, residual } = self.review();
            if is_settled {
                return true;
            }
            // The values that the first step starts from need not be any policy's.
            if step > 0 {
                let total: f64 = self.corrections.iter().sum();
                let has_advanced = residual < least_residual / 2.0 || (has_changed && total > most_total);
                idle_steps = if has_advanced { 0 } else { idle_steps + 1 };
                least_residual = least_residual.min(residual);
                most_total = most_total.max(total);
            }
            if idle_steps > MOST_IDLE_STEPS || self.engine.is_interrupted() {
                break;
            }
            if has_changed && step > 0 {
                self.sweep();
                self.review();
            }
            self.evaluate();
        }
        false
    }

    /// Moves the corrections to the values of the picked choices.
    fn evaluate(&mut self) {
        let Self { mdp, picks, is_fixed, .. } = self;
        let kept = 1.0 - LONGEST_PLAY.recip();
        self.system.set_rows(picks.iter().zip(&*is_fixed).map(|(&pick, &is_fixed)| {
            mdp.entries(pick as usize).filter(move |_| !is_fixed).map(move |(next, weight)| (next, kept * weight))
        }));
        let tolerance = larger(self.toll.abs() / 4.0, NOISE * magnitude(&self.residuals));
        if let Some(moves) = self.system.solve(self.engine, &self.residuals, tolerance) {
            for ((correction, change), &is_fixed) in self.corrections.iter_mut().zip(moves).zip(&self.is_fixed) {
                *correction += if is_fixed { 0.0 } else { *change };
            }
        }
    }
}
