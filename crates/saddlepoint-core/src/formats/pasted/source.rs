//! A matrix in brackets: `[[1 2] [3 4]]`, `np.array([[1, 2], [3, 4]])`, `[1 2; 3 4]` or `matrix(c(1, 3, 2, 4), 2)`.

use super::{parse_number, transposed};
use crate::formats::WHOLE;
use crate::formats::matrix::Block;
use crate::formats::text::place_of;
use crate::game::{Faults, Limits, check_payoff, quoted};

/// Rows, columns, and the two players.
const DEEPEST: usize = 3;
/// Calls that only give their argument a type.
const WRAPPERS: [&str; 9] = ["array", "asarray", "matrix", "Matrix", "tensor", "float64", "float32", "int64", "int32"];
/// R's calls that make a list.
const LISTS: [&str; 3] = ["c", "rbind", "cbind"];

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    Open,
    /// A function's name, without its module, and its opening bracket.
    Call(&'a str),
    Close,
    Semicolon,
    LineEnd,
    Equals,
    Word(&'a str),
    End,
}

#[derive(Clone)]
struct Tokens<'a> {
    text: &'a str,
    /// The bounds of the last token.
    start: usize,
    end: usize,
}

impl<'a> Tokens<'a> {
    /// The tokens that follow any comments and an assignment's left side.
    fn after_assignment(text: &'a str) -> Self {
        let mut tokens = Self { text, start: 0, end: 0 };
        tokens.skip_line_ends();
        let mut ahead = tokens.clone();
        if matches!(ahead.next(), Token::Word(_)) && matches!(ahead.next(), Token::Equals | Token::Word("<-" | ":=")) {
            tokens = ahead;
            tokens.skip_line_ends();
        }
        tokens
    }

    fn next(&mut self) -> Token<'a> {
        let is_line_end = |letter: char| matches!(letter, '\n' | '\r');
        let is_gap = |letter: char| letter == ',' || (letter.is_whitespace() && !is_line_end(letter));
        let mut rest = self.text[self.end..].trim_start_matches(is_gap);
        if rest.starts_with(['#', '%']) {
            rest = rest.trim_start_matches(|letter| !is_line_end(letter));
        }
        self.start = self.text.len() - rest.len();
        let (token, length) = match rest.as_bytes().first() {
            None => (Token::End, 0),
            Some(b'[' | b'(' | b'{') => (Token::Open, 1),
            Some(b']' | b')' | b'}') => (Token::Close, 1),
            Some(b';') => (Token::Semicolon, 1),
            Some(b'\n' | b'\r') => (Token::LineEnd, 1),
            Some(b'=') => (Token::Equals, 1),
            Some(_) => {
                let ends_word = |letter: char| letter.is_whitespace() || ",;=()[]{}".contains(letter);
                let (word, after) = rest.split_at(rest.find(ends_word).unwrap_or(rest.len()));
                match after.starts_with('(') && word.starts_with(char::is_alphabetic) {
                    true => (Token::Call(word.rsplit('.').next().unwrap_or(word)), word.len() + 1),
                    false => (Token::Word(word), word.len()),
                }
            }
        };
        self.end = self.start + length;
        token
    }

    fn peek(&self) -> Token<'a> {
        self.clone().next()
    }

    fn skip_line_ends(&mut self) {
        while self.peek() == Token::LineEnd {
            self.next();
        }
    }

    fn fault(&self, message: impl std::fmt::Display) -> Faults {
        Faults::one(place_of(self.text, self.start), message)
    }

    fn expected(&self, wanted: &str) -> Faults {
        match &self.text[self.start..self.end] {
            "" => self.fault("the matrix ends too soon, so it is cut short or lacks a closing bracket"),
            found => self.fault(format!("expected {wanted}, not {}", quoted(found))),
        }
    }
}

pub(super) fn recognizes(sample: &str) -> bool {
    let mut tokens = Tokens::after_assignment(sample);
    match tokens.next() {
        Token::Call(name) => WRAPPERS.contains(&name) || LISTS.contains(&name),
        // A round bracket starts a table of pairs, a curly one JSON, and a word in square ones a title.
        Token::Open => {
            let rest = &sample[tokens.start..];
            let is_square = rest.starts_with('[') && !rest.starts_with("[,");
            tokens.skip_line_ends();
            let has_numbers = match tokens.next() {
                Token::Word(word) => parse_number(word).is_some(),
                Token::Open => !rest.contains('"'),
                Token::Call(name) => WRAPPERS.contains(&name),
                _ => false,
            };
            (is_square && has_numbers) || rest.starts_with("{{")
        }
        _ => false,
    }
}

pub(super) fn read(text: &str, limits: &Limits) -> Result<Block, Faults> {
    let tokens = Tokens::after_assignment(text);
    let mut parser = Parser { tokens, limits, numbers: Vec::new(), lengths: [None; DEEPEST], rank: None };
    let first = parser.tokens.next();
    let block = match (first, parser.tokens.peek()) {
        (Token::Call("matrix"), Token::Call("c")) => parser.r_matrix()?,
        _ => parser.nested(first)?,
    };
    loop {
        match parser.tokens.next() {
            Token::End => return Ok(block),
            Token::Semicolon | Token::LineEnd => {}
            _ => return Err(parser.tokens.expected("nothing after the matrix")),
        }
    }
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    limits: &'a Limits,
    numbers: Vec<f64>,
    /// The length of the lists at each depth, and the depth of the numbers.
    lengths: [Option<usize>; DEEPEST],
    rank: Option<usize>,
}

impl<'a> Parser<'a> {
    fn nested(&mut self, first: Token<'a>) -> Result<Block, Faults> {
        self.item(first, 0)?;
        let numbers = std::mem::take(&mut self.numbers);
        let shape: Vec<usize> = self.lengths.iter().flatten().copied().collect();
        match shape[..] {
            [] => Err(Faults::one(WHOLE, "one number is not a game: send a matrix")),
            [columns, rows] if first == Token::Call("cbind") => {
                Ok(Block { shape: vec![rows, columns], numbers: transposed(&numbers, columns, rows) })
            }
            [_] => Err(Faults::one(WHOLE, "this is one list, which could be a row or a column: send a matrix")),
            _ => Ok(Block { shape, numbers }),
        }
    }

    fn item(&mut self, mut token: Token<'a>, depth: usize) -> Result<(), Faults> {
        let mut wrappers = 0;
        while matches!(token, Token::Call(name) if WRAPPERS.contains(&name)) {
            wrappers += 1;
            self.tokens.skip_line_ends();
            token = self.tokens.next();
        }
        match token {
            Token::Word(word) => self.number(word, depth)?,
            Token::Call(name) if !LISTS.contains(&name) => return Err(self.tokens.expected("a number")),
            Token::Open | Token::Call(_) if depth == DEEPEST => {
                return Err(self.tokens.fault("the brackets are nested too deep for a matrix"));
            }
            Token::Open if depth == 0 && self.holds_numbers() => self.rows()?,
            Token::Open | Token::Call(_) => self.list(depth)?,
            _ => return Err(self.tokens.expected("a number")),
        }
        (0..wrappers).try_for_each(|_| self.close_wrapper())
    }

    fn holds_numbers(&mut self) -> bool {
        self.tokens.skip_line_ends();
        matches!(self.tokens.peek(), Token::Word(_))
    }

    /// Passes over arguments such as `dtype=float32`, which change no number.
    fn close_wrapper(&mut self) -> Result<(), Faults> {
        loop {
            match self.tokens.next() {
                Token::Close => return Ok(()),
                Token::LineEnd => {}
                Token::Word("dtype" | "device") if self.tokens.peek() == Token::Equals => {
                    self.tokens.next();
                    self.tokens.next();
                }
                _ => return Err(self.tokens.expected("a closing bracket")),
            }
        }
    }

    fn list(&mut self, depth: usize) -> Result<(), Faults> {
        let mut length = 0;
        loop {
            match self.tokens.next() {
                Token::Close => return self.end_list(depth, length),
                Token::LineEnd => {}
                token => {
                    self.item(token, depth + 1)?;
                    length += 1;
                }
            }
        }
    }

    /// MATLAB's rows, which a semicolon or the end of a line parts.
    fn rows(&mut self) -> Result<(), Faults> {
        let mut rows = 0;
        let mut length = 0;
        loop {
            match self.tokens.next() {
                Token::Word("...") if self.tokens.peek() == Token::LineEnd => self.tokens.skip_line_ends(),
                Token::Word(word) => {
                    self.number(word, 2)?;
                    length += 1;
                }
                end @ (Token::Semicolon | Token::LineEnd | Token::Close) => {
                    if length > 0 {
                        self.end_list(1, std::mem::take(&mut length))?;
                        rows += 1;
                    }
                    if end == Token::Close {
                        return self.end_list(0, rows);
                    }
                }
                _ => return Err(self.tokens.expected("a number")),
            }
        }
    }

    fn end_list(&mut self, depth: usize, length: usize) -> Result<(), Faults> {
        match *self.lengths[depth].get_or_insert(length) {
            _ if length == 0 => Err(self.tokens.fault("a row needs at least one payoff")),
            first if first == length => Ok(()),
            first => Err(self.tokens.fault(format!("this row has {length} payoff(s), but the first has {first}"))),
        }
    }

    fn number(&mut self, word: &str, depth: usize) -> Result<(), Faults> {
        if word == "..." {
            let advice = "print all of it with np.set_printoptions(threshold=sys.maxsize), or save it with np.save";
            return Err(self.tokens.fault(format!("the print leaves out part of the matrix; {advice}")));
        }
        let number = parse_number(word).ok_or_else(|| self.tokens.expected("a number"))?;
        if !number.is_nan() {
            check_payoff(number).map_err(|message| self.tokens.fault(message))?;
        }
        if *self.rank.get_or_insert(depth) != depth {
            return Err(self.tokens.fault("this number is not as deep in brackets as the first"));
        }
        self.numbers.push(number);
        // Both players' payoffs take two numbers for a cell.
        self.limits.check(WHOLE, 1, self.numbers.len() / if depth == DEEPEST { 2 } else { 1 }, 0)
    }

    /// R's `matrix(c(...), nrow, ncol, byrow)`, which fills columns first unless it is told otherwise.
    fn r_matrix(&mut self) -> Result<Block, Faults> {
        const ARGUMENTS: [&str; 3] = ["nrow", "ncol", "byrow"];
        self.tokens.next();
        self.list(0)?;
        let mut given = [None; ARGUMENTS.len()];
        loop {
            self.tokens.skip_line_ends();
            let (slot, value) = match (self.tokens.next(), self.tokens.peek()) {
                (Token::Close, _) => break,
                (Token::Word(name), Token::Equals) => {
                    let slot = ARGUMENTS.iter().position(|known| known.starts_with(name) && name.len() > 1);
                    let slot = slot.ok_or_else(|| self.tokens.expected("nrow, ncol or byrow"))?;
                    self.tokens.next();
                    (Some(slot), self.tokens.next())
                }
                (value, _) => (given.iter().position(Option::is_none), value),
            };
            let number = match value {
                Token::Word("TRUE" | "T") => Some(1),
                Token::Word("FALSE" | "F") => Some(0),
                Token::Word(word) => word.trim_end_matches('L').parse::<usize>().ok(),
                _ => None,
            };
            let (slot, number) = slot.zip(number).ok_or_else(|| self.tokens.expected("nrow, ncol or byrow"))?;
            given[slot] = Some(number);
        }
        let numbers = std::mem::take(&mut self.numbers);
        let other = |length: usize| numbers.len() / length.max(1);
        let [rows, columns] = match given {
            [Some(rows), columns, _] => [rows, columns.unwrap_or(other(rows))],
            [None, columns, _] => [other(columns.unwrap_or(1)), columns.unwrap_or(1)],
        };
        if rows.checked_mul(columns) != Some(numbers.len()) {
            return Err(self.tokens.fault(format!("{} numbers do not fill {rows} by {columns} cells", numbers.len())));
        }
        let is_by_row = given[2].is_some_and(|by_row| by_row > 0);
        Ok(Block {
            shape: vec![rows, columns],
            numbers: if is_by_row { numbers } else { transposed(&numbers, columns, rows) },
        })
    }
}
