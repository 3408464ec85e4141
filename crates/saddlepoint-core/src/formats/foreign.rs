//! Files that are not read, told by their first bytes, each with the way to one that is.

use super::text::first_statement;
use super::{Source, WHOLE};
use crate::game::Faults;

pub(super) const PICKLE: &str = "this is a Python pickle, which is never opened, since loading one can run code; load \
    it in Python and save its arrays with np.savez(file, payoffs=..., transitions=..., discount=...)";

const KINDS: [(&[&[u8]], &str); 8] = [
    // The protocols from 2 on have a mark. The older ones start by building a list, a dictionary or an object.
    (&[b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05", b"(lp0\n", b"(dp0\n", b"]q\0", b"}q\0"], PICKLE),
    (&[b"cnumpy.", b"ccopy_reg\n", b"ccopyreg\n"], PICKLE),
    (&[b"\xd0\xcf\x11\xe0"], "this is an .xls or an encrypted workbook: save it as a plain .xlsx or as CSV"),
    (
        &[b"MATLAB 5.0", b"MATLAB 7.3"],
        "this is a MATLAB file: load it with scipy.io.loadmat, and save it with np.savez",
    ),
    (&[b"\x89HDF\r\n"], "this is an HDF5 file: load it with h5py, and save its arrays with np.savez"),
    (&[b"PAR1\x15", b"ARROW1\0"], "this is a Parquet or Arrow file: save its table as CSV"),
    (&[b"X\n\0\0\0", b"RDX2\n", b"RDX3\n"], "this is an R data file: save its table with write.csv"),
    (&[b"%PDF-", b"\x89PNG", b"\xff\xd8\xff"], "this is a document or a picture: save its table as CSV or .xlsx"),
];

pub(super) fn refuse(source: &mut Source) -> Result<(), Faults> {
    let start = source.first_bytes(16)?;
    match KINDS.iter().find(|(marks, _)| marks.iter().any(|mark| start.starts_with(mark))) {
        Some((_, advice)) => Err(Faults::one(WHOLE, advice)),
        None => Ok(()),
    }
}

pub(super) fn refuse_text(text: &str) -> Result<(), Faults> {
    let start = first_statement(text);
    let advice = if start.split_whitespace().take(2).eq(["EFG", "2"]) {
        "this is a game tree (.efg): export its strategic form as .nfg"
    } else if start.contains("\\begin{") {
        "this is LaTeX: send the rows alone, one to a line, with commas for each &"
    } else if text.trim().parse::<f64>().is_ok() {
        "one number is not a game: send a matrix"
    } else {
        return Ok(());
    };
    Err(Faults::one(WHOLE, advice))
}
