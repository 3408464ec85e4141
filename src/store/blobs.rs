//! Where packs go. A small one lies in its owner's row. A large one is written beforehand, a chunk per
//! transaction so that other writers get their turn, and is collected once nothing refers to it.

use std::io::{self, Cursor, Read};
use std::sync::PoisonError;
use std::time::{Duration, Instant};

use saddlepoint_core::stored::{Pack, Unpacker};
use uuid::Uuid;

use super::database::{Query, Transaction, bigint};
use super::row::{FromRow, row};
use super::{Result, Store, StoreError};

const CHUNK_BYTES: usize = 1 << 20;
/// Up to this size, decoding a pack is quicker than handing it to another thread.
const DECODED_IN_PLACE: u64 = 4 << 10;
/// How long a blob that nothing refers to is kept after its writer was last heard from.
const GRACE_MILLISECONDS: i64 = 600_000;
/// A blob that was written this recently is surely still kept.
const FRESH: Duration = Duration::from_secs(60);
const SETTLED_PER_COMMIT: usize = 200;

/// A pack that is ready to be put in a row.
pub(crate) struct Packed {
    size: usize,
    content: Content,
}

enum Content {
    Inline(Vec<u8>),
    Blob(Blob),
}

/// Keeps a blob from being collected while it lives.
struct Blob {
    id: String,
    store: Store,
    begun: Instant,
}

impl Drop for Blob {
    fn drop(&mut self) {
        self.store.settled_blobs().push(std::mem::take(&mut self.id));
    }
}

impl Blob {
    async fn keep(&self, transaction: &mut Transaction<'_>) -> Result<()> {
        if self.begun.elapsed() < FRESH {
            return Ok(());
        }
        let keep = self.store.sql("UPDATE blobs SET keep_until = {now} + $2 WHERE id = $1 AND keep_until > {now}");
        let kept = keep.bind(&self.id).bind(GRACE_MILLISECONDS).execute(transaction).await?;
        if kept.rows_affected() == 1 { Ok(()) } else { Err(StoreError::Gone) }
    }
}

impl Packed {
    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// Binds the next three parameters of `query`: `size`, `blob_id` and `bytes`.
    pub(super) async fn bind(&self, query: Query, transaction: &mut Transaction<'_>) -> Result<Query> {
        let query = query.bind(bigint(self.size));
        match &self.content {
            Content::Inline(bytes) => Ok(query.bind(None::<String>).bind(bytes)),
            Content::Blob(blob) => blob.keep(transaction).await.map(|()| query.bind(&blob.id).bind(None::<Vec<u8>>)),
        }
    }
}

row! {
    pub(super) struct PackRow {
        size: u64,
        blob_id: Option<String>,
        bytes: Option<Vec<u8>>,
    }
}

row! {
    struct ChunkRow {
        bytes: Vec<u8>,
    }
}

row! {
    struct BlobRow {
        id: String,
    }
}

/// Reads a pack on a blocking thread, and fetches each chunk of a blob when it is reached.
struct ChunkReader {
    store: Store,
    runtime: tokio::runtime::Handle,
    blob_id: String,
    next_position: i64,
    chunk: Cursor<Vec<u8>>,
}

impl Read for ChunkReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.chunk.position() == self.chunk.get_ref().len() as u64 {
            let chunk = self.runtime.block_on(self.store.chunk(&self.blob_id, self.next_position));
            self.chunk = Cursor::new(chunk.map_err(io::Error::other)?);
            self.next_position += 1;
        }
        self.chunk.read(buffer)
    }
}

impl Store {
    pub(super) async fn stage(&self, pack: Pack<'_>) -> Result<Packed> {
        let size = pack.size();
        if size <= CHUNK_BYTES {
            return Ok(Packed { size, content: Content::Inline(pack.chunk(0, size)) });
        }
        let chunks = (0..size).step_by(CHUNK_BYTES).map(|start| pack.chunk(start, CHUNK_BYTES));
        Ok(Packed { size, content: Content::Blob(self.write_blob(chunks).await?) })
    }

    pub(super) async fn move_to_blob(&self, pack: &mut Packed) -> Result<()> {
        if let Content::Inline(bytes) = &pack.content {
            pack.content = Content::Blob(self.write_blob(std::iter::once(bytes.clone())).await?);
        }
        Ok(())
    }

    async fn write_blob(&self, chunks: impl Iterator<Item = Vec<u8>>) -> Result<Blob> {
        let blob = Blob { id: Uuid::now_v7().to_string(), store: self.clone(), begun: Instant::now() };
        for (position, chunk) in chunks.enumerate() {
            let insert = self.sql("INSERT INTO chunks (blob_id, position, bytes) VALUES ($1, $2, $3)");
            let insert = insert.bind(&blob.id).bind(bigint(position)).bind(chunk);
            let mut transaction = self.write_lightly().await?;
            if position == 0 {
                let create = self.sql("INSERT INTO blobs (id, keep_until) VALUES ($1, {now} + $2)");
                create.bind(&blob.id).bind(GRACE_MILLISECONDS).execute(&mut transaction).await?;
            } else {
                blob.keep(&mut transaction).await?;
            }
            insert.execute(&mut transaction).await?;
            transaction.commit().await?;
        }
        Ok(blob)
    }

    /// Decodes a row's pack, off the async runtime unless it is tiny.
    pub(super) async fn unpack<T: Send + 'static>(
        &self,
        PackRow { size, blob_id, bytes }: PackRow,
        decode: impl FnOnce(&mut Unpacker) -> io::Result<T> + Send + 'static,
    ) -> Result<T> {
        let mut source: Box<dyn Read + Send> = match blob_id {
            None => Box::new(Cursor::new(bytes.unwrap_or_default())),
            Some(blob_id) => Box::new(ChunkReader {
                store: self.clone(),
                runtime: tokio::runtime::Handle::current(),
                blob_id,
                next_position: 0,
                chunk: Cursor::default(),
            }),
        };
        let decode = move || Ok(decode(&mut Unpacker::new(size, &mut source)?)?);
        if size <= DECODED_IN_PLACE {
            return decode();
        }
        let decoding = tokio::task::spawn_blocking(decode);
        decoding.await.map_err(StoreError::damaged)?
    }

    async fn chunk(&self, blob_id: &str, position: i64) -> Result<Vec<u8>> {
        let select = self.sql("SELECT bytes FROM chunks WHERE blob_id = $1 AND position = $2");
        let row = select.bind(blob_id).bind(position).fetch_optional(self.readers()).await?;
        Ok(ChunkRow::from_row(&row.ok_or(StoreError::Gone)?)?.bytes)
    }

    fn settled_blobs(&self) -> std::sync::MutexGuard<'_, Vec<String>> {
        self.0.settled_blobs.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Deletes the blobs that nothing refers to and nobody is writing.
    pub(super) async fn collect_blobs(&self) -> Result<()> {
        // An id stays on the list until it is written down, since a full disk is when this matters most.
        let settled = self.settled_blobs().clone();
        for ids in settled.chunks(SETTLED_PER_COMMIT) {
            let mut transaction = self.write_lightly().await?;
            for id in ids {
                self.sql("UPDATE blobs SET keep_until = 0 WHERE id = $1").bind(id).execute(&mut transaction).await?;
            }
            transaction.commit().await?;
            self.settled_blobs().drain(..ids.len());
        }
        // The margin outlasts any transaction that began to refer to a blob just before its time ran out.
        let unused = self.sql(
            "SELECT id FROM blobs WHERE keep_until < {now} - 60000
             AND NOT EXISTS (SELECT 1 FROM games WHERE blob_id = blobs.id)
             AND NOT EXISTS (SELECT 1 FROM artifacts WHERE blob_id = blobs.id)
             AND NOT EXISTS (SELECT 1 FROM learners WHERE blob_id = blobs.id)",
        );
        for row in unused.fetch_all(self.readers()).await? {
            let BlobRow { id } = BlobRow::from_row(&row)?;
            while self.shorten_blob(&id).await? {}
        }
        Ok(())
    }

    /// Deletes a few of a blob's chunks, or the blob if it has none. Says whether it is still there.
    async fn shorten_blob(&self, id: &str) -> Result<bool> {
        let mut transaction = self.write_lightly().await?;
        let delete = self.sql(
            "DELETE FROM chunks WHERE blob_id = $1
             AND position > (SELECT MAX(position) FROM chunks WHERE blob_id = $1) - 8",
        );
        let had_chunks = delete.bind(id).execute(&mut transaction).await?.rows_affected() > 0;
        if !had_chunks {
            self.sql("DELETE FROM blobs WHERE id = $1").bind(id).execute(&mut transaction).await?;
        }
        transaction.commit().await.map(|()| had_chunks)
    }
}
