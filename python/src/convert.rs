//! Errors, words and packs, on their way between the core and Python.

use std::io;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use saddlepoint_core::parameters::parse_word;
use saddlepoint_core::stored::{Pack, Unpacker};
use saddlepoint_core::{ErrorKind, Faults};
use serde::Serialize;
use serde::de::DeserializeOwned;

pyo3::import_exception!(saddlepoint.errors, GameError);

/// Names and texts, as a query has them.
pub type Pairs = Vec<(String, String)>;

pub fn error(faults: Faults) -> PyErr {
    if let ErrorKind::Io(kind) = faults.kind() {
        return io::Error::new(kind, faults.to_string()).into();
    }
    let listed: Vec<_> = faults.listed().iter().map(|fault| (fault.at.clone(), fault.message.clone())).collect();
    GameError::new_err((listed, faults.count()))
}

pub fn word<T: DeserializeOwned>(at: &str, text: &str) -> PyResult<T> {
    parse_word(text).map_err(|message| error(Faults::one(at, message)))
}

pub fn json(value: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

pub fn packed(pack: io::Result<Pack>) -> PyResult<Vec<u8>> {
    let pack = pack?;
    Ok(pack.chunk(0, pack.size()))
}

pub fn unpacked<T>(mut bytes: &[u8], unpack: impl FnOnce(&mut Unpacker) -> io::Result<T>) -> PyResult<T> {
    Ok(unpack(&mut Unpacker::new(bytes.len() as u64, &mut bytes)?)?)
}
