//! `saddlepoint evaluate`, and `solve --explain`.

use std::fs;

use crate::support::assert_near;
use crate::{run, solve};

/// Its value is 1/5, and both players mix 2/5 and 3/5. Even play by row can be held to 0.
const MATRIX: &str = ",left,right\nup,2,-1\ndown,-1,1\n";

#[test]
fn a_policy_is_scored_in_any_form() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("ours.csv");
    fs::write(&table, "Action;Probability\nup;50%\ndown;0,5\n").unwrap();
    for policy in ["uniform", "[0.5, 0.5]", r#"{"row_policy": [[0.5, 0.5]]}"#, table.to_str().unwrap()] {
        let scores = run("evaluate", &["-", policy, "--player", "row", "--json"], MATRIX).exits(0).json();
        assert_near(&scores["row"]["guarantee"], 0.0, 1e-12);
        assert_near(&scores["exploitability"], 0.2, 1e-8);
    }
}

#[test]
fn a_result_in_any_format_gives_nothing_away() {
    let folder = tempfile::tempdir().unwrap();
    for ending in ["json", "csv", "npz", "xlsx"] {
        let path = folder.path().join(format!("result.{ending}"));
        let result = path.to_str().unwrap();
        solve(&["examples/intrusion-response.json", "--tolerance", "1e-9", "--output", result], "").exits(0);
        let scores = run("evaluate", &["examples/intrusion-response.json", result, "--json"], "").exits(0).json();
        assert_near(&scores["nash_conv"], 0.0, 2e-9);
    }
}

#[test]
fn a_faulty_policy_is_refused_at_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let table = folder.path().join("ours.csv");
    fs::write(&table, "player,action,probability\nrow,up,0.5\nrow,dwon,0.5\n").unwrap();
    let errors = run("evaluate", &["-", table.to_str().unwrap()], MATRIX).exits(2).errors;
    assert!(errors.contains("line 3") && errors.contains("did you mean \"down\"?"), "{errors}");
    assert!(run("evaluate", &["-", "[0.5, 0.5]"], MATRIX).exits(2).errors.contains("player"));
}

#[test]
fn an_explanation_has_the_costs_and_the_rates() {
    let game = format!("{MATRIX}sit,-2,-2\n");
    let explanation = &solve(&["-", "--explain", "--json"], &game).exits(0).json()["explanation"];
    assert_near(&explanation["states"][0]["row"][2]["cost"], 2.2, 1e-5);
    assert_near(&explanation["sensitivity"][0]["rate"], 0.36, 1e-5);
    assert!(solve(&["-", "--explain", "--state", "nowhere"], &game).exits(2).errors.contains("no state"));
}
