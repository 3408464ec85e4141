//! What a packed file says that it unpacks to, for those who must make room before it is read.

use std::io::{Read, Seek, SeekFrom};

use super::{Source, archive};

/// Deflate can do no better, so a larger claim comes from a damaged file.
const BEST_RATIO: u64 = 1032;

/// The size that gzip data or a zip archive claims; `None` for anything else. Leaves the source at its start.
pub fn claimed_size(source: &mut Source) -> std::io::Result<Option<u64>> {
    let size = source.seek(SeekFrom::End(0))?;
    let claim = if source.starts_with(b"\x1f\x8b") == Ok(true) {
        let mut trailer = [0; 4];
        let read = source.seek(SeekFrom::End(-4)).and_then(|_| source.read_exact(&mut trailer));
        read.ok().map(|()| u32::from_le_bytes(trailer).into())
    } else if source.starts_with(b"PK\x03\x04") == Ok(true) {
        archive::open(source).and_then(|mut archive| archive::claimed_size(&mut archive)).ok()
    } else {
        None
    };
    source.rewind()?;
    Ok(claim.filter(|&claim| claim <= size.saturating_mul(BEST_RATIO)))
}
