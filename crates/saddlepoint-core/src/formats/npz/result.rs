//! Results and policies in an `.npz` file, as they are written.

use zip::ZipArchive;

use super::array::Array;
use crate::formats::{Source, archive};
use crate::game::{Faults, Game, Labels, Player, Policy};
use crate::solver::Solution;
use crate::words::{parse_word, word_of};

pub(in crate::formats) struct ResultFile<'a> {
    archive: ZipArchive<&'a mut Source>,
    names: Vec<String>,
    game: &'a Game,
}

impl<'a> ResultFile<'a> {
    /// Refuses a file that says it is of a game with another shape.
    pub fn open(source: &'a mut Source, game: &'a Game) -> Result<Self, Faults> {
        let archive = archive::open(source)?;
        let names =
            archive::member_names(&archive).iter().map(|name| name.trim_end_matches(".npy").to_owned()).collect();
        let mut file = Self { archive, names, game };
        for (name, player) in [("row_actions", Player::Row), ("column_actions", Player::Column)] {
            if file.has(name) {
                let counts = game.layout(player).counts().into_iter().map(f64::from);
                let array = file.get(name)?;
                if array.len() != game.state_count() || !counts.eq(array.into_vec()?) {
                    return Err(Faults::one(name, "these are the counts of a game with another shape"));
                }
            }
        }
        Ok(file)
    }

    fn has(&self, name: &str) -> bool {
        self.names.iter().any(|given| given == name)
    }

    fn get<'b>(&'b mut self, name: &'b str) -> Result<Array<'b>, Faults> {
        let index = self.names.iter().position(|given| given == name);
        Array::in_archive(&mut self.archive, index.ok_or_else(|| Faults::one(name, "this array is required"))?, name)
    }

    fn number(&mut self, name: &str) -> Result<f64, Faults> {
        self.get(name)?.into_number()
    }

    /// So many numbers, once or for each step.
    fn numbers(&mut self, name: &str, length: usize) -> Result<Vec<f64>, Faults> {
        let steps = self.game.step_count();
        let array = self.get(name)?;
        match array.len() == length || array.len() == steps * length {
            true => Ok(array.into_block()?.numbers),
            false => Err(array.fault(format!("expected {length} numbers, not the shape {:?}", array.shape))),
        }
    }

    /// A player's policy, if the file has it: flat, or as [state, action]. With a horizon, steps may come first.
    pub fn policy(&mut self, player: Player) -> Result<Option<Policy>, Faults> {
        let name = format!("{}_policy", word_of(player));
        if !self.has(&name) {
            return Ok(None);
        }
        let layout = self.game.layout(player);
        let array = self.get(&name)?;
        let last_axis = array.shape.last().copied().unwrap_or(1);
        if last_axis != layout.action_count() && layout.groups().any(|actions| actions.len() != last_axis) {
            let wanted = format!("a flat list of {} probabilities, or [state, action]", layout.action_count());
            return Err(array.fault(format!("expected {wanted}, not the shape {:?}", array.shape)));
        }
        drop(array);
        self.numbers(&name, layout.action_count()).map(Some)
    }

    /// Refuses a file whose actions or states have other names than the game's, or the same in another order.
    pub fn check_names(&mut self) -> Result<(), Faults> {
        let names = self.game.names();
        for (name, labels) in
            [("state_names", &names.states), ("row_labels", &names.rows), ("column_labels", &names.columns)]
        {
            if self.has(name)
                && !labels.is_empty()
                && super::details::read_labels(self.get(name)?, labels.len(), "a name each")? != *labels
            {
                return Err(Faults::one(name, "these are not the game's names, in the game's order"));
            }
        }
        Ok(())
    }

    fn warnings(&mut self) -> Result<Labels, Faults> {
        let array = self.get("warnings")?;
        if !array.shape.is_empty() {
            return array.into_labels();
        }
        let list: Vec<String> =
            serde_json::from_str(&array.into_text()?).map_err(|error| Faults::one("warnings", error))?;
        Ok(list.iter().collect())
    }
}

/// Reads a result of this game from the `.npz` file that [`write_solution`](crate::files::write_solution) made of it. Its
/// bounds are taken on trust: evaluate its policies to prove them again.
///
/// # Errors
///
/// The file is not such a result.
pub fn read_solution(mut source: Source, game: &Game) -> Result<Solution, Faults> {
    let mut file = ResultFile::open(&mut source, game)?;
    let lower = file.numbers("lower", game.state_count())?;
    let upper = file.numbers("upper", game.state_count())?;
    let phases = if file.has("phases") { file.get("phases")?.into_text()? } else { "[]".to_owned() };
    let termination = file.get("termination")?.into_text()?;
    let warnings = file.warnings()?;
    Ok(Solution {
        converged: file.number("converged")? != 0.0,
        termination: parse_word(&termination).map_err(|message| Faults::one("termination", message))?,
        gap: file.number("gap")?,
        value: file.number("value")?,
        value_bounds: game.start().bounds(&lower, &upper),
        iterations: file.number("iterations")? as u64,
        phases: serde_json::from_str(&phases).map_err(|error| Faults::one("phases", error))?,
        elapsed_seconds: file.number("elapsed_seconds")?,
        warnings: (0..warnings.len()).map(|index| warnings.get(index).to_owned()).collect(),
        step: 0,
        values: file.numbers("values", game.state_count())?,
        lower,
        upper,
        row_policy: file.numbers("row_policy", game.action_count(Player::Row))?,
        column_policy: file.numbers("column_policy", game.action_count(Player::Column))?,
        layouts: Solution::layouts_of(game),
    })
}
