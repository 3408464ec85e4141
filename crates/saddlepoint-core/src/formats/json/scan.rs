//! Finds where values end, without reading them. A large text is passed over several times, so this must be fast.

use std::ops::ControlFlow;

use wide::u8x16;

const BLOCK: usize = 32;

/// Calls `visit` with the offset of each bracket that lies in no string, and whether it opens. The text may be faulty.
#[inline]
pub(super) fn each_bracket<T>(text: &[u8], mut visit: impl FnMut(usize, bool) -> ControlFlow<T>) -> Option<T> {
    let mut strings = Strings::default();
    for (index, bytes) in text.chunks(BLOCK).enumerate() {
        let block = Block::of(bytes);
        let outside = !strings.mask(&block);
        // Square and curly brackets differ in one bit.
        let opening = block.mask(0x20, b'{') & outside;
        let mut brackets = opening | (block.mask(0x20, b'}') & outside);
        while brackets != 0 {
            let place = brackets.trailing_zeros();
            if let ControlFlow::Break(found) = visit(index * BLOCK + place as usize, (opening >> place) & 1 == 1) {
                return Some(found);
            }
            brackets &= brackets - 1;
        }
    }
    None
}

struct Block([u8x16; 2]);

impl Block {
    #[inline(always)]
    fn of(bytes: &[u8]) -> Self {
        let whole: [u8; BLOCK] = bytes.try_into().unwrap_or_else(|_| {
            let mut padded = [b' '; BLOCK];
            padded[..bytes.len()].copy_from_slice(bytes);
            padded
        });
        Self(bytemuck::cast(whole))
    }

    /// A bit for each byte that is `wanted` once the `ignored` bits are set.
    #[inline(always)]
    fn mask(&self, ignored: u8, wanted: u8) -> u32 {
        let half = |bytes: u8x16| (bytes | u8x16::splat(ignored)).simd_eq(u8x16::splat(wanted)).to_bitmask();
        half(self.0[0]) | (half(self.0[1]) << 16)
    }
}

/// What one block leaves open for the next.
#[derive(Default)]
struct Strings {
    is_inside: bool,
    is_escaped: bool,
}

impl Strings {
    /// A bit for each byte that lies in a string.
    #[inline(always)]
    fn mask(&mut self, block: &Block) -> u32 {
        let mut inside = block.mask(0, b'"');
        let backslashes = block.mask(0, b'\\');
        if backslashes != 0 || self.is_escaped {
            for place in 0..BLOCK {
                inside &= !(u32::from(self.is_escaped) << place);
                self.is_escaped = !self.is_escaped && (backslashes >> place) & 1 == 1;
            }
        }
        // Each quote flips all the bits above it.
        for shift in [1, 2, 4, 8, 16] {
            inside ^= inside << shift;
        }
        inside ^= u32::from(self.is_inside).wrapping_neg();
        self.is_inside = inside >> (BLOCK - 1) == 1;
        inside
    }
}

/// The length of the valid value that `text` starts with.
#[inline]
fn value_length(text: &[u8]) -> usize {
    match text[0] {
        b'[' | b'{' => {
            let mut depth = 0;
            let end = each_bracket(text, |offset, opens| {
                depth += if opens { 1 } else { -1 };
                if depth == 0 { ControlFlow::Break(offset + 1) } else { ControlFlow::Continue(()) }
            });
            end.unwrap_or(text.len())
        }
        b'"' => {
            let mut end = 1;
            while text[end] != b'"' {
                end += if text[end] == b'\\' { 2 } else { 1 };
            }
            end + 1
        }
        _ => text.iter().position(|&byte| matches!(byte, b',' | b']' | b'}' | ..=b' ')).unwrap_or(text.len()),
    }
}

/// Calls `visit` with the raw key and value of each entry of a valid object, or of each item of an array with no key.
#[inline]
pub(super) fn walk<'a>(raw: &'a str, mut visit: impl FnMut(&'a str, &'a str)) {
    let bytes = raw.as_bytes();
    // The next value and where it ends, unless the closing bracket comes first.
    let next = |mut start: usize| {
        while matches!(bytes[start], b',' | b':' | ..=b' ') {
            start += 1;
        }
        let end = (!matches!(bytes[start], b']' | b'}')).then(|| start + value_length(&bytes[start..]))?;
        Some((&raw[start..end], end))
    };
    let mut at = 1;
    while let Some((first, end)) = next(at) {
        at = end;
        if bytes[0] == b'[' {
            visit("", first);
        } else if let Some((value, end)) = next(at) {
            at = end;
            visit(first, value);
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn finds_the_children_that_serde_finds_wherever_a_block_ends() {
        for padding in 0..2 * BLOCK {
            let tricky = "x".repeat(padding) + r#"]\"}\\"[{é"#;
            let items = json!([[tricky, {"a\\": [], tricky.clone(): -1.5e3}], tricky, {}, null, [[[7]], "\\"], 12]);
            for text in [items.to_string(), serde_json::to_string_pretty(&items).unwrap()] {
                let mut found: Vec<Value> = Vec::new();
                walk(&text, |_, raw| found.push(serde_json::from_str(raw).unwrap()));
                assert_eq!(Value::Array(found), items);
            }
        }
    }
}
