//! A JSON text whose syntax and depth have been checked.

use serde::de::IgnoredAny;

use super::Node;
use crate::formats::text::{self, line_breaks};
use crate::game::Faults;

const DEEPEST: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct Document {
    text: String,
    /// The path of the root, if it was cut from something larger.
    path: String,
}

impl Document {
    pub fn new(bytes: Vec<u8>) -> Result<Self, Faults> {
        Self::parse(text::decode(bytes)?.content, "")
    }

    pub(in crate::formats) fn parse(text: String, path: &str) -> Result<Self, Faults> {
        let fault = |offset: usize, message: String| {
            let before = &text[..text.floor_char_boundary(offset)];
            let column = 1 + before.chars().rev().take_while(|character| !matches!(character, '\n' | '\r')).count();
            let at = format!("{path} line {}, column {column}", 1 + line_breaks(before.as_bytes()));
            Faults::one(at.trim_start(), message)
        };
        if let Some(offset) = too_deep(&text) {
            return Err(fault(offset, format!("arrays and objects are nested more than {DEEPEST} deep")));
        }
        if let Err(error) = serde_json::from_str::<IgnoredAny>(&text) {
            let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
            let offset = lines_before.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
            return Err(fault(offset, explain(&error, &text, text.floor_char_boundary(offset))));
        }
        Ok(Self { text, path: path.to_owned() })
    }

    /// A copy of `node` that outlives its document and keeps its path.
    pub(in crate::formats) fn copy_of(node: Node) -> Self {
        Self { text: node.raw().to_owned(), path: node.to_string() }
    }

    pub fn root(&self) -> Node<'_> {
        Node::root(self.text.trim_ascii(), &self.path)
    }
}

/// The offset of the first bracket beyond the deepest nesting allowed.
fn too_deep(text: &str) -> Option<usize> {
    let (mut depth, mut in_string, mut escaped) = (0usize, false, false);
    text.bytes().position(|byte| {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = in_string,
            b'"' => in_string = !in_string,
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth > DEEPEST
    })
}

/// The parser's complaint, or the slip that probably lies behind it.
fn explain(error: &serde_json::Error, text: &str, offset: usize) -> String {
    let (before, rest) = text.split_at(offset);
    let found = |starts: &[&str]| starts.iter().any(|start| rest.starts_with(start));
    let complaint = error.to_string();
    let cause = if error.is_eof() {
        "it ends too soon, so it is cut short or lacks a closing bracket or quote"
    } else if found(&["NaN", "Inf", "inf"]) || (before.ends_with('n') && found(&["an"])) {
        "NaN and Infinity are not allowed; every number must be finite"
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
