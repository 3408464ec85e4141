//! The bytes of a game, in memory or on disk, and their unpacking.

use std::fs::File;
use std::io::{self, BufReader, Cursor, Read, Seek, SeekFrom, Write};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::WHOLE;
use crate::game::{Faults, Limits};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
/// A gzipped file may be gzipped once more for transport.
const MOST_GZIP_LAYERS: usize = 2;
const LARGEST_IN_MEMORY: usize = 4 << 20;
/// Few games pack better than this.
const USUAL_GZIP_RATIO: u64 = 32;

/// The bytes of a game.
#[non_exhaustive]
pub enum Source {
    /// In memory.
    Memory(Cursor<Vec<u8>>),
    /// In a file that can be read more than once.
    File(File),
}

impl From<Vec<u8>> for Source {
    fn from(bytes: Vec<u8>) -> Self {
        Self::Memory(Cursor::new(bytes))
    }
}

impl From<File> for Source {
    fn from(file: File) -> Self {
        Self::File(file)
    }
}

impl Source {
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        let mut file = File::open(path)?;
        if file.metadata()?.is_file() {
            return Ok(file.into());
        }
        // A pipe cannot be read twice, as a source is.
        let mut bytes = Vec::new();
        file.read_to_end(&mut bytes)?;
        Ok(bytes.into())
    }

    /// Whether the bytes begin with `magic`. Leaves the source at its start.
    pub(super) fn starts_with(&mut self, magic: &[u8]) -> Result<bool, Faults> {
        Ok(self.first_bytes(magic.len())? == magic)
    }

    /// Leaves the source at its start.
    pub(super) fn first_bytes(&mut self, count: usize) -> Result<Vec<u8>, Faults> {
        let mut head = Vec::new();
        self.rewind().map_err(unreadable)?;
        self.take(count as u64).read_to_end(&mut head).map_err(unreadable)?;
        self.rewind().map_err(unreadable)?;
        Ok(head)
    }

    pub(super) fn into_bytes(self) -> Result<Vec<u8>, Faults> {
        match self {
            Self::Memory(cursor) => Ok(cursor.into_inner()),
            Self::File(mut file) => {
                let mut bytes = Vec::new();
                file.rewind().and_then(|()| file.read_to_end(&mut bytes)).map_err(unreadable)?;
                Ok(bytes)
            }
        }
    }

    /// The source without its gzip layers, if it is within the limit at every layer.
    pub(super) fn unpacked(mut self, limits: &Limits) -> Result<Self, Faults> {
        for _ in 0..=MOST_GZIP_LAYERS {
            limits.check_bytes(WHOLE, self.seek(SeekFrom::End(0)).map_err(unreadable)?)?;
            if !self.starts_with(&GZIP_MAGIC)? {
                return Ok(self);
            }
            self = self.gunzip(limits)?;
        }
        Err(Faults::one(WHOLE, "the game is gzipped over and over: compress it once"))
    }

    /// What packs unusually well is measured before it is kept, so that a bomb never reaches the disk.
    fn gunzip(mut self, limits: &Limits) -> Result<Self, Faults> {
        let packed = self.seek(SeekFrom::End(0)).map_err(unreadable)?;
        let usual = packed.saturating_mul(USUAL_GZIP_RATIO).max(LARGEST_IN_MEMORY as u64);
        let (size, unpacked) = self.inflate(limits, usual)?;
        if size <= usual {
            return Ok(unpacked);
        }
        drop(unpacked);
        Ok(self.inflate(limits, size)?.1)
    }

    /// The unpacked size, and the bytes, which are whole if there are no more than `most_kept`.
    fn inflate(&mut self, limits: &Limits, most_kept: u64) -> Result<(u64, Self), Faults> {
        self.rewind().map_err(unreadable)?;
        let mut decoder = MultiGzDecoder::new(BufReader::new(self));
        let mut spool = tempfile::spooled_tempfile(LARGEST_IN_MEMORY);
        let mut chunk = vec![0; 1 << 16];
        let mut size = 0;
        loop {
            let damaged = |error| Faults::one(WHOLE, format!("the gzip data is damaged or cut short: {error}"));
            let count = decoder.read(&mut chunk).map_err(damaged)?;
            if count == 0 {
                break;
            }
            size += count as u64;
            limits.check_bytes(WHOLE, size)?;
            if size <= most_kept {
                let failed = |error| Faults::disk(WHOLE, "cannot unpack the game to a temporary file", &error);
                spool.write_all(&chunk[..count]).map_err(failed)?;
            }
        }
        match spool.into_inner() {
            tempfile::SpooledData::InMemory(cursor) => Ok((size, Self::Memory(cursor))),
            tempfile::SpooledData::OnDisk(file) => Ok((size, Self::File(file))),
        }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Memory(cursor) => cursor.read(buffer),
            Self::File(file) => file.read(buffer),
        }
    }
}

impl Seek for Source {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        match self {
            Self::Memory(cursor) => cursor.seek(position),
            Self::File(file) => file.seek(position),
        }
    }
}

fn unreadable(error: io::Error) -> Faults {
    Faults::one(WHOLE, format!("cannot read the game: {error}"))
}
