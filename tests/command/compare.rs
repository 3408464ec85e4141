//! `saddlepoint compare`.

use std::fs;

use crate::run;

const MATRIX: &str = "[[2, -1], [-1, 1]]";

#[test]
fn the_number_of_threads_changes_no_curve() {
    let [one, three] = ["1", "3"].map(|threads| {
        run("compare", &["-", "--max-passes", "500", "--seeds", "3", "--threads", threads, "--json"], MATRIX)
            .exits(0)
            .json()
    });
    assert_eq!(one, three);
    assert_eq!(one["curves"].as_array().unwrap().len(), 8);
}

#[test]
fn the_figure_has_a_band_for_each_method_and_the_games_name_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let [svg, csv] = ["gaps.svg", "gaps.csv"].map(|name| folder.path().join(name));
    for path in [&svg, &csv] {
        let flags =
            ["-", "--methods", "gda,minimax_q", "--max-passes", "500", "--name", "<b>&", "-o", path.to_str().unwrap()];
        let table = run("compare", &flags, MATRIX).exits(0).output;
        assert!(table.contains("\nGDA ") && table.contains("\nMinimax-Q "), "{table}");
    }
    let figure = fs::read_to_string(svg).unwrap();
    assert_eq!(figure.matches("<polygon").count(), 2);
    assert!(figure.contains("&lt;b&gt;&amp;") && !figure.contains("NaN"));
    assert!(fs::read_to_string(csv).unwrap().starts_with("method,runs,passes,lowest,median,highest\ngda,5,"));
}

#[test]
fn what_cannot_be_compared_is_told() {
    let refusal = |flags: &[&str]| run("compare", &[&["-"], flags].concat(), MATRIX).exits(2).errors;
    assert!(refusal(&["--methods", "gda", "--exploration", "0.1"]).contains("--exploration: none of the methods"));
    let with_horizon = run("compare", &["examples/big-match.json", "--horizon", "3"], "").exits(2).errors;
    assert!(with_horizon.contains("--methods: the method ogda_plain cannot solve a game with a horizon"));
    assert!(refusal(&["-o", "gaps.png"]).contains(".svg, .csv or .json"));
    let flags = ["-", "--methods", "gda", "--axis", "steps_sampled", "--max-passes", "9"];
    assert!(run("compare", &flags, MATRIX).exits(0).errors.contains("GDA: It samples no steps"));
}
