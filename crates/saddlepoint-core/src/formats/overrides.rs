//! What is said beside a game's file: fields that win over its own, and parameters that settle how it is read.
//!
//! A message names a parameter as `name=value` in backticks, which the command line spells as its flag.

use serde::{Deserialize, Serialize};

use super::Format;
use crate::game::{Draft, Faults, Game, LONGEST_NAME, Limits, Objective, Place, check_horizon, quoted, suggest};
use crate::solver::{Domain, Parameter, Range};
use crate::words::{parse_word, words_of};

const LONGEST_PROPERTY: usize = 4000;

/// How a table is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TableLayout {
    /// The row player's payoffs, and nothing else but labels.
    Matrix,
    /// A line for each cell, or for each of its successors.
    Long,
    /// Both players' payoffs.
    Pairs,
}

/// What to make of lines that repeat a cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Aggregate {
    /// They are plays of it, and are averaged.
    Mean,
}

/// What the outer keys of a data frame's JSON are, in the words of pandas' `to_json`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Orient {
    /// The rows.
    Index,
    /// The columns.
    Columns,
}

/// What a column of a long table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ColumnRole {
    /// The state that a line is about.
    State,
    /// The action of the only player.
    Action,
    /// The row player's action.
    RowAction,
    /// The column player's action.
    ColumnAction,
    /// The row player's payoff.
    Payoff,
    /// The state that follows.
    NextState,
    /// The probability of that next state.
    Probability,
    /// Whether play ends with the line.
    Done,
}

/// The parameters that [`Overrides::set`] knows, but for `column.ROLE`.
pub const READING: &[Parameter] = &[
    Parameter::new("format", "The file's format. By default its content tells.", Domain::words::<Format>("GameFormat")),
    Parameter::new(
        "discount",
        "Supplies or overrides the game's discount.",
        Domain::Number(Range::from(0.0).up_to(1.0)),
    ),
    Parameter::new(
        "horizon",
        "Ends the game after so many steps, a million at the most. The discount is then 1 by default.",
        Domain::Integer { least: 1 },
    ),
    Parameter::new(
        "property",
        "What to ask of a model checker's export, such as <<1>>Pmax=?[F \"goal\"].",
        Domain::Text { longest: LONGEST_PROPERTY },
    ),
    Parameter::new(
        "objective",
        "Supplies or overrides the row player's objective. To minimize makes payoffs losses.",
        Domain::words::<Objective>("Objective"),
    ),
    Parameter::new("name", "Supplies or overrides the game's name.", Domain::Text { longest: LONGEST_NAME }),
    Parameter::new(
        "layout",
        "Settles a table that could be read in two ways. Pairs are both players' payoffs.",
        Domain::words::<TableLayout>("TableLayout"),
    ),
    Parameter::new(
        "aggregate",
        "Lines that repeat a cell are plays of it, and are averaged.",
        Domain::words::<Aggregate>("Aggregate"),
    ),
    Parameter::new(
        "orient",
        "Whether the outer keys of a data frame's JSON are its rows (index) or its columns.",
        Domain::words::<Orient>("Orient"),
    ),
];

/// Fields that are given beside a game, and win over its own.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Overrides {
    /// The game's name.
    pub name: Option<String>,
    /// The discount factor.
    pub discount: Option<f64>,
    /// The number of steps after which the game ends.
    pub horizon: Option<u32>,
    /// What to ask of a model checker's export, in PRISM's syntax.
    pub property: Option<String>,
    /// The row player's objective.
    pub objective: Option<Objective>,
    /// The file's format, if its content should not decide.
    pub format: Option<Format>,
    /// How a table is laid out, if its content leaves that open.
    pub layout: Option<TableLayout>,
    /// Each role with its column's heading, or its number from 1.
    pub columns: Vec<(ColumnRole, String)>,
    /// What to make of lines that repeat a cell.
    pub aggregate: Option<Aggregate>,
    /// What the outer keys of a data frame's JSON are.
    pub orient: Option<Orient>,
}

impl Overrides {
    /// Sets the parameter called `name`. False if there is none of that name.
    pub fn set(&mut self, name: &str, text: &str, faults: &mut Faults) -> bool {
        let outcome = match name {
            "name" => Ok(text.to_owned()).map(|text| self.name = Some(text)),
            "discount" => parse_discount(text).map(|discount| self.discount = Some(discount)),
            "horizon" => parse_horizon(text).map(|steps| self.horizon = Some(steps)),
            "property" => check_property_length(text).map(|()| self.property = Some(text.to_owned())),
            "objective" => parse_word(text).map(|objective| self.objective = Some(objective)),
            "format" => parse_word(&text.to_lowercase()).map(|format| self.format = Some(format)),
            "layout" => parse_word(text).map(|layout| self.layout = Some(layout)),
            "aggregate" => parse_word(text).map(|aggregate| self.aggregate = Some(aggregate)),
            "orient" => parse_word(text).map(|orient| self.orient = Some(orient)),
            _ => match name.strip_prefix("column.") {
                Some(role) => self.set_column(role, text),
                None => return false,
            },
        };
        if let Err(message) = outcome {
            faults.add(name, message);
        }
        true
    }

    fn set_column(&mut self, name: &str, heading: &str) -> Result<(), String> {
        let role = parse_word(name)
            .map_err(|_| format!("there is no role {}{}", quoted(name), suggest(name, words_of::<ColumnRole>())))?;
        let plain = |role| if role == ColumnRole::Action { ColumnRole::RowAction } else { role };
        if self.columns.iter().any(|&(earlier, _)| plain(earlier) == plain(role)) {
            return Err("this role is given twice".to_owned());
        }
        if heading.trim().is_empty() {
            return Err("expected a column's heading, or its number from 1".to_owned());
        }
        self.columns.push((role, heading.trim().to_owned()));
        Ok(())
    }

    /// Builds a draft with these fields, and warns of each parameter that the reader had no use for.
    pub(super) fn build(
        &self,
        mut draft: Draft,
        used: Used,
        limits: &Limits,
        locate: &dyn Fn(Place) -> String,
    ) -> Result<Game, Faults> {
        draft.name = self.name.clone().or(draft.name);
        draft.discount = self.discount.or(draft.discount);
        draft.horizon = self.horizon.or(draft.horizon);
        draft.objective = self.objective.or(draft.objective);
        let mut game = draft.build(limits, locate)?;
        let idle = [
            (self.layout.is_some() && !used.layout, "`layout`", "the content leaves the layout no doubt"),
            (!self.columns.is_empty() && !used.lines, "`column.ROLE`", "this is not a long table"),
            (self.aggregate.is_some() && !used.repeats, "`aggregate`", "no cell is given more than once"),
            (self.orient.is_some() && !used.orient, "`orient`", "this is not a data frame's JSON by keys"),
            (self.property.is_some() && !used.property, "`property`", "this is not a model checker's export"),
        ];
        for (_, parameter, reason) in idle.into_iter().filter(|&(is_idle, ..)| is_idle) {
            game.warn(format!("{parameter} has no effect: {reason}."));
        }
        // An export writes 0 for a game that has no discount, and 1 says that there is none.
        let is_meant = self.discount.is_some() || (game.discount() > 0.0 && game.discount() < 1.0);
        if is_meant && game.entry_count() == 0 {
            game.warn(format!(
                "The discount of {} has no effect: the game has no transitions, so it is played once.",
                game.discount()
            ));
        }
        Ok(game)
    }
}

/// The parameters that a reader had a use for.
#[derive(Clone, Copy, Default)]
pub(super) struct Used {
    pub layout: bool,
    pub lines: bool,
    pub repeats: bool,
    pub orient: bool,
    pub property: bool,
}

impl Used {
    /// For a file whose content shows it to be of this layout.
    pub fn by(layout: TableLayout, overrides: &Overrides) -> Self {
        Self { layout: overrides.layout == Some(layout), ..Self::default() }
    }
}

fn parse_discount(text: &str) -> Result<f64, String> {
    let discount = text.trim().parse().ok().filter(|discount| (0.0..=1.0).contains(discount));
    discount.ok_or_else(|| format!("the discount must be a number from 0 to 1, not {}", quoted(text)))
}

fn parse_horizon(text: &str) -> Result<u32, String> {
    let steps = text.trim().parse().map_err(|_| format!("the horizon must be a number of steps, not {}", quoted(text)));
    check_horizon(steps?)
}

pub(super) fn check_property_length(text: &str) -> Result<(), String> {
    match text.chars().count() <= LONGEST_PROPERTY {
        true => Ok(()),
        false => Err(format!("a property has at most {LONGEST_PROPERTY} characters")),
    }
}
