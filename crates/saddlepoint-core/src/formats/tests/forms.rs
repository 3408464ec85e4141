//! The forms that other tools write, each against the same game in our own JSON.

use super::*;

const SQUARE: &str = "[[7, 3], [4, 6]]";
const WIDE: &str = "[[1, -2.5, 3], [4, 5, -6]]";
const NAMED: &str = r#"{"row_actions": ["up", "down"], "column_actions": ["l", "r"], "payoffs": [[7, 3], [4, 6]]}"#;

#[test]
fn a_matrix_is_read_as_it_is_pasted_from_a_program() {
    for text in [
        "[[ 1.  -2.5  3. ]\n [ 4.   5.\n  -6. ]]",
        "array([[ 1. , -2.5,  3. ],\n       [ 4. ,  5. , -6. ]], dtype=float32)\n",
        "# payoffs\nA = np.array([[1, -5/2, 3],\n [4, 5, np.float64(-6)],])",
        "tensor([[ 1.0000, -2.5000,  3.0000],\n        [ 4.0000,  5.0000, -6.0000]])",
        "A = [1, -2.5, 3; 4, 5, -6];",
        "[1 -2.5 ...\n 3  % first row\n4 5 -6\n]",
        "A =\n\n   1.0e+01 *\n\n  Columns 1 through 2\n\n 0.1 -0.25\n 0.4 0.5\n\n  Column 3\n\n 0.3\n -0.6\n",
        "     [,1] [,2]\n[1,]    1 -2.5\n[2,]    4  5.0\n     [,3]\n[1,]    3\n[2,]   -6\n",
        "A <- matrix(c(1, 4, -2.5, 5, 3, -6), nrow = 2)",
        "matrix(c(1, -2.5, 3, 4, 5, -6), 2, 3, byrow=TRUE)",
        "rbind(c(1, -2.5, 3), c(4, 5, -6))",
        "cbind(c(1, 4), c(-2.5, 5), c(3, -6))",
        "{{1, -2.5, 3}, {4, 5, -6}}",
        "[[(1, -1), (-2.5, 2.5), (3, -3)], [(4, -4), (5, -5), (-6, 6)]]",
        "| 1 | -2.5 | **3** |\n|:-:|-|-|\n| *4* | `5` | -6 |\n",
        "%%MatrixMarket matrix array real general\n% by columns\n2 3\n1\n4\n-2.5\n5\n3\n-6\n",
    ] {
        reads_as(text, WIDE, &[]);
    }
    reads_as("     l r\nup   7 3\ndown 4 6\n", NAMED, &[]);
    reads_as(
        "     [,1] [,2]\nup      7    3\ndown    4    6\n",
        &NAMED.replace(r#""column_actions": ["l", "r"], "#, ""),
        &[],
    );
    reads_as("%%MatrixMarket matrix coordinate integer skew-symmetric\n2 2 1\n2 1 3\n", "[[0, -3], [3, 0]]", &[]);
}

#[test]
fn a_pasted_matrix_that_is_not_whole_is_refused() {
    refused("[[1 2 ... 9]\n [3 4 ... 8]]", &[("line 1, column 7", "leaves out")]);
    refused("[1 2; 3]", &[("line 1, column 8", "1 payoff(s), but the first has 2")]);
    refused("[1 2; 3 4]'", &[("line 1, column 11", "nothing after")]);
    refused("np.array([[1, 2], [3, 4]]).T", &[("line 1, column 27", "nothing after")]);
    refused("[[1 2]\n [3 4]", &[("line 2, column 7", "cut short")]);
    refused(
        "%%MatrixMarket matrix coordinate real general\n2 2 2\n3 1 1\n",
        &[("line 3", "row from 1 to 2"), ("line 2", "has 1")],
    );
    let limits = Limits { cells: 3, ..Limits::default() };
    for text in
        ["[1 2; 3 4]", " [,1] [,2]\n[1,] 1 2\n[2,] 3 4", "%%MatrixMarket matrix coordinate real general\n2 2 0\n"]
    {
        is_over_limit(text, limits, "cells");
    }
}

#[test]
fn a_data_frame_is_read_in_each_orient() {
    reads_as(r#"{"columns": ["l", "r"], "index": ["up", "down"], "data": [[7, 3], [4, 6]]}"#, NAMED, &[]);
    reads_as(r#"[{"index": "up", "l": 7, "r": 3}, {"index": "down", "r": 6, "l": 4}]"#, NAMED, &[]);
    let by_columns = r#"{"l": {"up": 7, "down": 4}, "r": {"up": 3, "down": 6}}"#;
    settles_as(by_columns, &["orient=columns"], NAMED);
    reads_as(r#"{"up": {"l": 7, "r": 3}, "down": {"l": 4, "r": 6}}"#, NAMED, &["`orient=columns`"]);
    let lines = r#"{"row_action": {"0": "up", "1": "up", "2": "down", "3": "down"},
        "column_action": {"0": "l", "1": "r", "2": "l", "3": "r"}, "payoff": {"0": 7, "1": 3, "2": 4, "3": 6}}"#;
    reads_as(lines, NAMED, &[]);
    reads_as(
        r#"{"row": ["up", "up", "down", "down"], "col": ["l", "r", "l", "r"], "reward": [7, 3, 4, 6]}"#,
        NAMED,
        &[],
    );
    refused(r#"[{"l": 7, "r": 3}, {"l": 4, "r": null}]"#, &[("row 1, column 2", "missing")]);
}

#[test]
fn both_players_payoffs_are_read_wherever_they_stand() {
    for text in [
        "(7, -7),(3, -3)\n(4, -4),(6, -6)\n",
        "(7,3) (3,7)\n(4,6) (6,4)\n",
        "7,-7\t3,-3\n4,-4\t6,-6\n",
        "\"7, 3\",\"3, 7\"\n\"4, 6\",\"6, 4\"\n",
        "7,3\n4,6\n\n3,7\n6,4\n",
        "7,3\n4,6\n\n-7,-4\n-3,-6\n",
        "7,3,,-7,-3\n4,6,,-4,-6\n",
        "2 2\n\n7 3\n4 6\n\n-7 -3\n-4 -6\n",
        "2 2\n7 -7 3 -3\n4 -4 6 -6\n",
        "[[[7, 3], [4, 6]], [[-7, -3], [-4, -6]]]",
    ] {
        reads_as(text, SQUARE, &[]);
    }
    reads_as(",l,,r,\nup,7,-7,3,-3\ndown,4,-4,6,-6\n", NAMED, &[]);
    reads_as(",l,r\nup,7,3\ndown,4,6\n\n,l,r\nup,-7,-3\ndown,-4,-6\n", NAMED, &[]);
    reads_as(
        "me,you,mine,yours\nup,l,7,-7\nup,r,3,-3\ndown,l,4,-4\ndown,r,6,-6\n",
        NAMED,
        &["\"yours\" for column_payoff"],
    );
    reads_as("\"0.33, 0.66\",\"0.5, 0.5\"\n", "[[0.33, 0.5]]", &["taken for rounding"]);
    refused("(3,3),(0,5)\n(5,1),(2,4)\n", &[("line 1, column 2", "not constant-sum")]);
    refused("(1e12,-1e12),(1,-1)\n(1,5),(2,-2)\n", &[("line 2, column 1", "not constant-sum")]);
    refused("2 2\n\n3 0\n5 1\n\n3 6\n1 1\n", &[("line 7, column 2", "not constant-sum")]);
}

#[test]
fn a_tournament_may_leave_out_mirror_matches_and_second_sides() {
    let rates = r#"{"row_actions": ["a", "b", "c"], "column_actions": ["a", "b", "c"],
        "payoffs": [[0.5, 0.75, 0.25], [0.25, 0.5, 1], [0.75, 0, 0.5]]}"#;
    reads_as(",a,b,c\na,-,75%,25%\nb,25%,-,100%\nc,75%,0%,-\n", rates, &[]);
    reads_as("deck,versus,win rate\na,b,0.75\na,c,0.25\nb,a,0.25\nb,c,1\nc,a,0.75\nc,b,0\n", rates, &[]);
    reads_as("deck,versus,win rate\na,b,0.75\na,c,0.25\nb,c,1\n", rates, &["one side only"]);
    let log = "first,second,won\na,b,1\na,b,1\nb,a,0\nb,a,1\na,c,0\nc,a,1\nc,a,1\nc,a,0\nb,c,1\n";
    assert_eq!(read_with(log, &["aggregate=mean"]).unwrap(), game(rates));
    let bare = "[[0.5, 0.75, 0.25], [0.25, 0.5, 1], [0.75, 0, 0.5]]";
    for text in [
        ",0.75,0.25\n0.25,,1\n0.75,0,\n",
        "[[null, 0.75, 0.25], [0.25, null, 1], [0.75, 0, null]]",
        "[NaN .75 .25; .25 NaN 1; .75 0 NaN]",
    ] {
        reads_as(text, bare, &[]);
    }
    let reordered = game(",b,a\na,60,\nb,,40\n");
    assert_eq!(reordered.payoffs(), [60.0, 50.0, 50.0, 40.0]);
    refused(",a,b,c\na,,1,2\nb,3,,4\nc,5,6,\n", &[("line 2", "do not all add up")]);
}

const WALK: &str = r#"{"discount": 0.5, "states": [
    {"name": "(0, 0)", "row_actions": ["stay", "go"], "payoffs": [[0], [1]], "transitions": [["(0, 0)"], ["(0, 1)"]]},
    {"name": "(0, 1)", "row_actions": ["go"], "payoffs": [[3]], "transitions": [[{"(0, 0)": 0.5, "": 0.5}]]}]}"#;

#[test]
fn one_player_needs_one_column_of_actions() {
    let lines = "(0, 0),stay,(0,0),1,0,false\n(0, 0),go,\"[0, 1]\",1,1,\n(0, 1),go,(0, 0),0.5,2,False\n(0, 1),go,(0, 1),0.5,4,TRUE\n";
    for header in [
        "state,action,next_state,probability,reward,done",
        "s,a,s',p,r,terminated",
        "idstatefrom,idaction,idstateto,probability,reward,done",
    ] {
        reads_as(format!("discount,0.5\n{header}\n{lines}"), WALK, &[]);
    }
    let columns = [
        "discount=0.5",
        "column.state=1",
        "column.action=2",
        "column.next_state=3",
        "column.probability=4",
        "column.payoff=5",
        "column.done=6",
    ];
    settles_as(lines, &columns, WALK);
    settles_as(
        format!("here,deed,there,odds,prize,over\n{lines}"),
        &[
            "discount=0.5",
            "column.state=Here",
            "column.action=deed",
            "column.next_state=there",
            "column.probability=odds",
            "column.payoff=5",
            "column.done=over",
        ],
        WALK,
    );
    let dump = r#"{"(0, 0)": {"stay": [[1.0, [0, 0], 0, false]], "go": [[1.0, [0, 1], 1, false]]},
        "(0, 1)": {"go": [[0.5, [0, 0], 2, false], [0.5, [0, 1], 4, true]]}}"#;
    settles_as(dump, &["discount=0.5"], WALK);
    let faults = read_with(dump.replace("0.5, [0, 0]", "0.25, [0, 0]"), &["discount=0.5"]).unwrap_err();
    has_faults(&faults, &[(r#"["(0, 1)"]["go"]"#, "sum to 0.75")]);
}

#[test]
fn plays_are_averaged_into_payoffs_and_transitions() {
    let plays = "state,action,reward,next_state\na,go,1,a\na,go,2,b\na,go,3,b\na,go,6,b\nb,stop,0,\nb,stop,2,\n";
    let averaged = r#"{"discount": 0.5, "states": [
        {"name": "a", "row_actions": ["go"], "payoffs": [[3]], "transitions": [[{"a": 0.25, "b": 0.75}]]},
        {"name": "b", "row_actions": ["stop"], "payoffs": [[1]]}]}"#;
    settles_as(plays, &["discount=0.5", "aggregate=mean"], averaged);
    assert!(read_with(plays, &["discount=0.5"]).unwrap_err().to_string().contains("`aggregate=mean`"));
}

#[test]
fn nested_lists_may_have_other_names_and_orders() {
    let two = r#"{"discount": 0.5, "states": [
        {"payoffs": [[1], [2], [3]], "transitions": [[0], [0], [1]]}, {"payoffs": [[4], [5], [6]], "transitions": [[1], [1], [0]]}]}"#;
    reads_as(
        r#"{"gamma": 0.5, "R": [[1, 2, 3], [4, 5, 6]], "P": [[[1, 0], [0, 1]], [[1, 0], [0, 1]], [[0, 1], [1, 0]]]}"#,
        two,
        &[],
    );
    let own = r#"{"discount": 0.5, "payoffs": [[1, 2, 3], [4, 5, 6]], "transitions": [[[1, 0], [1, 0], [0, 1]], [[0, 1], [0, 1], [1, 0]]]}"#;
    reads_as(own, two, &[]);
    refused(own.replace("[[0, 1], [0, 1], [1, 0]]", "[[0, 1], [0, 1], [1]]"), &[("transitions[1][2]", "1 item(s)")]);
}

#[test]
fn an_infinity_forbids_a_whole_row_or_column_and_nothing_less() {
    let forbidding = r#"[[1, 2, "Infinity"], [4, 3, "Infinity"], ["-Infinity", "-Infinity", 0]]"#;
    for text in [
        "1,2,inf\n4,3,+Inf\n-inf,\u{2212}\u{221e},0\n",
        "[1 2 Inf; 4 3 Inf; -Inf -Inf 0]",
        r#"{"payoffs": [[1, 2, Infinity], [4, 3, Infinity], [-Infinity, -Infinity, 0]]}"#,
    ] {
        reads_as(text, forbidding, &[]);
    }
    assert_eq!(game(forbidding).forbidden_count(), 2);
    assert_eq!(game("objective,minimize\n1,2\ninf,inf\n").forbidden(crate::game::Player::Row), [false, true]);
    refused("1,2\n3,-inf\n", &[("line 2, column 2", "not all of its row")]);
    refused("1,2\ninf,inf\n", &[("line 2, column 1", "leave the column player no action")]);
    refused("[[1, 1e999]]", &[("[0][1]", "finite number")]);
}

#[test]
fn headings_name_the_players_and_say_who_minimizes() {
    let read_as = |text: &str| game(text).read_as().to_owned();
    assert_eq!(
        read_as("discount,0.9\nstate,Defender action,Attacker action,Loss,next_state\na,x,y,1,b\nb,x,y,1,a\n"),
        "A long table of 2 states; Defender (row) minimizes Loss against Attacker (column); discount 0.9"
    );
    assert!(
        read_as("Cost (Guard\\Thief),l,r\nup,1,2\ndown,4,3\n").contains("Guard (row) minimizes Cost against Thief")
    );
    for corner in ["Win/loss", "Their losses", "Profit and loss"] {
        assert!(read_as(&format!("{corner},l,r\nup,1,2\ndown,4,3\n")).contains("the row player maximizes"), "{corner}");
    }
    assert!(read_as("thief,guard,guard loss\na,x,1\na,y,2\nb,x,4\nb,y,3\n").contains("thief (row) maximizes"));
    assert!(read_with("Cost,l,r\nup,1,2\n", &["objective=maximize"]).unwrap().read_as().contains("maximizes"));
}
