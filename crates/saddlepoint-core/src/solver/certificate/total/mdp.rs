//! A decision process on a few states, with all that lies beyond them folded into its choices.
//!
//! The responder maximizes. A choice's return to its own node is left out, and the rest is scaled to sum to 1. That
//! changes no value, and a rare event then keeps all its digits.

use crate::game::{ChoiceGraph, span};
use crate::solver::kernels::{larger, smaller};
use crate::solver::task::LARGEST_VALUE;

/// Smaller weights are raised to this, since they would lose digits to underflow.
const LEAST_WEIGHT: f64 = 1e-290;
/// More than any sum here can lose to underflow.
pub(super) const UNDERFLOW: f64 = 1e-305;

#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// The expected payoff, with the values of the exits. In a proof it is rounded up.
    pub gain: f64,
    /// The chance of an exit. It is 0 only if there is none.
    pub leak: f64,
    /// The best that an exit pays; infinite if play can be paid and go on. It needs no rounding.
    pub ceiling: f64,
    /// Whether it can cost something.
    pub pays: bool,
    /// What it stands for in the process that this one was made from.
    pub origin: u32,
}

impl Choice {
    /// Whether it can be paid, for a choice that has no exit.
    pub fn earns(&self) -> bool {
        self.ceiling == f64::INFINITY
    }

    pub fn is_free(&self) -> bool {
        self.leak == 0.0 && !self.pays && !self.earns()
    }
}

pub(super) struct Mdp {
    choice_at: Vec<u32>,
    pub choices: Vec<Choice>,
    entry_at: Vec<u32>,
    successors: Vec<u32>,
    weights: Vec<f64>,
    /// A bound on the relative error of any weight, and of a sum over one choice. It is 0 unless this is for a proof.
    pub error: f64,
    open: Sums,
}

/// The choice that is being added.
struct Sums {
    gain: f64,
    size: f64,
    leak: f64,
    ceiling: f64,
    pays: bool,
    underflow: f64,
}

const NO_SUMS: Sums = Sums { gain: 0.0, size: 0.0, leak: 0.0, ceiling: f64::NEG_INFINITY, pays: false, underflow: 0.0 };

/// Where a successor goes when a process is made from another.
pub(super) enum Target {
    Node(u32),
    /// Outside, to a known value.
    Exit(f64),
}

impl Mdp {
    pub fn new(error: f64) -> Self {
        Self {
            choice_at: vec![0],
            choices: Vec::new(),
            entry_at: vec![0],
            successors: Vec::new(),
            weights: Vec::new(),
            error,
            open: NO_SUMS,
        }
    }

    pub fn graph(&self) -> ChoiceGraph<'_> {
        ChoiceGraph { choice_at: &self.choice_at, entry_at: &self.entry_at, successors: &self.successors }
    }

    pub fn node_count(&self) -> usize {
        self.choice_at.len() - 1
    }

    pub fn work(&self) -> usize {
        self.successors.len() + 8 * self.choices.len()
    }

    #[inline]
    pub fn entries(&self, choice: usize) -> impl Iterator<Item = (usize, f64)> {
        let entries = span(&self.entry_at, choice);
        self.successors[entries.clone()].iter().map(|&next| next as usize).zip(self.weights[entries].iter().copied())
    }

    /// The least constant that a choice does not improve on, if every node had that value.
    pub fn level(&self, choice: usize) -> f64 {
        let Choice { gain, leak, ceiling, .. } = self.choices[choice];
        if leak == 0.0 {
            return ceiling;
        }
        smaller(self.raised(gain / leak), ceiling)
    }

    fn raised(&self, number: f64) -> f64 {
        match number {
            f64::NEG_INFINITY => number,
            // Values stay in this range, which bounds what a raised weight can add.
            _ if number > LARGEST_VALUE => f64::INFINITY,
            _ => larger(number + self.error * number.abs(), -LARGEST_VALUE),
        }
    }

    /// Adds a cell's payoff. With `ends`, nothing follows it.
    #[inline]
    pub fn add_payoff(&mut self, chance: f64, payoff: f64, ends: bool) {
        self.open.pays |= payoff < 0.0;
        if ends {
            self.add_successor(chance, Target::Exit(payoff));
        } else if payoff != 0.0 {
            let chance = self.normal(chance);
            self.add_gain(chance, payoff);
            self.open.ceiling = if payoff > 0.0 { f64::INFINITY } else { self.open.ceiling };
        }
    }

    #[inline]
    pub fn add_successor(&mut self, weight: f64, target: Target) {
        match target {
            Target::Node(node) if node as usize == self.node_count() => {}
            Target::Node(node) => {
                let weight = self.normal(weight);
                self.successors.push(node);
                self.weights.push(weight);
            }
            Target::Exit(value) => {
                let weight = self.normal(weight);
                self.open.leak += weight;
                self.open.ceiling = larger(self.open.ceiling, value);
                self.add_gain(weight, value);
            }
        }
    }

    #[inline]
    fn normal(&mut self, weight: f64) -> f64 {
        if weight >= LEAST_WEIGHT {
            return weight;
        }
        self.open.underflow += 4.0 * LEAST_WEIGHT * LARGEST_VALUE;
        LEAST_WEIGHT
    }

    /// Infinities of both signs count in the responder's favour.
    #[inline]
    fn add_gain(&mut self, weight: f64, value: f64) {
        if value.is_infinite() {
            self.open.gain = if self.open.gain == f64::INFINITY { f64::INFINITY } else { value };
        } else if value != 0.0 {
            self.open.gain += weight * value;
            self.open.size += weight * value.abs();
            self.open.underflow += UNDERFLOW;
        }
    }

    pub fn end_choice(&mut self, origin: usize) {
        let Sums { mut gain, size, mut leak, ceiling, pays, underflow } = std::mem::replace(&mut self.open, NO_SUMS);
        if self.error > 0.0 {
            gain += self.error * size + underflow;
        }
        let weights = &mut self.weights[self.entry_at[self.choices.len()] as usize..];
        let total = leak + weights.iter().sum::<f64>();
        if total > 0.0 && total != 1.0 {
            weights.iter_mut().for_each(|weight| *weight /= total);
            gain /= total;
            leak /= total;
        }
        self.choices.push(Choice { gain, leak, ceiling, pays, origin: origin as u32 });
        self.entry_at.push(self.successors.len() as u32);
    }

    pub fn end_node(&mut self) {
        self.choice_at.push(self.choices.len() as u32);
    }

    /// Adds one of another process's choices, with its successors moved.
    pub fn copy_choice(&mut self, from: &Self, choice: usize, target: impl Fn(usize) -> Target) {
        let Choice { gain, leak, ceiling, pays, .. } = from.choices[choice];
        self.open = Sums { leak, ceiling, pays, ..NO_SUMS };
        self.add_gain(1.0, gain);
        from.entries(choice).for_each(|(next, weight)| self.add_successor(weight, target(next)));
        self.end_choice(choice);
    }

    pub fn clear(&mut self) {
        self.choice_at.truncate(1);
        self.entry_at.truncate(1);
        self.choices.clear();
        self.successors.clear();
        self.weights.clear();
    }

    /// The best choice of a node that leads to no other, and its value. `unfinished` is what staying for ever pays.
    pub fn best_alone(&self, node: usize, unfinished: f64) -> (usize, f64) {
        let value = |choice: usize| match self.choices[choice] {
            stay if stay.is_free() => unfinished,
            _ => self.level(choice),
        };
        let choices = self.graph().choices(node);
        let first = (choices.start, f64::NEG_INFINITY);
        choices
            .map(|choice| (choice, value(choice)))
            .fold(first, |best, next| if next.1 > best.1 { next } else { best })
    }
}
