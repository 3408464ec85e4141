//! Where a matrix's payoffs and labels stand, judged from the table's first rows.

use std::collections::{BTreeMap, BTreeSet};

use super::captions;
use super::size::Size;
use crate::formats::WHOLE;
use crate::formats::label::fold;
use crate::formats::number::{infinity, is_missing_number};
use crate::formats::overrides::TableLayout;
use crate::formats::table::facts::Fact;
use crate::formats::table::reading::Reading;
use crate::formats::table::role::Role;
use crate::formats::table::row::{Field, Row};
use crate::game::Faults;

/// What people and programs write in the corner above the rows' labels, folded.
const CORNERS: [&str; 10] =
    ["row", "rows", "rowaction", "rowplayer", "action", "actions", "strategy", "strategies", "index", "unnamed0"];
const NO_GAME: &str = "no game was found: expected JSON, .npz, .nfg, a matrix of numbers, or a table whose header has \
                       state, row_action, column_action, payoff, next_state and probability";

pub(super) struct Frame {
    pub first_line: usize,
    /// The first and the last column of payoffs.
    pub left: usize,
    pub right: usize,
    /// The column of the rows' labels.
    pub labels: Option<usize>,
    /// Whether there are columns of text to the right of the payoffs.
    pub has_notes: bool,
    /// The row whose last fields are the columns' labels.
    pub header: Option<Row>,
    /// Whether only the corner tells the labels from payoffs.
    pub is_by_corner: bool,
    /// The column that has the row player's name.
    pub margin: Option<usize>,
    /// A column that numbers the rows, beside their labels.
    pub row_numbers: Option<usize>,
    /// An empty column between two blocks of payoffs.
    pub gutter: Option<usize>,
    pub size: Option<Size>,
    /// Whether each row leaves out one payoff, as a tournament does its mirror matches.
    pub has_holes: bool,
}

impl Frame {
    fn new(first_line: usize, left: usize, right: usize, has_labels: bool) -> Self {
        let labels = has_labels.then(|| left - 1);
        Self {
            first_line,
            left,
            right,
            labels,
            has_notes: false,
            header: None,
            is_by_corner: false,
            margin: None,
            row_numbers: None,
            gutter: None,
            size: None,
            has_holes: false,
        }
    }

    /// The number of columns of payoffs.
    pub fn columns(&self) -> usize {
        self.right + 1 - self.left - usize::from(self.gutter.is_some())
    }
}

pub(super) fn find(mut head: Vec<Row>, reading: &mut Reading) -> Result<Frame, Faults> {
    // Above the payoffs, `start,1` is no fact, but could be the first of them.
    let is_fact = |row: &Row| {
        Fact::of(row).is_some_and(|Fact { role, value, .. }| {
            role != Role::Start && (role != Role::GameName || !value.is_numeric())
        })
    };
    while let Some(index) = head.iter().position(|row| is_fact(row) || is_payoffs(row)).filter(|&at| is_fact(&head[at]))
    {
        let row = head.remove(index);
        Fact::of(&row).inspect(|fact| fact.apply(&row, reading));
    }
    let size = (reading.overrides.layout != Some(TableLayout::Matrix)).then(|| Size::take(&mut head)).flatten();
    let row_numbers = captions::take_row_numbers(&mut head);
    let margin = captions::take_row_player(&mut head, reading);
    let notes = cut_notes(&mut head);
    let right = commonest(head.iter().filter(|row| is_payoffs(row)).map(|row| row.last().column));
    let right = right.ok_or_else(|| Faults::one(WHOLE, NO_GAME))?;
    let mut below = head.split_off(first_of_matrix(&head, right));
    below.retain(is_payoffs);

    let gutter = gutter(&below, right);
    if let Some(header) = head.last_mut() {
        spread_labels(header, &below, right, gutter);
    }

    let mut frame = under_text_header(&mut head, &below, right).unwrap_or_else(|| on_its_own(&below, right));
    frame.right = frame.right.max(frame.left);
    frame.has_notes = notes.is_some();
    frame.labels = frame.labels.or((notes == Some(Notes::OnEveryRow)).then_some(frame.right + 1));
    frame.margin = margin;
    frame.row_numbers = row_numbers;
    frame.size = size;
    frame.gutter = gutter.filter(|&gutter| 2 * gutter == frame.left + frame.right);
    frame.has_holes = has_holes(&below, &frame);
    captions::read(&head, &frame, reading);
    Ok(frame)
}

/// A column among the payoffs that is empty in every row.
fn gutter(rows: &[Row], right: usize) -> Option<usize> {
    let (left, _) = numbers_start(rows);
    let middle = left.midpoint(right);
    (rows.len() > 1 && middle > left + 1 && rows.iter().all(|row| row.get(middle).is_none())).then_some(middle)
}

/// Repeats each label that stands over two columns, for both players' payoffs, and fills a header's gutter.
fn spread_labels(header: &mut Row, rows: &[Row], right: usize, gutter: Option<usize>) {
    let (left, _) = numbers_start(rows);
    let labels: Vec<Field> = header.fields().filter(|field| field.column >= left).collect();
    let is_alternate = labels.len() > 1
        && right.checked_sub(left) == Some(2 * labels.len() - 1)
        && labels.iter().enumerate().all(|(index, field)| field.column == left + 2 * index);
    if header.is_spaced || (!is_alternate && gutter.is_none()) {
        return;
    }
    let mut spread = header.filtered(|field| field.column < left);
    for field in labels {
        spread.push(field.column as u32, field.text, field.kind);
        if is_alternate || (Some(field.column + 1) == gutter && header.get(field.column + 1).is_none()) {
            spread.push(field.column as u32 + 1, field.text, field.kind);
        }
    }
    *header = spread;
}

pub(super) fn is_hole(field: Option<Field>) -> bool {
    field.is_none_or(|field| {
        let is_missing =
            is_missing_number(field.text) && infinity(field.text).is_none() && !field.text.starts_with('#');
        is_missing || ["x", "X", "\u{d7}", "."].contains(&field.text)
    })
}

/// Whether the first rows each lack one payoff, and each in a column of its own. One of several may lack two.
fn has_holes(rows: &[Row], frame: &Frame) -> bool {
    let rows: Vec<&Row> = rows.iter().filter(|row| row.line >= frame.first_line).take(4).collect();
    let columns = frame.right + 1 - frame.left;
    let rows = &rows[..rows.len().min(columns)];
    let lacks = |row: &Row| {
        let is_payoff = |&field: &Field| (frame.left..=frame.right).contains(&field.column) && !is_hole(Some(field));
        columns - row.fields().filter(is_payoff).count()
    };
    let single = rows.iter().filter(|row| lacks(row) == 1);
    let holes: BTreeSet<usize> =
        single.filter_map(|row| (frame.left..=frame.right).find(|&column| is_hole(row.get(column)))).collect();
    let has_faulty_row = rows.iter().any(|row| lacks(row) == 2);
    holes.len() > 1 && holes.len() + usize::from(has_faulty_row) == rows.len()
}

#[derive(Clone, Copy, PartialEq)]
enum Notes {
    OnEveryRow,
    OnSomeRows,
}

/// Removes the columns to the right of all numbers, if they hold text under a header.
fn cut_notes(head: &mut Vec<Row>) -> Option<Notes> {
    let rows = head.iter().filter(|row| is_payoffs(row));
    let right = rows.clone().flat_map(Row::fields).filter(Field::is_numeric).map(|field| field.column).max()?;
    let has_header =
        head.iter().take_while(|row| !is_payoffs(row)).any(|row| row.len() > 1 && row.get(right).is_some());
    if !has_header || rows.clone().all(|row| row.last().column <= right) {
        return None;
    }
    let is_full = rows.clone().all(|row| row.get(right + 1).is_some());
    head.iter_mut().for_each(|row| row.cut_after(right));
    head.retain(|row| !row.is_empty());
    Some(if is_full { Notes::OnEveryRow } else { Notes::OnSomeRows })
}

/// Whether a row has numbers, and is not mostly text.
pub(super) fn is_payoffs(row: &Row) -> bool {
    let texts = row.fields().skip(1).filter(|field| !field.is_numeric()).count();
    // A row that starts with a number is not passed over, however faulty the rest.
    let starts_with_number = row.first().column == 0 && row.first().is_numeric();
    !row.is_comment && (starts_with_number || (row.fields().any(|field| field.is_numeric()) && 2 * texts < row.len()))
}

/// The first row of numbers, but for details such as `version,3` that are set apart from the matrix.
fn first_of_matrix(head: &[Row], right: usize) -> usize {
    let is_detail = |row: &Row| {
        let numbers = row.fields().filter(Field::is_numeric).count();
        !row.first().is_numeric() && 2 * numbers <= row.len() && row.last().column != right
    };
    let surely = head.iter().position(|row| is_payoffs(row) && !is_detail(row)).unwrap_or(0);
    let joined = (0..surely).rev().take_while(|&index| is_payoffs(&head[index]) && !head[index + 1].follows_gap);
    joined.last().unwrap_or(surely)
}

/// The first column of numbers, and whether any text stands before it.
fn numbers_start(rows: &[Row]) -> (usize, bool) {
    let firsts = rows.iter().filter_map(|row| row.fields().find(Field::is_numeric));
    let left = firsts.map(|field| field.column).min().unwrap_or(0);
    (left, rows.iter().any(|row| row.first().column < left))
}

fn under_text_header(above: &mut Vec<Row>, rows: &[Row], right: usize) -> Option<Frame> {
    let (left, has_text) = numbers_start(rows);
    let texts = rows.iter().filter(|row| row.get(left).is_some_and(|field| !field.is_numeric())).count();
    let (index, (left, has_labels)) = above.iter().enumerate().rev().find_map(|(index, row)| {
        let is_short = left < right && covers(row, left, right - 1) && row.first().column == left;
        let columns = if has_text {
            (covers(row, left, right) || (right > 0 && covers(row, left - 1, right - 1))).then_some((left, true))
        } else if covers(row, left, right) {
            let is_labels = left < right && (2 * texts > rows.len() || row.get(left).is_some_and(is_corner));
            Some((left + usize::from(is_labels), is_labels))
        } else if left < right && covers(row, left + 1, right) {
            // One field over two columns could as well be the name of the column player.
            (right > left + 1 || counts_up(rows, left)).then_some((left + 1, true))
        } else {
            // R leaves the corner out.
            (is_short && right > left + 1 && counts_up(rows, left)).then_some((left + 1, true))
        };
        let is_numbers = row.is_comment && row.fields().any(|field| field.is_numeric());
        Some((index, columns.filter(|_| !is_numbers)?))
    })?;
    // `,0,1` right above the rows is their header, whatever stands higher.
    if !has_labels && rows[0].get(left).is_none()
        || has_text && rows[0].get(left - 1).is_none() && is_counting(rows[0].fields())
    {
        return None;
    }
    let header = Some(above.remove(index));
    Some(Frame { header, ..Frame::new(rows[0].line, left, right, has_labels) })
}

/// With no row of text above it, the first row holds either payoffs or labels that are numbers.
fn on_its_own(rows: &[Row], right: usize) -> Frame {
    let first = &rows[0];
    let rest = &rows[1..];
    let (left, has_text) = numbers_start(rest);
    let labels = if has_text { left - 1 } else { left };
    let corner = first.get(labels);
    // An empty first payoff looks like a corner, but then the next row has the diagonal's next hole.
    let is_diagonal = !has_text
        && corner.is_none()
        && rest.len() + labels == right
        && rest.first().is_some_and(|row| is_hole(row.get(labels + 1)));
    let is_header = !rest.is_empty()
        && !is_diagonal
        && labels < right
        && if covers(first, labels + 1, right) {
            let is_large = rest.len() > 1 && right > labels + 1;
            corner.is_none_or(|corner| is_corner(corner) || (!has_text && is_large && !corner.is_numeric()))
        } else {
            covers(first, labels, right - 1) && is_counting(first.fields()) && (has_text || counts_up(rest, left))
        };
    if is_header {
        let is_by_corner = !has_text && !corner.is_some_and(is_corner);
        let frame = Frame::new(first.line + 1, labels + 1, right, true);
        return Frame { header: Some(first.clone()), is_by_corner, ..frame };
    }
    let (left, has_labels) = numbers_start(rows);
    Frame::new(first.line, left, right, has_labels)
}

/// Whether the row fills the columns from `left` to `right`, and ends there.
pub(super) fn covers(row: &Row, left: usize, right: usize) -> bool {
    left <= right
        && row.last().column == right
        && row.fields().filter(|field| field.column >= left).count() == right + 1 - left
}

fn is_corner(field: Field) -> bool {
    let name = fold(field.text);
    let names_both = field.text.contains('/') && ["row", "p1", "player1"].iter().any(|start| name.starts_with(start));
    field.text.contains('\\') || names_both || is_plain_corner(field.text)
}

pub(super) fn is_plain_corner(text: &str) -> bool {
    CORNERS.contains(&fold(text).as_str())
}

pub(super) fn counts_up(rows: &[Row], column: usize) -> bool {
    rows.iter().all(|row| row.get(column).is_some()) && is_counting(rows.iter().filter_map(|row| row.get(column)))
}

/// Whether the fields are 0, 1, 2... or 1, 2, 3...
fn is_counting<'a>(fields: impl Iterator<Item = Field<'a>> + Clone) -> bool {
    (0..2).any(|start| fields.clone().zip(start..).all(|(field, count): (_, usize)| field.text.parse() == Ok(count)))
}

/// Of those that are equally common, the largest.
fn commonest(columns: impl Iterator<Item = usize>) -> Option<usize> {
    let mut counts = BTreeMap::new();
    columns.for_each(|column| *counts.entry(column).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(column, _)| column)
}
