//! A game in a request: the body itself, or the files in a form as `curl -F` sends it.

use std::io::{Read, Seek};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use axum::body::Bytes;
use axum::extract::Request;
use axum::http::header;
use futures_util::{Stream, StreamExt, TryStreamExt};
use saddlepoint_core::files::read_sources;
use saddlepoint_core::{Game, Overrides};

use super::http::body::{Payload, SizeLimit, chunks, declared_gzip};
use super::http::capacity::Permit;
use super::http::problem::{Code, Problem};
use super::http::query::Query;
use super::http::{App, Reply};
use super::idempotency::IdempotencyKey;
use crate::store::Idempotency;

/// The most that a form may hold outside its file. The parser keeps that part in memory.
const MOST_FORM_BYTES: usize = 4 << 20;
const MOST_FILES: usize = 32;
const LONGEST_FILE_NAME: usize = 255;

fn read_overrides(query: &mut Query) -> Overrides {
    let mut overrides = Overrides::default();
    for (name, text) in &query.pairs {
        overrides.set(name, text, &mut query.faults);
    }
    overrides
}

/// A game that has arrived, and has yet to be read.
pub(super) struct Upload {
    /// Each with its name. Only a model checker's export has more than one.
    pub files: Vec<(String, Payload)>,
    /// The query, and a form's other fields.
    pub parameters: Vec<(String, String)>,
    overrides: Overrides,
}

impl Upload {
    /// `options` reads the route's own parameters. A form may give any of them as fields.
    pub async fn receive<T>(
        app: &App,
        mut query: Query,
        request: Request,
        options: impl Fn(&mut Query) -> T,
    ) -> Reply<(Self, T)> {
        let read = |mut query: Query| {
            let read = (read_overrides(&mut query), options(&mut query));
            query.finish(read)
        };
        let content_type = request.headers().get(header::CONTENT_TYPE).and_then(|value| value.to_str().ok());
        let boundary = content_type.and_then(|content_type| multer::parse_boundary(content_type).ok());
        if declared_gzip(request.headers())? && boundary.is_some() {
            return Err(Problem::new(Code::UnsupportedEncoding, "Gzip the file in the form, not the whole form."));
        }
        let body = chunks(request.into_body(), size_limit(app), app.config.client_timeout)?;
        let files = match boundary {
            Some(boundary) => receive_form(app, body, boundary, &mut query).await?,
            None => {
                // A slip in the query is told before a long upload, not after it.
                read(query.clone())?;
                vec![(String::new(), Payload::receive(app, body, size_limit(app), None).await?)]
            }
        };
        let parameters = query.pairs.clone();
        let (overrides, options) = read(query)?;
        Ok((Self { files, parameters, overrides }, options))
    }

    /// An estimate of the memory that reading it takes: for its text, and for arrays that may be several times larger.
    pub fn weight(&self, app: &App) -> u64 {
        let limits = app.config.game_limits;
        let for_text: u64 = self.files.iter().map(|(_, file)| file.weight()).sum();
        let size: u64 = self.files.iter().map(|(_, file)| file.size()).sum();
        let largest_game = 12 * (limits.cells + limits.entries) + 64 * limits.states;
        let for_arrays = largest_game.min(size_of::<f64>() as u64 * size);
        // The limits are such that any one game can be read within the budget.
        (for_text + for_arrays).min(app.memory.budget()).max(for_text)
    }

    /// Binds a key to the files and the parameters. `route` tells the routes apart that share their keys. Blocks.
    pub fn bind_key(&mut self, key: IdempotencyKey, route: &str) -> Reply<Option<Idempotency>> {
        self.parameters.sort();
        let parameters = serde_json::to_vec(&self.parameters).map_err(Problem::internal)?;
        // One file is the same game under any name, but the names of several say what each is.
        let names: Vec<&String> = self.files.iter().map(|(name, _)| name).filter(|_| self.files.len() > 1).collect();
        let names =
            if names.is_empty() { Vec::new() } else { serde_json::to_vec(&names).map_err(Problem::internal)? };
        let request: Box<dyn Read> = Box::new(route.as_bytes().chain(parameters.as_slice()).chain(names.as_slice()));
        let request =
            self.files.iter_mut().fold(request, |request, (_, file)| Box::new(request.chain(&mut file.source)));
        let idempotency = key.for_request(request)?;
        self.files.iter_mut().try_for_each(|(_, file)| file.source.rewind())?;
        Ok(idempotency)
    }

    pub async fn read(self, app: &App, permit: &Permit) -> Reply<Arc<Game>> {
        let Self { files, overrides, .. } = self;
        let sources = files.into_iter().map(|(name, file)| (name, file.source)).collect();
        let limits = app.config.game_limits;
        permit.run(move |_| Ok(Arc::new(read_sources(sources, &overrides, &limits)?))).await
    }
}

fn size_limit(app: &App) -> SizeLimit {
    SizeLimit(app.config.game_limits.bytes, "--max-game-bytes")
}

async fn receive_form(
    app: &App,
    body: impl Stream<Item = Reply<Bytes>> + Send + 'static,
    boundary: String,
    query: &mut Query,
) -> Reply<Vec<(String, Payload)>> {
    let held = Arc::new(AtomicUsize::new(0));
    let counter = held.clone();
    let body = body.map(move |chunk| match chunk {
        Ok(chunk) if counter.fetch_add(chunk.len(), Ordering::Relaxed) > MOST_FORM_BYTES => {
            Err(Problem::invalid("body", "the form is too large outside its file; send the game as -F file=@FILE"))
        }
        chunk => chunk,
    });
    let mut form = multer::Multipart::new(body, boundary);
    let mut files: Vec<(String, Payload)> = Vec::new();
    while let Some(field) = form.next_field().await.map_err(form_problem)? {
        let name = field.name().unwrap_or_default().to_owned();
        let is_parameter = query.declares(&name);
        if is_parameter || (field.file_name().is_none() && !["file", "game"].contains(&name.as_str())) {
            query.extend([(name, field.text().await.map_err(form_problem)?)]);
        } else if files.len() < MOST_FILES {
            let path = field.file_name().unwrap_or_default();
            let name = path.rsplit(['/', '\\']).next().unwrap_or_default().chars().take(LONGEST_FILE_NAME).collect();
            let chunks =
                field.map_err(form_problem).inspect_ok(|chunk| _ = held.fetch_sub(chunk.len(), Ordering::Relaxed));
            let file = Payload::receive(app, chunks, size_limit(app), files.last().map(|(_, file)| file)).await?;
            files.push((name, file));
        } else {
            return Err(Problem::invalid("body", format!("the form has more than {MOST_FILES} files; send a zip")));
        }
    }
    match files.is_empty() {
        true => Err(Problem::invalid("body", "the form has no file; send the game as -F file=@FILE")),
        false => Ok(files),
    }
}

fn form_problem(error: multer::Error) -> Problem {
    let cause = match error {
        multer::Error::StreamReadFailed(cause) => match cause.downcast::<Problem>() {
            Ok(problem) => return *problem,
            Err(cause) => match cause.downcast::<multer::Error>() {
                Ok(inner) => return form_problem(*inner),
                Err(cause) => cause.to_string(),
            },
        },
        error => error.to_string(),
    };
    Problem::new(Code::UnreadableBody, format!("The body is not a valid multipart form: {cause}."))
}
