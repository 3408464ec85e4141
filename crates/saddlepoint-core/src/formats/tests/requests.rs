//! Policies and settings.

use super::*;
use crate::formats::json::Document;
use crate::formats::{ParsedSettings, Side, read_policy};
use crate::game::Player;
use crate::solver::{CriticRate, Domain, Method, SETTINGS, Settings, StepSize};

fn row_policy(json: &str) -> Result<(Vec<f64>, Vec<String>), Faults> {
    let game = game(GAME);
    let document = Document::new(json.into()).unwrap();
    let mut faults = Faults::default();
    let mut warnings = Vec::new();
    let policy = read_policy(document.root(), Side::of(&game, Player::Row), &mut faults, &mut warnings);
    faults.or_some(policy.map(|policy| (policy, warnings)))
}

fn settings(pairs: &[(&str, &str)]) -> Result<Settings, Faults> {
    let mut faults = Faults::default();
    let parsed = ParsedSettings::from_pairs(pairs.iter().copied(), &mut faults);
    faults.or(parsed)?.for_game(&game(GAME), &mut Vec::new())
}

#[test]
fn a_policy_is_given_by_position_or_by_name() {
    for (json, policy) in [
        (r#""uniform""#, [0.5, 0.5, 1.0]),
        ("[[0.25, 0.75], [1]]", [0.25, 0.75, 1.0]),
        (r#"{"play": {"go on": 1}}"#, [0.0, 1.0, 1.0]),
        (r#"{"café": "uniform", "play": "stop"}"#, [1.0, 0.0, 1.0]),
    ] {
        assert_eq!(row_policy(json).unwrap(), (policy.to_vec(), Vec::new()));
    }
    let (policy, warnings) = row_policy("[[0.499, 0.499], [1]]").unwrap();
    assert!(policy == [0.5, 0.5, 1.0] && warnings[0].contains("sums to 0.998"));
}

#[test]
fn a_policy_has_its_faults_named() {
    let check = |json, expected| has_faults(&row_policy(json).unwrap_err(), expected);
    check("[[0.5, 0.4], [1, 0]]", &[("[0]", "sum to 0.9"), ("[1]", "2 probabilities for 1")]);
    check("[[1.5, -0.5]]", &[("[0]", "not -0.5"), ("body", "1 item(s) for 2")]);
    check(r#"{"play": {"stpo": 1}}"#, &[("play.stpo", "did you mean \"stop\"")]);
    check(r#"{"café": [1]}"#, &[("body", "\"play\" is missing")]);
    check(r#"{"play": [1, 0], "play": [0, 1]}"#, &[("play", "twice")]);
}

#[test]
fn settings_are_the_same_from_json_and_from_text() {
    let json = r#"{"method": "ogda_plain", "max_iterations": 1e3, "step_size": 0.5, "critic_rate": "harmonic",
                   "opponent": {"player": "column", "policy": "uniform"}, "initial": {"critic": {"play": 1, "café": 2}}}"#;
    let document = Document::new(json.into()).unwrap();
    let mut faults = Faults::default();
    let parsed = ParsedSettings::from_json(document.root(), &mut faults);
    let from_json = faults.or(parsed).unwrap().for_game(&game(GAME), &mut Vec::new()).unwrap();
    let from_text = settings(&[
        ("method", "ogda_plain"),
        ("max_iterations", " 1000 "),
        ("step_size", ".5"),
        ("critic_rate", "harmonic"),
        ("opponent", r#"{"player": "column", "policy": [[0.5, 0.5], [1]]}"#),
        ("initial", r#"{"critic": [1, 2]}"#),
    ]);
    assert_eq!(from_text.unwrap(), from_json);
    let Settings { method, max_iterations, step_size, critic_rate, tolerance, .. } = from_json;
    assert_eq!((method, max_iterations), (Method::OgdaPlain, Some(1000)));
    assert_eq!((step_size, critic_rate, tolerance), (StepSize::Fixed(0.5), CriticRate::Harmonic, Some(1251.0 / 1e6)));
}

#[test]
fn settings_have_all_their_faults_named() {
    let given = [
        ("tolerence", "1"),
        ("seed", "1"),
        ("max_iterations", "0"),
        ("step_size", "nan"),
        ("polish", "False"),
        ("polish", "1"),
    ];
    has_faults(
        &settings(&given).unwrap_err(),
        &[
            ("tolerence", "did you mean \"tolerance\""),
            ("polish", "twice"),
            ("seed", "does not use"),
            ("max_iterations", "a whole number from 1"),
            ("step_size", "above 0"),
        ],
    );
    has_faults(
        &settings(&[("opponent", r#"{"player": "rows"}"#)]).unwrap_err(),
        &[("opponent.player", "row, column"), ("opponent.policy", "required")],
    );
}

#[test]
fn every_setting_takes_the_values_of_its_domain() {
    for setting in SETTINGS.iter().filter(|setting| setting.is_scalar() && setting.name != "method") {
        let numbers = |least: f64, most: Option<f64>| vec![most.unwrap_or(least + 0.5).to_string()];
        let words = |words: &[&str]| words.iter().map(|&word| word.to_owned()).collect::<Vec<_>>();
        let texts = match setting.domain {
            Domain::Boolean => words(&["true", "false"]),
            Domain::Integer { least } => vec![least.to_string(), u64::MAX.to_string()],
            Domain::Number(range) => numbers(range.least, range.most),
            Domain::NumberOrWord(range, rules) => [numbers(range.least, range.most), words(rules)].concat(),
            Domain::Word { words: all, .. } => words(all()),
            _ => words(&["text"]),
        };
        let method = crate::words::word_of(setting.methods.first().copied().unwrap_or_default());
        for text in texts {
            let value = settings(&[("method", &method), (setting.name, &text)]).unwrap().value(setting.name);
            let is_same_number = value.as_f64().is_some_and(|number| text.parse() == Ok(number));
            assert!(is_same_number || value.to_string().trim_matches('"') == text, "{}: {value}", setting.name);
        }
        assert!(setting.default_value().is_null() || setting.domain.contains(&setting.default_value()));
    }
}
