//! A result for people: the verdict, then each state's value and the actions that are played in it.

use std::io::{self, Write};

use indicatif::HumanCount;
use unicode_width::UnicodeWidthStr;

use crate::formats::{ResultView, Side, word_of};
use crate::game::{Game, Objective};
use crate::solver::{Outcome, Settings, Termination};

const MOST_STATES: usize = 20;
const MOST_ACTIONS: usize = 10;
/// Anything less shows as 0.00%.
const LEAST_PROBABILITY: f64 = 0.00005;
const LONGEST_NAME: usize = 32;
const HEADER: [&str; 6] = ["State", "Value", "Row plays", "", "Column plays", ""];

type Line = [String; 6];

pub(super) fn write(
    game: &Game,
    settings: &Settings,
    result: ResultView,
    all: bool,
    output: &mut impl Write,
) -> io::Result<()> {
    let (outcome, start) = (result.outcome, game.start());
    let digits = Digits::new(game.payoff_scale(), settings.tolerance);
    writeln!(output, "{}\n{}", describe(game), verdict(outcome, settings))?;
    let (lower, upper) = (outcome.lower[start], outcome.upper[start]);
    let bounds = digits.bounds(lower, upper);
    writeln!(output, "Value {} for the row player, {bounds}\n", digits.show(outcome.value))?;

    let others = (0..game.state_count()).filter(|&state| state != start);
    let shown = if all { game.state_count() } else { game.state_count().min(MOST_STATES) };
    let mut lines = vec![HEADER.map(String::from)];
    for state in std::iter::once(start).chain(others).take(shown) {
        let mut about = [name(&game.names().state(state), all), digits.show(outcome.values[state])];
        let mut rows = played(result.rows, &outcome.row_policy, state, all).into_iter();
        let mut columns = played(result.columns, &outcome.column_policy, state, all).into_iter();
        for _ in 0..rows.len().max(columns.len()) {
            let [state, value] = std::mem::take(&mut about);
            let ([row, x], [column, y]) = (rows.next().unwrap_or_default(), columns.next().unwrap_or_default());
            lines.push([state, value, row, x, column, y]);
        }
    }
    // With one state, its name and value would only repeat what stands above.
    write_aligned(&lines, if game.state_count() == 1 { 2 } else { 0 }, output)?;
    match game.state_count() - shown {
        0 => Ok(()),
        more => writeln!(output, "... and {}: see them with --all or --output", counted(more as u64, "more state")),
    }
}

fn describe(game: &Game) -> String {
    let mut parts = vec![counted(game.state_count() as u64, "state"), counted(game.cell_count() as u64, "cell")];
    parts.push(if game.entry_count() == 0 { "played once".into() } else { format!("discount {}", game.discount()) });
    if game.objective() == Objective::Minimize {
        parts.push("payoffs are the row player's losses".into());
    }
    let title =
        game.name().filter(|name| !name.is_empty()).map_or(String::new(), |name| format!("{}: ", printable(name)));
    format!("{title}{}", parts.join(", "))
}

fn verdict(outcome: &Outcome, settings: &Settings) -> String {
    let ending = match outcome.termination {
        Termination::Converged => "Converged".to_owned(),
        other => format!("Not converged ({})", word_of(other).replace('_', " ")),
    };
    let measure = if settings.opponent.is_some() { "regret" } else { "gap" };
    let iterations = counted(outcome.iterations, "iteration");
    format!("{ending}: {measure} {:.1e} after {iterations} and {:.3} s", outcome.gap, outcome.elapsed_seconds)
}

fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}

/// The name and the probability of each action to show, in the game's order.
fn played(side: Side, policy: &[f64], state: usize, all: bool) -> Vec<[String; 2]> {
    let group = side.layout.actions(state);
    let mix = &policy[group.clone()];
    let mut actions: Vec<usize> = (0..mix.len()).collect();
    if !all {
        actions.sort_by(|&a, &b| mix[b].total_cmp(&mix[a]));
        actions.truncate(actions.partition_point(|&action| mix[action] >= LEAST_PROBABILITY).clamp(1, MOST_ACTIONS));
        actions.sort_unstable();
    }
    let percent = |probability: f64| format!("{:.2}%", 100.0 * probability);
    let mut lines: Vec<_> =
        actions.iter().map(|&action| [name(&side.actions.name(&group, action), all), percent(mix[action])]).collect();
    let rest = 1.0 - actions.iter().map(|&action| mix[action]).sum::<f64>();
    if rest >= LEAST_PROBABILITY {
        lines.push(["(others)".to_owned(), percent(rest)]);
    }
    lines
}

/// Names go to the left of their columns and numbers, which are every second column, to the right.
fn write_aligned(lines: &[Line], first_column: usize, output: &mut impl Write) -> io::Result<()> {
    let widths: [usize; 6] = std::array::from_fn(|at| lines.iter().map(|line| line[at].width()).max().unwrap_or(0));
    for line in lines {
        let cells = line.iter().zip(widths).enumerate().skip(first_column).map(|(at, (cell, width))| {
            let padding = " ".repeat(width - cell.width());
            if at % 2 == 0 { format!("{cell}{padding}  ") } else { format!("{padding}{cell}    ") }
        });
        writeln!(output, "{}", cells.collect::<String>().trim_end())?;
    }
    Ok(())
}

fn name(text: &str, whole: bool) -> String {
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

/// The precision that values are shown to: that of the tolerance, within reason.
struct Digits {
    /// The power of ten of the last digit.
    last: i32,
}

impl Digits {
    fn new(payoff_scale: f64, tolerance: f64) -> Self {
        Self { last: (tolerance.clamp(payoff_scale / 1e12, payoff_scale / 1e6).log10().floor() as i32).max(-300) }
    }

    fn show(&self, value: f64) -> String {
        self.rounded(value, f64::round)
    }

    /// Rounded outwards, so that what is printed still holds.
    fn bounds(&self, lower: f64, upper: f64) -> String {
        format!("proved to lie between {} and {}", self.rounded(lower, f64::floor), self.rounded(upper, f64::ceil))
    }

    fn rounded(&self, value: f64, round: fn(f64) -> f64) -> String {
        // A double has no digits beyond its fifteenth to round.
        let last = self.last.max((value.abs().log10() - 13.0) as i32);
        let unit = 10f64.powi(last);
        let units = round(value / unit) + 0.0;
        if (-12..=0).contains(&last) {
            return format!("{:.*}", -last as usize, units * unit);
        }
        format!("{:.*e}", units.abs().max(1.0).log10() as usize, units * unit)
    }
}
