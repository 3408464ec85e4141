//! The stored form of anything that holds arrays.
//!
//! A pack is a magic word and a format version, then sections: a JSON header, and the arrays. A section is
//! its length in bytes, as a `u64`, and then its bytes. Numbers are little-endian.

use std::borrow::Cow;
use std::io::{Error, ErrorKind, Read, Result};

use bytemuck::Pod;
use serde::Serialize;
use serde::de::DeserializeOwned;

const MAGIC: &[u8; 4] = b"SDLP";
/// Version 2 is for what version 1 would misread: a game with a horizon or an unfinished payoff.
const VERSIONS: [u32; 2] = [1, 2];
const _: () = assert!(cfg!(target_endian = "little"), "arrays are stored as they lie in memory");

pub(crate) fn damaged(cause: impl ToString) -> Error {
    Error::new(ErrorKind::InvalidData, cause.to_string())
}

/// A pack to be written. It borrows its arrays, so that a large one is never copied whole.
pub struct Pack<'a> {
    pieces: Vec<Cow<'a, [u8]>>,
}

impl<'a> Pack<'a> {
    pub(crate) fn new(header: &impl Serialize) -> Result<Self> {
        Self::of_version(VERSIONS[0], header)
    }

    pub(crate) fn of_version(version: u32, header: &impl Serialize) -> Result<Self> {
        let start = [*MAGIC, version.to_le_bytes()].concat();
        Ok(Self { pieces: vec![start.into()] }.section(serde_json::to_vec(header)?.into()))
    }

    pub(crate) fn array<T: Pod>(self, array: &'a [T]) -> Self {
        self.section(bytemuck::cast_slice(array).into())
    }

    pub(crate) fn copy_of<T: Pod>(self, array: &[T]) -> Self {
        self.section(bytemuck::cast_slice(array).to_vec().into())
    }

    fn section(mut self, bytes: Cow<'a, [u8]>) -> Self {
        self.pieces.extend([(bytes.len() as u64).to_le_bytes().to_vec().into(), bytes]);
        self
    }

    /// Its length in bytes.
    pub fn size(&self) -> usize {
        self.pieces.iter().map(|piece| piece.len()).sum()
    }

    /// The bytes from `start` on, at most `length` of them.
    pub fn chunk(&self, mut start: usize, length: usize) -> Vec<u8> {
        let mut chunk = Vec::with_capacity(length.min(self.size() - start));
        for piece in &self.pieces {
            let rest = piece.get(start..).unwrap_or_default();
            chunk.extend_from_slice(&rest[..rest.len().min(length - chunk.len())]);
            start = start.saturating_sub(piece.len());
        }
        chunk
    }
}

/// A pack that is being read.
pub struct Unpacker<'a> {
    source: &'a mut dyn Read,
    unread: u64,
}

impl<'a> Unpacker<'a> {
    /// Starts to read a pack of `size` bytes.
    ///
    /// # Errors
    ///
    /// Those of `source`, or [`ErrorKind::InvalidData`] if this is not a pack of a known format.
    pub fn new(size: u64, source: &'a mut dyn Read) -> Result<Self> {
        let mut unpacker = Self { source, unread: size };
        if &unpacker.bytes()? != MAGIC {
            return Err(damaged("it is not a pack"));
        }
        match u32::from_le_bytes(unpacker.bytes()?) {
            version if VERSIONS.contains(&version) => Ok(unpacker),
            other => Err(damaged(format!("its format, {other}, is unknown to this version"))),
        }
    }

    pub(crate) fn header<T: DeserializeOwned>(&mut self) -> Result<T> {
        Ok(serde_json::from_slice(&self.array()?)?)
    }

    pub(crate) fn array<T: Pod>(&mut self) -> Result<Vec<T>> {
        let length = u64::from_le_bytes(self.bytes()?);
        if length > self.unread || !(length as usize).is_multiple_of(size_of::<T>()) {
            return Err(damaged("an array has an impossible length"));
        }
        let mut array = vec![T::zeroed(); length as usize / size_of::<T>()];
        self.fill(bytemuck::cast_slice_mut(&mut array))?;
        Ok(array)
    }

    pub(crate) fn remaining_arrays(&mut self) -> Result<Vec<Vec<f64>>> {
        std::iter::from_fn(|| (self.unread > 0).then(|| self.array())).collect()
    }

    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.fill(&mut bytes)?;
        Ok(bytes)
    }

    fn fill(&mut self, target: &mut [u8]) -> Result<()> {
        let too_short = || damaged("a pack ends early");
        self.unread = self.unread.checked_sub(target.len() as u64).ok_or_else(too_short)?;
        self.source.read_exact(target).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => too_short(),
            _ => error,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unpack(mut bytes: &[u8]) -> Result<(String, Vec<u32>, Vec<Vec<f64>>)> {
        let mut unpacker = Unpacker::new(bytes.len() as u64, &mut bytes)?;
        Ok((unpacker.header()?, unpacker.array()?, unpacker.remaining_arrays()?))
    }

    fn sample() -> Pack<'static> {
        Pack::new(&"header").unwrap().array(&[1u32, 2, 3]).array::<f64>(&[]).array(&[0.1, -2.5])
    }

    #[test]
    fn reads_back_whatever_the_chunk_size() {
        let pack = sample();
        for size in 1..=pack.size() {
            let bytes: Vec<u8> = (0..pack.size()).step_by(size).flat_map(|start| pack.chunk(start, size)).collect();
            assert_eq!(unpack(&bytes).unwrap(), ("header".into(), vec![1, 2, 3], vec![vec![], vec![0.1, -2.5]]));
        }
    }

    #[test]
    fn refuses_another_version_a_cut_and_a_false_length() {
        let bytes = sample().chunk(0, 1000);
        let changed = |at: usize| [&bytes[..at], &[0x7f], &bytes[at + 1..]].concat();
        let message = |bytes: &[u8]| unpack(bytes).unwrap_err().to_string();
        assert!(message(&changed(4)).contains("format, 127, is unknown"));
        assert!(message(&changed(15)).contains("impossible length"));
        assert!(message(&bytes[..10]).contains("ends early"));
    }
}
