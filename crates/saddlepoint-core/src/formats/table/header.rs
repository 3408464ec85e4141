//! Finds the header of a table with a line per cell: the long layout's or sGameSolver's.

use std::cmp::Reverse;

use super::role::{Role, suffix};
use super::row::Row;
use crate::formats::label::fold;

/// The likeliest header among a table's first rows, and how many known columns it names.
pub(super) fn find(head: &[Row]) -> Option<(usize, usize)> {
    let strengths = head.iter().enumerate().filter_map(|(index, row)| Some((index, strength(row)?)));
    // `Payoff, Action 1, Action 2` over `Action 1, 2, -1` is the top of a matrix.
    let is_corner = |index: usize| {
        let is_matrix_row = |row: &Row| row.fields().enumerate().all(|(at, field)| field.is_numeric() == (at > 0));
        let corner = head[index].first().text;
        Role::named(corner).or_else(|| Role::implied(corner)) == Some(Role::Payoff)
            && head.get(index + 1).is_some_and(is_matrix_row)
    };
    strengths.filter(|&(index, _)| !is_corner(index)).min_by_key(|&(_, strength)| Reverse(strength))
}

/// The row that has the most of these headings, if any has one.
pub(super) fn with_headings(head: &[Row], headings: &[&str]) -> Option<usize> {
    let count = |row: &Row| {
        let is_there = |heading: &&&str| row.fields().any(|field| is_same_heading(field.text, heading));
        headings.iter().filter(is_there).count()
    };
    let counts = head.iter().map(count).enumerate().filter(|&(_, count)| count > 0);
    counts.min_by_key(|&(_, count)| Reverse(count)).map(|(index, _)| index)
}

pub(super) fn is_same_heading(one: &str, other: &str) -> bool {
    one == other || (!fold(one).is_empty() && fold(one) == fold(other))
}

/// How many known columns a row names; `None` if so few that it could be a title, or the labels of a matrix.
pub(super) fn strength(row: &Row) -> Option<usize> {
    let mut roles = Vec::new();
    let mut sure = 0;
    let mut own_names = 0;
    let mut has_other_words = false;
    let takes_letters = takes_letters(row);
    // A matrix's rows are wide and many, and passing over their numbers is quick.
    for name in row.fields().map(|field| field.text).filter(|text| text.parse::<f64>().is_err()) {
        let prefixes = [("a", Role::RowAction), ("u", Role::Payoff), ("phi", Role::NextState)];
        let by_prefix = || prefixes.into_iter().find_map(|(prefix, role)| suffix(name, prefix).map(|_| role));
        let named = Role::named(name).or_else(by_prefix);
        let implied = || Role::implied(name).or_else(|| Role::lettered(name).filter(|_| takes_letters));
        match named.or_else(implied) {
            Some(role) if role.is_of_lines() && !roles.contains(&role) => {
                sure += usize::from(named.is_some());
                own_names += usize::from(fold(name) == fold(role.name()));
                roles.push(role);
            }
            Some(_) => {}
            None => has_other_words = true,
        }
    }
    let has_payoffs = roles.contains(&Role::Payoff) || roles.contains(&Role::NextState);
    let is_enough = match row.is_spaced {
        true => own_names >= 3 || (roles.len() >= 3 && !has_other_words),
        false => sure >= 3 || (roles.len() >= 3 && has_payoffs) || (sure == 2 && own_names > 0),
    };
    is_enough.then_some(roles.len())
}

/// Single letters label a matrix's actions as often, so they count only beside a next state.
pub(super) fn takes_letters(row: &Row) -> bool {
    let has =
        |role| row.fields().any(|field| Role::lettered(field.text).or_else(|| Role::named(field.text)) == Some(role));
    row.len() <= 12 && [Role::State, Role::NextState, Role::Payoff].into_iter().all(has)
}

/// pandas and R may number the lines and leave out that column's heading, which puts the others one place too early.
/// `rows` starts with the header.
pub(super) fn shift_past_index(rows: &mut [Row]) {
    let [header, lines @ ..] = rows else { return };
    let is_numbered = |start: usize| {
        lines.iter().zip(start..).all(|(line, number)| {
            line.last().column == header.last().column + 1 && line.first().text.parse() == Ok(number)
        })
    };
    if lines.len() > 1 && header.first().column == lines[0].first().column && (0..2).any(is_numbered) {
        let mut shifted = header.filtered(|_| false);
        header.fields().for_each(|field| shifted.push(field.column as u32 + 1, field.text, field.kind));
        *header = shifted;
    }
}
