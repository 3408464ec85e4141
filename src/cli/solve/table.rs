//! A result for people: the verdict, then each state's value and the actions that are played in it.

use std::io::{self, Write};
use std::ops::Range;

use indicatif::HumanCount;
use saddlepoint_core::parameters::word_of;
use saddlepoint_core::{Game, Player, Settings, Solution, Termination};
use unicode_width::UnicodeWidthStr;

use super::arguments::OutputFlags;
use super::digits::{self, Shown, percent};

const MOST_STATES: usize = 20;
const MOST_ACTIONS: usize = 10;
/// Anything less is likely to be rounding.
const LEAST_PROBABILITY: f64 = 1e-12;
const LONGEST_NAME: usize = 32;

pub(super) type Line = [String; 6];

pub(super) fn write(
    game: &Game,
    settings: &Settings,
    solution: &Solution,
    flags: &OutputFlags,
    output: &mut impl Write,
) -> io::Result<()> {
    let all = flags.all;
    let start = game.start_state();
    let title = game.name().filter(|name| !name.is_empty()).map_or(String::new(), |name| format!("{name}: "));
    writeln!(output, "{}", printable(&format!("{title}{}", game.read_as())))?;
    writeln!(output, "{}", verdict(solution, settings))?;
    let [lower, upper] = solution.value_bounds();
    let Shown { value, lower, upper } = Shown::new(solution.value(), lower, upper);
    let owner = game.players().row.as_ref().map_or("the row player".to_owned(), |own| name(own, all));
    writeln!(output, "Value {value} for {owner}, proved to lie between {lower} and {upper}")?;
    if let Some(steps) = game.horizon() {
        writeln!(
            output,
            "This is step {} of steps 0 to {}: choose one with --step",
            flags.step.unwrap_or(0),
            steps - 1
        )?;
    }
    writeln!(output)?;

    let others = (0..game.state_count()).filter(|&state| state != start);
    let shown = if all { game.state_count() } else { game.state_count().min(MOST_STATES) };
    let [row_heading, column_heading] =
        [Player::Row, Player::Column].map(|player| format!("{} plays", player_name(game, player, all)));
    let mut lines = vec![["State", "Value", &row_heading, "", &column_heading, ""].map(String::from)];
    for state in std::iter::once(start).chain(others).take(shown) {
        let value = Shown::new(solution.values()[state], solution.lower()[state], solution.upper()[state]).value;
        let mut about = [name(&game.state_name(state), all), value];
        let mut rows = played(game, solution.policy(Player::Row), Player::Row, state, all).into_iter();
        let mut columns = played(game, solution.policy(Player::Column), Player::Column, state, all).into_iter();
        for _ in 0..rows.len().max(columns.len()) {
            let [state, value] = std::mem::take(&mut about);
            let [row, x] = rows.next().unwrap_or_default();
            let [column, y] = columns.next().unwrap_or_default();
            lines.push([state, value, row, x, column, y]);
        }
    }
    // With one state, its name and value would only repeat what stands above.
    let first_column = if game.state_count() == 1 { 2 } else { 0 };
    let has_one_player = game.state_count() > 1 && game.action_count(Player::Column) == game.state_count();
    write_columns(&lines, first_column..if has_one_player { 4 } else { 6 }, |column| column % 2 == 1, output)?;
    match game.state_count() - shown {
        0 => Ok(()),
        more => writeln!(output, "... and {}: see them with --all or --output", counted(more as u64, "more state")),
    }
}

fn verdict(solution: &Solution, settings: &Settings) -> String {
    let ending = match solution.termination() {
        Termination::Converged => "Converged".to_owned(),
        other => format!("Not converged ({})", word_of(other).replace('_', " ")),
    };
    let measure = if settings.opponent.is_some() { "regret" } else { "gap" };
    let iterations = counted(solution.iterations(), "iteration");
    format!(
        "{ending}: {measure} {} after {iterations} and {:.3} s",
        digits::gap(solution.gap()),
        solution.elapsed_seconds()
    )
}

pub(super) fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}

/// The name and the probability of each action to show, in the game's order.
pub(super) fn played(game: &Game, policy: &[f64], player: Player, state: usize, all: bool) -> Vec<[String; 2]> {
    let mix = &policy[game.actions(player, state)];
    let mut actions: Vec<usize> = (0..mix.len()).collect();
    if !all {
        actions.sort_by(|&a, &b| mix[b].total_cmp(&mix[a]));
        actions.truncate(actions.partition_point(|&action| mix[action] >= LEAST_PROBABILITY).clamp(1, MOST_ACTIONS));
        actions.sort_unstable();
    }
    let mut lines: Vec<_> = actions
        .iter()
        .map(|&action| [name(&game.action_name(player, state, action), all), percent(mix[action])])
        .collect();
    let rest = 1.0 - actions.iter().map(|&action| mix[action]).sum::<f64>();
    if rest >= LEAST_PROBABILITY {
        lines.push(["(others)".to_owned(), percent(rest)]);
    }
    lines
}

/// A player's name, or else its side.
pub(super) fn player_name(game: &Game, player: Player, whole: bool) -> String {
    let (own, side) =
        if player == Player::Row { (&game.players().row, "Row") } else { (&game.players().column, "Column") };
    own.as_ref().map_or(side.to_owned(), |own| name(own, whole))
}

/// Names go to the left of their columns, and numbers to the right.
pub(super) fn write_columns(
    lines: &[Line],
    columns: Range<usize>,
    is_number: impl Fn(usize) -> bool,
    output: &mut impl Write,
) -> io::Result<()> {
    let widths: [usize; 6] = std::array::from_fn(|at| lines.iter().map(|line| line[at].width()).max().unwrap_or(0));
    for line in lines {
        let cells =
            line.iter().zip(widths).enumerate().take(columns.end).skip(columns.start).map(|(at, (cell, width))| {
                let padding = " ".repeat(width - cell.width());
                if is_number(at) { format!("{padding}{cell}    ") } else { format!("{cell}{padding}  ") }
            });
        writeln!(output, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}

pub(super) fn name(text: &str, whole: bool) -> String {
    match text.char_indices().nth(LONGEST_NAME).filter(|_| !whole) {
        Some((end, _)) => format!("{}...", printable(&text[..end])),
        None => printable(text),
    }
}

/// Spells out control characters, which a terminal would obey.
pub(super) fn printable(text: &str) -> String {
    let spell = |character: char| match character.is_control() {
        true => character.escape_default().to_string(),
        false => character.to_string(),
    };
    text.chars().map(spell).collect()
}
