//! A JSON text whose syntax and depth have been checked.

use std::ops::ControlFlow;

use serde::de::IgnoredAny;

use super::Node;
use super::scan::each_bracket;
use crate::formats::text::{self, place_of};
use crate::game::Faults;

const DEEPEST: usize = 32;
/// What Python writes for an infinity, and a valid number of the same length that stands for it.
const INFINITY: &str = "Infinity";
pub(super) const INFINITY_AS_NUMBER: &str = "9e999999";

/// A JSON text whose syntax and depth have been checked.
#[derive(Clone, Debug)]
pub struct Document {
    text: String,
    /// The path of the root, if it was cut from something larger.
    path: String,
}

impl Document {
    /// Decodes and checks a text.
    ///
    /// # Errors
    ///
    /// It is not JSON, or is nested too deep.
    pub fn new(bytes: Vec<u8>) -> Result<Self, Faults> {
        Self::parse(text::decode(bytes)?.content, "")
    }

    pub(in crate::formats) fn parse(mut text: String, path: &str) -> Result<Self, Faults> {
        let fault = |text: &str, offset: usize, message: String| {
            Faults::one(format!("{path} {}", place_of(text, offset)).trim_start(), message)
        };
        if let Some(offset) = too_deep(&text) {
            return Err(fault(&text, offset, format!("arrays and objects are nested more than {DEEPEST} deep")));
        }
        let mut syntax = serde_json::from_str::<IgnoredAny>(&text);
        if syntax.is_err() && text.contains(INFINITY) {
            replace_infinities(&mut text);
            syntax = serde_json::from_str(&text);
        }
        if let Err(error) = syntax {
            let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            return Err(fault(&text, offset, explain(&error, &text, text.floor_char_boundary(offset))));
        }
        Ok(Self { text, path: path.to_owned() })
    }

    /// A copy of `node` that outlives its document and keeps its path.
    pub(in crate::formats) fn copy_of(node: Node) -> Self {
        Self { text: node.raw().to_owned(), path: node.to_string() }
    }

    /// The outermost value.
    pub fn root(&self) -> Node<'_> {
        Node::root(self.text.trim_ascii(), &self.path)
    }
}

pub(in crate::formats) fn is_valid(text: &str) -> bool {
    serde_json::from_str::<IgnoredAny>(text).is_ok()
}

/// The bytes that lie in no string, each with its offset.
fn outside_strings(text: &str) -> impl Iterator<Item = (usize, u8)> {
    let mut in_string = false;
    let mut is_escaped = false;
    text.bytes().enumerate().filter(move |&(_, byte)| {
        match byte {
            _ if is_escaped => is_escaped = false,
            b'\\' => is_escaped = in_string,
            b'"' => in_string = !in_string,
            _ => return !in_string,
        }
        false
    })
}

/// The offset of the first bracket beyond the deepest nesting allowed.
fn too_deep(text: &str) -> Option<usize> {
    let mut depth = 0usize;
    each_bracket(text.as_bytes(), |offset, opens| {
        depth = if opens { depth + 1 } else { depth.saturating_sub(1) };
        if depth > DEEPEST { ControlFlow::Break(offset) } else { ControlFlow::Continue(()) }
    })
}

fn replace_infinities(text: &mut String) {
    let is_infinity = |&(offset, byte): &(usize, u8)| {
        byte == b'I'
            && text[offset..].starts_with(INFINITY)
            && !text[..offset].ends_with(|last: char| last.is_ascii_digit() || last == '.')
    };
    let offsets: Vec<usize> = outside_strings(text).filter(is_infinity).map(|(offset, _)| offset).collect();
    for offset in offsets {
        text.replace_range(offset..offset + INFINITY.len(), INFINITY_AS_NUMBER);
    }
}

/// The parser's complaint, or the slip that probably lies behind it.
fn explain(error: &serde_json::Error, text: &str, offset: usize) -> String {
    let (before, rest) = text.split_at(offset);
    let found = |starts: &[&str]| starts.iter().any(|start| rest.starts_with(start));
    let complaint = error.to_string();
    let cause = if error.is_eof() {
        "it ends too soon, so it is cut short or lacks a closing bracket or quote"
    } else if found(&["NaN"]) || (before.ends_with('n') && found(&["an"])) {
        "NaN is not a number; write null for a mirror match that is left out"
    } else if found(&["Inf", "inf"]) {
        "write an infinity as \"Infinity\" or \"-Infinity\", in quotes"
    } else if found(&["]", "}"]) && before.trim_end().ends_with(',') {
        "remove the comma before this bracket"
    } else if found(&["'", "\u{201c}", "\u{201d}", "\u{201e}"]) {
        "text goes in straight double quotes"
    } else if found(&["//", "/*", "#"]) {
        "JSON has no comments"
    } else if found(&["/", "%", "\u{2212}", "\u{2013}"]) {
        "write numbers as plain decimals, such as -0.25"
    } else if found(&["None", "True", "False"]) {
        "write null, true and false in place of Python's None, True and False"
    } else {
        complaint.split(" at line ").next().unwrap_or_default()
    };
    format!("this is not valid JSON: {cause}")
}
