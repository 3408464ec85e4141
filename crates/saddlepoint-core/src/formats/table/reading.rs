//! What every layout needs while it goes through a table: numbers, names, warnings and faults.

use std::borrow::Cow;

use super::row::{Field, Kind, Places, Row};
use crate::formats::number::{Numbers, infinity};
use crate::formats::overrides::{Overrides, Used};
use crate::formats::{caption, label};
use crate::game::{Draft, Limits, Objective, check_payoff, quoted};

const MOST_SKIPS_TOLD: usize = 3;

pub(super) struct Reading<'a> {
    pub draft: Draft,
    pub places: &'a Places,
    pub overrides: &'a Overrides,
    pub used: Used,
    pub limits: &'a Limits,
    pub numbers: Numbers,
    /// The start as it is written, and the line that gave it.
    pub start: Option<(String, usize)>,
    /// The first valid one.
    pub first_discount: Option<f64>,
    /// Whether a heading says that the payoffs are the row player's losses.
    pub says_loss: bool,
    doubts: Vec<&'static str>,
    skipped: usize,
}

impl<'a> Reading<'a> {
    pub fn new(places: &'a Places, overrides: &'a Overrides, limits: &'a Limits, numbers: Numbers) -> Self {
        Self {
            draft: Draft::default(),
            places,
            overrides,
            used: Used::default(),
            limits,
            numbers,
            start: None,
            first_discount: None,
            says_loss: false,
            doubts: Vec::new(),
            skipped: 0,
        }
    }

    /// A parameter wins over a line that gives it, and that over a heading.
    pub fn objective(&self) -> Objective {
        let by_heading = if self.says_loss { Objective::Minimize } else { Objective::Maximize };
        self.overrides.objective.or(self.draft.objective).unwrap_or(by_heading)
    }

    /// Takes the heading of the payoffs for their name.
    pub fn name_payoffs(&mut self, heading: &str) {
        self.says_loss = caption::says_minimize(heading, &self.draft.players);
        self.draft.description.payoff_name = Some(heading.to_owned());
    }

    /// Warns if a title goes against the objective that was assumed. Says whether it did.
    pub fn doubt_objective(&mut self, title: &str) -> bool {
        let is_stated = self.says_loss || self.overrides.objective.or(self.draft.objective).is_some();
        let is_doubted = !is_stated && caption::says_minimize(title, &self.draft.players);
        if is_doubted {
            self.warn(format!(
                "The title {} speaks of the row player's losses or the column player's gains, but the row player was \
                 taken to maximize. Say `objective=minimize` or `objective=maximize`.",
                quoted(title)
            ));
        }
        is_doubted
    }

    pub fn fault_on(&mut self, line: usize, message: impl FnOnce() -> String) {
        self.draft.faults.add_with(|| (self.places.line(line), message()));
    }

    pub fn fault_at(&mut self, row: &Row, column: usize, message: impl FnOnce() -> String) {
        self.draft.faults.add_with(|| (self.places.field(row.line, column), message()));
    }

    pub fn warn(&mut self, warning: String) {
        self.draft.warnings.push(warning);
    }

    /// Passes over a row that looks like a title or a note, but might not be one.
    pub fn skip(&mut self, row: &Row) {
        let text = quoted(row.first().text);
        let place = self.places.line(row.line);
        self.warn_of_row(format!("{text} at {place} was taken for a title or a note, and left out."));
    }

    /// Warns of a row that was left out, unless several have been.
    pub fn warn_of_row(&mut self, warning: String) {
        self.skipped += 1;
        if self.skipped <= MOST_SKIPS_TOLD {
            self.warn(warning);
        }
    }

    #[inline]
    pub fn number(&mut self, row: &Row, field: Field) -> Option<f64> {
        let plain = (field.kind == Kind::Text).then(|| self.numbers.read_plain(field.text)).flatten();
        plain.or_else(|| self.any_number(row, field))
    }

    fn any_number(&mut self, row: &Row, field: Field) -> Option<f64> {
        let read = match field.kind {
            Kind::Number => {
                field.text.parse().ok().filter(|number: &f64| number.is_finite()).map(|number| Ok((number, None)))
            }
            Kind::Text | Kind::Quoted | Kind::Pair => Some(self.numbers.read(field.text)),
            Kind::Date | Kind::Broken => None,
        };
        match read {
            Some(Ok((number, doubt))) => {
                if let Some(doubt) = doubt.filter(|doubt| !self.doubts.contains(doubt)) {
                    self.doubts.push(doubt);
                    let text = quoted(field.text);
                    let place = self.places.field(row.line, field.column);
                    self.warn(format!(
                        "{text} at {place} was read as {number}, taking {doubt}; so were others like it."
                    ));
                }
                return Some(number);
            }
            Some(Err(unreadable)) => self.fault_at(row, field.column, || unreadable.explain(field.text)),
            None if field.kind == Kind::Date => self.fault_at(row, field.column, || {
                "expected a number, not a date; a spreadsheet turns 1/3 into one, so type =1/3".into()
            }),
            None => self.fault_at(row, field.column, || format!("expected a finite number, not {}", field.text)),
        }
        None
    }

    pub fn payoff(&mut self, row: &Row, column: usize) -> Option<f64> {
        let Some(field) = row.get(column) else {
            self.fault_at(row, column, || "the payoff is missing; write 0 if there is none".into());
            return None;
        };
        self.payoff_in(row, field)
    }

    pub fn payoff_in(&mut self, row: &Row, field: Field) -> Option<f64> {
        // Only what does not end in a digit can be an infinity, and the test of that is quick.
        let is_word = !field.text.ends_with(|last: char| last.is_ascii_digit());
        let payoff = is_word.then(|| infinity(field.text)).flatten().or_else(|| self.number(row, field))?;
        check_payoff(payoff).map(|()| payoff).map_err(|message| self.fault_at(row, field.column, || message)).ok()
    }

    #[inline]
    pub fn name<'r>(&mut self, row: &Row, field: Field<'r>) -> Cow<'r, str> {
        if field.kind == Kind::Broken {
            self.fault_at(row, field.column, || format!("expected a name, not {}", field.text));
        }
        label::read(field.text)
    }
}
