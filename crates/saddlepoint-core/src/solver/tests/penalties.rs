//! Actions that nobody plays change nothing, however large their payoffs, and `converged` keeps the relative rule.

use proptest::prelude::*;

use super::{NEVER, defaults, naive, solve};
use crate::game::random::{Dice, build, ragged, seeded};
use crate::game::{Draft, Game, Opponent, Player, Start};
use crate::solver::{Method, Settings, Solution, Termination, best_response, evaluate};

/// How the added actions are made bad.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Penalty {
    /// By their own payoffs.
    Paid,
    Infinite,
    /// By a state that they lead to, which pays it once and then rejoins play.
    Detour,
    /// By a state that they lead to, which pays it for ever.
    Trap,
}

const PENALTIES: [Penalty; 4] = [Penalty::Paid, Penalty::Infinite, Penalty::Detour, Penalty::Trap];

/// The game with a bad row, a bad column or both added to most states, each of a size from 1e6 to 1e100.
fn penalized(game: &Game, penalty: Penalty, seed: u64) -> Game {
    let mut dice = Dice::new(seed ^ 0xbad);
    let states = game.state_count();
    let size = |dice: &mut Dice| {
        if penalty == Penalty::Infinite { f64::INFINITY } else { 10f64.powf(6.0 + 93.0 * dice.unit()) }
    };
    let leads_astray = matches!(penalty, Penalty::Detour | Penalty::Trap);
    let mut draft = Draft { discount: Some(game.discount()), start: game.start().clone(), ..Draft::default() };
    for state in 0..states {
        let (rows, columns) = game.shape(state);
        let added = [dice.below(3).min(1), dice.below(3).min(1)];
        let sizes = [-size(&mut dice), size(&mut dice)];
        draft.row_counts.push((rows + added[0]) as u32);
        draft.column_counts.push((columns + added[1]) as u32);
        // The bad row comes first and the bad column last.
        for (row, column) in
            (0..rows + added[0]).flat_map(|row| (0..columns + added[1]).map(move |column| (row, column)))
        {
            let culprit = match (row < added[0], column == columns) {
                (false, false) => None,
                (true, true) => Some(dice.below(2)),
                (is_row, _) => Some(usize::from(!is_row)),
            };
            match culprit {
                None => {
                    let cell = game.cells(state).start + (row - added[0]) * columns + column;
                    let (successors, probabilities) = game.outcomes(cell);
                    draft.payoffs.push(game.payoffs()[cell]);
                    successors.iter().zip(probabilities).for_each(|(&next, &chance)| draft.push_entry(next, chance));
                }
                Some(player) if leads_astray => {
                    draft.payoffs.push(0.0);
                    draft.push_entry((states + player) as u32, 1.0);
                }
                Some(player) => {
                    draft.payoffs.push(sizes[player] * (1.0 + dice.unit()));
                    draft.push_entry(dice.below(states) as u32, 1.0);
                }
            }
            draft.end_cell();
        }
    }
    for (player, sign) in [-1.0, 1.0].into_iter().enumerate().filter(|_| leads_astray) {
        draft.row_counts.push(1);
        draft.column_counts.push(1);
        draft.payoffs.push(sign * size(&mut dice));
        draft.push_entry(if penalty == Penalty::Trap { states + player } else { dice.below(states) } as u32, 1.0);
        draft.end_cell();
    }
    build(draft)
}

fn matrix(rows: &[&[f64]]) -> Game {
    let counts = |count: usize| vec![count as u32];
    build(Draft {
        row_counts: counts(rows.len()),
        column_counts: counts(rows[0].len()),
        payoffs: rows.concat(),
        ..Draft::default()
    })
}

fn random_game(seed: u64, discount: f64) -> Game {
    let mut dice = Dice::new(seed);
    if seed.is_multiple_of(3) {
        let columns = 1 + dice.below(6);
        let rows: Vec<Vec<f64>> =
            (0..1 + dice.below(6)).map(|_| (0..columns).map(|_| 2.0 * dice.unit() - 1.0).collect()).collect();
        let mut draft = Draft { discount: Some(discount), payoffs: rows.concat(), ..Draft::default() };
        draft.row_counts.push(rows.len() as u32);
        draft.column_counts.push(columns as u32);
        return build(draft);
    }
    build(ragged(seed, discount))
}

/// Each state's width over what the relative rule allows it, at most, by the naive stakes.
fn worst_share(game: &Game, outcome: &Solution) -> f64 {
    let stakes = naive::stakes(game, &outcome.row_policy, &outcome.column_policy);
    let at_start = game.start().mean(&stakes);
    // Rounding may stand in the way of stakes as small as itself.
    let share = |state: usize| (outcome.upper[state] - outcome.lower[state]) / stakes[state].max(at_start).max(1e-7);
    (0..stakes.len()).filter(|&state| stakes[state] + at_start > 0.0).map(share).fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn dominated_actions_change_neither_the_value_nor_convergence(
        seed: u64,
        penalty in prop::sample::select(&PENALTIES[..]),
        method in prop::sample::select(&[Method::Ogda, Method::PolicyIteration, Method::ValueIteration][..]),
        discount in prop::sample::select(&[0.5, 0.9, 0.97][..]),
    ) {
        let plain = random_game(seed, discount);
        let exact = solve(&plain, &Settings { tolerance: Some(1e-11), relative_tolerance: None, ..defaults(&plain, Method::Ogda) });
        let stakes = |pair: &Solution| plain.start().mean(&naive::stakes(&plain, &pair.row_policy, &pair.column_policy));
        // Equilibria of one game may differ in their stakes.
        let at_stake = stakes(&exact).max(stakes(&solve(&plain, &defaults(&plain, method))));
        let game = penalized(&plain, penalty, seed);
        let outcome = solve(&game, &defaults(&game, method));
        prop_assert!(outcome.converged, "{outcome:?}");
        prop_assert!((outcome.value - exact.value).abs() <= 1e-6 * at_stake + 1e-11, "{} for {}", outcome.value, exact.value);
        prop_assert!(penalty == Penalty::Infinite || worst_share(&game, &outcome) <= 1e-6, "{outcome:?}");
        for state in 0..plain.state_count() {
            prop_assert!(outcome.lower[state] <= exact.upper[state] && exact.lower[state] <= outcome.upper[state]);
        }
    }

    #[test]
    fn penalties_leave_a_given_tolerance_within_reach(seed: u64, infinite: bool, discount in 0.0..0.999) {
        let game = penalized(&random_game(seed, discount), if infinite { Penalty::Infinite } else { Penalty::Paid }, seed);
        let outcome = solve(&game, &Settings { tolerance: Some(1e-9), relative_tolerance: None, ..defaults(&game, Method::Ogda) });
        prop_assert!(outcome.converged && outcome.gap <= 1e-9, "{outcome:?}");
    }

    #[test]
    fn evaluations_are_not_blunted_by_penalties(seed: u64, penalty in prop::sample::select(&PENALTIES[..])) {
        let plain = random_game(seed, 0.9);
        // Without another payoff, the penalties are the game's only scale.
        prop_assume!(plain.payoffs().iter().any(|&payoff| payoff != 0.0));
        let game = penalized(&plain, penalty, seed);
        let solved = solve(&game, &Settings { relative_tolerance: Some(1e-10), ..defaults(&game, Method::Ogda) });
        let evaluation = evaluate(&game, &solved.row_policy, &solved.column_policy, &NEVER).unwrap();
        let response = best_response(&game, &Opponent { player: Player::Row, policy: solved.row_policy }, &NEVER).unwrap();
        let start = game.start().likeliest();
        for value in [evaluation.value, evaluation.lower[start], evaluation.upper[start], response.value] {
            prop_assert!((value - solved.value).abs() < 1e-8, "{value} for {}", solved.value);
        }
    }
}

#[test]
fn ruinous_actions_cost_the_gradient_methods_no_iteration() {
    for (seed, method) in (0..40).zip([Method::Ogda, Method::OgdaPlain, Method::OgdaSampled].into_iter().cycle()) {
        let plain = random_game(seed, 0.8);
        let settings =
            Settings { polish: false, max_iterations: Some(200), trajectory_length: 100, ..defaults(&plain, method) };
        let expected = solve(&plain, &settings);
        let outcome = solve(&penalized(&plain, Penalty::Paid, seed), &settings);
        assert_eq!((outcome.iterations, outcome.value), (expected.iterations, expected.value), "{method:?}");
    }
}

#[test]
fn a_huge_payoff_in_one_cell_is_as_harmless() {
    // The first two rows are worth 1/5. The third would beat them, but for its one ruinous cell.
    for exponent in [6, 9, 12, 20, 50, 99] {
        let ruin = -10f64.powi(exponent);
        let played_anyway = matrix(&[&[2.0, -1.0], &[-1.0, 1.0], &[5.0, ruin]]);
        // Here the column that deters it must be played, though only once in `ruin` times.
        let kept_in_reserve = matrix(&[&[2.0, -1.0, 3.0], &[-1.0, 1.0, 3.0], &[5.0, 5.0, ruin]]);
        for (game, slack) in [(&played_anyway, 0.0), (&kept_in_reserve, 20.0 / -ruin)] {
            let outcome = solve(game, &defaults(game, Method::Ogda));
            assert!(outcome.converged && (outcome.value - 0.2).abs() <= 1e-6 + slack, "1e{exponent}: {outcome:?}");
        }
        let outcome = solve(&played_anyway, &Settings { polish: false, ..defaults(&played_anyway, Method::Ogda) });
        assert!(outcome.converged && outcome.iterations < 1000, "1e{exponent}: {outcome:?}");
    }
}

#[test]
fn a_rare_prize_gets_its_own_digits() {
    // Each of 40 steps is survived with chance 1/2, or else play starts again at a discount; the last pays 1.
    let steps = 40;
    let mut draft =
        Draft { discount: Some(0.9), row_counts: vec![1; steps], column_counts: vec![1; steps], ..Draft::default() };
    for step in 1..=steps {
        draft.payoffs.push(f64::from(step == steps));
        [0, step as u32].into_iter().filter(|_| step < steps).for_each(|next| draft.push_entry(next, 0.5));
        draft.end_cell();
    }
    let game = build(draft);
    let onward = 0.45f64.powi(steps as i32 - 1);
    let value = onward / (1.0 - 0.45 * (1.0 - onward) / 0.55);
    let outcome = solve(&game, &defaults(&game, Method::Ogda));
    assert!(outcome.converged && outcome.upper[0] - outcome.lower[0] <= 1e-6 * value, "{outcome:?}");
    assert!((outcome.value / value - 1.0).abs() < 1e-6);
}

#[test]
fn a_gap_within_the_tolerance_is_not_enough() {
    let game = matrix(&[&[1.0, 0.0], &[0.0, 1e7]]);
    let settings = Settings { max_iterations: Some(50), ..defaults(&game, Method::OgdaPlain) };
    let outcome = solve(&game, &settings);
    assert!(
        outcome.gap <= settings.tolerance.unwrap() && outcome.termination == Termination::IterationLimit,
        "{outcome:?}"
    );
    assert!(outcome.warnings[0].contains("relative_tolerance"), "{outcome:?}");
    assert!(solve(&game, &Settings { relative_tolerance: None, ..settings }).converged);
}

#[test]
fn the_value_of_a_random_start_is_the_mean() {
    let start = Start::distribution(vec![(0, 0.25), (1, 0.75)]);
    let counts = vec![1, 1];
    let game = build(Draft {
        start,
        row_counts: counts.clone(),
        column_counts: counts,
        payoffs: vec![4.0, 8.0],
        ..Draft::default()
    });
    assert!((solve(&game, &defaults(&game, Method::Ogda)).value - 7.0).abs() < 1e-9);
}

#[test]
fn a_game_whose_only_payoff_is_a_penalty_is_worth_nothing() {
    let plain = random_game(1_860_066_387_542_311_823, 0.5);
    assert!(plain.payoffs().iter().all(|&payoff| payoff == 0.0));
    let game = penalized(&plain, Penalty::Paid, 1_860_066_387_542_311_823);
    let outcome = solve(&game, &defaults(&game, Method::Ogda));
    assert!(outcome.converged && outcome.value.abs() < 1e-12, "{outcome:?}");
}
