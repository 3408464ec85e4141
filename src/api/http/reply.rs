//! Replies that grow with a game. They are written off the async runtime, to disk if they are large, and sent
//! from there, so a slow reader holds neither memory nor a thread.

use std::io::{self, BufWriter, Seek, SeekFrom, Write};
use std::sync::atomic::Ordering;

use axum::body::Body;
use axum::http::{HeaderName, HeaderValue, header};
use axum::response::{IntoResponse, Response};
use futures_util::StreamExt;
use saddlepoint_core::files::Export;
use serde::Serialize;
use tempfile::{SpooledData, SpooledTempFile};
use tokio_util::io::ReaderStream;

use super::capacity::Work;
use super::problem::{Problem, Reply};
use super::spool::Share;

const LARGEST_IN_MEMORY: usize = 128 << 10;
const BUFFER_BYTES: usize = 64 << 10;

/// A reply in the making. Writing to it fails once the client has left.
pub struct Output<'a> {
    spool: SpooledTempFile,
    stop: &'a Work,
    position: u64,
    share: Share,
    /// Kept here, since a writer may wrap the error that it was given.
    refusal: Option<Problem>,
}

impl Output<'_> {
    fn refuse(&mut self, problem: Problem) -> io::Error {
        self.refusal = Some(problem);
        io::Error::other("the reply was refused")
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(io::ErrorKind::ConnectionAborted.into());
        }
        let end = self.position + bytes.len() as u64;
        if end > LARGEST_IN_MEMORY as u64 {
            self.share.grow_to(end).map_err(|problem| self.refuse(problem))?;
        }
        let written = self.spool.write(bytes)?;
        self.position += written as u64;
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.spool.flush()
    }
}

impl Seek for Output<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.position = self.spool.seek(position)?;
        Ok(self.position)
    }
}

/// Blocks.
pub fn json(stop: &Work, value: &impl Serialize) -> Reply {
    render(stop, "application/json", |output| Ok(serde_json::to_writer(output, value)?))
}

/// A reply that a browser saves as `stem` with the format's extension. Blocks.
pub fn download(
    stop: &Work,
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

/// Blocks.
pub fn render(
    stop: &Work,
    media_type: &'static str,
    write: impl FnOnce(&mut BufWriter<Output>) -> io::Result<()>,
) -> Reply {
    let spool = SpooledTempFile::new(LARGEST_IN_MEMORY);
    let output = Output { spool, stop, position: 0, share: stop.spool.share(), refusal: None };
    let mut output = BufWriter::with_capacity(BUFFER_BYTES, output);
    let written = write(&mut output).and_then(|()| output.flush());
    let (Output { mut spool, share, refusal, .. }, _) = output.into_parts();
    refusal.map_or(Ok(()), Err)?;
    written?;
    let length = spool.seek(SeekFrom::End(0))?;
    spool.rewind()?;
    let body = match spool.into_inner() {
        SpooledData::InMemory(cursor) => Body::from(cursor.into_inner()),
        SpooledData::OnDisk(file) => {
            let chunks = ReaderStream::with_capacity(tokio::fs::File::from_std(file), BUFFER_BYTES);
            Body::from_stream(chunks.inspect(move |_| {
                let _held_until_sent = &share;
            }))
        }
    };
    let mut response = Response::new(body);
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(media_type));
    response.headers_mut().insert(header::CONTENT_LENGTH, length.into());
    Ok(response)
}
