//! Receives request bodies: within a size, at a pace, and on disk when they are large.

use std::io::{Cursor, Read, Seek};
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::{FromRequest, Request};
use axum::http::{HeaderMap, header};
use flate2::read::MultiGzDecoder;
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use saddlepoint_core::Faults;
use saddlepoint_core::files::{Source, claimed_size};
use saddlepoint_core::json::Document;
use saddlepoint_core::parameters::quoted;
use tokio::io::AsyncWriteExt;
use tokio::sync::OwnedSemaphorePermit;
use tokio::time::{Instant, timeout_at};

use super::capacity::READING_FACTOR;
use super::problem::{Code, Problem, Reply};
use super::service::App;
use crate::worker::Reservation;

const LARGEST_IN_MEMORY: usize = 256 << 10;
/// Beyond the client timeout, a body must arrive at this many bytes a second.
const SLOWEST_PACE: f64 = 16_384.0;
const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const ZIP_MAGIC: &[u8] = b"PK\x03\x04";
/// A body of more bytes than this counts against the memory budget while it arrives.
const LARGEST_UNCOUNTED: usize = 32 << 10;
/// Measuring a gzipped body takes little memory, but may take long enough for the slow lane.
const MEASURING_BYTES: u64 = 2 << 20;

/// The most that a body may hold, and the flag that sets it.
#[derive(Clone, Copy)]
pub struct SizeLimit(pub u64, pub &'static str);

impl SizeLimit {
    fn check(self, size: u64) -> Reply<()> {
        let Self(most, flag) = self;
        let refusal =
            || Faults::too_large("body", format!("the body is larger than the limit of {most} bytes ({flag})"));
        if size <= most { Ok(()) } else { Err(refusal().into()) }
    }
}

/// Whether a body is declared to be gzipped. Gzip itself is told by its first bytes, declared or not.
pub fn declared_gzip(headers: &HeaderMap) -> Reply<bool> {
    let encoding =
        headers.get(header::CONTENT_ENCODING).map(|value| String::from_utf8_lossy(value.as_bytes()).to_lowercase());
    match encoding.as_deref().map(str::trim) {
        None | Some("" | "identity") => Ok(false),
        Some("gzip" | "x-gzip") => Ok(true),
        Some(other) => {
            let detail = format!("The Content-Encoding {} is not supported; use gzip, or none.", quoted(other));
            Err(Problem::new(Code::UnsupportedEncoding, detail))
        }
    }
}

/// A body's chunks. A length that is declared too large is refused before any is read.
pub fn chunks(
    body: Body,
    limit: SizeLimit,
    timeout: Duration,
) -> Reply<impl Stream<Item = Reply<Bytes>> + Send + 'static> {
    limit.check(body.size_hint().lower())?;
    let start = Instant::now();
    Ok(stream::try_unfold((body.into_data_stream(), 0), move |(mut chunks, received)| async move {
        let earned = start + Duration::from_secs_f64(received as f64 / SLOWEST_PACE);
        let too_slow = |_| {
            let detail = format!("The body stalled, or fell behind 16 KiB/s, for over {timeout:?} (--client-timeout).");
            Problem::new(Code::RequestTimeout, detail)
        };
        let Some(chunk) = timeout_at(earned.min(Instant::now()) + timeout, chunks.next()).await.map_err(too_slow)?
        else {
            return Ok(None);
        };
        let chunk = chunk
            .map_err(|error| Problem::new(Code::UnreadableBody, format!("The body could not be read: {error}.")))?;
        let received = received + chunk.len() as u64;
        limit.check(received).map(|()| Some((chunk, (chunks, received))))
    }))
}

/// A body that has arrived.
pub struct Payload {
    pub source: Source,
    /// As sent, or unpacked if that is more.
    size: u64,
    gzipped: bool,
    /// Held while a request has anything on disk.
    upload: Option<Arc<OwnedSemaphorePermit>>,
    _in_memory: Option<Reservation>,
}

impl Payload {
    /// `earlier` is the last file of the same form. They share one permit, since requests that each waited for a second
    /// could block each other.
    pub async fn receive(
        app: &App,
        chunks: impl Stream<Item = Reply<Bytes>>,
        limit: SizeLimit,
        earlier: Option<&Self>,
    ) -> Reply<Self> {
        let upload = earlier.and_then(|earlier| earlier.upload.clone());
        let largest_in_memory = if earlier.is_some() { LARGEST_IN_MEMORY / 16 } else { LARGEST_IN_MEMORY };
        let mut chunks = pin!(chunks);
        let mut head = Vec::new();
        let mut in_memory = None;
        while head.len() <= largest_in_memory {
            if head.len() > LARGEST_UNCOUNTED && in_memory.is_none() {
                in_memory = app.memory.try_reserve(2 * LARGEST_IN_MEMORY as u64);
                if in_memory.is_none() {
                    break;
                }
            }
            let Some(chunk) = chunks.try_next().await? else {
                let size = head.len() as u64;
                let gzipped = head.starts_with(&GZIP_MAGIC);
                let payload = Self { source: head.into(), size, gzipped, upload, _in_memory: in_memory };
                return payload.with_claim(limit)?.measured(app, limit).await;
            };
            head.extend_from_slice(&chunk);
        }
        let upload = match upload {
            Some(upload) => upload,
            None => Arc::new(app.capacity.uploads.enter().await?),
        };
        let mut file = tokio::io::BufWriter::with_capacity(1 << 20, tokio::fs::File::from_std(tempfile::tempfile()?));
        file.write_all(&head).await?;
        while let Some(chunk) = chunks.try_next().await? {
            file.write_all(&chunk).await?;
        }
        file.flush().await?;
        let mut file = file.into_inner().into_std().await;
        let size = file.stream_position()?;
        let gzipped = head.starts_with(&GZIP_MAGIC);
        let payload = Self { source: file.into(), size, gzipped, upload: Some(upload), _in_memory: None };
        let payload =
            tokio::task::spawn_blocking(move || payload.with_claim(limit)).await.map_err(Problem::internal)??;
        payload.measured(app, limit).await
    }

    /// Gzip data claims the size of its last member alone, so it is unpacked to be measured.
    async fn measured(mut self, app: &App, limit: SizeLimit) -> Reply<Self> {
        if !self.gzipped {
            return Ok(self);
        }
        let permit = app.capacity.permit(MEASURING_BYTES).await?;
        permit
            .run(move |_| {
                let unpacked = unpacked_size(&mut self.source, limit.0);
                limit.check(unpacked)?;
                self.source.rewind()?;
                Ok(Self { size: self.size.max(unpacked), ..self })
            })
            .await
    }

    /// A body that says it unpacks to too much is refused unread. Readers still count what really comes out.
    fn with_claim(mut self, SizeLimit(most, flag): SizeLimit) -> Reply<Self> {
        let claim = claimed_size(&mut self.source)?.unwrap_or(0);
        if claim > most {
            let message = format!("the body unpacks to more than the limit of {most} bytes ({flag}), or is cut short");
            return Err(Faults::too_large("body", message).into());
        }
        Ok(Self { size: self.size.max(claim), ..self })
    }

    pub fn size(&self) -> u64 {
        self.size
    }

    /// An estimate of the memory that reading it takes.
    pub fn weight(&self) -> u64 {
        READING_FACTOR * self.size
    }
}

/// The size of gzip data that may be gzipped once more, counted to just past `most`. Damage is left for its reader to
/// report. An archive inside could hold anything, so it counts as `most`.
fn unpacked_size(source: &mut Source, most: u64) -> u64 {
    let mut content: Box<dyn Read> = Box::new(source);
    for _ in 0..2 {
        let mut layer = MultiGzDecoder::new(content).take(most.saturating_add(1));
        let mut magic = Vec::new();
        let _ = layer.by_ref().take(ZIP_MAGIC.len() as u64).read_to_end(&mut magic);
        if magic == ZIP_MAGIC {
            return most;
        }
        let is_gzipped = magic.starts_with(&GZIP_MAGIC);
        content = Box::new(Cursor::new(magic).chain(layer));
        if !is_gzipped {
            break;
        }
    }
    let mut size = 0;
    let mut buffer = vec![0; 64 << 10];
    while let Ok(count @ 1..) = content.read(&mut buffer) {
        size += count as u64;
    }
    size
}

/// A JSON body, whatever its Content-Type, that has yet to be parsed.
pub struct JsonBody {
    payload: Payload,
}

impl FromRequest<App> for JsonBody {
    type Rejection = Problem;

    async fn from_request(request: Request, app: &App) -> Reply<Self> {
        declared_gzip(request.headers())?;
        let limit = SizeLimit(app.config.request_bytes, "--max-request-bytes");
        let chunks = chunks(request.into_body(), limit, app.config.client_timeout)?;
        Ok(Self { payload: Payload::receive(app, chunks, limit, None).await? })
    }
}

impl JsonBody {
    pub fn size(&self) -> u64 {
        self.payload.size
    }

    pub fn weight(&self) -> u64 {
        self.payload.weight()
    }

    /// Blocks.
    pub fn into_bytes(self) -> Reply<Vec<u8>> {
        let Payload { mut source, size, gzipped, .. } = self.payload;
        let mut bytes = Vec::with_capacity(size as usize);
        if gzipped {
            let damaged = |error| Problem::invalid("body", format!("the gzip data is damaged or cut short: {error}"));
            MultiGzDecoder::new(source).take(size + 1).read_to_end(&mut bytes).map_err(damaged)?;
        } else {
            source.read_to_end(&mut bytes)?;
        }
        Ok(bytes)
    }

    /// Whether it is a zip archive, as an `.npz` file is, and so no JSON after all. Blocks.
    pub fn is_archive(&mut self) -> Reply<bool> {
        let mut magic = Vec::new();
        self.payload.source.rewind()?;
        self.payload.source.by_ref().take(ZIP_MAGIC.len() as u64).read_to_end(&mut magic)?;
        self.payload.source.rewind()?;
        Ok(magic == ZIP_MAGIC)
    }

    pub fn into_source(self) -> Source {
        self.payload.source
    }

    /// Blocks.
    pub fn parse(self) -> Reply<Document> {
        Ok(Document::new(self.into_bytes()?)?)
    }
}
