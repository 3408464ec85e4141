//! What release 1 offered is still there: its routes, parameters, fields, flags and Rust functions.

use std::collections::HashSet;
use std::process::Command;

use saddlepoint::{Fault, Faults, Game, Objective, Overrides, Solution, read_game, solve};
use serde_json::Value;

/// The lines that `surface` gives for the release's own program.
const RELEASE_1: &str = include_str!("release-1.txt");

fn printed(arguments: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_saddlepoint")).args(arguments).output().unwrap();
    String::from_utf8(output.stdout).unwrap()
}

/// A schema's fields and words, with those of the schemas that it is made of.
fn members(schema: &Value) -> Vec<String> {
    let fields = schema["properties"].as_object().into_iter().flat_map(|fields| fields.keys().cloned());
    let words = schema["enum"].as_array().into_iter().flatten().map(|word| word.as_str().unwrap().to_owned());
    let parts = ["allOf", "oneOf"].into_iter().flat_map(|key| schema[key].as_array().into_iter().flatten());
    fields.chain(words).chain(parts.flat_map(members)).collect()
}

/// Each thing that has names in it, with those names.
fn surface() -> Vec<(String, Vec<String>)> {
    let api: Value = yaml_serde::from_str(&printed(&["openapi"])).unwrap();
    let mut surface = Vec::new();
    for (path, item) in api["paths"].as_object().unwrap() {
        for (method, operation) in item.as_object().unwrap() {
            let parameters =
                operation["parameters"].as_array().into_iter().flatten().map(|parameter| &parameter["name"]);
            let names = parameters.chain([&operation["operationId"]]).map(|name| name.as_str().unwrap().to_owned());
            surface.push((format!("{method} {path}"), names.collect()));
        }
    }
    for (name, schema) in api["components"]["schemas"].as_object().unwrap() {
        surface.push((format!("schema {name}"), members(schema)));
    }
    for command in ["serve", "solve", "worker", "health", "backup"] {
        let help = printed(&[command, "--help"]);
        let words = help.split(|letter: char| !letter.is_ascii_alphanumeric() && !"-_".contains(letter));
        let names = words.filter(|word| word.starts_with("--") || word.starts_with("SADDLEPOINT_"));
        surface.push((format!("command {command}"), names.map(String::from).collect()));
    }
    surface
}

#[test]
fn every_route_field_and_flag_is_still_there() {
    let now = surface();
    assert!(RELEASE_1.lines().count() > 50);
    for line in RELEASE_1.lines() {
        let (thing, names) = line.split_once(':').unwrap();
        let (_, kept) = now.iter().find(|(name, _)| name == thing).unwrap_or_else(|| panic!("{thing} is gone"));
        let kept: HashSet<&str> = kept.iter().map(String::as_str).collect();
        let lost: Vec<&str> = names.split_whitespace().filter(|name| !kept.contains(name)).collect();
        assert!(lost.is_empty(), "{thing} lost {lost:?}");
    }
}

#[test]
fn a_program_on_the_first_library_still_compiles_and_runs() -> Result<(), Faults> {
    fn solved(game: &Game) -> Result<Solution<'_>, Faults> {
        solve(game, &[("tolerance", "1e-9"), ("initial", r#"{"critic": [1]}"#)])
    }
    let mut overrides = Overrides::default();
    overrides.name = Some("Losses".to_owned());
    overrides.discount = Some(0.5);
    overrides.objective = Some(Objective::Minimize);
    let game = read_game(r#"{"payoffs": [[2, -1], [-1, 1]], "transitions": [[0, 0], [0, 0]]}"#, &overrides)?;
    assert_eq!((game.name(), game.discount(), game.state_count(), game.cell_count()), (Some("Losses"), 0.5, 1, 4));

    let solution = solved(&game)?;
    assert!(Solution::converged(&solution) && solution.gap() <= 1e-9);
    assert!(solution.lower()[0] <= 0.4 && 0.4 <= solution.upper()[0] && solution.values() == [solution.value()]);
    assert!((solution.row_policy(0)[0] - 0.4).abs() < 1e-6 && (solution.column_policy(0)[1] - 0.6).abs() < 1e-6);
    assert!(solution.warnings().is_empty() && game.warnings().is_empty());

    let faults = read_game("1,2\n3,oops\n", &Overrides::default()).unwrap_err();
    let Fault { at, message } = &faults.listed()[0];
    assert!(at == "line 2, column 2" && message.contains("oops"));
    assert!(solve(&game, &[("tolerence", "1")]).is_err());
    Ok(())
}
