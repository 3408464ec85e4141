//! Replies that grow with a game. They are written off the async runtime, to disk if they are large, and sent
//! from there, so a slow reader holds neither memory nor a thread.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use axum::body::Body;
use axum::http::{HeaderName, HeaderValue, header};
use axum::response::{IntoResponse, Response};
use saddlepoint_core::files::Export;
use serde::Serialize;
use tempfile::{SpooledData, SpooledTempFile};
use tokio_util::io::ReaderStream;

use super::problem::Reply;

const LARGEST_IN_MEMORY: usize = 1 << 20;
const BUFFER_BYTES: usize = 64 << 10;

/// A reply in the making. Writing to it fails once the client has left.
pub struct Output<'a> {
    spool: SpooledTempFile,
    stop: &'a AtomicBool,
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(io::ErrorKind::ConnectionAborted.into());
        }
        self.spool.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.spool.flush()
    }
}

impl Seek for Output<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.spool.seek(position)
    }
}

/// Blocks.
pub fn json(stop: &AtomicBool, value: &impl Serialize) -> Reply {
    render(stop, "application/json", |output| Ok(serde_json::to_writer(output, value)?))
}

/// A reply that a browser saves as `stem` with the format's extension. Blocks.
pub fn download(
    stop: &AtomicBool,
    format: Export,
    stem: String,
    write: impl FnOnce(&mut BufWriter<Output>) -> io::Result<()>,
) -> Reply {
    let disposition = format!("attachment; filename=\"{stem}.{}\"", format.extension());
    Ok(([(header::CONTENT_DISPOSITION, disposition)], render(stop, format.media_type(), write)?).into_response())
}

pub fn location(path: String) -> [(HeaderName, String); 1] {
    [(header::LOCATION, path)]
}

fn render(
    stop: &AtomicBool,
    media_type: &'static str,
    write: impl FnOnce(&mut BufWriter<Output>) -> io::Result<()>,
) -> Reply {
    let mut output =
        BufWriter::with_capacity(BUFFER_BYTES, Output { spool: SpooledTempFile::new(LARGEST_IN_MEMORY), stop });
    write(&mut output)?;
    let mut spool = output.into_inner().map_err(|error| error.into_error())?.spool;
    let length = spool.seek(SeekFrom::End(0))?;
    spool.rewind()?;
    let body = match spool.into_inner() {
        SpooledData::InMemory(cursor) => Body::from(cursor.into_inner()),
        SpooledData::OnDisk(file) => {
            Body::from_stream(ReaderStream::with_capacity(tokio::fs::File::from_std(file), 4 * BUFFER_BYTES))
        }
    };
    let mut response = Response::new(body);
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(media_type));
    response.headers_mut().insert(header::CONTENT_LENGTH, length.into());
    Ok(response)
}
