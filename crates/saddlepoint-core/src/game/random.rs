//! Seeded random games for property tests: ragged, full of ties, and with cells that end play.

use proptest::test_runner::{Config, RngSeed};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::{Draft, Game, Layout, Limits, Policy, Start};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn unit(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.unit() * bound as f64) as usize
    }

    pub fn distribution(&mut self, size: usize) -> Vec<f64> {
        let weights: Vec<f64> = (0..size).map(|_| -(1.0 - self.unit()).ln()).collect();
        weights.iter().map(|weight| weight / weights.iter().sum::<f64>()).collect()
    }

    pub fn policy(&mut self, layout: &Layout) -> Policy {
        layout.groups().flat_map(|group| self.distribution(group.len())).collect()
    }

    fn scatter(&mut self, draft: &mut Draft, states: usize, successors: usize) {
        for probability in self.distribution(successors) {
            draft.push_entry(self.below(states) as u32, probability);
        }
        draft.end_cell();
    }
}

pub fn build(draft: Draft) -> Game {
    draft.build(&Limits::NONE, &|place| format!("{place:?}")).unwrap()
}

/// Up to 8 states with up to 4 actions each.
pub fn ragged(seed: u64, discount: f64) -> Draft {
    let mut dice = Dice::new(seed);
    let states = 1 + dice.below(8);
    let tied = dice.below(2) == 0;
    let most_successors = 1 + dice.below(3);
    let mut draft = Draft { discount: Some(discount), start: Start::state(dice.below(states)), ..Draft::default() };
    for _ in 0..states {
        let rows = 1 + dice.below(4);
        let columns = 1 + dice.below(4);
        draft.row_counts.push(rows as u32);
        draft.column_counts.push(columns as u32);
        for _ in 0..rows * columns {
            draft.payoffs.push(if tied { dice.below(3) as f64 - 1.0 } else { 2.0 * dice.unit() - 1.0 });
            let successors =
                if seed.is_multiple_of(2) && dice.below(6) == 0 { 0 } else { 1 + dice.below(most_successors) };
            dice.scatter(&mut draft, states, successors);
        }
    }
    draft
}

/// Square stages with uniform payoffs, and successors drawn anywhere.
pub fn scattered(seed: u64, states: usize, actions: usize, successors: usize, discount: f64) -> Game {
    let mut dice = Dice::new(seed);
    let counts = vec![actions as u32; states];
    let mut draft =
        Draft { discount: Some(discount), row_counts: counts.clone(), column_counts: counts, ..Draft::default() };
    for _ in 0..states * actions * actions {
        draft.payoffs.push(dice.unit());
        dice.scatter(&mut draft, states, successors);
    }
    build(draft)
}
