//! What a policy guarantees without a discount, in exact arithmetic: every pure reply is tried, and its chain solved.
//!
//! The work is in whole numbers, since reducing fractions would take a hundred times as long. So payoffs must be whole.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::game::{Game, Player};

/// The variants are in ascending order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exact {
    MinusInfinity,
    Finite(BigRational),
    Infinity,
}

impl From<f64> for Exact {
    fn from(number: f64) -> Self {
        match number {
            f64::INFINITY => Self::Infinity,
            f64::NEG_INFINITY => Self::MinusInfinity,
            _ => Self::Finite(exact(number)),
        }
    }
}

fn exact(number: f64) -> BigRational {
    BigRational::from_float(number).unwrap()
}

fn whole(number: f64) -> BigInt {
    assert_eq!(number.fract(), 0.0);
    (number as i64).into()
}

/// Whole numbers in the ratio of these weights.
fn in_ratio(weights: &[f64]) -> Vec<BigInt> {
    let mut weights = weights.to_vec();
    while weights.iter().any(|weight| weight.fract() != 0.0) {
        weights.iter_mut().for_each(|weight| *weight *= 2.0);
    }
    weights.iter().map(|&weight| exact(weight).to_integer()).collect()
}

/// One step of a chain, over a common denominator.
struct Step {
    denominator: BigInt,
    payoff: BigInt,
    chances: Vec<BigInt>,
    ends: bool,
    gains: bool,
    loses: bool,
}

fn step(game: &Game, responder: Player, state: usize, action: usize, opponent: &[f64]) -> Step {
    let chances = vec![BigInt::zero(); game.state_count()];
    let mut step =
        Step { denominator: BigInt::one(), payoff: BigInt::zero(), chances, ends: false, gains: false, loses: false };
    let mix = in_ratio(&opponent[game.actions(responder.other(), state)]);
    for (reply, chance) in mix.iter().enumerate().filter(|(_, chance)| !chance.is_zero()) {
        let (row, column) = if responder == Player::Row { (action, reply) } else { (reply, action) };
        let cell = game.cells(state).start + row * game.shape(state).1 + column;
        let payoff = responder.sign() * game.payoffs()[cell];
        let (successors, probabilities) = game.outcomes(cell);
        let weights = in_ratio(probabilities);
        let total = weights.iter().sum::<BigInt>().max(BigInt::one());
        step.payoff = (step.payoff + chance * whole(payoff) * &step.denominator) * &total;
        step.chances.iter_mut().for_each(|chance| *chance *= &total);
        step.ends |= successors.is_empty();
        step.gains |= payoff > 0.0;
        step.loses |= payoff < 0.0;
        for (&next, weight) in successors.iter().zip(weights) {
            step.chances[next as usize] += chance * weight * &step.denominator;
        }
        step.denominator *= total;
    }
    step.denominator *= mix.iter().sum::<BigInt>();
    step
}

/// A chain's graph, in which a set of states is a bit mask.
struct Classes {
    recurrent: u32,
    /// By state: whether its sum is minus infinity (less), infinity, or finite. Both infinities give the upper one.
    kinds: Vec<Ordering>,
}

impl Classes {
    fn of(steps: &[&Step], unfinished: f64) -> Self {
        let states = || 0..steps.len();
        let those = |test: &dyn Fn(usize) -> bool| states().fold(0, |set, state| set | u32::from(test(state)) << state);
        let mut reaches: Vec<u32> =
            states().map(|from| those(&|to| from == to || !steps[from].chances[to].is_zero())).collect();
        for via in states() {
            let onward = reaches[via];
            reaches.iter_mut().filter(|set| **set >> via & 1 == 1).for_each(|set| *set |= onward);
        }
        let recurrent = those(&|from| reaches[from] & those(&|to| steps[to].ends || reaches[to] >> from & 1 == 0) == 0);
        let gaining = recurrent & those(&|state| steps[state].gains || unfinished == f64::INFINITY);
        let losing = recurrent & those(&|state| steps[state].loses || unfinished == f64::NEG_INFINITY);
        let kind = |reached: &u32| match (reached & gaining, reached & losing) {
            (0, 0) => Ordering::Equal,
            (0, _) => Ordering::Less,
            _ => Ordering::Greater,
        };
        Self { recurrent, kinds: reaches.iter().map(kind).collect() }
    }
}

fn chain_values(steps: &[&Step], unfinished: f64) -> Vec<Exact> {
    let size = steps.len();
    let Classes { recurrent, kinds } = Classes::of(steps, unfinished);
    let is_recurrent = |state: usize| recurrent >> state & 1 == 1;
    let infinite = |state: usize| match kinds[state] {
        Ordering::Less => Some(Exact::MinusInfinity),
        Ordering::Equal => None,
        Ordering::Greater => Some(Exact::Infinity),
    };
    // Bareiss's elimination on (I - P | r), which needs no pivoting and divides without remainder.
    let mut rows = vec![vec![BigInt::zero(); size + 1]; size];
    for (state, row) in rows.iter_mut().enumerate() {
        row[state] = BigInt::one();
        if infinite(state).is_none() && is_recurrent(state) {
            row[size] = whole(unfinished);
        } else if infinite(state).is_none() {
            row[state] = steps[state].denominator.clone();
            row.iter_mut().zip(&steps[state].chances).for_each(|(entry, chance)| *entry -= chance);
            row[size] = steps[state].payoff.clone();
        }
    }
    let mut divisor = BigInt::one();
    for pivot in 0..size {
        let own = rows[pivot].clone();
        for (_, row) in rows.iter_mut().enumerate().filter(|&(at, _)| at != pivot) {
            let factor = row[pivot].clone();
            (pivot + 1..=size).for_each(|at| row[at] = (&row[at] * &own[pivot] - &factor * &own[at]) / &divisor);
        }
        divisor = own[pivot].clone();
    }
    let finite = |state: usize| Exact::Finite(BigRational::new_raw(rows[state][size].clone(), divisor.clone()));
    (0..size).map(|state| infinite(state).unwrap_or_else(|| finite(state))).collect()
}

/// The most that `responder` can get against `opponent` from each state, in its own sign.
pub fn best_response_values(game: &Game, responder: Player, opponent: &[f64]) -> Vec<Exact> {
    best_of_chains(game, responder, opponent, chain_values)
}

/// Whether that is minus infinity (less), infinity, or finite.
pub fn best_response_kinds(game: &Game, responder: Player, opponent: &[f64]) -> Vec<Ordering> {
    best_of_chains(game, responder, opponent, |steps, unfinished| Classes::of(steps, unfinished).kinds)
}

fn best_of_chains<T: Ord>(
    game: &Game,
    responder: Player,
    opponent: &[f64],
    judge: fn(&[&Step], f64) -> Vec<T>,
) -> Vec<T> {
    let steps_of =
        |state| (0..game.actions(responder, state).len()).map(move |a| step(game, responder, state, a, opponent));
    let steps: Vec<Vec<Step>> = (0..game.state_count()).map(|state| steps_of(state).collect()).collect();
    let judged = (0..steps.iter().map(Vec::len).product()).map(|mut code: usize| {
        let mut chain = Vec::new();
        for choices in &steps {
            chain.push(&choices[code % choices.len()]);
            code /= choices.len();
        }
        judge(&chain, responder.sign() * game.unfinished_payoff())
    });
    judged.reduce(|best, next| best.into_iter().zip(next).map(|(best, next)| best.max(next)).collect()).unwrap()
}
