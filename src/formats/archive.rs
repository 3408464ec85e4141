//! Zip archives, which both .npz files and workbooks are.

use std::fmt::Display;
use std::io::{self, Read, Seek, SeekFrom};

use zip::ZipArchive;

use super::{Format, Source, WHOLE, foreign};
use crate::game::Faults;

pub(super) const NPY_MAGIC: &[u8] = b"\x93NUMPY";
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
const EMPTY_ZIP_MAGIC: &[u8] = b"PK\x05\x06";
/// A directory takes several times its size in memory; this is enough for thousands of members.
const LARGEST_DIRECTORY: u64 = 2 << 20;

/// The format of a binary file, or `None` if it should be text.
pub(super) fn recognize(source: &mut Source) -> Result<Option<Format>, Faults> {
    if source.starts_with(NPY_MAGIC)? {
        return Ok(Some(Format::Npz));
    }
    if !source.starts_with(ZIP_MAGIC)? && !source.starts_with(EMPTY_ZIP_MAGIC)? {
        return Ok(None);
    }
    let members = member_names(&open(source)?);
    if members.iter().any(|name| name.ends_with(".npy")) {
        Ok(Some(Format::Npz))
    } else if members.iter().any(|name| name.ends_with("workbook.xml")) {
        Ok(Some(Format::Xlsx))
    } else if members.iter().any(|name| name.ends_with(".pkl")) {
        Err(Faults::one(WHOLE, foreign::PICKLE))
    } else {
        Err(Faults::one(WHOLE, "this zip archive is neither an .npz file nor an .xlsx workbook: send the game itself"))
    }
}

pub(super) fn open(source: &mut Source) -> Result<ZipArchive<&mut Source>, Faults> {
    ZipArchive::new(Rationed { source, left: LARGEST_DIRECTORY }).map_err(damaged)?;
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
struct Rationed<'a> {
    source: &'a mut Source,
    left: u64,
}

impl Read for Rationed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        let left = self.left.checked_sub(count as u64);
        self.left = left.ok_or_else(|| io::Error::other("its directory is missing or far too long"))?;
        Ok(count)
    }
}

impl Seek for Rationed<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.source.seek(position)
    }
}
