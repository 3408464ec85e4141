//! What a policy guarantees without a discount, in exact arithmetic: every pure reply is tried, and its chain solved.
//!
//! The work is in whole numbers, since reducing fractions would take a hundred times as long. So payoffs must be whole.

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
    let mut step = Step { denominator: BigInt::one(), payoff: BigInt::zero(), chances, ends: false, gains: false, loses: false };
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

/// The expected sums of a chain. Infinities of both signs give the upper one.
fn chain_values(steps: &[&Step], unfinished: f64) -> Vec<Exact> {
    let size = steps.len();
    let mut reaches: Vec<Vec<bool>> =
        (0..size).map(|from| (0..size).map(|to| from == to || !steps[from].chances[to].is_zero()).collect()).collect();
    for via in 0..size {
        for from in 0..size {
            (0..size).for_each(|to| reaches[from][to] |= reaches[from][via] && reaches[via][to]);
        }
    }
    let is_recurrent = |s: usize| (0..size).all(|to| !reaches[s][to] || (reaches[to][s] && !steps[to].ends));
    let meets = |from: usize, test: &dyn Fn(&Step) -> bool| {
        (0..size).any(|to| reaches[from][to] && is_recurrent(to) && test(steps[to]))
    };
    let infinite = |from: usize| match () {
        _ if meets(from, &|step| step.gains || unfinished == f64::INFINITY) => Some(Exact::Infinity),
        _ if meets(from, &|step| step.loses || unfinished == f64::NEG_INFINITY) => Some(Exact::MinusInfinity),
        _ => None,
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
    let steps_of =
        |state| (0..game.actions(responder, state).len()).map(move |a| step(game, responder, state, a, opponent));
    let steps: Vec<Vec<Step>> = (0..game.state_count()).map(|state| steps_of(state).collect()).collect();
    let mut best = vec![Exact::MinusInfinity; steps.len()];
    for mut code in 0..steps.iter().map(Vec::len).product() {
        let mut chain = Vec::new();
        for choices in &steps {
            chain.push(&choices[code % choices.len()]);
            code /= choices.len();
        }
        let values = chain_values(&chain, responder.sign() * game.unfinished_payoff());
        best = best.into_iter().zip(values).map(|(best, value)| best.max(value)).collect();
    }
    best
}
