//! Nested lists of numbers, as NumPy's `tolist()` gives them, read as arrays.

use super::{Kind, Node};
use crate::formats::dense::{self, Part, Shape, Visit};
use crate::formats::matrix::Block;
use crate::game::{Faults, Limits};

const CHUNK: usize = 1 << 12;

/// The shape that the first list at each depth gives. [`stream`] checks the others.
pub(super) fn shape_of(node: Node) -> Shape {
    let mut lengths = Vec::new();
    let mut first = Some(node);
    while let Some(list) = first.take().filter(|list| list.kind() == Kind::Array) {
        let mut length = 0;
        list.children(|_, item| {
            first = first.or(Some(item));
            length += 1;
        });
        lengths.push(length);
    }
    Shape { name: node.to_string(), lengths, fortran: false }
}

/// Whether the text has room for the numbers of this shape. A ragged list can claim far more than it holds.
pub(super) fn check_size(node: Node, shape: &Shape) -> Result<(), Faults> {
    let count = shape.lengths.iter().fold(1, |count: usize, &length| count.saturating_mul(length));
    match count {
        0 => Err(Faults::one(node, "a list in it is empty")),
        _ if count > node.raw().len() => stream(node, &shape.lengths, &mut |_| Ok(())),
        _ => Ok(()),
    }
}

/// `null` is read as NaN, which stands for a missing number.
pub(super) fn read_block(node: Node, limits: &Limits) -> Result<Block, Faults> {
    let shape = shape_of(node);
    check_size(node, &shape)?;
    let players = if Block::could_be_pairs(&shape.lengths) { 2 } else { 1 };
    limits.check(node, 1, shape.lengths.iter().product::<usize>() / players, 0)?;
    let mut numbers = Vec::new();
    stream(node, &shape.lengths, &mut |chunk| {
        numbers.extend_from_slice(chunk);
        Ok(())
    })?;
    Ok(Block { shape: shape.lengths, numbers })
}

pub(super) struct Lists<'a> {
    pub payoffs: (Node<'a>, &'a Shape),
    pub transitions: (Node<'a>, &'a Shape),
}

impl dense::Arrays for Lists<'_> {
    fn numbers(&mut self, part: Part, visit: Visit) -> Result<(), Faults> {
        let (node, shape) = if part == Part::Payoffs { self.payoffs } else { self.transitions };
        stream(node, &shape.lengths, visit)
    }
}

/// Hands over no number after the first fault, and never more than the shape holds.
fn stream(node: Node, lengths: &[usize], visit: Visit) -> Result<(), Faults> {
    let mut faults = Faults::default();
    let mut chunk = Vec::with_capacity(CHUNK);
    descend(node, lengths, &mut faults, &mut |number, faults| {
        chunk.push(number);
        if chunk.len() == CHUNK {
            if faults.is_empty()
                && let Err(found) = visit(&chunk)
            {
                faults.absorb(found);
            }
            chunk.clear();
        }
    });
    faults.or(())?;
    visit(&chunk)
}

fn descend(node: Node, lengths: &[usize], faults: &mut Faults, take: &mut dyn FnMut(f64, &mut Faults)) {
    let Some((&length, inner)) = lengths.split_first() else {
        let number = if node.kind() == Kind::Null { Some(f64::NAN) } else { node.payoff(faults) };
        return take(number.unwrap_or(0.0), faults);
    };
    let found = node.items(faults, |index, item, faults| {
        if index < length {
            descend(item, inner, faults, take);
        }
    });
    if let Some(found) = found.filter(|&found| found != length) {
        faults.add(node, format!("this list has {found} item(s), but the first like it has {length}"));
    }
}
