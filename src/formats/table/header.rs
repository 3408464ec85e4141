//! The header of a table with a line per cell: the long layout's or sGameSolver's.

use std::cmp::Reverse;

use super::reading::Reading;
use super::row::{Field, Row};
use crate::formats::label::{self, fold};
use crate::game::{did_you_mean, quoted};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    State,
    RowAction,
    ColumnAction,
    Payoff,
    NextState,
    Probability,
    /// The column player's payoff, which is only checked.
    OtherPayoff,
    Discount,
    Objective,
    Start,
    GameName,
}

/// Each role in the enum's order, with its own name and others that it goes by, folded.
const ROLES: [(Role, &str, &[&str]); 11] = [
    (Role::State, "state", &["fromstate", "currentstate", "from"]),
    (Role::RowAction, "row_action", &["row", "action1", "player1action", "p1action", "rowplayeraction"]),
    (
        Role::ColumnAction,
        "column_action",
        &["column", "col", "colaction", "action2", "player2action", "p2action", "columnplayeraction"],
    ),
    (Role::Payoff, "payoff", &["payoffs", "reward", "utility", "rowpayoff", "payoff1"]),
    (Role::NextState, "next_state", &["next", "tostate", "to", "successor"]),
    (Role::Probability, "probability", &["prob", "transitionprobability"]),
    (Role::OtherPayoff, "column_payoff", &["colpayoff", "payoff2"]),
    (Role::Discount, "discount", &["discountfactor", "gamma", "delta"]),
    (Role::Objective, "objective", &[]),
    (Role::Start, "start", &["startstate", "initialstate"]),
    (Role::GameName, "game_name", &[]),
];
/// A column's name this like that of a missing one is a slip, and not a column of the user's own.
const NEAR_MISS: f64 = 0.75;

impl Role {
    pub const WHOLE_GAME: [Self; 4] = [Self::Discount, Self::Objective, Self::Start, Self::GameName];

    /// Case, spacing and a unit in brackets do not count.
    pub fn named(text: &str) -> Option<Self> {
        let name = fold(text.split(['(', '[']).next().unwrap_or_default());
        let is_own = |own: &str| own.bytes().filter(|&byte| byte != b'_').eq(name.bytes());
        ROLES.iter().find(|(_, own, others)| is_own(own) || others.contains(&name.as_str())).map(|entry| entry.0)
    }

    pub fn name(self) -> &'static str {
        ROLES[self as usize].1
    }
}

/// What follows `prefix` and a separator, as the `p0` of `a_p0`.
fn suffix<'a>(text: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = text.split_at_checked(prefix.len())?;
    rest.strip_prefix(['_', ' ']).filter(|_| start.eq_ignore_ascii_case(prefix))
}

/// The likeliest header among a table's first rows, and how many known columns it names.
pub(super) fn find(head: &[Row]) -> Option<(usize, usize)> {
    let strengths = head.iter().enumerate().filter_map(|(index, row)| Some((index, strength(row)?)));
    // `Payoff, Action 1, Action 2` over `Action 1, 2, -1` is the top of a matrix.
    let is_corner = |index: usize| {
        let is_matrix_row = |row: &Row| row.fields().enumerate().all(|(at, field)| field.is_numeric() == (at > 0));
        Role::named(head[index].first().text) == Some(Role::Payoff) && head.get(index + 1).is_some_and(is_matrix_row)
    };
    strengths.filter(|&(index, _)| !is_corner(index)).min_by_key(|&(_, strength)| Reverse(strength))
}

/// How many known columns a row names; `None` if so few that it could be a title, or the labels of a matrix.
pub(super) fn strength(row: &Row) -> Option<usize> {
    let (mut roles, mut own_names, mut has_other_words) = (Vec::new(), 0, false);
    // A matrix's rows are wide and many, and passing over their numbers is quick.
    for name in row.fields().map(|field| field.text).filter(|text| text.parse::<f64>().is_err()) {
        let prefixes = [("a", Role::RowAction), ("u", Role::Payoff), ("phi", Role::NextState)];
        let by_prefix = || prefixes.into_iter().find_map(|(prefix, role)| suffix(name, prefix).map(|_| role));
        match Role::named(name).or_else(by_prefix) {
            Some(role) if role < Role::Discount && !roles.contains(&role) => {
                own_names += usize::from(fold(name) == fold(role.name()));
                roles.push(role);
            }
            Some(_) => {}
            None => has_other_words = true,
        }
    }
    let is_enough = match row.is_spaced {
        true => own_names >= 3 || (roles.len() >= 3 && !has_other_words),
        false => roles.len() >= 3 || (roles.len() == 2 && own_names > 0),
    };
    is_enough.then_some(roles.len())
}

pub(super) struct Columns {
    of_role: [Option<usize>; ROLES.len()],
    /// sGameSolver's `phi_<state>` columns, in ascending order.
    pub chances: Vec<(usize, String)>,
    pub is_sgamesolver: bool,
    pub last: usize,
}

impl Columns {
    pub fn of(&self, role: Role) -> Option<usize> {
        self.of_role[role as usize]
    }

    /// Records the header's faults, with which the lines below it cannot be read.
    pub fn read(header: &Row, reading: &mut Reading) -> Self {
        let of_role = [None; ROLES.len()];
        let mut columns = Self { of_role, chances: Vec::new(), is_sgamesolver: false, last: header.last().column };
        let (mut actions, mut payoffs, mut unknown) = (Vec::new(), Vec::new(), Vec::new());
        for field in header.fields() {
            if let Some(role) = Role::named(field.text) {
                columns.assign(role, field, header, reading);
            } else if let Some(player) = suffix(field.text, "a") {
                actions.push((field, player));
            } else if let Some(player) = suffix(field.text, "u") {
                payoffs.push((field, player));
            } else if let Some(state) = suffix(field.text, "phi") {
                columns.chances.push((field.column, label::read(state).into_owned()));
            } else {
                unknown.push(field);
            }
        }
        columns.is_sgamesolver = !actions.is_empty() && columns.of(Role::RowAction).is_none();
        if !columns.is_sgamesolver {
            unknown.extend(actions.iter().chain(&payoffs).map(|&(field, _)| field));
        } else if !columns.assign_players(actions, &payoffs, header, reading) {
            return columns;
        }
        columns.check_complete(&unknown, header, reading);
        columns
    }

    fn assign(&mut self, role: Role, field: Field, header: &Row, reading: &mut Reading) {
        if let Some(earlier) = self.of_role[role as usize].replace(field.column) {
            reading
                .fault_at(header, field.column, || format!("column {} gives the {} already", earlier + 1, role.name()));
        }
    }

    /// The row player is the one with the lower number, as in `a_p0` and `a_p1`, or else the one on the left.
    fn assign_players(
        &mut self,
        mut actions: Vec<(Field, &str)>,
        payoffs: &[(Field, &str)],
        header: &Row,
        reading: &mut Reading,
    ) -> bool {
        if actions.len() != 2 || payoffs.len() > 2 {
            let counts = format!("{} a_<player> and {} u_<player> column(s)", actions.len(), payoffs.len());
            reading.fault_on(header.line, || format!("the game must have two players, but there are {counts}"));
            return false;
        }
        let rank = |player: &str| match fold(player).as_str() {
            "row" => Some(0),
            "column" | "col" => Some(1),
            name => name.trim_start_matches(char::is_alphabetic).parse::<u32>().ok(),
        };
        match (rank(actions[0].1), rank(actions[1].1)) {
            (Some(left), Some(right)) if left > right => actions.reverse(),
            (Some(left), Some(right)) if left < right => {}
            _ => reading.warn(format!("{}, whose actions come first, is the row player.", quoted(actions[0].1))),
        }
        let roles = [(Role::RowAction, Role::Payoff), (Role::ColumnAction, Role::OtherPayoff)];
        for (&(field, _), (role, _)) in actions.iter().zip(roles) {
            self.assign(role, field, header, reading);
        }
        for &(field, player) in payoffs {
            match actions.iter().position(|(_, known)| fold(known) == fold(player)) {
                Some(index) => self.assign(roles[index].1, field, header, reading),
                None => reading.fault_at(header, field.column, || {
                    format!(
                        "no a_<player> column is for {}{}",
                        quoted(player),
                        did_you_mean(player, [actions[0].1, actions[1].1])
                    )
                }),
            }
        }
        true
    }

    fn check_complete(&self, unknown: &[Field], header: &Row, reading: &mut Reading) {
        let (has_next, has_chances) = (self.of(Role::NextState).is_some(), !self.chances.is_empty());
        if has_chances && (has_next || self.of(Role::Probability).is_some()) {
            reading
                .fault_on(header.line, || "give next states in one column, or as phi_<state> columns, not both".into());
        }
        for (role, name, _) in ROLES.into_iter().filter(|&(role, ..)| self.of(role).is_none()) {
            let is_like =
                |field: &&Field| strsim::normalized_damerau_levenshtein(&fold(field.text), &fold(name)) >= NEAR_MISS;
            let is_required = match role {
                Role::RowAction | Role::ColumnAction | Role::Payoff => true,
                Role::State => has_next || has_chances,
                Role::NextState => self.of(Role::Probability).is_some() && !has_chances,
                _ => false,
            };
            match unknown.iter().filter(|field| field.text.len() <= 2 * name.len()).find(is_like) {
                Some(field) => reading.fault_at(header, field.column, || {
                    format!("unknown column {}{}", quoted(field.text), did_you_mean(field.text, [name]))
                }),
                None if is_required && self.is_sgamesolver && role == Role::Payoff => {
                    reading.fault_on(header.line, || "the header lacks the row player's u_<player> column".into());
                }
                None if is_required => reading.fault_on(header.line, || format!("the header lacks the column {name}")),
                None => {}
            }
        }
        if let Some(field) = unknown.first() {
            reading.warn(format!("{} unknown column(s) were left out, such as {}.", unknown.len(), quoted(field.text)));
        }
    }
}
