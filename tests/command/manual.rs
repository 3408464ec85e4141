//! Every example in the manual's pages on formats, the command line, explaining and model checkers is run.
//! The Python ones are in `python.rs`.

use std::path::Path;

use crate::support::assert_near;
use crate::{Run, solve};

pub const FORMATS: &str = include_str!("../../docs/formats.md");
const COMMAND_LINE: &str = include_str!("../../docs/command-line.md");
const EXPLAINING: &str = include_str!("../../docs/explaining.md");
const MODEL_CHECKERS: &str = include_str!("../../docs/model-checkers.md");

/// The fenced blocks in one of `languages`, each with the text that follows it.
pub fn blocks<'a>(page: &'a str, languages: &[&str]) -> Vec<(&'a str, &'a str)> {
    let parts: Vec<&str> = page.split("```").skip(1).collect();
    let blocks = parts.chunks(2).map(|pair| (pair[0].split_once('\n').unwrap(), pair[1]));
    blocks.filter(|((language, _), _)| languages.contains(language)).map(|((_, code), after)| (code, after)).collect()
}

/// The number in the sentence "Its value is N." that follows each example of a game.
pub fn stated_value(after: &str) -> f64 {
    let sentence = after.trim_start().strip_prefix("Its value is ").expect("each example states its value");
    sentence.split_whitespace().next().unwrap().trim_end_matches(['.', ',']).parse().unwrap()
}

pub fn shell(script: &str, folder: &Path) -> Run {
    let programs = Path::new(env!("CARGO_BIN_EXE_saddlepoint")).parent().unwrap();
    let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
    std::process::Command::new("sh")
        .args(["-ec", script])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap()
        .into()
}

#[test]
fn each_game_in_the_manual_has_its_stated_value() {
    let games = blocks(FORMATS, &["json", "csv", "text", "nfg"]);
    assert!(games.len() >= 9);
    for (game, after) in games {
        let sentence = after.split(". ").next().unwrap();
        let discount =
            sentence.split("`discount=").nth(1).map(|rest| format!("--discount={}", rest.trim_end_matches('`')));
        let arguments: Vec<&str> = ["-", "--json"].into_iter().chain(discount.as_deref()).collect();
        let run = solve(&arguments, game).exits(0);
        assert_near(&run.json()["value"], stated_value(after), 1e-5);
        assert_eq!(run.errors, "", "{game}");
    }
}

#[test]
fn each_command_in_the_manual_prints_what_it_says() {
    let sessions = [COMMAND_LINE, EXPLAINING, MODEL_CHECKERS].map(|page| blocks(page, &["console"])).concat();
    assert!(sessions.len() >= 3);
    for (session, _) in sessions {
        let (command, shown) = session.strip_prefix("$ ").unwrap().split_once('\n').unwrap();
        let run = shell(command, Path::new(env!("CARGO_MANIFEST_DIR")));
        // The verdict's gap and time differ between machines.
        let steady = |text: &str| -> Vec<String> {
            text.lines().map(|line| line.split(": gap").next().unwrap().into()).collect()
        };
        assert_eq!(steady(&(run.output + &run.errors)), steady(shown));
    }
}
