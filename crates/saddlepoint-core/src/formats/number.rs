//! Numbers as people write them: `0,5`, `1/3`, `25%`, `−2`, `(2)`, `1 250`.
//!
//! Only a number such as `1,250` or `1.250` can be read in two ways. The file's other numbers decide, and since they
//! may come later, a reader that guessed wrong reads the file again: see [`Numbers::reconsidered`].

use crate::game::quoted;

const MINUS_SIGNS: [char; 6] = ['\u{2212}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{2013}', '\u{2014}'];
const CURRENCIES: [char; 5] = ['$', '€', '£', '¥', '₹'];
/// How programs spell a number that they do not have.
const MISSING: [&str; 7] = ["nan", "inf", "infinity", "∞", "na", "n/a", "<na>"];

/// What a lone point or comma before three digits stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Meaning {
    Decimal,
    Thousands,
    Unknown,
}

/// Reads the numbers of one file. Each pair is for the point, then the comma.
#[derive(Clone)]
pub(super) struct Numbers {
    meanings: [Meaning; 2],
    /// Whether a number has shown the mark to be the decimal one.
    is_decimal: [bool; 2],
    /// Whether a number has depended on the mark's meaning.
    was_needed: [bool; 2],
    /// What the last number assumed, if its writer should be told.
    doubt: Option<&'static str>,
    expects_commas: bool,
}

impl Numbers {
    /// `separator` is that of the cells, which hints at the writer's locale.
    pub fn new(separator: Option<u8>) -> Self {
        let meanings = match separator {
            Some(b';') => [Meaning::Unknown, Meaning::Decimal],
            Some(b',') => [Meaning::Decimal, Meaning::Thousands],
            _ => [Meaning::Decimal, Meaning::Unknown],
        };
        let expects_commas = separator.is_some_and(|separator| separator != b',');
        Self { meanings, is_decimal: [false; 2], was_needed: [false; 2], doubt: None, expects_commas }
    }

    /// The reader to go through the file again with, if what it showed overturns a guess.
    pub fn reconsidered(&self) -> Option<Self> {
        let meanings = match self.is_decimal {
            [false, false] => return None,
            [true, false] => [Meaning::Decimal, Meaning::Thousands],
            [false, true] => [Meaning::Thousands, Meaning::Decimal],
            [true, true] => [Meaning::Unknown; 2],
        };
        let is_overturned = |mark: usize| self.was_needed[mark] && meanings[mark] != self.meanings[mark];
        (is_overturned(0) || is_overturned(1)).then(|| Self { meanings, ..self.clone() })
    }

    /// A short decimal that can be read in only one way.
    #[inline]
    pub fn read_plain(&mut self, text: &str) -> Option<f64> {
        // With three digits after it, a point may separate thousands.
        let has_three_places = text.len() > 4 && text.as_bytes()[text.len() - 4] == b'.';
        let number = short_decimal(text).filter(|_| !has_three_places)?;
        self.is_decimal[0] = self.is_decimal[0] || text.bytes().any(|byte| byte == b'.');
        Some(number)
    }

    /// A finite number, and what was assumed of it if that deserves a warning.
    pub fn read(&mut self, text: &str) -> Result<(f64, Option<&'static str>), Unreadable> {
        if let Some(number) = self.read_plain(text) {
            return Ok((number, None));
        }
        let number = match text.parse::<f64>() {
            Ok(number) if !is_two_faced(text.trim_start_matches(['+', '-'])) => {
                self.is_decimal[0] = self.is_decimal[0] || text.contains('.');
                Ok(number)
            }
            _ => self.decorated(&text.chars().map(plain).collect::<String>()),
        };
        let doubt = self.doubt.take();
        number.and_then(|number| if number.is_finite() { Ok((number, doubt)) } else { Err(Unreadable::Malformed) })
    }

    fn decorated(&mut self, text: &str) -> Result<f64, Unreadable> {
        let bracketed = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        // `(3,1)` is more likely a pair of payoffs than an accountant's loss.
        let bracketed = bracketed.filter(|inner| inner.contains('.') || !inner.contains(',') || is_two_faced(inner));
        let text = without_currency(text);
        let negated = bracketed.or_else(|| text.strip_prefix('-')).or_else(|| text.strip_suffix('-'));
        let size = without_currency(negated.unwrap_or_else(|| text.strip_prefix('+').unwrap_or(text)));
        let size = match (size.strip_suffix('%'), size.split_once('/')) {
            (Some(percent), _) => self.unsigned(percent.trim())? / 100.0,
            // A space within a fraction could be that of `1 100/200`, one and a half.
            (_, Some((above, _))) if above.trim().contains(' ') => return Err(Unreadable::Malformed),
            (_, Some((above, below))) => self.unsigned(above.trim())? / self.unsigned(below.trim())?,
            _ => self.unsigned(size)?,
        };
        Ok(if negated.is_some() { -size } else { size })
    }

    fn unsigned(&mut self, text: &str) -> Result<f64, Unreadable> {
        let (digits, exponent) = text.split_at(text.find(['e', 'E']).unwrap_or(text.len()));
        let last_mark = digits.rfind(['.', ',']).map(|at| (at, usize::from(digits[at..].starts_with(','))));
        let (decimal_at, shown_decimal) = match last_mark {
            None => (None, None),
            Some((at, mark)) if is_two_faced(text) => (self.settle(mark)?.then_some(at), None),
            Some((at, mark)) if digits[..at].contains(&digits[at..=at]) => (None, Some(1 - mark)),
            Some((at, mark)) => (Some(at), Some(mark)),
        };
        let (whole, fraction) = decimal_at.map_or((digits, ""), |at| (&digits[..at], &digits[at + 1..]));
        let groups: Vec<&str> = whole.split(['.', ',', ' ', '\'']).collect();
        let is_grouped = (1..=3).contains(&groups[0].len())
            && !whole.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
        let whole = groups.concat();
        if !(groups.len() == 1 || is_grouped) || !is_digits(&whole) || !is_digits(fraction) {
            return Err(Unreadable::Malformed);
        }
        let number = format!("{whole}.{fraction}{exponent}").parse().map_err(|_| Unreadable::Malformed)?;
        if let Some(mark) = shown_decimal {
            self.is_decimal[mark] = true;
        }
        if decimal_at.is_some() && shown_decimal == Some(1) && !self.expects_commas {
            self.doubt = Some("its comma as a decimal point");
        }
        Ok(number)
    }

    /// Whether the mark is taken as the decimal one.
    fn settle(&mut self, mark: usize) -> Result<bool, Unreadable> {
        self.was_needed[mark] = true;
        match self.meanings[mark] {
            Meaning::Decimal => Ok(true),
            Meaning::Thousands => {
                self.doubt = Some("its mark as a separator of thousands");
                Ok(false)
            }
            Meaning::Unknown => Err(Unreadable::TwoFaced),
        }
    }
}

/// A quick way to read the numbers that fill large files. Their digits and their power of ten are both exact as doubles,
/// so the quotient is rounded correctly.
#[inline]
pub(super) fn short_decimal(text: &str) -> Option<f64> {
    let size = text.strip_prefix('-').unwrap_or(text).as_bytes();
    if size.len() > 15 || !size.first()?.is_ascii_digit() {
        return None;
    }
    let mut digits = 0;
    let mut power = None;
    for &byte in size {
        match (byte, power) {
            (b'0'..=b'9', _) => {
                digits = 10 * digits + i64::from(byte - b'0');
                power = power.map(|power: i64| 10 * power);
            }
            (b'.', None) => power = Some(1),
            _ => return None,
        }
    }
    let number = digits as f64 / power.unwrap_or(1) as f64;
    Some(if size.len() < text.len() { -number } else { number })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unreadable {
    Malformed,
    TwoFaced,
}

impl Unreadable {
    pub fn explain(self, text: &str) -> String {
        let hint = match self {
            Self::TwoFaced => {
                let advice = "leave the mark out if it separates thousands, or add a 0 if it is decimal";
                return format!("{} can be read in two ways: {advice}", quoted(text));
            }
            _ if split_pair(text).is_some() => "; give the row player's payoff alone, or both players' in every cell",
            Self::Malformed => "",
        };
        format!("expected a finite number, not {}{hint}", quoted(text))
    }
}

/// Whether the text is a number in some locale.
pub(super) fn is_number(text: &str) -> bool {
    Numbers::new(None).read(text) != Err(Unreadable::Malformed)
}

/// Whether the text is what a program writes in place of a number, such as `NaN` or `#DIV/0!`.
pub(super) fn is_missing_number(text: &str) -> bool {
    let word = text.trim_start_matches(['+', '-', '#']);
    MISSING.iter().any(|missing| word.eq_ignore_ascii_case(missing))
        || infinity(text).is_some()
        || is_dash(text)
        || (text.starts_with('#') && text.ends_with(['!', '?']))
}

/// Whether the text is what people write in a cell that they leave out.
pub(super) fn is_dash(text: &str) -> bool {
    (1..=9).contains(&text.len()) && text.chars().all(|character| plain(character) == '-')
}

/// An infinity as programs and people spell it.
pub(super) fn infinity(text: &str) -> Option<f64> {
    let word = text.trim_start_matches(|sign| matches!(plain(sign), '+' | '-'));
    let sign = &text[..text.len() - word.len()];
    let is_infinity = ["inf", "infinity", "∞"].iter().any(|known| word.eq_ignore_ascii_case(known));
    let is_negative = sign.starts_with(|sign| plain(sign) == '-');
    (is_infinity && sign.chars().count() <= 1).then_some(if is_negative { f64::NEG_INFINITY } else { f64::INFINITY })
}

/// A payoff as programs write it. A number too large for a double is not an infinity.
pub(super) fn parse_payoff(text: &str) -> Option<f64> {
    text.parse().ok().filter(|number: &f64| number.is_finite()).or_else(|| infinity(text))
}

/// The two numbers of `(3, -3)`, `3;-3` or `60/40`.
pub(super) fn split_pair(text: &str) -> Option<[&str; 2]> {
    let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    let text = inside('(', ')').or_else(|| inside('[', ']')).unwrap_or(text).trim();
    let is_payoff = |part: &str| is_number(part) || infinity(part).is_some();
    let (first, second) = [";", "|", "\\", ", ", ",", "/", " "].into_iter().find_map(|mark| text.split_once(mark))?;
    let pair = [first.trim(), second.trim()];
    pair.into_iter().all(is_payoff).then_some(pair)
}

/// As `1,250` or `12.500`, but not `0.125`.
fn is_two_faced(text: &str) -> bool {
    match text.as_bytes() {
        [b'1'..=b'9', more @ .., b'.' | b',', a, b, c] => {
            more.len() <= 2 && more.iter().chain([a, b, c]).all(u8::is_ascii_digit)
        }
        _ => false,
    }
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

fn without_currency(text: &str) -> &str {
    text.trim().trim_matches(CURRENCIES).trim()
}

/// The ASCII character that a typographic or full-width one stands for.
pub(super) fn plain(character: char) -> char {
    match character {
        '！'..='～' => char::from((u32::from(character) - u32::from('！')) as u8 + b'!'),
        '\u{2044}' | '\u{2215}' => '/',
        '\u{2019}' => '\'',
        '\u{a0}' | '\u{2009}' | '\u{202f}' => ' ',
        _ if MINUS_SIGNS.contains(&character) => '-',
        _ => character,
    }
}
