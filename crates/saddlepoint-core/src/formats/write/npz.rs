//! Games and results as arrays that `numpy.load` reads without pickles.

use std::io::{self, BufWriter, Write};
use std::iter;

use zip::write::{SimpleFileOptions, StreamWriter};
use zip::{CompressionMethod, ZipWriter};

use super::json::Sequence;
use crate::formats::archive::NPY_MAGIC;
use crate::formats::{Side, SolutionView};
use crate::game::{Game, Labels, Player, Players};
use crate::words::word_of;

/// NumPy aligns an array's data to this many bytes.
const ALIGNMENT: usize = 64;
/// How much padding, in characters, a list of labels may take beyond four times their own length.
const FREE_PADDING: usize = 1 << 20;

pub(super) fn write_game(game: &Game, output: impl Write) -> io::Result<()> {
    let mut arrays = Arrays(ZipWriter::new_stream(output));
    let transitions = game.transitions();
    arrays.sides(Side::of(game, Player::Row), Side::of(game, Player::Column))?;
    let payoffs = game.payoffs().iter().map(|&payoff| game.objective().orient(payoff).to_le_bytes());
    arrays.array("payoffs", "<f8", &[game.cell_count()], payoffs)?;
    arrays.integers("indptr", transitions.entry_at)?;
    arrays.integers("indices", transitions.successors)?;
    arrays.numbers("data", transitions.probabilities)?;
    arrays.number("discount", game.discount())?;
    if let Some(steps) = game.horizon() {
        arrays.integer("horizon", steps.into())?;
    }
    if let Some(payoff) = game.stated_unfinished_payoff() {
        arrays.number("unfinished_payoff", payoff)?;
    }
    if game.start().is_random() {
        let mut chances = vec![0.0; game.state_count()];
        game.start().chances().iter().for_each(|&(state, chance)| chances[state as usize] = chance);
        arrays.numbers("start", &chances)?;
    } else {
        arrays.integer("start", game.start().likeliest() as u64)?;
    }
    arrays.players(game.players())?;
    arrays.text("objective", &word_of(game.objective()))?;
    if let Some(name) = game.name() {
        arrays.text("name", name)?;
    }
    arrays.finish()
}

pub(super) fn write_solution(result: SolutionView, output: impl Write) -> io::Result<()> {
    let mut arrays = Arrays(ZipWriter::new_stream(output));
    let solution = result.solution;
    arrays.array("converged", "|b1", &[], iter::once([u8::from(solution.converged)]))?;
    arrays.text("termination", &word_of(solution.termination))?;
    arrays.number("gap", solution.gap)?;
    arrays.number("value", solution.value)?;
    let game = result.game;
    let has_all_steps = solution.step == 0 && solution.values.len() == game.step_count() * game.state_count();
    let steps = game.horizon().filter(|_| has_all_steps).map(|steps| steps as usize);
    let lists = [
        ("values", &solution.values, game.state_count()),
        ("lower", &solution.lower, game.state_count()),
        ("upper", &solution.upper, game.state_count()),
        ("row_policy", &solution.row_policy, game.action_count(Player::Row)),
        ("column_policy", &solution.column_policy, game.action_count(Player::Column)),
    ];
    for (name, numbers, length) in lists {
        // A stationary opponent's policy is repeated for each step.
        let all = numbers.iter().cycle().take(steps.unwrap_or(1) * length);
        let shape: Vec<usize> = steps.into_iter().chain([length]).collect();
        arrays.array(name, "<f8", &shape, all.map(|number| number.to_le_bytes()))?;
    }
    let [rows, columns] = result.sides();
    arrays.sides(rows, columns)?;
    arrays.players(result.game.players())?;
    arrays.numbers("value_bounds", &result.solution.value_bounds)?;
    arrays.text("read_as", result.game.read_as())?;
    arrays.integer("iterations", solution.iterations)?;
    arrays.text("phases", &serde_json::to_string(&solution.phases)?)?;
    arrays.number("elapsed_seconds", solution.elapsed_seconds)?;
    arrays.labels("warnings", &solution.warnings.iter().collect())?;
    arrays.finish()
}

struct Arrays<W: Write>(ZipWriter<StreamWriter<W>>);

impl<W: Write> Arrays<W> {
    /// `units` are its bytes. A scalar has an empty shape.
    fn array<const N: usize>(
        &mut self,
        name: &str,
        descriptor: &str,
        shape: &[usize],
        mut units: impl Iterator<Item = [u8; N]>,
    ) -> io::Result<()> {
        let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored).large_file(true);
        self.0.start_file(format!("{name}.npy"), options)?;
        let shape: String = shape.iter().map(|length| format!("{length},")).collect();
        let header = format!("{{'descr': '{descriptor}', 'fortran_order': False, 'shape': ({shape}), }}");
        let lead = NPY_MAGIC.len() + 4;
        let size = (lead + header.len() + 1).next_multiple_of(ALIGNMENT) - lead;
        let mut output = BufWriter::with_capacity(1 << 16, &mut self.0);
        output.write_all(&[NPY_MAGIC, &[1, 0], &(size as u16).to_le_bytes()].concat())?;
        writeln!(output, "{header:width$}", width = size - 1)?;
        units.try_for_each(|unit| output.write_all(&unit))?;
        output.into_inner().map(drop).map_err(io::IntoInnerError::into_error)
    }

    fn number(&mut self, name: &str, number: f64) -> io::Result<()> {
        self.array(name, "<f8", &[], iter::once(number.to_le_bytes()))
    }

    fn numbers(&mut self, name: &str, numbers: &[f64]) -> io::Result<()> {
        self.array(name, "<f8", &[numbers.len()], numbers.iter().map(|number| number.to_le_bytes()))
    }

    fn integer(&mut self, name: &str, integer: u64) -> io::Result<()> {
        self.array(name, "<i8", &[], iter::once(integer.to_le_bytes()))
    }

    /// Signed, as SciPy wants its indices, and no wider than they need be.
    fn integers(&mut self, name: &str, integers: &[u32]) -> io::Result<()> {
        let length = &[integers.len()];
        match integers.iter().all(|&integer| i32::try_from(integer).is_ok()) {
            true => self.array(name, "<i4", length, integers.iter().map(|integer| integer.to_le_bytes())),
            false => self.array(name, "<i8", length, integers.iter().map(|&integer| u64::from(integer).to_le_bytes())),
        }
    }

    fn text(&mut self, name: &str, text: &str) -> io::Result<()> {
        let width = text.chars().count().max(1);
        self.array(name, &format!("<U{width}"), &[], padded(text, width))
    }

    /// NumPy pads every text to the longest with NULs. Where that would waste room or lose a label's own NULs, the
    /// list is written as one text that holds a JSON array.
    fn labels(&mut self, name: &str, labels: &Labels) -> io::Result<()> {
        let all = (0..labels.len()).map(|index| labels.get(index));
        let width = all.clone().map(|label| label.chars().count()).max().unwrap_or(0).max(1);
        let is_wasteful = width.saturating_mul(labels.len()) > 4 * labels.parts().0.len() + FREE_PADDING;
        if is_wasteful || all.clone().any(|label| label.ends_with('\0')) {
            return self.text(name, &serde_json::to_string(&Sequence(all))?);
        }
        self.array(name, &format!("<U{width}"), &[labels.len()], all.flat_map(|label| padded(label, width)))
    }

    /// The counts of actions, and whatever has names.
    fn sides(&mut self, rows: Side, columns: Side) -> io::Result<()> {
        self.integers("row_actions", &rows.layout.counts())?;
        self.integers("column_actions", &columns.layout.counts())?;
        [("state_names", rows.states), ("row_labels", rows.actions), ("column_labels", columns.actions)]
            .into_iter()
            .filter(|(_, labels)| !labels.is_empty())
            .try_for_each(|(name, labels)| self.labels(name, labels))
    }

    fn players(&mut self, players: &Players) -> io::Result<()> {
        if *players == Players::default() {
            return Ok(());
        }
        let names = [&players.row, &players.column].map(|name| name.as_deref().unwrap_or_default());
        self.labels("players", &names.into_iter().collect())
    }

    fn finish(self) -> io::Result<()> {
        Ok(self.0.finish().map(drop)?)
    }
}

fn padded(text: &str, width: usize) -> impl Iterator<Item = [u8; 4]> {
    text.chars().chain(iter::repeat('\0')).take(width).map(|character| u32::from(character).to_le_bytes())
}
