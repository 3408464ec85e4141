//! A result as an Excel workbook. Names are written as text cells, which a spreadsheet never runs.

use std::io::{self, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet, XlsxError};

use crate::formats::SolutionView;
use crate::game::{Game, Player};
use crate::words::word_of;

/// The rows that a sheet has below its header, and the characters that a cell holds.
const MOST_ROWS: usize = 1_048_575;
const LONGEST_TEXT: usize = 32_767;

const ONE_STEP: &str =
    "These are one step's policies. The bounds hold if each later step's own are played; the .npz file has all.";

enum Cell<'a> {
    Text(&'a str),
    Number(f64),
}

/// A sheet that is filled from the top, and kept on disk meanwhile.
struct Sheet<'a> {
    sheet: &'a mut Worksheet,
    next_row: u32,
}

impl<'a> Sheet<'a> {
    fn add(workbook: &'a mut Workbook, name: &str, headings: &[&str]) -> Result<Self, XlsxError> {
        let sheet = workbook.add_worksheet_with_constant_memory()?.set_name(name)?.set_freeze_panes(1, 0)?;
        for (column, heading) in (0..).zip(headings) {
            sheet.set_column_width(column, 24)?.write_string_with_format(
                0,
                column,
                *heading,
                &Format::new().set_bold(),
            )?;
        }
        Ok(Self { sheet, next_row: 1 })
    }

    fn push(&mut self, cells: &[Cell]) -> Result<(), XlsxError> {
        for (column, cell) in (0..).zip(cells) {
            match *cell {
                Cell::Text(text) => self.sheet.write_string(self.next_row, column, text),
                Cell::Number(f64::INFINITY) => self.sheet.write_string(self.next_row, column, "Infinity"),
                Cell::Number(f64::NEG_INFINITY) => self.sheet.write_string(self.next_row, column, "-Infinity"),
                Cell::Number(number) => self.sheet.write_number(self.next_row, column, number),
            }?;
        }
        self.next_row += 1;
        Ok(())
    }
}

pub(super) fn write_solution(result: SolutionView, mut output: impl Write) -> io::Result<()> {
    let actions = result.game.action_count(Player::Row) + result.game.action_count(Player::Column);
    if actions > MOST_ROWS {
        return Err(too_large(format!("a sheet has {MOST_ROWS} rows, and the game has {actions} actions")));
    }
    let mut workbook = Workbook::new();
    let bytes = [add_summary, add_policies, add_values]
        .into_iter()
        .try_for_each(|add| add(&mut workbook, result))
        .and_then(|()| workbook.save_to_buffer());
    output.write_all(&bytes.map_err(|error| match error {
        XlsxError::IoError(error) => error,
        XlsxError::MaxStringLengthExceeded => {
            too_large(format!("a cell holds {LONGEST_TEXT} characters, and a name has more"))
        }
        error => io::Error::other(error),
    })?)
}

fn too_large(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, format!("{cause}; use csv or npz"))
}

fn player_name(game: &Game, player: Player) -> String {
    let name = if player == Player::Row { &game.players().row } else { &game.players().column };
    name.as_ref().map_or(word_of(player), |name| format!("{name} ({})", word_of(player)))
}

fn add_summary(workbook: &mut Workbook, SolutionView { game, solution, .. }: SolutionView) -> Result<(), XlsxError> {
    use Cell::{Number, Text};
    let mut sheet = Sheet::add(workbook, "Summary", &["item", "value"])?;
    let [lower, upper] = solution.value_bounds;
    let termination = word_of(solution.termination);
    let mut lines = vec![
        ("game", Text(game.name().unwrap_or_default())),
        ("read as", Text(game.read_as())),
        ("value", Number(solution.value)),
        ("lower bound", Number(lower)),
        ("upper bound", Number(upper)),
        ("converged", Text(if solution.converged { "yes" } else { "no" })),
        ("termination", Text(&termination)),
        ("gap", Number(solution.gap)),
        ("iterations", Number(solution.iterations as f64)),
        ("seconds", Number(solution.elapsed_seconds)),
    ];
    lines.extend(game.horizon().map(|_| ("step of the horizon", Number(solution.step.into()))));
    lines.extend(game.horizon().map(|_| ("note", Text(ONE_STEP))));
    lines.extend(solution.warnings.iter().map(|warning| ("warning", Text(warning))));
    lines.into_iter().try_for_each(|(item, value)| sheet.push(&[Text(item), value]))
}

fn add_policies(workbook: &mut Workbook, SolutionView { game, solution, .. }: SolutionView) -> Result<(), XlsxError> {
    use Cell::{Number, Text};
    let mut sheet = Sheet::add(workbook, "Policies", &["state", "player", "action", "probability"])?;
    let players = [Player::Row, Player::Column].map(|player| (player, player_name(game, player)));
    for state in 0..game.state_count() {
        let state_name = game.state_name(state);
        for (player, name) in &players {
            for (action, &probability) in solution.policy(*player)[game.actions(*player, state)].iter().enumerate() {
                let action = game.action_name(*player, state, action);
                sheet.push(&[Text(&state_name), Text(name), Text(&action), Number(probability)])?;
            }
        }
    }
    Ok(())
}

fn add_values(workbook: &mut Workbook, SolutionView { game, solution, .. }: SolutionView) -> Result<(), XlsxError> {
    let mut sheet = Sheet::add(workbook, "Values", &["state", "value", "lower", "upper"])?;
    (0..game.state_count()).try_for_each(|state| {
        let [value, lower, upper] =
            [&solution.values, &solution.lower, &solution.upper].map(|all| Cell::Number(all[state]));
        sheet.push(&[Cell::Text(&game.state_name(state)), value, lower, upper])
    })
}
