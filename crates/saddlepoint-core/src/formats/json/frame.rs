//! A data frame as pandas' `to_json` writes it, in any `orient`. It is read as the table that it holds.

use std::borrow::Cow;

use indexmap::IndexSet;

use super::{Kind, Node};
use crate::formats::overrides::{Orient, Used};
use crate::formats::table::{self, FieldKind, Row, Table, Visit};
use crate::formats::{Overrides, WHOLE, label};
use crate::game::{Faults, Game, Limits, quoted};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    /// `[{column: value}]`, which `orient="table"` has under `data`.
    Records,
    /// `{columns, index, data}`
    Split,
    /// `{column: {row: value}}` or `{row: {column: value}}`, or lists in place of the inner objects.
    Keyed,
}

impl Shape {
    /// `None` if this is not a data frame.
    pub fn of(root: Node) -> Option<Self> {
        let (key, first) = root.first_child()?;
        let inner = first.first_child();
        if root.kind() == Kind::Array {
            let is_state = |(key, value): &(Cow<str>, Node)| value.rank() > 1 || key == "name";
            return (first.kind() == Kind::Object && !inner.as_ref().is_some_and(is_state)).then_some(Self::Records);
        }
        match &*key {
            "schema" => Some(Self::Records),
            "columns" | "index" | "data" if first.kind() == Kind::Array && has_keys(root, &["columns", "data"]) => {
                Some(Self::Split)
            }
            "states" | "players" | "start" | "row_actions" | "column_actions" => None,
            _ => {
                let (_, value) = inner?;
                let is_flat = value.kind() != Kind::Object && (first.kind() == Kind::Object || value.rank() == 0);
                let mut are_alike = is_flat;
                let mut count = 0;
                if is_flat {
                    root.children(|_, other| {
                        are_alike &= other.kind() == first.kind() && other.rank() < 2;
                        count += 1;
                    });
                }
                (are_alike && (count > 1 || first.kind() == Kind::Object)).then_some(Self::Keyed)
            }
        }
    }
}

fn child<'a>(object: Node<'a>, wanted: &str) -> Option<Node<'a>> {
    let mut found = None;
    object.children(|key, value| found = found.or((key == wanted).then_some(value)));
    found
}

fn has_keys(object: Node, keys: &[&str]) -> bool {
    keys.iter().all(|key| child(object, key).is_some())
}

pub(super) fn read(
    root: Node,
    shape: Shape,
    mut warnings: Vec<String>,
    overrides: &Overrides,
    limits: &Limits,
) -> Result<Game, Faults> {
    let mut used = Used::default();
    let mut frame = match shape {
        Shape::Records if root.kind() == Kind::Array => Frame::keyed(root, limits)?,
        Shape::Records => Frame::keyed(child(root, "data").unwrap_or(root), limits)?,
        Shape::Split => Frame::split(root, limits)?,
        Shape::Keyed => {
            let mut frame = Frame::keyed(root, limits)?;
            used.orient = true;
            frame.orient(overrides, &mut warnings);
            frame
        }
    };
    table::read_frame(&mut frame, warnings, used, overrides, limits)
}

/// A frame's labels, and its values as their JSON text, row by row.
struct Frame<'a> {
    /// Empty if the rows have no labels.
    index: Vec<Cow<'a, str>>,
    columns: Vec<Cow<'a, str>>,
    values: Vec<Option<&'a str>>,
    rows: usize,
    /// Whether rows and columns trade places as the frame is scanned.
    is_transposed: bool,
}

impl<'a> Frame<'a> {
    /// An object or a list of rows, each of which is an object or a list.
    fn keyed(root: Node<'a>, limits: &Limits) -> Result<Self, Faults> {
        let mut index = Vec::new();
        let mut columns = IndexSet::new();
        let mut rows = 0usize;
        root.children(|key, row| {
            index.extend((root.kind() == Kind::Object).then_some(key));
            rows += 1;
            each_labelled(row, |column, _| _ = columns.insert(column));
        });
        check_size(root, rows.saturating_mul(columns.len()), limits)?;
        let mut values = vec![None; rows * columns.len()];
        let mut faults = Faults::default();
        let mut first = 0;
        root.children(|key, row| {
            let place = || {
                if key.is_empty() {
                    format!("[{}]", first / columns.len().max(1))
                } else {
                    format!("[{}]", quoted(&key))
                }
            };
            if !matches!(row.kind(), Kind::Array | Kind::Object) {
                faults.add(place(), "expected an object like the first");
            }
            each_labelled(row, |column, value| {
                let at = first + columns.get_index_of(&column).unwrap_or(0);
                if values[at].replace(value.raw()).is_some() {
                    faults.add_with(|| (place(), format!("the key {} is given twice", quoted(&column))));
                }
            });
            first += columns.len();
        });
        faults.or(Self { index, columns: columns.into_iter().collect(), values, rows, is_transposed: false })
    }

    fn split(root: Node<'a>, limits: &Limits) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        root.fields(&["columns", "index", "data", "name"], &mut faults);
        faults.or(())?;
        let labels = |key| {
            let mut labels = Vec::new();
            child(root, key).inspect(|list| list.children(|_, label| labels.push(spell(label.raw()).0)));
            labels
        };
        let frame = Self::keyed(child(root, "data").unwrap_or(root), limits)?;
        let columns = labels("columns");
        let index = labels("index");
        if columns.len() != frame.columns.len() || (!index.is_empty() && index.len() != frame.rows) {
            let shape = format!("{} row(s) of {} value(s)", frame.rows, frame.columns.len());
            return Err(Faults::one("data", format!("its {shape} do not fit the index and the columns")));
        }
        Ok(Self { index, columns, ..frame })
    }

    /// Settles whether the outer keys, which stand as the rows so far, are the columns.
    fn orient(&mut self, overrides: &Overrides, warnings: &mut Vec<String>) {
        let counts = |labels: &[Cow<str>]| labels.iter().enumerate().all(|(index, label)| *label == index.to_string());
        let is_header = |labels: &[Cow<str>]| table::is_header(labels, overrides);
        let orient = overrides.orient.unwrap_or_else(|| match () {
            _ if is_header(&self.index) => Orient::Columns,
            _ if is_header(&self.columns) => Orient::Index,
            // A long table has three or four columns, and pandas numbers its rows.
            _ if counts(&self.columns) && !counts(&self.index) && self.has_text() => Orient::Columns,
            _ if counts(&self.index) && self.has_text() => Orient::Index,
            _ => {
                warnings.push(
                    "The outer keys were taken for the rows, as with pandas' orient=\"index\", but by default pandas \
                     writes the columns outermost. Settle it with `orient=index` or `orient=columns`."
                        .to_owned(),
                );
                Orient::Index
            }
        });
        self.is_transposed = orient == Orient::Columns;
    }

    fn has_text(&self) -> bool {
        self.values.iter().flatten().any(|value| value.starts_with('"') && !value.contains("nf"))
    }
}

/// A frame has a few columns beside its payoffs, and missing keys must not let a small text claim a huge one.
fn check_size(root: Node, values: usize, limits: &Limits) -> Result<(), Faults> {
    limits.check(WHOLE, 0, values / 16, 0)?;
    match values <= root.raw().len() {
        true => Ok(()),
        false => Err(Faults::one(WHOLE, "this looks like a data frame, but its rows have few keys in common")),
    }
}

/// Visits an object's entries, or a list's items under their indices.
fn each_labelled<'a>(row: Node<'a>, mut visit: impl FnMut(Cow<'a, str>, Node<'a>)) {
    let mut index = 0usize;
    row.children(|key, value| {
        visit(if row.kind() == Kind::Array { index.to_string().into() } else { key }, value);
        index += 1;
    });
}

/// A value as a table's field.
fn spell(raw: &str) -> (Cow<'_, str>, FieldKind) {
    let node = Node::root(raw, "");
    match node.kind() {
        Kind::Null => ("".into(), FieldKind::Text),
        Kind::Number if node.as_number().is_some() => (raw.into(), FieldKind::Number),
        Kind::Number => (node.as_payoff().map_or(raw.into(), |infinity| infinity.to_string().into()), FieldKind::Text),
        Kind::Text => (node.as_text().unwrap_or_default(), FieldKind::Quoted),
        _ => (label::tuple(raw).map_or(raw.into(), Cow::Owned), FieldKind::Quoted),
    }
}

impl Table for Frame<'_> {
    fn scan(&mut self, visit: Visit) -> Result<(), Faults> {
        let width = self.columns.len();
        let (index, header, rows, steps) = match self.is_transposed {
            true => (&self.columns, &self.index, width, [1, width]),
            false => (&self.index, &self.columns, self.rows, [width, 1]),
        };
        let first_column = u32::from(!index.is_empty());
        let mut row = Row::default();
        for line in 0..=rows {
            row.restart(line + 1, false);
            if let Some(label) = line.checked_sub(1).and_then(|at| index.get(at)) {
                row.push(0, label, FieldKind::Quoted);
            }
            for (at, heading) in header.iter().enumerate() {
                let (text, kind) = match line.checked_sub(1) {
                    Some(line) => spell(self.values[line * steps[0] + at * steps[1]].unwrap_or("null")),
                    None => (Cow::Borrowed(&**heading), FieldKind::Quoted),
                };
                row.push(first_column + at as u32, &text, kind);
            }
            if !row.is_empty() && visit(&mut row)?.is_break() {
                break;
            }
        }
        Ok(())
    }
}
