//! The typed API, as another crate sees it. Its happy paths are the examples in the documentation.

use saddlepoint_core::ndarray::{Array2, Array4, array};
use saddlepoint_core::{
    ErrorKind, Evaluator, Faults, Game, Initial, Learner, LearnerSettings, Method, Objective, Observation, Opponent,
    Overrides, Player, Settings, State, StepSize, best_response, evaluate, files, read_game, solve,
};

#[track_caller]
fn refused<T: std::fmt::Debug>(result: Result<T, Faults>, expected: &[(&str, &str)]) {
    let faults = result.unwrap_err();
    assert_eq!(faults.kind(), ErrorKind::Invalid);
    assert_eq!(faults.listed().len(), expected.len(), "{faults}");
    for (fault, (at, cause)) in faults.listed().iter().zip(expected) {
        assert!(fault.at == *at && fault.message.contains(cause), "{faults}");
    }
}

fn pennies() -> Game {
    Game::from_matrix(&array![[1.0, -1.0], [-1.0, 1.0]]).unwrap()
}

#[test]
fn a_built_game_is_the_game_of_its_json() {
    let json = r#"{"discount": 0.5, "objective": "minimize", "start": "b", "states": [
        {"name": "a", "column_actions": ["l", "r"], "payoffs": [[1, 2]], "transitions": [[null, {"b": 0.25, "": 0.75}]]},
        {"name": "b", "payoffs": [[3], [4]], "transitions": [["a"], ["b"]]}]}"#;
    let a =
        State::new("a", array![[1.0, 2.0]]).column_actions(["l", "r"]).transition((0, 1), [("", 0.75), ("b", 0.25)]);
    let b = State::new("b", array![[3.0], [4.0]]).transition((1, 0), [("b", 1.0)]).transition((0, 0), [("a", 1.0)]);
    let built = Game::builder().discount(0.5).objective(Objective::Minimize).start("b").state(a).state(b).build();
    assert_eq!(built.unwrap(), read_game(json, &Overrides::default()).unwrap());
}

#[test]
fn arrays_are_read_by_index_whatever_their_order_in_memory() {
    let transposed = array![[1.0, 4.0], [2.0, 5.0], [3.0, 6.0]];
    let expected = read_game("[[1, 2, 3], [4, 5, 6]]", &Overrides::default()).unwrap();
    assert_eq!(Game::from_matrix(&transposed.t()).unwrap(), expected);
    let state = State::new("0", transposed.reversed_axes());
    assert_eq!(Game::builder().state(state).build().unwrap(), expected);
}

#[test]
fn a_faulty_game_has_its_faults_placed() {
    let state = State::new("calm", array![[1.0, f64::NAN]])
        .row_actions(["one", "two"])
        .transition((0, 0), [("clam", 1.0)])
        .transition((2, 0), [("calm", 1.0)]);
    refused(
        Game::builder().discount(0.5).state(state).build(),
        &[
            ("state \"calm\"", "2 name(s) for 1"),
            ("state \"calm\"", "no cell (2, 0)"),
            ("state \"calm\", cell (0, 0)", "did you mean \"calm\""),
            ("state \"calm\", cell (0, 1)", "NaN"),
        ],
    );
    refused(Game::builder().state(State::new("", array![[1.0]])).build(), &[("state 0", "needs a name")]);
    refused(Game::builder().build(), &[("states", "at least one")]);
    refused(Game::from_matrix(&Array2::zeros((0, 3))), &[("payoffs", "empty")]);
    let payoffs = array![[[1.0]]];
    refused(Game::from_arrays(&payoffs, &Array4::zeros((1, 1, 1, 1)), 0.5), &[("transitions[0, 0, 0]", "sum to 0")]);
    refused(Game::from_arrays(&payoffs, &Array4::ones((1, 1, 1, 2)), 0.5), &[("transitions", "[1, 1, 1, 1]")]);
}

#[test]
fn a_game_over_a_limit_says_which() {
    let mut limits = files::Limits::default();
    limits.cells = 3;
    let faults = files::read_source(b"[[1, 2], [3, 4]]".to_vec().into(), &Overrides::default(), &limits).unwrap_err();
    assert_eq!((faults.kind(), faults.passed_limit()), (ErrorKind::TooLarge, Some((files::Limit::Cells, 0))));
}

#[test]
fn typed_settings_are_held_to_the_rules_of_parsed_ones() {
    let game = pennies();
    let out_of_range = Settings::default().tolerance(f64::NAN).max_iterations(0).step_size(StepSize::Fixed(-1.0));
    refused(
        solve(&game, &out_of_range),
        &[("tolerance", "finite"), ("max_iterations", "from 1, not 0"), ("step_size", "above 0")],
    );
    refused(solve(&game, &Settings::default().seed(7)), &[("seed", "ogda does not use seed")]);
    let initial = Initial { row_policy: Some(vec![1.0]), column_policy: Some(vec![0.5, 0.1]), critic: Some(vec![]) };
    refused(
        solve(&game, &Settings::default().initial(initial)),
        &[
            ("initial.row_policy", "1 probabilities for 2"),
            ("initial.column_policy, state \"0\"", "sum to 0.6"),
            ("initial.critic", "0 number(s) for 1"),
        ],
    );
}

#[test]
fn a_solution_outlives_its_game_and_starts_another_solve() {
    let game = || Game::from_matrix(&array![[2.0, -1.0], [-1.0, 1.0]]).unwrap();
    let solution = solve(&game(), &Settings::default()).unwrap();
    assert!((solution.column_policy(0)[0] - 0.4).abs() < 1e-9);
    let warm = Settings::default().method(Method::OgdaPlain).max_iterations(1).initial(solution.into());
    assert!(solve(&game(), &warm).unwrap().converged());
}

#[test]
fn a_policy_that_cannot_be_played_is_refused() {
    refused(evaluate(&pennies(), &[0.5, 0.5], &[1.5, -0.5]), &[("column_policy, state \"0\"", "not -0.5")]);
    let forbidding = Game::from_matrix(&array![[1.0], [f64::NEG_INFINITY]]).unwrap();
    let opponent = Opponent { player: Player::Row, policy: vec![0.5, 0.5] };
    refused(best_response(&forbidding, &opponent), &[(r#"opponent.policy, state "0""#, r#""1" is forbidden"#)]);
    assert_eq!(evaluate(&forbidding, &forbidding.uniform_policy(Player::Row), &[1.0]).unwrap().value, 1.0);
}

#[test]
fn a_stopped_evaluation_gives_no_answer() {
    let stopped = Evaluator::new(&pennies(), &true.into()).evaluate(&[1.0, 0.0], &[1.0, 0.0]);
    assert_eq!(stopped.unwrap_err().kind(), ErrorKind::Cancelled);
}

#[test]
fn a_learner_refuses_what_cannot_be_and_stays_as_it_was() {
    refused(Learner::new(&[2, 0], LearnerSettings::new(1.1)), &[("actions", "at least one"), ("discount", "0 to 1")]);
    let mut learner = Learner::new(&[2], LearnerSettings::new(0.9)).unwrap();
    let sound = Observation { state: 0, action: 0, payoff: 1.0, next_state: Some(0) };
    let batch = [sound, Observation { action: 2, ..sound }, Observation { next_state: Some(1), ..sound }];
    refused(learner.learn(&batch), &[("observations[1]", "no action 2"), ("observations[2]", "no state 1")]);
    assert_eq!((learner.iteration(), learner.policy()), (0, &[0.5, 0.5][..]));
}
