//! The explicit exports of model checkers: PRISM, PRISM-games and Storm. A property turns one into a game.

mod drn;
mod files;
mod game;
mod lines;
mod model;
mod prism;
mod property;
mod sections;
mod stages;

pub(super) use files::{companions, is_part};
use lines::Document;
use property::Property;
use sections::{Part, Section};

use super::format::Reader;
use super::text::{self, Text, first_statement};
use super::{Overrides, Source, WHOLE};
use crate::game::{Faults, Game, Limits, quoted};

pub(super) const TEXT_READER: Reader = Reader::Text { recognizes, read: read_text };
pub(super) const ZIP_READER: Reader = Reader::Binary {
    recognizes: files::is_in,
    read: |source, overrides, limits| read_files(files::unzip(source, limits)?, overrides, limits),
};

fn recognizes(text: &str) -> bool {
    let mut comments =
        text.split(['\n', '\r']).map(str::trim).take_while(|line| line.is_empty() || line.starts_with('#'));
    let is_type = |name: &str| name.bytes().all(|letter| letter.is_ascii_uppercase());
    let is_title = |line: &str| {
        matches!(Part::titled(line), Some((Part::Transitions, Some(name))) if is_type(name))
            || line.starts_with("# Reward structure \"")
    };
    drn::recognizes(text) || first_statement(text).starts_with("0=\"init\"") || comments.any(is_title)
}

/// Whether a text starts as transitions do. Older versions of PRISM write no title, so only a property then tells.
pub(super) fn could_be_untitled(text: &str) -> bool {
    let header = first_statement(text);
    (2..=3).contains(&header.split_whitespace().count())
        && header.trim_end().bytes().all(|byte| byte.is_ascii_digit() || b" :".contains(&byte))
}

pub(super) fn read_text(text: Text, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let property = overrides.property.as_deref().map(Property::parse).transpose()?;
    let document = Document { name: None, text: &text.content };
    read(&[document], property, text.warning.into_iter().collect(), overrides, limits)
}

pub(super) fn read_files(
    mut files: Vec<(String, Source)>,
    overrides: &Overrides,
    limits: &Limits,
) -> Result<Game, Faults> {
    let property = overrides.property.as_deref().map(Property::parse).transpose()?;
    files.sort_by(|(a, _), (b, _)| files::order(a).cmp(&files::order(b)));
    let mut warnings = Vec::new();
    let mut texts = Vec::new();
    let mut size = 0;
    for (name, source) in files {
        if !is_part(&name) {
            warnings.push(format!("The file {} is no part of an export, and was left out.", quoted(&name)));
            continue;
        }
        if texts.iter().any(|(earlier, _)| *earlier == name) {
            return Err(Faults::one(name, "this file is given twice"));
        }
        let bytes =
            source.unpacked(limits).and_then(Source::into_bytes).map_err(|faults| faults.placed(WHOLE, &name))?;
        size += bytes.len() as u64;
        limits.check_bytes(WHOLE, size)?;
        let text = text::decode(bytes).map_err(|faults| faults.placed(WHOLE, &name))?;
        warnings.extend(text.warning);
        texts.push((name, text.content));
    }
    let documents: Vec<_> = texts.iter().map(|(name, text)| Document { name: Some(name), text }).collect();
    let models: Vec<_> = texts.iter().filter(|(name, _)| files::is_model(name)).map(|(name, _)| quoted(name)).collect();
    if let [first, second, ..] = &models[..] {
        return Err(Faults::one(WHOLE, format!("{first} and {second} are each a model: send one at a time")));
    }
    read(&documents, property, warnings, overrides, limits)
}

fn read(
    documents: &[Document],
    property: Option<Property>,
    mut warnings: Vec<String>,
    overrides: &Overrides,
    limits: &Limits,
) -> Result<Game, Faults> {
    let wanted = property.as_ref().and_then(Property::structure);
    let mut model = match documents.iter().find(|document| drn::recognizes(document.text)) {
        Some(_) if documents.len() > 1 => {
            return Err(Faults::one(WHOLE, "a .drn file holds a whole model: send it alone"));
        }
        Some(document) => drn::read(document, wanted, limits)?,
        None => {
            let untitled = |document: &Document| {
                let by_name = document.name.and_then(|name| Part::of_extension(files::split_name(name).1));
                let is_labels = first_statement(document.text).starts_with("0=\"");
                by_name.unwrap_or(if is_labels { Part::Labels } else { Part::Transitions })
            };
            let sections: Vec<_> = documents.iter().flat_map(|file| Section::all_of(file, untitled(file))).collect();
            prism::read(&sections, wanted, limits)?
        }
    };
    let property = property.ok_or_else(|| game::ask_for_property(&model))?;
    model.warnings.append(&mut warnings);
    let names: Vec<&str> = documents.iter().filter_map(|document| document.name).collect();
    game::build(model, &property, &names, overrides, limits)
}
