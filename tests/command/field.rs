//! Files in the forms that people bring, each with its right value in `field/index.json`.
//!
//! A case passes if it converges on that value. Where a file is ambiguous or is no zero-sum game, a refusal or a warning
//! with one of the words in `or_message_naming` passes too. A value from a reading that nobody was warned of must be right.

use std::path::Path;

use serde::Deserialize;
use serde_json::Value;

use crate::solve;
use crate::support::{Backend, TestApp};

#[derive(Deserialize)]
struct Case {
    file: String,
    flags: Vec<String>,
    value: Option<f64>,
    #[serde(default)]
    or_message_naming: Vec<String>,
    /// Whether a warning is a fault.
    #[serde(default)]
    quiet: bool,
}

fn cases() -> Vec<Case> {
    let cases: Vec<Case> = serde_json::from_str(include_str!("field/index.json")).unwrap();
    assert_eq!(cases.len(), 56);
    cases
}

impl Case {
    fn path(&self) -> String {
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/command/field").join(&self.file).display().to_string()
    }

    /// The result, if there is one, and what was said on the way.
    fn on_command_line(&self) -> (Option<Value>, String) {
        let path = self.path();
        let flags = self.flags.iter().map(String::as_str);
        let run = solve(&[&*path, "--json"].into_iter().chain(flags).collect::<Vec<_>>(), "");
        assert!(matches!(run.code, Some(0 | 2)), "{}: {}", self.file, run.errors);
        ((run.code == Some(0)).then(|| run.json()), run.errors.replace(&path, ""))
    }

    fn query(&self) -> String {
        let parameter = |flag: &[String]| match flag[0].trim_start_matches('-') {
            "column" => format!("column.{}", flag[1]),
            name => format!("{name}={}", flag[1]),
        };
        self.flags.chunks(2).map(parameter).collect::<Vec<_>>().join("&")
    }
}

#[test]
fn each_file_gives_its_value_or_a_message_that_names_the_cause() {
    for case in cases() {
        let (result, said) = case.on_command_line();
        let is_named = case.or_message_naming.iter().any(|word| said.to_lowercase().contains(&word.to_lowercase()));
        let is_right = |(result, value): (&Value, f64)| {
            (result["value"].as_f64().unwrap() - value).abs() <= 1e-6 * (1.0 + value.abs())
                && result["converged"] == true
        };
        assert!(is_named || result.as_ref().zip(case.value).is_some_and(is_right), "{}: {result:?} {said}", case.file);
        assert!(!case.quiet || said.is_empty(), "{}: {said}", case.file);
    }
}

#[tokio::test]
async fn the_service_answers_as_the_command_line_does() {
    let app = TestApp::start(Backend::Sqlite).await;
    for case in cases() {
        let reply = app.post_bytes(&format!("/v1/solve?{}", case.query()), std::fs::read(case.path()).unwrap()).await;
        let Some(expected) = case.on_command_line().0 else {
            reply.problem(422, "invalid_input");
            continue;
        };
        let result = reply.ok();
        for field in ["value", "converged", "read_as", "players", "warnings", "row_policy", "column_policy"] {
            assert_eq!(result[field], expected[field], "{}: {field}", case.file);
        }
        let game = app.get(&format!("/v1/games/{}", result["game_id"].as_str().unwrap())).await.ok();
        assert_eq!(game["read_as"], expected["read_as"]);
    }
}

#[test]
fn the_table_shows_the_digits_that_the_gap_supports_and_every_action_that_is_played() {
    let output = solve(&["tests/command/field/targets-6.csv"], "").exits(0).output;
    assert!(output.contains("Value 1.377136") && output.contains("1.7e-5%"), "{output}");
}
