//! The example scripts, and files that NumPy, SciPy and pandas really wrote.

use std::path::Path;
use std::process::Command;

use crate::manual::{FORMATS, blocks, stated_value};
use crate::support::{Backend, TestApp, assert_near};
use crate::{Run, solve};

fn python(arguments: &[&str], folder: &Path) -> Run {
    let python = std::env::var_os("SADDLEPOINT_TEST_PYTHON")
        .expect("set SADDLEPOINT_TEST_PYTHON to a Python with the packages of tests/requirements.txt");
    Command::new(python).arg("-B").args(arguments).current_dir(folder).output().unwrap().into()
}

fn example(script: &str, arguments: &[&str]) -> Run {
    python(&[&[script], arguments].concat(), &Path::new(env!("CARGO_MANIFEST_DIR")).join("examples"))
}

/// Runs code that writes files in an empty folder, and checks that each holds a game of this value.
fn writes_games_worth(code: &str, value: f64) {
    let folder = tempfile::tempdir().unwrap();
    python(&["-c", code], folder.path()).exits(0);
    let files: Vec<_> = folder.path().read_dir().unwrap().map(|file| file.unwrap().path()).collect();
    assert!(!files.is_empty());
    for file in files {
        println!("{}", file.display());
        assert_near(&solve(&[file.to_str().unwrap(), "--json"], "").exits(0).json()["value"], value, 1e-5);
    }
}

#[tokio::test]
#[ignore = "needs Python: set SADDLEPOINT_TEST_PYTHON"]
async fn the_numpy_example_sends_both_layouts() {
    let app = TestApp::start(Backend::Sqlite).await;
    // Each step is a fair coin, so with h = discount / 2 the middle state has v = h (1/2 + 2 h v).
    let value = 0.45 * 0.5 / (1.0 - 2.0 * 0.45 * 0.45);
    let output = example("send_numpy.py", &["--url", &app.url]).exits(0).output;
    assert!(
        ["dense", "sparse"].iter().all(|layout| output.contains(&format!("{layout}: value {value:.6},"))),
        "{output}"
    );
}

#[tokio::test]
#[ignore = "needs Python: set SADDLEPOINT_TEST_PYTHON"]
async fn the_open_spiel_example_sends_any_game_that_fits() {
    let app = TestApp::start(Backend::Sqlite).await;
    // The players' places are symmetric in each of these, so each is worth 0.
    for (game, states) in
        [("markov_soccer", 1444), ("oshi_zumo(coins=20)", 2668), ("goofspiel(num_cards=5)", 28477), ("matrix_brps", 1)]
    {
        let output = example("send_open_spiel.py", &[game, "--url", &app.url]).exits(0).output;
        let value: f64 = output.split("value ").nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
        assert!(
            output.contains(&format!(": {states} states")) && output.contains("converged") && value.abs() < 1e-5,
            "{output}"
        );
    }
    assert!(example("send_open_spiel.py", &["matrix_pd", "--url", &app.url]).exits(2).errors.contains("zero-sum"));
}

#[test]
#[ignore = "needs Python: set SADDLEPOINT_TEST_PYTHON"]
fn two_learners_close_most_of_the_gap_in_open_spiel() {
    let output = example("two_learners.py", &[]).exits(0).output;
    let gaps: Vec<f64> = output.lines().map(|line| line.rsplit(' ').next().unwrap().parse().unwrap()).collect();
    assert!(gaps[gaps.len() - 1] < gaps[0] / 10.0, "{output}");
}

#[test]
#[ignore = "needs Python: set SADDLEPOINT_TEST_PYTHON"]
fn each_script_in_the_manual_writes_a_game_of_its_stated_value() {
    let scripts = blocks(FORMATS, &["python"]);
    assert!(scripts.len() >= 3);
    scripts.into_iter().for_each(|(code, after)| writes_games_worth(code, stated_value(after)));
}

#[test]
#[ignore = "needs Python: set SADDLEPOINT_TEST_PYTHON"]
fn matrices_are_read_as_numpy_and_pandas_write_them() {
    // The last row is dominated and the last column too, which leaves a 2x2 game worth 1/5.
    let code = r#"
import numpy as np, pandas as pd
matrix = np.array([[2, -1, 3.5], [-1, 1, 4], [-2, -3, 0.125]])
np.save("lone.npy", matrix)
np.savez_compressed("fortran.npz", payoffs=np.asfortranarray(matrix, ">f2"))
np.savetxt("plain.txt", matrix)
np.savetxt("header.csv.gz", matrix, "%g", ",", header="a,b,c", footer="end")
named = pd.DataFrame(matrix, ["x", "y", "z"], ["a", "b", "c"]).rename_axis(index="me", columns="you")
for name, frame in [("numbered", pd.DataFrame(matrix)), ("named", named)]:
    for index in (True, False):
        for header in (True, False):
            frame.to_csv(f"{name}-{index}-{header}.csv", index=index, header=header)
            frame.to_excel(f"{name}-{index}-{header}.xlsx", index=index, header=header)
    frame.to_csv(f"{name}.txt", sep=";", decimal=",", encoding="utf-16")
    frame.to_string(f"{name}-printed.txt")
long = named.stack().rename_axis(["row_action", "column_action"]).rename("payoff")
long.to_excel("merged.xlsx")
long.reset_index().to_csv("long.csv")
"#;
    writes_games_worth(code, 0.2);
}

#[test]
#[ignore = "needs Python: set SADDLEPOINT_TEST_PYTHON"]
fn numpy_and_pandas_read_a_result() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["result.npz", "result.csv"] {
        solve(&["-", "--output", folder.path().join(name).to_str().unwrap()], ",l,r\nup,2,-1\ndown,-1,1\n").exits(0);
    }
    let code = r#"
import numpy as np, pandas as pd
arrays, table = np.load("result.npz"), pd.read_csv("result.csv")
assert arrays["converged"] and list(arrays["row_labels"]) == ["up", "down"]
assert np.allclose(arrays["row_policy"], [0.4, 0.6]) and np.allclose(table.probability, [0.4, 0.6, 0.4, 0.6])
"#;
    python(&["-c", code], folder.path()).exits(0);
}
