//! The parts of PRISM's export: whole files, or what stands under each title in one.

use std::ops::Range;

use super::lines::{Document, Line};
use crate::game::Faults;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Transitions,
    States,
    Labels,
    StateRewards,
    TransitionRewards,
}

/// Each with its title and its file's extension.
const PARTS: [(Part, &str, &str); 5] = [
    (Part::Transitions, "Transitions", "tra"),
    (Part::States, "States", "sta"),
    (Part::Labels, "Labels", "lab"),
    (Part::StateRewards, "State rewards", "srew"),
    (Part::TransitionRewards, "Transition rewards", "trew"),
];

impl Part {
    pub fn of_extension(extension: &str) -> Option<Self> {
        PARTS.iter().find(|(.., own)| own.eq_ignore_ascii_case(extension)).map(|&(part, ..)| part)
    }

    /// The part that a comment is the title of, and the type of model that it gives in brackets.
    pub fn titled(comment: &str) -> Option<(Self, Option<&str>)> {
        let title = comment.strip_prefix('#')?.trim();
        let typed = title.strip_suffix(')').and_then(|title| title.split_once(" ("));
        let (title, kind) = typed.map_or((title, None), |(title, kind)| (title, Some(kind)));
        PARTS.iter().find(|(_, own, _)| own.eq_ignore_ascii_case(title)).map(|&(part, ..)| (part, kind))
    }

    pub fn noun(self) -> String {
        PARTS[self as usize].1.to_lowercase()
    }
}

pub(super) struct Section<'a> {
    pub document: &'a Document<'a>,
    pub part: Part,
    /// The type of model, or the name of the reward structure.
    pub name: Option<&'a str>,
    bytes: Range<usize>,
}

impl<'a> Section<'a> {
    /// Splits a document at its titles. What has none is of the part `untitled`.
    pub fn all_of(document: &'a Document, untitled: Part) -> Vec<Self> {
        let text = document.text;
        let mut sections = vec![Self { document, part: untitled, name: None, bytes: 0..text.len() }];
        let mut reward_name = None;
        let mut read_up_to = 0;
        for at in memchr::memchr_iter(b'#', text.as_bytes()) {
            if at < read_up_to || !text[..at].trim_end_matches([' ', '\t']).chars().next_back().is_none_or(is_break) {
                continue;
            }
            let comment = text[at..].split(is_break).next().unwrap_or_default();
            read_up_to = at + comment.len();
            if comment[1..].trim_start().starts_with("Reward structure") {
                reward_name = comment.split('"').nth(1).filter(|name| !name.is_empty());
            } else if let Some((part, kind)) = Part::titled(comment) {
                sections.iter_mut().next_back().into_iter().for_each(|last| last.bytes.end = at);
                sections.push(Self { document, part, name: reward_name.take().or(kind), bytes: at..text.len() });
            }
        }
        match sections.len() {
            1 => sections[0].name = reward_name,
            _ if sections[0].lines().next().is_none() => drop(sections.remove(0)),
            _ => {}
        }
        sections
    }

    pub fn fault(&self, message: impl std::fmt::Display) -> Faults {
        Faults::one(self.document.place(self.bytes.start), message)
    }

    fn lines(&self) -> impl Iterator<Item = Line<'a>> + use<'a> {
        self.document.lines(self.bytes.clone()).filter(|line| !line.rest.starts_with('#'))
    }

    /// Its first line, and the others.
    pub fn open(&self) -> Result<(Line<'a>, impl Iterator<Item = Line<'a>> + use<'a>), Faults> {
        let mut lines = self.lines();
        let header = lines.next().ok_or_else(|| self.fault(format!("the {} are missing", self.part.noun())))?;
        Ok((header, lines))
    }
}

fn is_break(character: char) -> bool {
    matches!(character, '\n' | '\r')
}
