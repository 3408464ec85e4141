//! What every layout needs while it goes through a table: numbers, names, faults, and facts about the whole game.

use std::borrow::Cow;

use super::header::Role;
use super::row::{Field, Kind, Places, Row};
use crate::formats::label::{self, fold};
use crate::formats::number::Numbers;
use crate::formats::parse_word;
use crate::game::{Draft, Limits, check_payoff, quoted};

const MOST_SKIPS_TOLD: usize = 3;
/// Labels of what a spreadsheet adds beside a table, folded.
const SUMMARIES: [&str; 14] = [
    "total",
    "totals",
    "sum",
    "subtotal",
    "grandtotal",
    "average",
    "mean",
    "rowmin",
    "rowminimum",
    "rowminima",
    "colmax",
    "columnmax",
    "columnmaximum",
    "columnmaxima",
];

pub(super) struct Reading<'a> {
    pub draft: Draft,
    pub places: &'a Places,
    pub limits: &'a Limits,
    pub numbers: Numbers,
    /// The start state's name, and the line that gave it.
    pub start: Option<(String, usize)>,
    /// The first valid one.
    discount: Option<f64>,
    doubts: Vec<&'static str>,
    skipped: usize,
}

impl<'a> Reading<'a> {
    pub fn new(places: &'a Places, limits: &'a Limits, numbers: Numbers) -> Self {
        Self {
            draft: Draft::default(),
            places,
            limits,
            numbers,
            start: None,
            discount: None,
            doubts: Vec::new(),
            skipped: 0,
        }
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
        self.skipped += 1;
        if self.skipped <= MOST_SKIPS_TOLD {
            let (text, place) = (quoted(row.first().text), self.places.line(row.line));
            self.warn(format!("{text} at {place} was taken for a title or a note, and left out."));
        }
    }

    pub fn number(&mut self, row: &Row, field: Field) -> Option<f64> {
        let read = match field.kind {
            Kind::Number => {
                field.text.parse().ok().filter(|number: &f64| number.is_finite()).map(|number| Ok((number, None)))
            }
            Kind::Text | Kind::Quoted => Some(self.numbers.read(field.text)),
            Kind::Date | Kind::Broken => None,
        };
        match read {
            Some(Ok((number, doubt))) => {
                if let Some(doubt) = doubt.filter(|doubt| !self.doubts.contains(doubt)) {
                    self.doubts.push(doubt);
                    let (text, place) = (quoted(field.text), self.places.field(row.line, field.column));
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
        let payoff = self.number(row, field)?;
        check_payoff(payoff).map(|()| payoff).map_err(|message| self.fault_at(row, column, || message)).ok()
    }

    pub fn name<'r>(&mut self, row: &Row, field: Field<'r>) -> Cow<'r, str> {
        if field.kind == Kind::Broken {
            self.fault_at(row, field.column, || format!("expected a name, not {}", field.text));
        }
        label::read(field.text)
    }

    /// Takes a fact about the whole game, which may be given more than once if it is the same.
    pub fn set(&mut self, role: Role, row: &Row, field: Field) {
        let agrees = match role {
            Role::Discount => match self.number(row, field) {
                Some(discount) if (0.0..=1.0).contains(&discount) => {
                    self.draft.discount = Some(discount);
                    *self.discount.get_or_insert(discount) == discount
                }
                faulty => {
                    if let Some(discount) = faulty {
                        self.fault_at(row, field.column, || {
                            format!("the discount must lie between 0 and 1, not {discount}")
                        });
                    }
                    // A faulty discount is not also a missing one.
                    self.draft.discount = Some(0.0);
                    true
                }
            },
            Role::Objective => match parse_word(&field.text.to_lowercase().replace("ise", "ize")) {
                Ok(objective) => *self.draft.objective.get_or_insert(objective) == objective,
                Err(message) => return self.fault_at(row, field.column, || message),
            },
            Role::Start => {
                let name = self.name(row, field);
                self.start.get_or_insert_with(|| (name.to_string(), row.line)).0 == name
            }
            _ => {
                let name = self.name(row, field);
                *self.draft.name.get_or_insert_with(|| name.to_string()) == name
            }
        };
        if !agrees {
            let message =
                || format!("a game has one {}, and another than {} is given before", role.name(), quoted(field.text));
            self.fault_at(row, field.column, message);
        }
    }
}

/// The fact about the whole game that a row such as `discount,0.9` or `# objective: minimize` gives.
pub(super) fn fact(row: &Row) -> Option<(Role, Field<'_>)> {
    let (first, last) = (row.first(), row.last());
    let (key, value) = match row.len() {
        1 => {
            let (key, text) = first.text.split_once([':', '=']).or_else(|| first.text.split_once(' '))?;
            let is_sentence = !first.text.contains([':', '=']) && text.trim().contains(' ');
            (key, Some(Field { text: text.trim(), ..first }).filter(|_| !is_sentence)?)
        }
        // `discount = 0,9` is split at its comma.
        2 if first.text.trim_end_matches([':', '=']).contains([':', '=']) => return None,
        2 => (first.text, last),
        3 if row.fields().any(|field| field.text == "=") => (first.text, last),
        _ => return None,
    };
    let role = Role::named(key).filter(|role| Role::WHOLE_GAME.contains(role))?;
    // A title such as "Objective function" gives nothing.
    let is_marked = row.fields().any(|field| field.text.contains([':', '=']));
    let fits = match role {
        Role::Discount => value.is_numeric(),
        Role::Objective => ["min", "max"].iter().any(|start| fold(value.text).starts_with(start)),
        _ => row.len() > 1,
    };
    ((fits || (is_marked && role != Role::Objective)) && !value.text.is_empty()).then_some((role, value))
}

pub(super) fn is_summary(label: &str) -> bool {
    label.len() < 20 && SUMMARIES.contains(&fold(label).as_str())
}

pub(super) fn summary_refusal(label: &str) -> String {
    format!("{} looks like a summary, not part of the game: remove it, or give it another name", quoted(label))
}
