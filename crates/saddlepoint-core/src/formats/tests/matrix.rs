//! Bare matrices, and numbers as people write them.

use super::*;

const BARE: &str = "[[3, -1.5, 2], [-4, 0.25, 6]]";
const LABELLED: &str =
    r#"{"row_actions": ["up", "down"], "column_actions": ["a", "b", "c"], "payoffs": [[3, -1.5, 2], [-4, 0.25, 6]]}"#;

#[test]
fn a_matrix_without_labels_is_read_as_each_program_writes_it() {
    for text in [
        "3,-1.5,2\n-4,0.25,6\n",
        "3;-1,5;2\r\n-4;0,25;6",
        "3\t-1,5\t2\n-4\t0,25\t6\n",
        "3,\t-1.5,\t2\n-4,\t0.25,\t6\n",
        "  3  -1.5   2 \n -4  0.25   6\n",
        "3 -1,5 2\n-4 0,25 6\n",
        "# saved by NumPy, version 2\n3.000e+00 -1.500e+00 2.000e+00\n-4.000e+00 2.500e-01 6.000e+00\n# end\n",
        ",0,1,2\n0,3.0,-1.5,2.0\n1,-4.0,0.25,6.0\n",
        "     0     1    2\n0  3.0 -1.50  2.0\n1 -4.0  0.25  6.0\n",
        "My game\n\n,,,\n,3,-3/2,2,\n\n,\u{2212}4,25%,６,\n",
        "Payoff by state and row\n\n3 -1.5 2\n-4 0.25 6\n",
        "[draft] Payoffs, in dollars\n\n3,-1.5,2\n-4,0.25,6\n",
    ] {
        reads_as(text, BARE, &[]);
    }
    reads_as("5\n7\n", "[[5], [7]]", &[]);
    reads_as("5,7\n", "[[5, 7]]", &[]);
    reads_as("version,3\n\n3,-1.5,2\n-4,0.25,6\n\nFrom a textbook\n", BARE, &["line 1", "line 6"]);
}

#[test]
fn labels_are_found_on_either_side() {
    for text in [
        ",a,b,c\nup,3,-1.5,2\ndown,-4,0.25,6\n",
        "me,a,b,c\nup,3,-1.5,2\ndown,-4,0.25,6\n",
        "\"a\" \"b\" \"c\"\n\"up\" 3 -1.5 2\n\"down\" -4 0.25 6\n",
        "Title\n,Column player,,\n,a,b,c\nup,3,-1.5,2\ndown,-4,0.25,6\n",
        "| | a | b | c |\n|---|---|---|---|\n| up | 3 | -1.5 | 2 |\n| down | -4 | 0.25 | 6 |\n",
    ] {
        reads_as(text, LABELLED, &[]);
    }
    reads_as(",,a,b,c\nMe,up,3,-1.5,2\n,down,-4,0.25,6\n", LABELLED, &[]);
    let columns_only = LABELLED.replace(r#""row_actions": ["up", "down"], "#, "");
    for text in ["a,b,c\n3,-1.5,2\n-4,0.25,6\n", "# a b c\n3 -1.5 2\n-4 0.25 6\n", ",a,b,c\n0,3,-1.5,2\n1,-4,0.25,6\n"]
    {
        reads_as(text, &columns_only, &[]);
    }
    reads_as("up,3,-1.5,2\ndown,-4,0.25,6\n", &LABELLED.replace(r#""column_actions": ["a", "b", "c"], "#, ""), &[]);
    reads_as(
        "\tPlan 1\tPlan 2\nPlan 1\t3\t4\n",
        r#"{"row_actions": ["Plan 1"], "column_actions": ["Plan 1", "Plan 2"], "payoffs": [[3, 4]]}"#,
        &[],
    );
}

#[test]
fn text_that_is_left_out_is_told() {
    reads_as(",a,b,c,note\nup,3,-1.5,2,\ndown,-4,0.25,6,checked\n", LABELLED, &["\"checked\""]);
    reads_as("a,b,c,\n3,-1.5,2,up\n-4,0.25,6,down\n", LABELLED, &["the rows' labels"]);
    reads_as(",a,b,c\nempty,,,\nup,3,-1.5,2\ndown,-4,0.25,6\n", LABELLED, &["\"empty\""]);
    reads_as("a,b\n3,-1.5,2\n-4,0.25,6\n", BARE, &["line 1"]);
    for scale in ["bid,a,b\n10,1,2\n20,4,3\n30,0,0\n", "bid,10,20\nlow,1,2\nhigh,4,3\n"] {
        assert!(game(scale).warnings()[0].contains("taken for payoffs"));
    }
}

#[test]
fn lines_of_cells_are_not_silently_taken_for_a_matrix_nor_the_reverse() {
    let lines = "0,0,0,1\n0,0,1,2\n";
    reads_as(format!("state,x,y,reward\n{lines}"), "[[1, 2]]", &["\"x\" for row_action, \"y\" for column_action"]);
    refused(format!("state,x,y,z,reward\n0,{lines}"), &[("line 1", "row_action"), ("line 1", "column_action")]);
    assert!(game(format!("s,x,y,reward\n{lines}")).warnings()[0].contains("read as a matrix"));
    reads_as("# id row_action column_action payoff\n7 0 0 1\n8 0 1 2\n", "[[1, 2]]", &["\"id\""]);
    assert_eq!(game("Payoff,Action 1,Action 2\nAction 1,2,-1\nAction 2,-1,1\n").payoffs(), [2.0, -1.0, -1.0, 1.0]);
}

#[test]
fn labels_may_be_numbers() {
    let bids = r#"{"row_actions": [10, 20], "column_actions": [5, 15], "payoffs": [[1, 2], [4, 3]]}"#;
    reads_as("row\\column,5,15\n10,1,2\n20,4,3\n", bids, &[]);
    reads_as(",5,15\n10,1,2\n20,4,3\n", bids, &["taken for labels"]);
    reads_as("bid,5,15\n10,1,2\n20,4,3\n", bids, &["taken for labels"]);
    let mixed = r#"{"row_actions": ["0", "pass"], "column_actions": ["0", "pass"], "payoffs": [[1, 2], [4, 3]]}"#;
    reads_as(",0,pass\n0,1,2\npass,4,3\n", mixed, &[]);
    refused(",5,1\n7,1,2\n2,4,3\n9,0,0\n", &[("line 1, column 1", "expected a payoff")]);
}

#[test]
fn a_first_row_or_column_that_counts_up_is_never_guessed_at_silently() {
    let three = "[[0, -1, 1], [1, 0, -1], [-1, 1, 0]]";
    reads_as("0,1,2\n0,-1,1\n1,0,-1\n-1,1,0\n", three, &["taken for labels"]);
    reads_as("0,0,-1,1\n1,1,0,-1\n2,-1,1,0\n", three, &["taken for labels"]);
    reads_as("0,1,2\n3.0,-1.5,2.0\n-4.0,0.25,6.0\n", BARE, &["taken for labels"]);
    reads_as("0,1,2\n5,0,1\n1,2,0\n", "[[0, 1, 2], [5, 0, 1], [1, 2, 0]]", &["taken for payoffs"]);
    refused("0,1\n1,-1\n-1,1\n", &[("line 1", "labels or payoffs")]);
    reads_as("0,1\n1,0\n", "[[0, 1], [1, 0]]", &[]);
    reads_as("0,1\n2,3\n4,5\n", "[[0, 1], [2, 3], [4, 5]]", &[]);
    reads_as("0.0,1.0\n1,-1\n-1,1\n", "[[0, 1], [1, -1], [-1, 1]]", &[]);
}

#[test]
fn a_mark_before_three_digits_is_settled_by_the_other_numbers() {
    reads_as("1,250;2\n3;4\n", "[[1.25, 2], [3, 4]]", &[]);
    reads_as("1.250;2\n3;0.5\n", "[[1.25, 2], [3, 0.5]]", &[]);
    reads_as("1.250;2\n3;0,5\n", "[[1250, 2], [3, 0.5]]", &["thousands"]);
    reads_as("1,250\t2\n3\t0,5\n", "[[1.25, 2], [3, 0.5]]", &[]);
    reads_as("\"1,250\",2\n3,4\n", "[[1250, 2], [3, 4]]", &["thousands"]);
    reads_as("\"1,250\",2\n3,\"0,5\"\n", "[[1.25, 2], [3, 0.5]]", &["decimal point"]);
    reads_as("1\u{a0}250,5;1.000.000\n1'000;2-\n", "[[1250.5, 1e6], [1000, -2]]", &[]);
    refused("1.250;2\n3;4\n", &[("line 1, column 1", "two ways")]);
    refused("1,250\t2\n3\t4\n", &[("line 1, column 1", "two ways")]);
}

#[test]
fn what_only_resembles_a_number_is_refused() {
    for text in
        ["1/0", "1e999", "--1", "1-2", "1,2,3", "12,34.5", "1 2", "1 1/2", "0x10", "5 apples", ".", "-", "%", "(3,1)"]
    {
        refused(format!("1;2\n3;{text}\n5;6\n"), &[("line 2, column 2", "expected a finite number")]);
    }
    refused("1;2\n3;1,-1\n", &[("line 2, column 2", "the row player's payoff")]);
}

#[test]
fn a_faulty_first_row_is_not_taken_for_a_header() {
    refused("NaN,2\n3,4\n5,6\n", &[("line 1, column 1", "\"NaN\"")]);
    refused("1,oops\n3,4\n5,6\n", &[("line 1, column 2", "\"oops\"")]);
    refused("up,n/a,#DIV/0!\ndown,3,4\n", &[("line 1, column 2", "n/a"), ("line 1, column 3", "#DIV/0!")]);
    refused("1,2\n3,4,5\n6,7,8\n", &[("line 1", "2 payoff(s), but the matrix has 3")]);
}

#[test]
fn all_faults_come_at_once() {
    refused(
        ",a,a,c\nw,1,,3\nx,1,2\ny,1,2,3,4\nw,1,2,NaN\n,1,2,3\nTotal,4,8,12\n",
        &[
            ("line 2, column 3", "missing"),
            ("line 3", "2 payoff(s)"),
            ("line 4", "4 payoff(s)"),
            ("line 5, column 4", "\"NaN\""),
            ("line 6, column 1", "no label"),
            ("line 1, column 3", "two columns"),
            ("line 5", "two rows"),
            ("line 7, column 1", "summary"),
        ],
    );
    refused(",a,b,c\nx,1,2\ny,3,4\n", &[("line 1", "do not stand over")]);
    refused("a,b\n1,2\n\nc,d\n3,4\n", &[("line 4, column 1", "\"c\""), ("line 4, column 2", "\"d\"")]);
}

#[test]
fn an_objective_beside_the_matrix_is_obeyed() {
    let losses = r#"{"objective": "minimize", "payoffs": [[1, 2], [4, 3]]}"#;
    reads_as("objective,minimize\n1,2\n4,3\n", losses, &[]);
    reads_as("1 2\n4 3\n# objective: minimize\n", losses, &[]);
}

#[test]
fn limits_hold() {
    let limits = Limits { cells: 20, ..Limits::default() };
    is_over_limit("1,2\n".repeat(11), limits, "cells");
    is_over_limit("1,".repeat(1000), limits, "cells");
}
