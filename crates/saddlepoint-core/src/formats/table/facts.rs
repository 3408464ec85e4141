//! Lines that say something of the whole game, such as `discount,0.9` or `# objective: minimize`.

use super::reading::Reading;
use super::role::Role;
use super::row::{Field, Row};
use crate::formats::label::fold;
use crate::game::{Objective, check_horizon, nearest, quoted};
use crate::words::parse_word;

pub(super) struct Fact<'a> {
    pub role: Role,
    pub value: Field<'a>,
    /// The key, if it is only nearly the role's name.
    slip: Option<&'a str>,
}

/// The key and value of a row that has the form of a setting.
fn setting(row: &Row) -> Option<(&str, Field<'_>)> {
    let first = row.first();
    match row.len() {
        1 => {
            let (key, text) = first.text.split_once([':', '=']).or_else(|| first.text.split_once(' '))?;
            let is_sentence = !first.text.contains([':', '=']) && text.trim().contains(' ');
            (!is_sentence).then_some((key, Field { text: text.trim(), ..first }))
        }
        // `discount = 0,9` is split at its comma.
        2 if first.text.trim_end_matches([':', '=']).contains([':', '=']) => None,
        2 => Some((first.text, row.last())),
        3 if row.fields().any(|field| field.text == "=") => Some((first.text, row.last())),
        _ => None,
    }
}

fn is_objective(value: Field) -> bool {
    ["min", "max"].iter().any(|start| fold(value.text).starts_with(start))
}

impl<'a> Fact<'a> {
    pub fn of(row: &'a Row) -> Option<Self> {
        let (key, value) = setting(row).filter(|(_, value)| !value.text.is_empty())?;
        let Some(role) = Role::named(key).filter(|role| Role::WHOLE_GAME.contains(role)) else {
            return Self::misspelt(key, value);
        };
        // A title such as "Objective function" gives nothing.
        let is_marked = row.fields().any(|field| field.text.contains([':', '=']));
        let fits = match role {
            Role::Discount | Role::Horizon => value.is_numeric() || is_marked,
            Role::Objective => is_objective(value),
            _ => row.len() > 1 || is_marked,
        };
        fits.then_some(Self { role, value, slip: None })
    }

    /// A near miss of `discount` or `objective`, with a value that only that setting has.
    fn misspelt(key: &'a str, value: Field<'a>) -> Option<Self> {
        let role = match value.plain_number() {
            Some(discount) if discount > 0.0 && discount < 1.0 => Role::Discount,
            None if parse_objective(value.text).is_ok() => Role::Objective,
            _ => return None,
        };
        let folded = fold(key);
        let is_near = folded.len() + 2 >= role.name().len() && strsim::damerau_levenshtein(&folded, role.name()) <= 2;
        is_near.then_some(Self { role, value, slip: Some(key) })
    }

    pub fn apply(&self, row: &Row, reading: &mut Reading) {
        if let Some(key) = self.slip {
            let place = reading.places.line(row.line);
            reading.warn(format!("{} at {place} was taken for {}.", quoted(key.trim()), self.role.name()));
        }
        set(self.role, row, self.value, reading);
    }
}

/// Tells of a row that was passed over, if it looks like a setting. Says whether it does.
pub(super) fn warn_if_setting(row: &Row, reading: &mut Reading) -> bool {
    let Some((key, value)) = setting(row).filter(|_| !row.is_spaced || row.first().text.ends_with([':', '='])) else {
        return false;
    };
    let names = Role::WHOLE_GAME.map(Role::name);
    let near = nearest(&fold(key), names).filter(|name| key.len() + 2 >= name.len() && key.len() <= name.len() + 8);
    let is_marked = row.len() > 1 || row.first().text.contains([':', '=']);
    let is_setting = is_marked && (near.is_some() || (!row.is_comment && (value.is_numeric() || is_objective(value))));
    if is_setting {
        let hint = match near {
            Some("objective") if Role::named(key).is_some() => "the objective is maximize or minimize".to_owned(),
            Some(name) => format!("did you mean {}?", quoted(name)),
            None => "the settings are discount, horizon, objective, start and game_name".to_owned(),
        };
        let place = reading.places.line(row.line);
        reading
            .warn_of_row(format!("{} at {place} looks like a setting, but was left out; {hint}", quoted(key.trim())));
    }
    is_setting
}

fn parse_objective(text: &str) -> Result<Objective, String> {
    match text.to_lowercase().as_str() {
        "min" | "minimum" => Ok(Objective::Minimize),
        "max" | "maximum" => Ok(Objective::Maximize),
        word => parse_word(&word.replace("ise", "ize")),
    }
}

/// Takes a fact about the whole game, which may be given more than once if it is the same.
pub(super) fn set(role: Role, row: &Row, field: Field, reading: &mut Reading) {
    let agrees = match role {
        Role::Discount => set_discount(row, field, reading),
        Role::Horizon => match reading.number(row, field).map(check_horizon) {
            Some(Ok(steps)) => *reading.draft.horizon.get_or_insert(steps) == steps,
            Some(Err(message)) => return reading.fault_at(row, field.column, || message),
            None => return,
        },
        Role::UnfinishedPayoff => {
            let payoff = reading.payoff_in(row, field);
            payoff.is_none_or(|payoff| *reading.draft.unfinished_payoff.get_or_insert(payoff) == payoff)
        }
        Role::Objective => match parse_objective(field.text) {
            Ok(objective) => *reading.draft.objective.get_or_insert(objective) == objective,
            Err(message) => return reading.fault_at(row, field.column, || message),
        },
        Role::Start => {
            let name = reading.name(row, field);
            reading.start.get_or_insert_with(|| (name.to_string(), row.line)).0 == name
        }
        _ => {
            let name = reading.name(row, field);
            let slot = match role {
                Role::RowPlayerName => &mut reading.draft.players.row,
                Role::ColumnPlayerName => &mut reading.draft.players.column,
                _ => &mut reading.draft.name,
            };
            *slot.get_or_insert_with(|| name.to_string()) == name
        }
    };
    if !agrees {
        let message =
            || format!("a game has one {}, and another than {} is given before", role.name(), quoted(field.text));
        reading.fault_at(row, field.column, message);
    }
}

fn set_discount(row: &Row, field: Field, reading: &mut Reading) -> bool {
    let given = reading.number(row, field);
    let valid = given.filter(|discount| (0.0..=1.0).contains(discount));
    if let Some(discount) = given.filter(|_| valid.is_none()) {
        reading.fault_at(row, field.column, || format!("the discount must lie between 0 and 1, not {discount}"));
    }
    // A faulty discount is not also a missing one.
    reading.draft.discount = Some(valid.unwrap_or(0.0));
    valid.is_none_or(|discount| *reading.first_discount.get_or_insert(discount) == discount)
}
