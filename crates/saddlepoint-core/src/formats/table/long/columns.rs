//! Which column of a long table holds what: by the user's word, by its heading, or else by its place.

use crate::formats::label::{self, fold, words};
use crate::formats::overrides::{ColumnRole, TableLayout};
use crate::formats::table::header::{is_same_heading, takes_letters};
use crate::formats::table::reading::Reading;
use crate::formats::table::role::{Role, suffix};
use crate::formats::table::row::{Field, Kind, Row};
use crate::formats::table::survey::{Likeness, Survey};
use crate::game::{did_you_mean, quoted, suggest};
use crate::words::word_of;

/// A column's name this like that of a missing one is a slip, and not a column of the user's own.
const NEAR_MISS: f64 = 0.75;
const ACTION_WORDS: [&str; 6] = ["action", "actions", "move", "strategy", "choice", "player"];

pub(super) struct Columns {
    of_role: [Option<usize>; Role::COUNT],
    /// sGameSolver's `phi_<state>` columns, in ascending order.
    pub chances: Vec<(usize, String)>,
    pub is_sgamesolver: bool,
    pub last: usize,
}

impl Columns {
    pub fn of(&self, role: Role) -> Option<usize> {
        self.of_role[role as usize]
    }

    /// Records the header's faults, with which the lines below it cannot be read. Without a header, `survey` has the
    /// columns.
    pub fn read(header: Option<&Row>, survey: Option<&Survey>, reading: &mut Reading) -> Self {
        let unnamed = |&column: &usize| Field { column, text: "", kind: Kind::Text };
        let unknown: Vec<Field> = match header {
            Some(header) => header.fields().collect(),
            None => survey.iter().flat_map(|survey| &survey.columns).map(unnamed).collect(),
        };
        let last = unknown.last().map_or(0, |field| field.column);
        let line = header.or(survey.map(|survey| survey.rows[0])).map_or(1, |row| row.line);
        let columns = Self { of_role: [None; Role::COUNT], chances: Vec::new(), is_sgamesolver: false, last };
        let mut assignment = Assignment { columns, all: unknown.clone(), unknown, line, reading };
        assignment.by_parameters();
        if let Some(header) = header {
            assignment.by_headings(takes_letters(header));
        }
        if assignment.reading.draft.faults.is_empty() {
            assignment.refuse_near_misses();
        }
        if assignment.reading.draft.faults.is_empty() {
            assignment.by_place(survey);
            assignment.check_complete();
            assignment.take_names();
        }
        assignment.columns
    }
}

struct Assignment<'a, 'r> {
    columns: Columns,
    all: Vec<Field<'a>>,
    /// The columns that have no role yet.
    unknown: Vec<Field<'a>>,
    line: usize,
    reading: &'a mut Reading<'r>,
}

impl<'a> Assignment<'a, '_> {
    fn has(&self, role: Role) -> bool {
        self.columns.of(role).is_some()
    }

    fn heading(&self, role: Role) -> Option<&'a str> {
        let column = self.columns.of(role)?;
        self.all.iter().find(|field| field.column == column).map(|field| field.text).filter(|text| !text.is_empty())
    }

    fn fault_at(&mut self, column: usize, message: String) {
        self.reading.draft.faults.add(self.reading.places.field(self.line, column), message);
    }

    fn assign(&mut self, role: Role, column: usize) {
        self.unknown.retain(|field| field.column != column);
        if let Some(earlier) = self.columns.of_role[role as usize].replace(column) {
            self.fault_at(column, format!("column {} gives the {} already", earlier + 1, role.name()));
        }
    }

    /// A number counts columns. A heading that is spelt exactly so wins over another spelling.
    fn by_parameters(&mut self) {
        for (role, wanted) in &self.reading.overrides.columns {
            let find = |matches: &dyn Fn(&str) -> bool| {
                self.all.iter().find(|field| matches(field.text)).map(|field| field.column)
            };
            let numbered = wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            let column = numbered
                .or_else(|| find(&|text| text == wanted))
                .or_else(|| find(&|text| is_same_heading(text, wanted)));
            let message = match column {
                Some(column) if self.columns.of_role.contains(&Some(column)) => {
                    "this column has another role already".to_owned()
                }
                Some(column) if column <= self.columns.last => {
                    self.assign((*role).into(), column);
                    continue;
                }
                Some(_) => format!("the table has {} column(s)", self.columns.last + 1),
                None if self.all.iter().all(|field| field.text.is_empty()) => {
                    format!("no row has the heading {}; without a header, give the column's number", quoted(wanted))
                }
                None => {
                    let headings = self.all.iter().map(|field| field.text);
                    format!("no column has the heading {}{}", quoted(wanted), suggest(wanted, headings))
                }
            };
            self.reading.draft.faults.add(format_args!("`column.{}`", word_of(role)), message);
        }
    }

    fn by_headings(&mut self, takes_letters: bool) {
        let given = self.columns.of_role;
        let mut actions = Vec::new();
        let mut payoffs = Vec::new();
        for field in self.unknown.clone() {
            if let Some(role) = Role::named(field.text) {
                if given[role as usize].is_none() {
                    self.assign(role, field.column);
                }
            } else if let Some(player) = suffix(field.text, "a") {
                actions.push((field, player));
            } else if let Some(player) = suffix(field.text, "u") {
                payoffs.push((field, player));
            } else if let Some(state) = suffix(field.text, "phi") {
                self.columns.chances.push((field.column, label::read(state).into_owned()));
            }
        }
        self.unknown.retain(|field| suffix(field.text, "phi").is_none());
        self.columns.is_sgamesolver = !actions.is_empty() && !self.has(Role::RowAction);
        if self.columns.is_sgamesolver {
            self.assign_players(actions, &payoffs);
        }
        for field in self.unknown.clone() {
            let role = Role::implied(field.text).or_else(|| Role::lettered(field.text).filter(|_| takes_letters));
            if let Some(role) = role.filter(|&role| !self.has(role)) {
                self.assign(role, field.column);
            }
        }
    }

    /// The row player is the one with the lower number, as in `a_p0` and `a_p1`, or else the one on the left.
    fn assign_players(&mut self, mut actions: Vec<(Field, &str)>, payoffs: &[(Field, &str)]) {
        if actions.len() != 2 || payoffs.len() > 2 {
            let counts = format!("{} a_<player> and {} u_<player> column(s)", actions.len(), payoffs.len());
            return self
                .reading
                .fault_on(self.line, || format!("the game must have two players, but there are {counts}"));
        }
        let rank = |player: &str| match fold(player).as_str() {
            "row" => Some(0),
            "column" | "col" => Some(1),
            name => name.trim_start_matches(char::is_alphabetic).parse::<u32>().ok(),
        };
        match (rank(actions[0].1), rank(actions[1].1)) {
            (Some(left), Some(right)) if left > right => actions.reverse(),
            (Some(left), Some(right)) if left < right => {}
            _ => self.reading.warn(format!("{}, whose actions come first, is the row player.", quoted(actions[0].1))),
        }
        let roles = [(Role::RowAction, Role::Payoff), (Role::ColumnAction, Role::OtherPayoff)];
        for (&(field, _), (role, _)) in actions.iter().zip(roles) {
            self.assign(role, field.column);
        }
        for &(field, player) in payoffs {
            match actions.iter().position(|(_, known)| fold(known) == fold(player)) {
                Some(index) => self.assign(roles[index].1, field.column),
                None => {
                    let hint = did_you_mean(player, [actions[0].1, actions[1].1]);
                    self.fault_at(field.column, format!("no a_<player> column is for {}{hint}", quoted(player)));
                }
            }
        }
    }

    fn refuse_near_misses(&mut self) {
        for role in Role::all().filter(|&role| self.columns.of(role).is_none()).collect::<Vec<_>>() {
            let name = role.name();
            let is_like = |field: &&Field| {
                // These are newer than tables that have columns of their own with like names.
                let is_optional = role == Role::Done || role > Role::GameName;
                !is_optional
                    && field.text.len() <= 2 * name.len()
                    && strsim::normalized_damerau_levenshtein(&fold(field.text), &fold(name)) >= NEAR_MISS
            };
            if let Some(&field) = self.unknown.iter().find(is_like) {
                self.fault_at(
                    field.column,
                    format!("unknown column {}; did you mean {}?", quoted(field.text), quoted(name)),
                );
            }
        }
    }

    /// Gives the roles that are still missing to the unknown columns, if there is one for each.
    fn by_place(&mut self, survey: Option<&Survey>) {
        let mut guessed = Vec::new();
        if !self.has(Role::Payoff) {
            let has_both = survey.is_some_and(Survey::has_both_payoffs)
                || self.reading.overrides.layout == Some(TableLayout::Pairs);
            let roles: &[Role] =
                if has_both && self.unknown.len() == 4 { &[Role::Payoff, Role::OtherPayoff] } else { &[Role::Payoff] };
            let room = self.missing_actions().len() + roles.len();
            let fields = &self.unknown[self.unknown.len().saturating_sub(roles.len())..];
            let are_numbers = fields.iter().all(|field| survey.is_some_and(|survey| survey.is_numbers(field.column)));
            if self.columns.is_sgamesolver || !are_numbers || !(roles.len()..=room).contains(&self.unknown.len()) {
                return;
            }
            guessed.extend(roles.iter().copied().zip(fields.iter().copied()));
            guessed.iter().for_each(|&(role, field)| self.assign(role, field.column));
        }
        let missing = self.missing_actions();
        let is_of_actions = |field: &Field| words(field.text).iter().any(|word| ACTION_WORDS.contains(&word.as_str()));
        let by_word: Vec<Field> = self.unknown.iter().copied().filter(is_of_actions).collect();
        let fields = match self.unknown.len() {
            _ if by_word.len() == missing.len() => by_word,
            _ if self.has_one_player() => Vec::new(),
            count if count == missing.len() || (count == 1 && self.has(Role::NextState)) => self.unknown.clone(),
            _ => Vec::new(),
        };
        for (role, field) in missing.into_iter().zip(fields) {
            self.assign(role, field.column);
            guessed.push((role, field));
        }
        guessed.sort_by_key(|&(role, _)| role);
        self.tell_guesses(&guessed, survey);
    }

    fn missing_actions(&self) -> Vec<Role> {
        [Role::RowAction, Role::ColumnAction].into_iter().filter(|&role| !self.has(role)).collect()
    }

    /// Whether the table says that its one column of actions is all there is.
    fn has_one_player(&self) -> bool {
        let is_given = self.reading.overrides.columns.iter().any(|&(role, _)| role == ColumnRole::Action);
        let is_headed = |heading: &str| ["action", "idaction", "actionid", "a"].contains(&fold(heading).as_str());
        is_given || (self.has(Role::NextState) && self.heading(Role::RowAction).is_some_and(is_headed))
    }

    fn tell_guesses(&mut self, guessed: &[(Role, Field)], survey: Option<&Survey>) {
        let actions = self.columns.of(Role::RowAction).zip(self.columns.of(Role::ColumnAction));
        let is_tournament = survey.zip(actions).is_some_and(|(survey, (own, other))| survey.share_names(own, other));
        // In a tournament either seat sees the same game, if the payoffs are the first one's.
        let is_plain = is_tournament && self.heading(Role::Payoff).is_some_and(says_winnings);
        if guessed.is_empty() || is_plain {
            return;
        }
        let spelled = |field: &Field| match field.text {
            "" => format!("column {}", field.column + 1),
            heading => quoted(heading),
        };
        let parts: Vec<String> =
            guessed.iter().map(|(role, field)| format!("{} for {}", spelled(field), role.name())).collect();
        let example = guessed[0].0.name();
        let could_be_matrix = self.reading.overrides.layout.is_none()
            && self.reading.overrides.columns.is_empty()
            && survey.is_some_and(|survey| survey.likeness() == Likeness::NumberedCells);
        let other_reading = if could_be_matrix { " If the table is a matrix, say `layout=matrix`." } else { "" };
        self.reading.warn(format!(
            "The table was read with a line for each cell, taking {}; the payoffs are the row player's. Confirm or \
             change that as in `column.{example}=HEADING`.{other_reading}",
            parts.join(", ")
        ));
    }

    fn check_complete(&mut self) {
        let has_chances = !self.columns.chances.is_empty();
        let leads_on = self.has(Role::NextState) || has_chances;
        if has_chances && (self.has(Role::NextState) || self.has(Role::Probability)) {
            self.reading
                .fault_on(self.line, || "give next states in one column, or as phi_<state> columns, not both".into());
        }
        // A game with states may have one player, or none, unless a column that is not known could be another's.
        let may_be_alone = leads_on && self.unknown.is_empty();
        for role in Role::all().filter(|&role| self.columns.of(role).is_none()).collect::<Vec<_>>() {
            let is_required = match role {
                Role::RowAction => !may_be_alone,
                Role::ColumnAction => !may_be_alone && !self.has_one_player(),
                Role::Payoff => true,
                Role::State => leads_on,
                Role::NextState => self.has(Role::Probability) && !has_chances,
                _ => false,
            };
            let name = role.name();
            if is_required && self.columns.is_sgamesolver && role == Role::Payoff {
                self.reading.fault_on(self.line, || "the header lacks the row player's u_<player> column".into());
            } else if is_required {
                let advice = format!("if it has another heading, say which with `column.{name}=HEADING`");
                self.reading.fault_on(self.line, || format!("the header lacks the column {name}; {advice}"));
            }
        }
        if let Some(field) = self.unknown.first() {
            let example =
                if field.text.is_empty() { format!("column {}", field.column + 1) } else { quoted(field.text) };
            self.reading.warn(format!("{} unknown column(s) were left out, such as {example}.", self.unknown.len()));
        }
    }

    /// Headings of the user's own name the players and the payoffs.
    fn take_names(&mut self) {
        let is_generic = |heading: &str| {
            Role::named(heading).or_else(|| Role::implied(heading)).or(Role::lettered(heading)).is_some()
        };
        let player = |role: Role| {
            let heading = self.heading(role).filter(|&heading| !is_generic(heading) && self.has(Role::ColumnAction))?;
            let heading = suffix(heading, "a").filter(|_| self.columns.is_sgamesolver).unwrap_or(heading);
            let is_break = |letter: char| letter.is_whitespace() || letter == '_';
            let name = match heading.rsplit_once(is_break) {
                Some((name, last)) if ACTION_WORDS[..5].contains(&fold(last).as_str()) => name,
                _ => heading,
            };
            Some(name.trim_end_matches("'s").chars().take(100).collect())
        };
        let [row, column] = [Role::RowAction, Role::ColumnAction].map(player);
        let players = &mut self.reading.draft.players;
        let has_columns = self.columns.of(Role::RowPlayerName).or(self.columns.of(Role::ColumnPlayerName)).is_some();
        if !has_columns {
            players.row = players.row.take().or(row);
            players.column = players.column.take().or(column);
        }
        let payoffs = self.heading(Role::Payoff).filter(|_| !self.columns.is_sgamesolver);
        if let Some(heading) = payoffs.filter(|&heading| fold(heading) != "payoff") {
            self.reading.name_payoffs(heading);
        }
    }
}

/// Whether a heading says that its numbers are the first player's results in a match.
pub(super) fn says_winnings(heading: &str) -> bool {
    let heading = fold(heading);
    ["win", "score", "result", "payoff", "reward", "outcome"].iter().any(|word| heading.contains(word))
}
