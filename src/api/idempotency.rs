//! The `Idempotency-Key` header, which makes it safe to repeat a request that stores something.

use std::io::Read;

use axum::extract::FromRequestParts;
use axum::http::request::Parts;
use saddlepoint_core::json::Document;
use sha2::{Digest, Sha256};
use utoipa::IntoParams;
use uuid::Uuid;

use super::http::body::JsonBody;
use super::http::problem::Problem;
use super::http::{App, Reply};
use crate::store::Idempotency;

const LONGEST_KEY: usize = 255;
/// JSON up to this size is compared by its meaning; larger bodies byte by byte.
const LARGEST_NORMALIZED: usize = 64 << 10;

#[derive(IntoParams)]
#[into_params(parameter_in = Header)]
pub(super) struct IdempotencyKey {
    /// Makes a retry safe: the same request with the same key gives what the first one made, and stores no more.
    #[param(rename = "Idempotency-Key", nullable = false, pattern = r"^[ \t]*[!-~]([\t -~]{0,253}[!-~])?[ \t]*$")]
    key: Option<String>,
}

impl<S: Sync> FromRequestParts<S> for IdempotencyKey {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Reply<Self> {
        let Some(value) = parts.headers.get("idempotency-key") else { return Ok(Self { key: None }) };
        match value.to_str().ok().filter(|key| (1..=LONGEST_KEY).contains(&key.len())) {
            Some(key) => Ok(Self { key: Some(key.to_owned()) }),
            None => Err(Problem::invalid("Idempotency-Key", format!("a key is 1 to {LONGEST_KEY} ASCII characters"))),
        }
    }
}

impl IdempotencyKey {
    pub fn is_given(&self) -> bool {
        self.key.is_some()
    }

    /// Binds the key, if there is one, to everything that makes up a request. Blocks.
    pub fn for_request(self, mut request: impl Read) -> Reply<Option<Idempotency>> {
        let Some(key) = self.key else { return Ok(None) };
        let mut digest = Sha256::new();
        let mut buffer = vec![0; 64 << 10];
        while let count @ 1.. = request.read(&mut buffer)? {
            digest.update(&buffer[..count]);
        }
        Ok(Some(Idempotency { key, fingerprint: digest.finalize().iter().map(|byte| format!("{byte:02x}")).collect() }))
    }

    /// Parses a JSON body, and binds the key to it. `route` tells the routes apart that share their keys. Blocks.
    pub fn for_json(self, route: &str, body: JsonBody) -> Reply<(Document, Option<Idempotency>)> {
        let bytes = body.into_bytes()?;
        let normalized = (self.is_given() && bytes.len() <= LARGEST_NORMALIZED).then(|| {
            let mut value: serde_json::Value = serde_json::from_slice(&bytes).ok()?;
            value.sort_all_objects();
            Some(value.to_string().into_bytes())
        });
        let idempotency =
            self.for_request(route.as_bytes().chain(normalized.flatten().as_deref().unwrap_or(&bytes)))?;
        Ok((Document::new(bytes)?, idempotency))
    }
}

/// The game or learner that an earlier request with the same key made, if there was one.
pub(super) async fn made_before(app: &App, idempotency: Option<&Idempotency>) -> Reply<Option<Uuid>> {
    let Some(idempotency) = idempotency else { return Ok(None) };
    Ok(app.store.earlier_creation(idempotency).await?.transpose()?)
}
