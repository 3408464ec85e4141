use std::fs;
use std::path::Path;

use serde_json::json;

use crate::support::{assert_mentions, assert_near};
use crate::{Run, solve};

const BIG_MATCH: &str = "examples/big-match.json";
/// Its value is 1/5, and both players mix 2/5 and 3/5.
const MATRIX: &str = ",left,right\nup,2,-1\ndown,-1,1\n";

#[test]
fn the_table_shows_the_verdict_and_the_policies_by_name() {
    let Run { output, errors, .. } = solve(&["-"], MATRIX).exits(0);
    let lines: Vec<&str> = output.lines().collect();
    assert_eq!(lines[0], "A matrix of 2 by 2 actions; the row player maximizes; played once");
    assert!(lines[1].starts_with("Converged: gap "), "{output}");
    assert!(lines[2].starts_with("Value 0.2 for the row player, proved to lie between 0.19999"), "{output}");
    assert_eq!(lines[5].split_whitespace().collect::<Vec<_>>(), ["up", "40.00%", "left", "40.00%"]);
    assert_eq!(errors, "");
}

#[test]
fn the_table_of_a_large_game_is_cut_short_unless_all_is_asked_for() {
    let states: Vec<_> = (0..25).map(|state| json!({"name": format!("s{state}"), "payoffs": [[state]]})).collect();
    let game = json!({"start": "s23", "states": states}).to_string();
    let short = solve(&["-"], &game).exits(0).output;
    assert!(short.contains("\ns23 ") && !short.contains("\ns24 ") && short.contains("5 more states"), "{short}");
    assert!(solve(&["-", "--all"], &game).exits(0).output.contains("\ns24 "));
}

#[test]
fn names_cannot_steer_the_terminal() {
    let game = json!({"name": "\u{1b}[2J", "row_actions": ["\u{1b}]0;title\u{7}"], "payoffs": [[1]]});
    let output = solve(&["-"], &game.to_string()).exits(0).output;
    assert!(!output.contains(['\u{1b}', '\u{7}']) && output.contains("title"), "{output}");
}

#[test]
fn json_is_the_result_and_flags_override_the_game() {
    let result =
        solve(&[BIG_MATCH, "--json", "--labels", "--discount", "0.5", "--tolerance", "1e-10"], "").exits(0).json();
    assert_near(&result["values"]["play"], 1.0, 1e-10);
    assert_near(&result["column_policy"]["play"]["left"], 0.5, 1e-6);
    let losses = solve(&["-", "--json", "--objective", "minimize"], "1,2\n3,4\n").exits(0).json();
    assert_near(&losses["value"], 2.0, 1e-5);
}

#[test]
fn bad_input_exits_with_2_and_names_every_fault() {
    let refusal = |arguments: &[&str], input| {
        let run = solve(arguments, input).exits(2);
        assert_eq!(run.output, "");
        run.errors
    };
    assert_eq!(
        refusal(&["-"], "1,2\n3,x\n5,NaN\n"),
        "error: standard input: line 2, column 2: expected a finite number, not \"x\"\n\
         error: standard input: line 3, column 2: expected a finite number, not \"NaN\"\n"
    );
    let flags = refusal(&[BIG_MATCH, "--discount", "2", "--max-iterations", "-1", "--seed", "1"], "");
    assert!(["--discount:", "--max-iterations:", "--seed:"].iter().all(|flag| flags.contains(flag)), "{flags}");
    assert!(refusal(&["no-such-game.csv"], "").contains("cannot read no-such-game.csv"));
    assert!(refusal(&["examples"], "").contains("cannot read examples"));
    assert!(refusal(&[BIG_MATCH, "--format", "nfg"], "").contains("expected NFG"));
    assert!(refusal(&[BIG_MATCH, "--output", "result.txt"], "").contains(".json, .csv, .npz or .xlsx"));
    assert!(refusal(&[BIG_MATCH, "--output", "no/such/folder.json"], "").contains("cannot write"));
}

#[test]
fn an_unfinished_solve_exits_with_3_and_can_be_carried_on() {
    let folder = tempfile::tempdir().unwrap();
    let first = folder.path().join("first.json").display().to_string();
    let plain = ["-", "--json", "--method", "ogda_plain", "--max-iterations", "20", "--step-size", "0.2"];
    let run = solve(&[&plain[..], &["--output", &first]].concat(), MATRIX).exits(3);
    assert_eq!(
        (&run.json()["termination"], &fs::read_to_string(&first).unwrap()),
        (&json!("iteration_limit"), &run.output)
    );
    assert!(run.errors.starts_with("warning: Stopped after 20 iterations"), "{}", run.errors);
    let second = solve(&[&plain[..], &["--initial", &first]].concat(), MATRIX).json();
    assert!(second["gap"].as_f64() < run.json()["gap"].as_f64());
}

#[test]
fn an_opponent_is_given_as_json() {
    let opponent = r#"{"player": "column", "policy": {"0": {"left": 1}}}"#;
    assert_near(&solve(&["-", "--json", "--opponent", opponent], MATRIX).exits(0).json()["value"], 2.0, 1e-5);
    let errors = solve(&["-", "--opponent", &opponent.replace("left", "lft")], MATRIX).exits(2).errors;
    assert!(errors.starts_with("error: --opponent: policy") && errors.contains("\"left\""), "{errors}");
}

#[test]
fn the_output_file_takes_its_format_from_its_name_and_never_replaces_the_game() {
    let folder = tempfile::tempdir().unwrap();
    let [game, table, arrays] =
        ["game.csv", "result.CSV", "result.npz"].map(|name| folder.path().join(name).display().to_string());
    fs::write(&game, MATRIX).unwrap();
    fs::write(&table, "an older, longer file\n".repeat(100)).unwrap();
    solve(&[&game, "-o", &table], "").exits(0);
    let written = fs::read_to_string(&table).unwrap();
    assert!(written.starts_with("state,player,action,probability") && written.lines().count() == 5, "{written}");
    solve(&[&game, "-o", &arrays], "").exits(0);
    assert!(fs::read(&arrays).unwrap().starts_with(b"PK"));
    solve(&[&game, "-o", &game], "").exits(2);
    assert_eq!(fs::read_to_string(&game).unwrap(), MATRIX);
}

#[cfg(unix)]
#[tokio::test]
async fn ctrl_c_gives_the_best_answer_so_far() {
    use std::process::{Command, Stdio};

    let folder = tempfile::tempdir().unwrap();
    let saved = folder.path().join("result.json");
    let mut command = crate::support::command();
    command.args(["solve", BIG_MATCH, "--json", "--method", "ogda_plain", "--step-size", "1e-12", "--threads", "1"]);
    command.args(["--max-iterations", "1e15", "--time-limit-seconds", "300", "--output"]).arg(&saved);
    let process = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The file is made once Ctrl-C is listened for.
    crate::support::until("the solve to start", async || saved.exists()).await;
    assert!(Command::new("sh").arg("-c").arg(format!("kill -INT {}", process.id())).status().unwrap().success());

    let run = Run::from(process.wait_with_output().unwrap()).exits(3);
    let result = run.json();
    assert_mentions(&result["termination"], "cancelled");
    assert!(result["lower"][0].as_f64() <= Some(5.0) && result["upper"][0].as_f64() >= Some(5.0), "{result}");
    assert_eq!(fs::read_to_string(saved).unwrap(), run.output);
}

#[test]
fn the_examples_in_the_help_work() {
    let help = solve(&["--help"], "").exits(0).output;
    let folder = tempfile::tempdir().unwrap();
    // The content tells the format, whatever the name.
    for name in ["game.csv", "game.npz", "game.xlsx", "game.json"] {
        fs::copy(BIG_MATCH, folder.path().join(name)).unwrap();
    }
    fs::copy(Path::new(BIG_MATCH).with_file_name("pennies.pexp"), folder.path().join("model.pexp")).unwrap();
    let examples: Vec<&str> =
        help.split("Examples:").nth(1).unwrap().lines().filter(|line| line.contains("saddlepoint solve")).collect();
    assert!(examples.len() >= 5, "{help}");
    for example in examples {
        let run = crate::manual::shell(example.trim().split("  ").next().unwrap(), folder.path());
        assert!(matches!(run.code, Some(0 | 3)) && !run.output.is_empty(), "{example}: {}", run.errors);
    }
}
