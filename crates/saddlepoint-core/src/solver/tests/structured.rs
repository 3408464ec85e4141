//! Games whose structure calls for a method of its own: corridors, broad stages and near-ties.

use super::{NEVER, defaults, limited, solve};
use crate::game::random::{Dice, build, ragged, scattered};
use crate::game::{Draft, Game, Opponent, Player};
use crate::solver::{Method, Settings, best_response};

/// A step to the left pays a trifle, and the right end pays 1 for ever.
fn corridor(length: u32, discount: f64) -> Game {
    let mut draft = Draft { discount: Some(discount), ..Draft::default() };
    for state in 0..length {
        draft.row_counts.push(2);
        draft.column_counts.push(1);
        draft.payoffs.extend([1e-3, f64::from(state + 1 == length)]);
        for next in [state.saturating_sub(1), (state + 1).min(length - 1)] {
            draft.push_entry(next, 1.0);
            draft.end_cell();
        }
    }
    build(draft)
}

#[test]
fn news_crosses_a_corridor_in_far_fewer_iterations_than_it_has_states() {
    let discount: f64 = 0.9999;
    let game = corridor(3000, discount);
    let expected = discount.powi(2999) / (1.0 - discount);
    let solution = solve(&game, &Settings { tolerance: Some(1e-6), ..defaults(&game, Method::Ogda) });
    assert!(solution.converged && (solution.value - expected).abs() < 1e-6 && solution.iterations < 100);
    let nobody = Opponent { player: Player::Column, policy: vec![1.0; 3000] };
    assert!((best_response(&game, &nobody, &NEVER).unwrap().value - expected).abs() < 1e-6);
}

#[test]
fn broad_stages_are_solved_whether_few_or_many_actions_are_played() {
    let mut dice = Dice::new(1);
    let noise: Vec<f64> = (0..150 * 170).map(|_| dice.unit()).collect();
    let smooth = |a: usize, b: usize| 1.0 / (1.0 + 300.0 * (a as f64 / 149.0 - b as f64 / 169.0).powi(2));
    let entries: [&dyn Fn(usize, usize) -> f64; 4] = [
        &smooth,
        &|a, b| noise[a * 170 + b],
        &|a, b| noise[a * 170 + b] + 3.0 * (noise[a] - noise[b + 150]),
        &|a, b| ((a % 5 + 5 - b % 5) % 5 % 2) as f64,
    ];
    for (entry, method) in entries.iter().flat_map(|entry| [(entry, Method::Ogda), (entry, Method::PolicyIteration)]) {
        let game = Game::from_matrix(&ndarray::Array2::from_shape_fn((150, 170), |(a, b)| entry(a, b))).unwrap();
        let solution = solve(&game, &Settings { tolerance: Some(1e-9), ..defaults(&game, method) });
        let gain = |a| (0..170).map(|b| solution.column_policy[b] * entry(a, b)).sum::<f64>();
        let loss = |b| (0..150).map(|a| solution.row_policy[a] * entry(a, b)).sum::<f64>();
        let gap = (0..150).map(gain).fold(f64::MIN, f64::max) - (0..170).map(loss).fold(f64::MAX, f64::min);
        assert!(solution.converged && gap <= 1e-9, "{method:?}: {gap}");
    }
}

/// A step that suits the large entries would need about a million iterations for the small ones.
#[test]
fn backtracking_finds_the_step_for_near_ties() {
    let game = Game::from_matrix(&ndarray::array![[2e-3, -1e-3, 1.0], [-1e-3, 1e-3, 2.0], [-3.0, -1.0, 0.0]]).unwrap();
    let solution = solve(&game, &Settings { polish: false, ..limited(&game, Method::Ogda, 10) });
    assert!((solution.row_policy[0] - 0.4).abs() < 1e-6 && (solution.value - 2e-4).abs() < 1e-9, "{solution:?}");
}

/// A walker pays 1 for each step to the last square of a grid, and a wind picks the way in which it slips.
fn windy_grid(side: usize, discount: f64) -> Game {
    let mut draft = Draft { discount: Some(discount), ..Draft::default() };
    for square in 0..side * side {
        let [row, column] = [square / side, square % side];
        let moves = [
            (row + 1).min(side - 1) * side + column,
            row.saturating_sub(1) * side + column,
            row * side + (column + 1).min(side - 1),
            row * side + column.saturating_sub(1),
        ];
        draft.row_counts.push(4);
        draft.column_counts.push(4);
        for (step, slip) in moves.into_iter().flat_map(|step| moves.map(|slip| (step, slip))) {
            draft.payoffs.push(-1.0);
            if square + 1 < side * side {
                draft.push_entry(step as u32, 0.6);
                draft.push_entry(slip as u32, 0.4);
            }
            draft.end_cell();
        }
    }
    build(draft)
}

#[test]
fn a_grid_that_mixes_slowly_has_the_values_of_value_iteration() {
    let game = windy_grid(60, 0.999);
    let [fast, slow] = [Method::Ogda, Method::ValueIteration]
        .map(|method| solve(&game, &Settings { tolerance: Some(1e-7), ..defaults(&game, method) }));
    assert!(fast.converged && slow.converged && fast.iterations < 60);
    assert!(fast.values.iter().zip(&slow.values).all(|(a, b)| (a - b).abs() < 2e-7));
}

#[test]
fn ogda_finishes_alone_although_values_settle_slowly() {
    let game = scattered(3, 200, 6, 4, 0.999);
    let settings = Settings { polish: false, tolerance: Some(1e-6), ..limited(&game, Method::Ogda, 300) };
    assert!(solve(&game, &settings).converged);
}

#[test]
fn small_games_converge_at_a_discount_near_one() {
    let gaps: Vec<_> = (0..3000)
        .map(|seed| build(ragged(seed, 1.0 - 1e-6)))
        .map(|game| solve(&game, &defaults(&game, Method::Ogda)))
        .filter(|solution| !solution.converged)
        .map(|solution| solution.gap)
        .collect();
    // Those left play a chance near 1e-6 between values near a million, which doubles cannot hold closely enough.
    assert!(gaps.len() <= 5 && gaps.iter().all(|&gap| gap < 1e-4), "{gaps:?}");
}
