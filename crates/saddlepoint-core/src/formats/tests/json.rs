use super::*;
use crate::game::Objective;

#[test]
fn the_full_form_fills_the_arrays() {
    let game = game(GAME);
    assert_eq!((game.shape(0), game.shape(1), game.discount()), ((2, 2), (1, 1), 0.9));
    assert_eq!(game.payoffs(), [1.0, -0.5, 0.0, 1250.5, 1.0]);
    let transitions = game.transitions();
    assert_eq!((transitions.entry_at, transitions.successors), (&[0, 1, 1, 3, 4, 5][..], &[1, 0, 1, 0, 1][..]));
    assert_eq!(transitions.probabilities, [1.0, 0.25, 0.75, 1.0, 1.0]);
    assert_eq!((game.names().states.get(1), game.names().rows.get(1)), ("café", "go on"));
}

#[test]
fn short_forms_are_the_full_form() {
    let once = r#"{"states": [{"payoffs": [[1, 2]]}]}"#;
    reads_as("[[1, 2]]", once, &[]);
    reads_as(r#"{"payoffs": [[1, 2]]}"#, once, &[]);
    reads_as(
        r#"{"discount": 0.5, "payoffs": [[[1]], [[2]]], "transitions": [[[[0.5, 0.5]]], [[[0, 1]]]]}"#,
        r#"{"discount": 0.5, "states": [{"payoffs": [[1]], "transitions": [[{"0": 0.5, "1": 0.5}]]},
                                        {"payoffs": [[2]], "transitions": [[1]]}]}"#,
        &[],
    );
}

#[test]
fn overrides_win() {
    let overrides = Overrides {
        name: Some("mine".into()),
        discount: Some(0.5),
        objective: Some(Objective::Minimize),
        ..Overrides::default()
    };
    let game = read_source(GAME.as_bytes().to_vec().into(), &overrides, &Limits::NONE).unwrap();
    assert_eq!((game.name(), game.discount(), game.payoffs()[0]), (Some("mine"), 0.5, -1.0));
}

#[test]
fn all_faults_come_at_once() {
    refused(
        r#"{"discont": 0.9, "states": [
            {"name": "a", "payoffs": [[1, "x"]], "transitions": [["bb", {"a": 0.5}]]},
            {"name": "b", "payoffs": [[1, 2], [3]]},
            {"name": "b", "payoffs": [[1]], "row_actions": ["up", "down"]}]}"#,
        &[
            ("discont", "did you mean \"discount\""),
            ("states[0].payoffs[0][1]", "finite number"),
            ("states[0].transitions[0][0]", "did you mean \"b\""),
            ("states[1].payoffs[1]", "1 payoff(s)"),
            ("states[2].row_actions", "2 label(s)"),
            ("states[2].name", "two states"),
            ("states[0].transitions[0][1]", "sum to 0.5"),
            ("discount", "needs a discount"),
        ],
    );
}

#[test]
fn slips_of_syntax_are_explained() {
    refused("{\"payoffs\": [[1,\n NaN]]}", &[("line 2, column 2", "NaN")]);
    refused("{\"payoffs\": [[1, 2],]}", &[("line 1, column 21", "remove the comma")]);
    refused("{'payoffs': [[1]]}", &[("line 1, column 2", "double quotes")]);
    refused(r#"{"payoffs": [[1]], "payoffs": [[2]]}"#, &[("payoffs", "twice")]);
    refused(format!("{{\"a\":{}", "[".repeat(100_000)), &[("line 1, column 37", "nested")]);
    refused("[".repeat(100_000), &[("line 1, column 4", "nested")]);
}

#[test]
fn sums_near_one_are_rescaled() {
    let with = |chance: &str| {
        format!(r#"{{"discount": 0.5, "states": [{{"payoffs": [[1]], "transitions": [[{{"0": {chance}}}]]}}]}}"#)
    };
    reads_as(with("0.9999995"), &with("1"), &[]);
    reads_as(with("0.996"), &with("1"), &["rescaled"]);
    refused(with("0.99"), &[("states[0].transitions[0][0]", "sum to 0.99")]);
}

#[test]
fn a_transposed_tensor_is_refused() {
    let transposed = r#"{"discount": 0.5, "payoffs": [[[1]], [[2]]], "transitions": [[[[0.5, 0]]], [[[0.5, 1]]]]}"#;
    let faults = read_within(transposed, Limits::NONE).unwrap_err();
    assert!(faults.listed()[0].message.contains("transposed"), "{faults}");
}

#[test]
fn limits_hold() {
    is_over_limit(GAME, Limits { states: 1, ..Limits::default() }, "states");
    is_over_limit(GAME, Limits { cells: 4, ..Limits::default() }, "cells");
    is_over_limit(GAME, Limits { entries: 4, ..Limits::default() }, "entries");
}
