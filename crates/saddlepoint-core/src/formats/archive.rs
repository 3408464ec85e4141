//! Zip archives, which both .npz files and workbooks are.

use std::fmt::Display;
use std::io::{self, Read, Seek, SeekFrom};

use zip::ZipArchive;

use super::{Source, WHOLE};
use crate::game::Faults;

pub(super) const NPY_MAGIC: &[u8] = b"\x93NUMPY";
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const EMPTY_ZIP_MAGIC: &[u8] = b"PK\x05\x06";
/// A directory takes several times its size in memory; this is enough for thousands of members.
const LARGEST_DIRECTORY: u64 = 2 << 20;

/// What a binary file is, as far as its first bytes and its directory tell.
pub(super) enum Container {
    Npy,
    /// With the names of its members.
    Zip(Vec<String>),
}

impl Container {
    /// `None` if the file should be text.
    pub fn of(source: &mut Source) -> Result<Option<Self>, Faults> {
        if source.starts_with(NPY_MAGIC)? {
            return Ok(Some(Self::Npy));
        }
        if !source.starts_with(ZIP_MAGIC)? && !source.starts_with(EMPTY_ZIP_MAGIC)? {
            return Ok(None);
        }
        Ok(Some(Self::Zip(member_names(&open(source)?))))
    }

    pub fn has_member(&self, ending: &str) -> bool {
        matches!(self, Self::Zip(members) if members.iter().any(|name| name.ends_with(ending)))
    }
}

pub(super) fn open(source: &mut Source) -> Result<ZipArchive<&mut Source>, Faults> {
    ZipArchive::new(LimitedReader { source, left: LARGEST_DIRECTORY }).map_err(damaged)?;
    ZipArchive::new(source).map_err(damaged)
}

pub(super) fn member_names(archive: &ZipArchive<&mut Source>) -> Vec<String> {
    archive.file_names().flatten().map(String::from).collect()
}

/// The bytes that the directory says its members unpack to.
pub(super) fn claimed_size(archive: &mut ZipArchive<&mut Source>) -> Result<u64, Faults> {
    (0..archive.len())
        .try_fold(0u64, |total, index| Ok(total.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size())))
}

pub(super) fn damaged(error: impl Display) -> Faults {
    Faults::one(WHOLE, format!("the file is not a zip archive, or is damaged or cut short: {error}"))
}

/// A source that fails once `left` bytes have been read.
struct LimitedReader<'a> {
    source: &'a mut Source,
    left: u64,
}

impl Read for LimitedReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let left = self.left.checked_sub(count as u64);
        self.left = left.ok_or_else(|| io::Error::other("its directory is missing or far too long"))?;
        Ok(count)
    }
}

impl Seek for LimitedReader<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.source.seek(position)
    }
}
