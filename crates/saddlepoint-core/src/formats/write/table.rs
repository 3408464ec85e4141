//! Games, results and metrics as CSV: one header, then lines that all have its columns.

use std::borrow::Cow;
use std::io::{self, Write};

use crate::formats::label::escape;
use crate::formats::{Side, SolutionView};
use crate::game::{Game, Player};
use crate::solver::Metric;
use crate::words::word_of;

const LINE_COLUMNS: [&str; 6] = ["state", "row_action", "column_action", "payoff", "next_state", "probability"];

/// The long layout. What concerns the whole game stands on the first line, in columns of its own.
pub(super) fn write_game(game: &Game, output: impl Write) -> io::Result<()> {
    let mut table = writer(output);
    let names = game.names();
    let start = game.start();
    let text = |name: &str| escape(name.into()).into_owned();
    let mut facts = vec![
        ("discount", format!("{:?}", game.discount())),
        ("objective", word_of(game.objective())),
        ("start", if start.is_random() { String::new() } else { text(&names.state(start.likeliest())) }),
        ("game_name", game.name().map(text).unwrap_or_default()),
    ];
    facts.extend(game.horizon().map(|steps| ("horizon", steps.to_string())));
    facts.extend(game.stated_unfinished_payoff().map(|payoff| ("unfinished_payoff", format!("{payoff:?}"))));
    let players = [("row_player_name", &game.players().row), ("column_player_name", &game.players().column)];
    facts.extend(players.into_iter().filter_map(|(heading, name)| Some((heading, text(name.as_ref()?)))));
    facts.extend(start.is_random().then(|| ("start_probability", String::new())));
    let (headings, mut facts): (Vec<&str>, Vec<String>) = facts.into_iter().unzip();
    table.write_record(LINE_COLUMNS.iter().chain(&headings))?;
    let mut chances = start.chances().iter().filter(|_| start.is_random()).peekable();
    for state in 0..game.state_count() {
        let name = escape(names.state(state));
        if let Some(((_, chance), field)) = chances.next_if(|&&(at, _)| at as usize == state).zip(facts.last_mut()) {
            *field = format!("{chance:?}");
        }
        let [rows, columns] = [Player::Row, Player::Column].map(|player| actions(Side::of(game, player), state));
        let pairs = rows.iter().flat_map(|row| columns.iter().map(move |column| (row, column)));
        for (cell, (row, column)) in game.cells(state).zip(pairs) {
            let payoff = game.objective().orient(game.payoffs()[cell]);
            let (successors, probabilities) = game.outcomes(cell);
            let next_states = successors.iter().map(|&next| escape(names.state(next as usize)));
            let ending = successors.is_empty().then_some((Cow::Borrowed(""), &1.0));
            for (next, probability) in next_states.zip(probabilities).chain(ending) {
                table.serialize((&name, row, column, payoff, next, probability, &facts))?;
                facts.iter_mut().for_each(String::clear);
            }
        }
    }
    table.flush()
}

/// The bytes that the names in [`write_game`] take at the least, since each cell has a line with three of them.
pub(super) fn least_size(game: &Game) -> u64 {
    let mut size = 0;
    for state in 0..game.state_count() {
        let (rows, columns) = game.shape(state);
        let length = |player| actions(Side::of(game, player), state).iter().map(|name| name.len()).sum::<usize>();
        size += rows * columns * game.state_name(state).len()
            + columns * length(Player::Row)
            + rows * length(Player::Column);
    }
    size as u64
}

/// A line for each action of each player, beside its state's value and bounds.
pub(super) fn write_solution(result: SolutionView, output: impl Write) -> io::Result<()> {
    let mut table = writer(output);
    let solution = result.solution;
    let [rows, columns] = result.sides();
    table.write_record(["state", "player", "action", "probability", "value", "lower", "upper"])?;
    for state in rows.all_states() {
        let name = escape(rows.states.name(&(0..0), state));
        let values = (solution.values[state], solution.lower[state], solution.upper[state]);
        for (player, side, policy) in
            [("row", rows, &solution.row_policy), ("column", columns, &solution.column_policy)]
        {
            for (action, probability) in actions(side, state).iter().zip(&policy[side.layout.actions(state)]) {
                table.serialize((&name, player, action, probability, values))?;
            }
        }
    }
    table.flush()
}

/// Writes a line for each metric.
pub fn write_metrics_csv(metrics: &[Metric], output: impl Write) -> io::Result<()> {
    let is_sampled = metrics.iter().any(|metric| metric.steps_sampled.is_some());
    let mut table = MetricsTable::new(output, &[], is_sampled)?;
    metrics.iter().try_for_each(|metric| table.push(&[], metric))?;
    table.finish()
}

/// Metrics as CSV, an item at a time. Every method fails if the output does.
pub struct MetricsTable<W: Write> {
    table: csv::Writer<W>,
    is_sampled: bool,
}

#[allow(clippy::missing_errors_doc, reason = "the type says it once")]
impl<W: Write> MetricsTable<W> {
    /// Writes the header, with the `leading` columns first. `is_sampled` adds the columns of sampled play.
    pub fn new(output: W, leading: &[&str], is_sampled: bool) -> io::Result<Self> {
        let mut table = writer(output);
        let header = ["iteration", "phase", "elapsed_seconds", "gap", "value", "critic_residual", "policy_change"];
        let sampling: &[&str] = if is_sampled { &["steps_sampled", "estimation_error"] } else { &[] };
        table.write_record(leading.iter().chain(&header).chain(sampling).chain(&["passes"]))?;
        Ok(Self { table, is_sampled })
    }

    /// Writes a line, with its cells of the leading columns.
    pub fn push(&mut self, leading: &[&str], metric: &Metric) -> io::Result<()> {
        let Metric { iteration, phase, elapsed_seconds, gap, value, critic_residual, policy_change, .. } = *metric;
        let common = (leading, iteration, phase, elapsed_seconds, gap, value, critic_residual, policy_change);
        match self.is_sampled {
            true => self.table.serialize((common, metric.steps_sampled, metric.estimation_error, metric.passes))?,
            false => self.table.serialize((common, metric.passes))?,
        }
        Ok(())
    }

    /// Writes what is still buffered.
    pub fn finish(mut self) -> io::Result<()> {
        self.table.flush()
    }
}

fn actions(side: Side<'_>, state: usize) -> Vec<Cow<'_, str>> {
    let group = side.layout.actions(state);
    (0..group.len()).map(|action| escape(side.actions.name(&group, action))).collect()
}

fn writer<W: Write>(output: W) -> csv::Writer<W> {
    csv::WriterBuilder::new().has_headers(false).from_writer(output)
}
