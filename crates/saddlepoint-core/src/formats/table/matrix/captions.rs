//! The words round a matrix: the players' names, and what its corner or its title calls the payoffs.

use super::frame::{Frame, counts_up, covers, is_hole, is_payoffs, is_plain_corner};
use crate::formats::caption;
use crate::formats::label::{self, fold};
use crate::formats::table::facts;
use crate::formats::table::reading::Reading;
use crate::formats::table::row::{Field, Row};

const LONGEST_CAPTION: usize = 100;
const BETWEEN_PLAYERS: [&str; 5] = ["\\", " vs. ", " vs ", " / ", "/"];

fn name(text: &str) -> Option<String> {
    let text = label::read(label::trim(text));
    let is_generic = ["", "row", "rows", "col", "cols", "column", "columns"].contains(&fold(&text).as_str());
    (!is_generic && text.len() <= LONGEST_CAPTION).then(|| text.into_owned())
}

/// Takes the row player's name out of the left margin, where it stands once beside the rows' labels. Gives its column.
pub(super) fn take_row_player(head: &mut Vec<Row>, reading: &mut Reading) -> Option<usize> {
    let column = head.iter().filter(|row| is_payoffs(row)).map(|row| row.first().column).min()?;
    let is_line = |row: &&Row| is_payoffs(row) && row.get(column + 1).is_some() && row.last().column > column + 1;
    let lines: Vec<&Row> = head.iter().filter(is_line).collect();
    let mut margin = head.iter().filter(|row| is_payoffs(row)).filter_map(|row| row.get(column));
    let caption = margin.next().filter(|caption| !caption.is_numeric())?;
    // A merged cell repeats it, but then the labels must be words, or it would be a label itself.
    let count = 1 + margin.clone().count();
    let has_word_labels = lines.iter().all(|row| row.get(column + 1).is_some_and(|label| !label.is_numeric()));
    let has_header = head.iter().any(|row| {
        row.first().column == column + 2 && row.len() > 1 && row.line < lines.first().map_or(0, |first| first.line)
    });
    let is_margin = lines.len() > 1
        && margin.all(|other| other.text == caption.text)
        && (has_word_labels || has_header)
        && (count == 1 || count == lines.len());
    let player = name(caption.text).filter(|_| is_margin)?;
    reading.draft.players.row.get_or_insert(player);
    for row in head.iter_mut().filter(|row| is_payoffs(row)) {
        *row = row.filtered(|field| field.column != column);
    }
    head.retain(|row| !row.is_empty());
    Some(column)
}

/// Takes out a first column that only numbers rows which have labels too. Gives that column.
pub(super) fn take_row_numbers(head: &mut [Row]) -> Option<usize> {
    let first = head.iter().position(is_payoffs)?;
    let column = head[first].first().column;
    let rows = &head[first..first + head[first..].iter().take_while(|row| is_payoffs(row)).count()];
    let has_label = |row: &Row| row.get(column + 1).is_some_and(|label| !label.is_numeric() && !is_hole(Some(label)));
    if first == 0 || rows.len() < 2 || !counts_up(rows, column) || !rows.iter().all(has_label) {
        return None;
    }
    for row in head.iter_mut().filter(|row| row.len() > 2) {
        *row = row.filtered(|field| field.column != column);
    }
    Some(column)
}

/// Reads the corner, and tells of each row above the payoffs that was not used, unless it is plainly a title.
pub(super) fn read(above: &[Row], frame: &Frame, reading: &mut Reading) {
    let top = frame.header.as_ref().map_or(frame.first_line, |header| header.line);
    for row in above {
        let is_over_labels = frame.header.is_some() && row.line + 1 == top && !row.is_comment && !row.is_spaced;
        let caption = row.last();
        if is_over_labels
            && row.len() <= 2
            && caption.column >= frame.left.max(1)
            && row.fields().all(|field| !field.is_numeric())
            && (row.len() == 1 || row.first().column < frame.left)
        {
            reading.draft.players.column = reading.draft.players.column.take().or(name(caption.text));
            row.fields().take(row.len() - 1).for_each(|corner| read_corner(corner, reading));
        } else if !facts::warn_if_setting(row, reading) && !row.is_comment {
            account_for_title(row, frame, reading);
        }
    }
    if let Some(header) = &frame.header {
        header
            .fields()
            .take(header.len().saturating_sub(frame.columns()))
            .for_each(|corner| read_corner(corner, reading));
    }
    for row in above {
        if reading.doubt_objective(&row.text()) {
            break;
        }
    }
}

/// A corner names both players, as `Defender\Attacker`, or the payoffs, or both: `Loss (Defender\Attacker)`.
fn read_corner(corner: Field, reading: &mut Reading) {
    let is_loss = |part: &str| caption::says_loss(part, None);
    let parts = corner.text.split(['(', ')', ':']).map(str::trim).filter(|part| !part.is_empty());
    let mut has_players = false;
    for part in parts.clone() {
        let players = BETWEEN_PLAYERS.iter().find_map(|mark| part.split_once(mark));
        // A slash alone is as likely to be that of "win/loss".
        let is_rate = |&(row, column): &(&str, &str)| !part.contains('\\') && (is_loss(row) || is_loss(column));
        if let Some((row, column)) = players.filter(|players| !is_rate(players) && !is_loss(part)) {
            let known = &mut reading.draft.players;
            known.row = known.row.take().or(name(row));
            known.column = known.column.take().or(name(column));
            has_players = true;
        }
    }
    let about_payoffs = parts.filter(|part| !has_players || !BETWEEN_PLAYERS.iter().any(|mark| part.contains(mark)));
    let heading = about_payoffs.collect::<Vec<_>>().join(" ");
    let names_payoffs = label::words(&heading).iter().any(|word| PAYOFF_WORDS.contains(&word.as_str()));
    if names_payoffs && !is_plain_corner(&heading) {
        reading.name_payoffs(&heading);
    }
}

const PAYOFF_WORDS: [&str; 12] =
    ["cost", "costs", "loss", "losses", "gain", "gains", "profit", "reward", "utility", "damage", "winrate", "rate"];

fn account_for_title(row: &Row, frame: &Frame, reading: &mut Reading) {
    let Frame { left, right, first_line, .. } = *frame;
    let is_last = row.line + 1 == first_line && row.len() > 1;
    let has_blank_corner = row.first().column >= left.max(1);
    let could_be_more = match &frame.header {
        Some(header) => row.line > header.line || (left < right && covers(row, left, right)),
        None if is_last && !row.is_spaced && (row.last().column > right || has_blank_corner) => {
            let message = || format!("these labels do not stand over the {} column(s) of payoffs", right + 1 - left);
            return reading.fault_on(row.line, message);
        }
        None => is_last && row.len() + left == right,
    };
    if could_be_more || row.fields().any(|field| field.is_numeric()) {
        reading.skip(row);
    }
}
