//! Gambit's strategic form, with a list of payoffs or with outcomes. The first player's index changes fastest.

use super::Overrides;
use super::constant_sum::ConstantSum;
use super::format::Reader;
use super::number::Numbers;
use super::overrides::{TableLayout, Used};
use super::text::{Text, first_statement, line_breaks};
use crate::game::{Draft, Faults, Game, LONGEST_NAME, Labels, Limits, Players, check_payoff, quoted};

pub(super) const READER: Reader = Reader::Text { recognizes, read };

fn recognizes(text: &str) -> bool {
    let mut words = first_statement(text).split_whitespace();
    matches!(words.next(), Some("NFG" | "nfg")) && words.next().is_some_and(|version| version.parse::<u8>().is_ok())
}

fn read(text: Text, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut draft = Draft { warnings: text.warning.into_iter().collect(), ..Draft::default() };
    let mut parser =
        Parser { text: &text.content, start: 0, end: 0, numbers: Numbers::new(Some(b',')), draft: &mut draft };
    if let Err(fatal) = parser.game(limits) {
        draft.faults.absorb(fatal);
        return Err(draft.faults);
    }
    drop(text.content);
    // Payoffs and labels were checked as they were read, so the builder has no place to name.
    draft.description.form = "a Gambit game";
    overrides.build(draft, Used::by(TableLayout::Pairs, overrides), limits, &|_| super::WHOLE.to_owned())
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Open,
    Close,
    /// What stands between quotes, escapes and all.
    Text(&'a str),
    Word(&'a str),
    End,
}

struct Parser<'a> {
    text: &'a str,
    /// The bounds of the last token.
    start: usize,
    end: usize,
    numbers: Numbers,
    draft: &'a mut Draft,
}

impl<'a> Parser<'a> {
    fn game(&mut self, limits: &Limits) -> Result<(), Faults> {
        self.prologue()?;
        let [rows, columns] = self.strategies(limits)?;
        let cells = rows.saturating_mul(columns);
        limits.check(self.line(), 1, cells, 0)?;
        // Each cell takes at least a digit, so memory is spent only on what the file can hold.
        if cells > self.text.len() - self.end {
            return Err(Faults::one(self.line(), format!("the file is too short for {rows} by {columns} strategies")));
        }
        if matches!(self.peek()?, Token::Text(_)) {
            self.next()?;
        }
        let outcomes = if self.peek()? == Token::Open { Some(self.outcomes(limits)?) } else { None };
        self.draft.row_counts = vec![rows as u32];
        self.draft.column_counts = vec![columns as u32];
        self.draft.payoffs = vec![0.0; cells];
        self.cells(rows, columns, outcomes.as_deref())
    }

    fn prologue(&mut self) -> Result<(), Faults> {
        for (words, wanted) in [(["NFG"; 2], "NFG"), (["1"; 2], "the version, 1"), (["R", "D"], "R or D")] {
            match self.next()? {
                Token::Word(word) if words.iter().any(|known| word.eq_ignore_ascii_case(known)) => {}
                _ => return Err(self.expected(wanted)),
            }
        }
        let Token::Text(title) = self.next()? else { return Err(self.expected("the title in quotes")) };
        self.draft.name = (!title.is_empty()).then(|| unescape(title).chars().take(LONGEST_NAME).collect());
        self.expect(Token::Open, "{ before the players")?;
        let mut names = Vec::new();
        let count = self.texts("a player's name in quotes, or }", |name| {
            if names.len() < 2 {
                names.push((!name.is_empty()).then(|| unescape(name).chars().take(LONGEST_NAME).collect()));
            }
            Ok(())
        })?;
        let mut names = names.into_iter();
        self.draft.players = Players { row: names.next().flatten(), column: names.next().flatten() };
        match count {
            2 => Ok(()),
            players => Err(Faults::one(self.line(), format!("the game has {players} player(s); it must have two"))),
        }
    }

    /// Each player's count of strategies, given as such or by their labels.
    fn strategies(&mut self, limits: &Limits) -> Result<[usize; 2], Faults> {
        self.expect(Token::Open, "{ before the strategies")?;
        let mut counts = [0; 2];
        let mut lists = [Labels::default(), Labels::default()];
        for (count, labels) in counts.iter_mut().zip(&mut lists) {
            *count = match self.next()? {
                Token::Open => self.texts("a strategy's label in quotes, or }", |label| {
                    labels.push(&if label.is_empty() { (labels.len() + 1).to_string() } else { unescape(label) });
                    limits.check("strategies", 0, labels.len(), 0)
                })?,
                Token::Word(word) => word.parse().unwrap_or(0),
                _ => 0,
            };
            if *count == 0 {
                return Err(self.expected("a player's strategies: their count from 1, or their labels in braces"));
            }
            // Gambit lets labels repeat, but a policy is keyed by them.
            if let Some(&repeat) = labels.repeats(0..*count).first() {
                let label = quoted(labels.get(repeat));
                self.draft.warnings.push(format!("Two strategies are labelled {label}, so that player's go by index."));
                *labels = Labels::default();
            }
        }
        self.expect(Token::Close, "} after the two players' strategies")?;
        [self.draft.names.rows, self.draft.names.columns] = lists;
        Ok(counts)
    }

    /// The pairs of payoffs, by their numbers. Outcome 0 pays nothing; `NaN` stands for a faulty payoff.
    fn outcomes(&mut self, limits: &Limits) -> Result<Vec<[f64; 2]>, Faults> {
        self.next()?;
        let mut outcomes = vec![[0.0; 2]];
        while self.peek()? != Token::Close {
            self.expect(Token::Open, "{ before an outcome, or } after the last")?;
            if matches!(self.peek()?, Token::Text(_)) {
                self.next()?;
            }
            limits.check("outcomes", 0, outcomes.len(), 0)?;
            outcomes.push([self.payoff()?, self.payoff()?]);
            self.expect(Token::Close, "} after an outcome's two payoffs")?;
        }
        self.next()?;
        Ok(outcomes)
    }

    fn cells(&mut self, rows: usize, columns: usize, outcomes: Option<&[[f64; 2]]>) -> Result<(), Faults> {
        let mut sum = ConstantSum::default();
        let cells = rows * columns;
        for cell in 0..cells {
            if self.peek()? == Token::End {
                let message =
                    format!("the file ends after {cell} of the {cells} cells of {rows} by {columns} strategies");
                return Err(Faults::one(self.line(), message));
            }
            let pair = match outcomes {
                Some(outcomes) => self.outcome(outcomes)?,
                None => [self.payoff()?, self.payoff()?],
            };
            if pair.iter().any(|payoff| payoff.is_nan()) {
                continue;
            }
            let row = cell % rows;
            let column = cell / rows;
            let text = self.text;
            let start = self.start;
            let place = || format!("{} (row {}, column {})", line_at(text, start), row + 1, column + 1);
            if !sum.admits(pair, place) {
                self.draft.faults.add_with(|| (place(), sum.refusal(pair)));
            }
            self.draft.payoffs[row * columns + column] = pair[0];
        }
        self.draft.warnings.extend(sum.warning());
        self.expect(
            Token::End,
            &format!("the end of the file after the {cells} cells of {rows} by {columns} strategies"),
        )
    }

    fn outcome(&mut self, outcomes: &[[f64; 2]]) -> Result<[f64; 2], Faults> {
        let Token::Word(word) = self.next()? else { return Err(self.expected("an outcome's number")) };
        let outcome = word.parse().ok().and_then(|number: usize| outcomes.get(number));
        if outcome.is_none() {
            self.fault(|| format!("there is no outcome {}: they run from 0 to {}", quoted(word), outcomes.len() - 1));
        }
        Ok(outcome.copied().unwrap_or([f64::NAN; 2]))
    }

    fn payoff(&mut self) -> Result<f64, Faults> {
        let Token::Word(word) = self.next()? else { return Err(self.expected("a payoff")) };
        match self.numbers.read(word).map(|(payoff, _)| check_payoff(payoff).map(|()| payoff)) {
            Ok(Ok(payoff)) => return Ok(payoff),
            Ok(Err(message)) => self.fault(|| message),
            Err(unreadable) => self.fault(|| unreadable.explain(word)),
        }
        Ok(f64::NAN)
    }

    /// Visits the texts up to a closing brace, and counts them.
    fn texts(&mut self, wanted: &str, mut visit: impl FnMut(&str) -> Result<(), Faults>) -> Result<usize, Faults> {
        let mut count = 0;
        loop {
            match self.next()? {
                Token::Text(text) => visit(text)?,
                Token::Close => return Ok(count),
                _ => return Err(self.expected(wanted)),
            }
            count += 1;
        }
    }

    fn next(&mut self) -> Result<Token<'a>, Faults> {
        let is_gap = |character: char| character.is_whitespace() || character == ',';
        let rest = self.text[self.end..].trim_start_matches(is_gap);
        let (token, length) = match rest.as_bytes().first() {
            None => {
                self.start = self.end;
                return Ok(Token::End);
            }
            Some(b'{') => (Token::Open, 1),
            Some(b'}') => (Token::Close, 1),
            Some(b'"') => {
                let unclosed =
                    || Faults::one(line_at(self.text, self.text.len() - rest.len()), "this quote is never closed");
                let length = quoted_length(rest).ok_or_else(unclosed)?;
                (Token::Text(&rest[1..length - 1]), length)
            }
            Some(_) => {
                let length = rest.find(|character| is_gap(character) || matches!(character, '{' | '}' | '"'));
                let word = &rest[..length.unwrap_or(rest.len())];
                (Token::Word(word), word.len())
            }
        };
        self.start = self.text.len() - rest.len();
        self.end = self.start + length;
        Ok(token)
    }

    fn peek(&mut self) -> Result<Token<'a>, Faults> {
        let before = (self.start, self.end);
        let token = self.next();
        (self.start, self.end) = before;
        token
    }

    fn expect(&mut self, token: Token, wanted: &str) -> Result<(), Faults> {
        if self.next()? == token { Ok(()) } else { Err(self.expected(wanted)) }
    }

    /// The fault of a last token that is not the `wanted` one.
    fn expected(&self, wanted: &str) -> Faults {
        let found = match &self.text[self.start..self.end] {
            "" => "the end of the file".to_owned(),
            token => quoted(token),
        };
        Faults::one(self.line(), format!("expected {wanted}, not {found}"))
    }

    /// Records a fault of the last token that does not stop the reading.
    fn fault(&mut self, message: impl FnOnce() -> String) {
        self.draft.faults.add_with(|| (line_at(self.text, self.start), message()));
    }

    fn line(&self) -> String {
        line_at(self.text, self.start)
    }
}

fn line_at(text: &str, offset: usize) -> String {
    format!("line {}", 1 + line_breaks(&text.as_bytes()[..offset]))
}

/// The length of the quoted text that `rest` starts with, quotes included.
fn quoted_length(rest: &str) -> Option<usize> {
    let mut escaped = false;
    let closing = rest.bytes().skip(1).position(|byte| {
        let closes = byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        closes
    });
    closing.map(|inner| inner + 2)
}

fn unescape(text: &str) -> String {
    text.split(r"\\").map(|part| part.replace("\\\"", "\"")).collect::<Vec<_>>().join("\\")
}
