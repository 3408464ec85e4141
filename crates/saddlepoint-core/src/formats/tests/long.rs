//! The long layout and sGameSolver's.

use super::*;

const HEADER: &str = "state,row_action,column_action,payoff,next_state,probability\n";

fn each_line(change: impl Fn(&str) -> String) -> String {
    GAME_AS_TABLE.lines().map(|line| change(line) + "\n").collect()
}

#[test]
fn files_as_people_save_them_give_the_same_game() {
    let (header, lines) = GAME_AS_TABLE.split_once('\n').unwrap();
    let semicolons = GAME_AS_TABLE.replace(',', ";");
    let variants = [
        GAME_AS_TABLE.replace(',', "\t"),
        GAME_AS_TABLE.replace(',', ", "),
        semicolons.replace('.', ",").replace("1250", "1.250"),
        format!("sep=;\n{semicolons}"),
        format!("The Big Match, as of 2024\n\n{GAME_AS_TABLE},,,\n \n"),
        format!("Payoff by state, with row and column\nstate;payoff\n{GAME_AS_TABLE}"),
        format!(" State ,Row Action,COLUMN-ACTION,Reward (EUR),next state,Prob,Discount\n\n{lines}"),
        format!("{header}\n# A remark\n{}", lines.replacen('\n', &format!("\n{header}\n"), 1)),
        each_line(|line| line.rsplit(',').collect::<Vec<_>>().join(",")),
        each_line(|line| format!("\"{}\",", line.replace(',', "\", \""))),
        each_line(|line| format!("|{}|", line.replace(',', " | "))).replacen('\n', "\n|---|:---|\n", 1),
        GAME_AS_TABLE.replace("0.25", "1/4").replace("0.75", "75%").replace("-0.5", "\u{2212}0.5"),
        GAME_AS_TABLE.replace("1250.5", "\"$1,250.50\"").replace("-0.5", "(0.5)"),
        GAME_AS_TABLE.replacen('é', "e\u{301}", 1),
        GAME_AS_TABLE.replace(",play,1,", ",play,,"),
        GAME_AS_TABLE.replace(",1,\n", ",1,0.9\n"),
    ];
    for variant in variants {
        reads_as(variant, GAME, &[]);
    }
    let numbered: String = lines.lines().enumerate().map(|(index, line)| format!("{index},{line}\n")).collect();
    reads_as(format!(",{header}\n{numbered}"), GAME, &[]);
}

#[test]
fn guesses_are_told() {
    reads_as(each_line(|line| format!("{line},note")), GAME, &["\"note\""]);
    reads_as(GAME_AS_TABLE.replace("-0.5,,", "-0.5,NA,"), GAME, &["end the game"]);
    reads_as(GAME_AS_TABLE.replace("-0.5,,1,", "-0.5"), GAME, &["line 3"]);
    reads_as(
        GAME_AS_TABLE.replace("play,stop,right", ",,right").replace("play,go on,left,0,c", ",,,0,c"),
        GAME,
        &["line 3"],
    );
    reads_as(format!("{GAME_AS_TABLE}\nSource: a textbook\n"), GAME, &["line 9"]);
    let split = game(format!("discount,0.5\n{HEADER}a,x,left,1,a,1\nA,x,right,2,a,1\n"));
    assert!(split.warnings()[0].contains("\"A\" at line 4"));
}

#[test]
fn the_whole_game_is_described_above_the_header_or_in_a_line() {
    let json = r#"{"discount": 0.5, "objective": "minimize", "start": "b", "states": [
        {"name": "a", "payoffs": [[1]], "transitions": [["b"]]}, {"name": "b", "payoffs": [[2]], "transitions": [["a"]]}]}"#;
    let lines = "a,,,1,b,1\nb,,,2,a,1\n";
    reads_as(format!("discount,0.5\nobjective,Minimise\nstart,b\n{HEADER}{lines}"), json, &[]);
    reads_as(format!("# gamma = 1/2\n# objective: minimize\nStart: b\n{HEADER}{lines}"), json, &[]);
    reads_as(format!("start,b\n{HEADER}discount,,,0.5,,\n{lines}objective,minimize\n"), json, &[]);
    refused(
        format!("discount,0.5\ndiscount,0.6\nstart,c\n{HEADER}{lines}"),
        &[("line 2, column 2", "one discount"), ("line 3", "\"c\"")],
    );
}

#[test]
fn lines_may_come_in_any_order_and_payoffs_are_averaged() {
    reads_as(
        format!(
            "discount,0.5\n{HEADER}0,0,0,8,1.0,0.25\n1,0,0,3,,1\n0,1,0,5,1.0,1\n0,0,0,0,0.0,0.5\n0,0,0,4,0.0,0.25\n"
        ),
        r#"{"discount": 0.5, "states": [{"payoffs": [[3], [5]], "transitions": [[{"0": 0.75, "1": 0.25}], [1]]},
                                        {"payoffs": [[3]]}]}"#,
        &[],
    );
    reads_as("row_action,column_action,payoff\n0,0,1\n1,1,4\n0,1,2\n1,0,3\n", "[[1, 2], [3, 4]]", &[]);
}

#[test]
fn a_cell_that_ends_by_chance_gains_an_end_state() {
    reads_as(
        format!("discount,0.5\n{HEADER}0,0,0,1,0,0.5\n0,0,0,1,,0.5\n"),
        r#"{"discount": 0.5, "states": [{"payoffs": [[1]], "transitions": [[{"0": 0.5, "(end)": 0.5}]]},
                                        {"name": "(end)", "payoffs": [[0]]}]}"#,
        &[],
    );
}

#[test]
fn all_faults_come_at_once() {
    let lines = "\
a,up,left,NaN,a,1
a,up,right,1,bb,1
a,down,left,,a,1
b,up,left,1,a,1
b,up,left,2,a,1
c,up,left,1,a,0.5
d,up,left,1,a,-1
e,up,left,1,250,a,1
Total,,,9,,
";
    refused(
        format!("{HEADER}{lines}"),
        &[
            ("line 2, column 4", "\"NaN\""),
            ("line 4, column 4", "missing"),
            ("line 8, column 6", "between 0 and 1"),
            ("line 9, column 7", "more fields"),
            ("line 9, column 6", "\"a\""),
            ("line 10", "summary"),
            ("line 3", "did you mean \"b\""),
            ("line 4", "\"a\" with the actions \"down\" and \"right\""),
            ("line 6", "repeats line 5"),
            ("line 7", "sum to 0.5"),
            ("discount", "needs a discount"),
        ],
    );
}

#[test]
fn faults_of_the_header_are_named() {
    refused(
        GAME_AS_TABLE.replace("probability", "probabilty"),
        &[("line 1, column 6", "did you mean \"probability\"")],
    );
    refused(GAME_AS_TABLE.replace("discount", "reward"), &[("line 1, column 7", "column 4 gives the payoff")]);
    refused("state,row_action,next_state\na,b,a\n", &[("line 1", "`column.payoff=HEADING`")]);
    refused("state,row_action,column_action,payoff\na,x,y,1\nb,x,y,1\n", &[("line 1", "next_state")]);
    refused(HEADER, &[("line 1", "no cells")]);
}

#[test]
fn a_fault_is_on_its_own_line_of_a_cell() {
    let lines = "a,x,y,1,a,0.5\na,x,y,1,A,0.25\n\na,x,y,1,D,0.25\nd,x,y,1,a,0.5\nd,x,y,1,d,0.5\nd,x,y,1,d,0.5\n";
    refused(
        format!("discount,0.5\n{HEADER}{lines}"),
        &[("line 4", "did you mean \"a\""), ("line 6", "did you mean \"d\""), ("line 9", "repeats line 8")],
    );
}

#[test]
fn a_name_that_holds_a_header_does_not_change_the_separator() {
    let name = "\tstate\trow\tcolumn\treward\tnext\tprob\t.";
    let json = serde_json::json!({"row_actions": [format!(".{name}")], "payoffs": [[1]]});
    reads_as(format!("{HEADER}0,.{name},0,1,,1\n"), &json.to_string(), &[]);
}

#[test]
fn a_cell_is_given_once_without_probabilities() {
    refused("row_action,column_action,payoff\r\"a\rb\",x,1\r\r\"a\rb\",x,1\r", &[("line 5", "repeats line 2")]);
    refused("state,row_action,column_action,payoff\ns,a,x,1\ns,,x,1\n", &[("line 3", "row action is missing")]);
}

#[test]
fn a_sparse_state_is_refused_without_making_its_cells() {
    let diagonal: String = (0..100_000).map(|action| format!("{action},{action},1\n")).collect();
    let faults = read_within(format!("row_action,column_action,payoff\n{diagonal}"), Limits::NONE).unwrap_err();
    assert!(faults.is_full() && faults.listed()[0].message.contains("a cell is missing"));
}

#[test]
fn limits_hold() {
    is_over_limit(GAME_AS_TABLE, Limits { states: 1, ..Limits::default() }, "states");
    is_over_limit(GAME_AS_TABLE, Limits { cells: 4, ..Limits::default() }, "cells");
    is_over_limit(GAME_AS_TABLE, Limits { entries: 4, ..Limits::default() }, "entries");
    assert!(read_within(GAME_AS_TABLE, Limits { states: 2, cells: 5, entries: 5, bytes: 1000 }).is_ok());
}

const WEATHER: &str = r#"{"discount": 0.8, "states": [
    {"name": "calm", "row_actions": ["sail", "wait"], "column_actions": ["watch"], "payoffs": [[2], [-1]],
     "transitions": [[{"calm": 0.75, "storm": 0.25}], ["calm"]]},
    {"name": "storm", "row_actions": ["wait"], "column_actions": ["0"], "payoffs": [[0]], "transitions": [["calm"]]}]}"#;

const WEATHER_BY_NAME: &str = "\
state,a_p1,a_p2,u_p1,u_p2,to_state
delta,,,0.8,0.8,
calm,sail,watch,2,-2,\"calm: 0.75, storm: 0.25\"
calm,wait,watch,-1,1,calm
storm,wait,,0,0,calm
";

#[test]
fn sgamesolver_tables_are_read_in_both_forms() {
    let by_column = "\
state,a_p1,a_p2,u_p1,u_p2,phi_calm,phi_storm
calm,sail,watch,2,8,0.75,0.25
calm,wait,watch,-1,11,1,0
storm,wait,,0,10,1,
delta,,,0.8,0.8,,
";
    reads_as(WEATHER_BY_NAME, WEATHER, &[]);
    reads_as(by_column, WEATHER, &[]);
    reads_as(by_column.replace("phi_calm", "PHI_CALM").replace("a_p1", "A P1"), WEATHER, &[]);
    let reversed: String =
        by_column.lines().map(|line| line.rsplit(',').collect::<Vec<_>>().join(",") + "\n").collect();
    reads_as(reversed, WEATHER, &[]);
    reads_as(by_column.replace("p1", "ship").replace("p2", "pirate"), WEATHER, &["\"ship\", whose actions come first"]);
}

#[test]
fn sgamesolver_tables_must_be_zero_sum_for_two() {
    refused(WEATHER_BY_NAME.replace("-1,1", "-1,2"), &[("line 4", "sum to 1, but those at line 3 to 0")]);
    refused(WEATHER_BY_NAME.replace("0.8,0.8", "0.8,0.9"), &[("line 2, column 5", "one discount")]);
    refused(WEATHER_BY_NAME.replace("0.8,0.8", "NaN,0.8"), &[("line 2, column 4", "NaN")]);
    refused("a_0,a_1,u_0,u_1,phi_s\nx,y,1,-1,1\n", &[("line 1", "lacks the column state")]);
    refused(WEATHER_BY_NAME.replace("u_p1", "a_p3"), &[("line 1", "two players")]);
    refused(format!("{WEATHER_BY_NAME}calm,wait,watch,-1,1,storm\n"), &[("line 6", "repeats line 4")]);
    let ends = "state,a_0,a_1,u_0,u_1,to_state\ndelta,,,0.5,0.5,\ns,stay,x,1,1,s\ns,go,x,2,0,\n";
    refused(ends, &[("line 4", "play can end here")]);
}
