//! Every error that the server gives, as RFC 9457 problem details.

use std::fmt::Display;

use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use saddlepoint_core::files::Limit;
use saddlepoint_core::{ErrorKind, Fault, Faults};
use serde::Serialize;
use utoipa::ToSchema;
use uuid::Uuid;

use crate::store::{KeyReused, StoreError};

/// What a handler gives.
pub type Reply<T = Response> = Result<T, Problem>;

pub const MEDIA_TYPE: &str = "application/problem+json";
const RETRY_AFTER_SECONDS: &str = "2";

macro_rules! codes {
    ($($variant:ident $name:literal $status:literal $meaning:literal,)*) => {
        /// A stable name for a kind of error.
        #[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
        #[serde(rename_all = "snake_case")]
        #[schema(as = ErrorCode)]
        pub enum Code { $($variant,)* }

        impl Code {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* }
            }

            pub fn status(self) -> u16 {
                match self { $(Self::$variant => $status,)* }
            }

            pub fn meaning(self) -> &'static str {
                match self { $(Self::$variant => $meaning,)* }
            }
        }
    };
}

codes! {
    UnreadableBody "unreadable_body" 400 "The body was cut short, or its framing is broken.",
    Unauthorized "unauthorized" 401 "The server has API keys, and the request has none of them.",
    CrossSiteRequest "cross_site_request" 403 "A page on another site tried to write to a server that has no API key.",
    ForeignHost "foreign_host" 403 "A loopback server that has no API key was addressed by another name.",
    NotFound "not_found" 404 "There is no such route or resource.",
    MethodNotAllowed "method_not_allowed" 405 "The route does not take this method.",
    RequestTimeout "request_timeout" 408 "The body arrived too slowly.",
    GameHasJobs "game_has_jobs" 409 "The game has jobs, and `cascade` was not set.",
    NoResult "no_result" 409 "The job has no result, or none yet.",
    StaleIteration "stale_iteration" 409 "The batch was gathered for another iteration than the learner's.",
    NewerVersion "newer_version" 409 "A newer Saddlepoint stored the job, and this one cannot read that part of it.",
    TooLarge "too_large" 413 "The body, what it describes, or the reply is over a limit.",
    UnsupportedEncoding "unsupported_encoding" 415 "The Content-Encoding is not gzip.",
    InvalidInput "invalid_input" 422 "The input has faults, which `errors` lists.",
    JobTooLarge "job_too_large" 422 "The work needs more memory than the whole budget.",
    DeadlineExceeded "deadline_exceeded" 422 "The work did not end within the server's limit for a request.",
    IdempotencyKeyReused "idempotency_key_reused" 422 "The Idempotency-Key came with another request before.",
    QueueFull "queue_full" 429 "The queue has no room for the jobs.",
    Busy "busy" 429 "The server is at a limit on connections, streams, uploads, evaluations or memory.",
    JobFailed "job_failed" 500 "The job failed.",
    Internal "internal" 500 "The server met a fault of its own.",
    DatabaseUnavailable "database_unavailable" 503 "The database is locked or cannot be reached.",
    ShuttingDown "shutting_down" 503 "The server is shutting down.",
    StorageFull "storage_full" 507 "The server's disk is full.",
}

/// An error (RFC 9457).
#[derive(Debug, Serialize, ToSchema, thiserror::Error)]
#[error("{detail}")]
pub struct Problem {
    /// Always `about:blank`: `code` tells errors apart.
    r#type: &'static str,
    /// The name of the HTTP status.
    title: &'static str,
    status: u16,
    code: Code,
    /// What went wrong, and what to change.
    detail: String,
    /// The first 50 faults of an input.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    errors: Vec<Fault>,
}

impl Problem {
    pub fn new(code: Code, detail: impl Into<String>) -> Self {
        let title = StatusCode::from_u16(code.status()).ok().and_then(|status| status.canonical_reason());
        let title = title.unwrap_or_default();
        let status = code.status();
        Self { r#type: "about:blank", title, status, code, detail: detail.into(), errors: Vec::new() }
    }

    pub fn code(&self) -> Code {
        self.code
    }

    pub fn missing(noun: &str, id: Uuid) -> Self {
        Self::new(Code::NotFound, format!("There is no {noun} {id}; check the id, or it may have been deleted."))
    }

    pub fn invalid(at: impl Display, message: impl Display) -> Self {
        Faults::one(at, message).into()
    }

    /// The cause goes to the log, not to the client.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!(%cause, "internal error");
        Self::new(
            Code::Internal,
            "The server met a fault of its own. Its log has the cause, under this reply's X-Request-Id.",
        )
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let status = StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
        let mut response = (status, axum::Json(&self)).into_response();
        let mut set = |name, value| response.headers_mut().insert(name, HeaderValue::from_static(value));
        set(header::CONTENT_TYPE, MEDIA_TYPE);
        match self.status {
            401 => set(header::WWW_AUTHENTICATE, "Bearer"),
            429 | 503 => set(header::RETRY_AFTER, RETRY_AFTER_SECONDS),
            _ => None,
        };
        response
    }
}

impl From<Faults> for Problem {
    fn from(faults: Faults) -> Self {
        let code = match faults.kind() {
            ErrorKind::Io(kind) => return std::io::Error::new(kind, faults.to_string()).into(),
            ErrorKind::Cancelled => return std::io::Error::from(std::io::ErrorKind::ConnectionAborted).into(),
            ErrorKind::TooLarge => Code::TooLarge,
            _ => Code::InvalidInput,
        };
        let mut errors = faults.listed().to_vec();
        if let Some((limit, index)) = faults.passed_limit()
            && let Some((fault, flag)) = errors.get_mut(index).zip(flag_of(limit))
        {
            fault.message += &format!(" ({flag})");
        }
        let first = errors.first().map(|Fault { at, message }| format!("{at}: {message}")).unwrap_or_default();
        let detail = match faults.count() {
            0 | 1 => first,
            count => format!("{first} (the first of {count} faults; see `errors`)"),
        };
        Self { errors, ..Self::new(code, detail) }
    }
}

fn flag_of(limit: Limit) -> Option<&'static str> {
    match limit {
        Limit::Bytes => Some("--max-game-bytes"),
        Limit::States => Some("--max-states"),
        Limit::Cells => Some("--max-cells"),
        Limit::Entries => Some("--max-entries"),
        _ => None,
    }
}

impl From<KeyReused> for Problem {
    fn from(_: KeyReused) -> Self {
        let detail = "This Idempotency-Key came with a different request before. Use a new key for a new request.";
        Self::new(Code::IdempotencyKeyReused, detail)
    }
}

impl From<StoreError> for Problem {
    fn from(error: StoreError) -> Self {
        if error.is_transient() {
            tracing::warn!(%error, "the database failed a request");
        }
        match error {
            StoreError::Full => {
                Self::new(Code::StorageFull, "The database's disk is full. Free some space, then try again.")
            }
            StoreError::Busy => {
                Self::new(Code::DatabaseUnavailable, "The database is locked or overloaded. Try again.")
            }
            StoreError::Unavailable(_) => Self::new(
                Code::DatabaseUnavailable,
                "The database cannot be reached, or its disk failed or is full. Try again.",
            ),
            StoreError::Gone => Self::new(Code::NotFound, "The resource was deleted while the request was using it."),
            StoreError::Newer(_) => {
                Self::new(Code::NewerVersion, "A newer Saddlepoint stored this. Ask a server of that version.")
            }
            StoreError::LeaseLost | StoreError::Damaged(_) | StoreError::Refused(_) => Self::internal(error),
        }
    }
}

/// A failure of a temporary file, or a format that cannot hold what is written.
impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        use std::io::ErrorKind::{ConnectionAborted, FileTooLarge, QuotaExceeded, StorageFull};
        let error = match error.downcast::<StoreError>() {
            Ok(from_database) => return from_database.into(),
            Err(error) => error,
        };
        match error.kind() {
            StorageFull | QuotaExceeded | FileTooLarge => Self::new(
                Code::StorageFull,
                "The disk for temporary files (--spool-dir) is full. Free some space, then try again.",
            ),
            std::io::ErrorKind::InvalidInput => Self::invalid("format", error),
            ConnectionAborted => Self::new(Code::UnreadableBody, "The client left."),
            _ => Self::internal(format!("a temporary file failed (see --spool-dir): {error}")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_is_serialized_by_its_name_and_documented_with_its_status() {
        let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/api.md")).unwrap();
        for code in Code::ALL {
            assert_eq!(serde_json::to_value(code).unwrap(), code.name());
            assert!(manual.contains(&format!("| {} | `{}` |", code.status(), code.name())), "{}", code.name());
        }
    }
}
