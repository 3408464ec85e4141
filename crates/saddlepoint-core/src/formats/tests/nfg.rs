use super::*;

const START: &str = "NFG 1 R \"A \\\"small\\\" game\" { \"Me\" \"You\" }\n";

#[test]
fn the_first_player_changes_fastest() {
    let text = format!("{START}{{ 2 3 }} \"a comment\"\n1 9 4 6 2 8 5 5 3/2 17/2 -6.5 16.5\n");
    reads_as(&text, "[[1, 2, 1.5], [4, 5, -6.5]]", &[]);
    assert_eq!(game(text).name(), Some("A \"small\" game"));
}

#[test]
fn outcomes_are_shared_and_outcome_zero_pays_nothing() {
    reads_as(
        format!(
            "{START}{{ {{ \"up\" \"\" }} {{ \"l}}\" \"r\" }} }}\n\"\"\n{{ {{ \"win\" 1, -1 }} {{ \"\" -1/4 1/4 }} }}\n1 2 0 1"
        ),
        r#"{"row_actions": ["up", "2"], "column_actions": ["l}", "r"], "payoffs": [[1, 0], [-0.25, 1]]}"#,
        &[],
    );
    reads_as(format!("{START}{{ {{ \"a\" \"a\" }} 1 }} 1 -1 2 -2"), "[[1], [2]]", &["go by index"]);
}

#[test]
fn a_game_that_is_not_constant_sum_is_refused_at_a_cell() {
    refused(
        format!("{START}{{ 2 2 }}\n1 1 0 2\n3 3 2 0\n"),
        &[("line 4 (row 1, column 2)", "3 and 3 sum to 6, but those at line 3 (row 1, column 1) to 2")],
    );
    refused("NFG 1 R \"\" { \"a\" \"b\" \"c\" } { 1 1 1 } 0 0 0", &[("line 1", "3 player(s)")]);
}

#[test]
fn faults_name_their_lines() {
    refused(
        format!("{START}{{ 1 3 }}\nx 1\n1/0 1\n"),
        &[("line 3", "\"x\""), ("line 4", "1/0"), ("line 4", "after 2 of the 3")],
    );
    refused(format!("{START}{{ 1 1 }} 1 -1\n2 -2"), &[("line 3", "end of the file")]);
    refused(format!("{START}{{ 1 1 }} {{ {{ \"\" 1 -1 }} }}\n2"), &[("line 3", "no outcome \"2\"")]);
    refused(format!("{START}{{ {{ \"a }} }}"), &[("line 2", "never closed")]);
    refused(format!("{START}{{ 0 2 }}"), &[("line 2", "count from 1")]);
}

#[test]
fn a_claimed_size_costs_no_memory() {
    is_over_limit(format!("{START}{{ 100000 100000 }} 1 -1"), Limits::default(), "cells");
    refused(format!("{START}{{ 5000 5000 }} 1 -1"), &[("line 2", "too short")]);
}
