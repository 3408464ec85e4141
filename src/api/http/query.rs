//! A request's query and path parameters, and the pages of lists.

use std::collections::HashMap;
use std::sync::Arc;

use axum::extract::{FromRequestParts, MatchedPath, RawPathParams, Request, State};
use axum::http::Method;
use axum::http::request::Parts;
use axum::middleware::Next;
use serde::Serialize;
use serde::de::DeserializeOwned;
use utoipa::openapi::path::ParameterIn;
use utoipa::openapi::{OpenApi, RefOr};
use utoipa::{IntoParams, ToSchema};
use uuid::Uuid;

use super::problem::{Code, Problem};
use crate::api::Reply;
use crate::formats::parse_word;
use crate::game::{Faults, quoted, suggest};
use crate::store::Window;

/// The query parameters of each operation, by method and route.
pub struct Declared(HashMap<(Method, String), Arc<[String]>>);

impl Declared {
    pub fn by(specification: &OpenApi) -> Self {
        let mut declared = HashMap::new();
        for (path, item) in &specification.paths.paths {
            let operations = [
                (Method::GET, &item.get),
                (Method::HEAD, &item.get),
                (Method::POST, &item.post),
                (Method::DELETE, &item.delete),
            ];
            for (method, operation) in operations {
                let Some(operation) = operation else { continue };
                let names = operation.parameters.iter().flatten().filter_map(|parameter| match parameter {
                    RefOr::T(parameter) if parameter.parameter_in == ParameterIn::Query => Some(parameter.name.clone()),
                    _ => None,
                });
                declared.insert((method, path.clone()), names.collect());
            }
        }
        Self(declared)
    }
}

/// Gives the handler its [`Query`]. An operation that has no parameters has no use for one, so is refused here.
pub async fn check_names(
    State(declared): State<Arc<Declared>>,
    route: MatchedPath,
    mut request: Request,
    next: Next,
) -> Reply {
    if let Some(known) = declared.0.get(&(request.method().clone(), route.as_str().to_owned())) {
        let mut query = Query { known: known.clone(), pairs: Vec::new(), faults: Faults::default() };
        query.extend(form_urlencoded::parse(request.uri().query().unwrap_or_default().as_bytes()).into_owned());
        if known.is_empty() {
            query.finish(())?;
        } else {
            request.extensions_mut().insert(query);
        }
    }
    Ok(next.run(request).await)
}

/// A query, and the faults found in it so far. A handler reads what it wants, then calls [`finish`](Self::finish).
#[derive(Clone)]
pub struct Query {
    known: Arc<[String]>,
    pub pairs: Vec<(String, String)>,
    pub faults: Faults,
}

impl<S: Sync> FromRequestParts<S> for Query {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Reply<Self> {
        parts.extensions.remove().ok_or_else(|| Problem::internal("the route declares no query parameters"))
    }
}

impl Query {
    pub fn declares(&self, name: &str) -> bool {
        self.known.iter().any(|known| known == name)
    }

    pub fn extend(&mut self, pairs: impl IntoIterator<Item = (String, String)>) {
        for (name, text) in pairs {
            if !self.declares(&name) {
                let hint = || match self.known.is_empty() {
                    true => "; this route has none".to_owned(),
                    false => suggest(&name, self.known.iter()),
                };
                self.faults
                    .add_with(|| (name.chars().take(60).collect(), format!("unknown query parameter{}", hint())));
            } else if self.pairs.iter().any(|(earlier, _)| *earlier == name) {
                self.faults.add(name, "this parameter is given twice");
            } else {
                self.pairs.push((name, text));
            }
        }
    }

    pub fn read<T>(&mut self, name: &str, parse: impl FnOnce(&str) -> Result<T, String>) -> Option<T> {
        let (_, text) = self.pairs.iter().find(|(given, _)| given == name)?;
        parse(text).map_err(|message| self.faults.add(name, message)).ok()
    }

    fn expect<T>(&mut self, name: &str, wanted: &str, parse: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        self.read(name, |text| parse(text).ok_or_else(|| format!("expected {wanted}, not {}", quoted(text))))
    }

    /// Python's `True` and `False` will do too.
    pub fn flag(&mut self, name: &str) -> bool {
        self.expect(name, "true or false", |text| text.to_lowercase().parse().ok()).unwrap_or(false)
    }

    pub fn word<T: DeserializeOwned>(&mut self, name: &str) -> Option<T> {
        self.read(name, parse_word)
    }

    pub fn id(&mut self, name: &str) -> Option<Uuid> {
        self.expect(name, "an id (a UUID)", |text| text.parse().ok())
    }

    pub fn iteration(&mut self, name: &str) -> Option<u64> {
        self.expect(name, "an iteration, a whole number from 0", |text| text.parse::<i64>().ok()?.try_into().ok())
    }

    pub fn limit(&mut self, most: usize) -> Option<usize> {
        let wanted = format!("a whole number from 1 to {most}");
        self.expect("limit", &wanted, |text| text.parse().ok().filter(|limit| (1..=most).contains(limit)))
    }

    pub fn paging(&mut self) -> Paging {
        let cursor = self.expect("cursor", "the `next` of an earlier page", |text| text.parse().ok());
        Paging { limit: self.limit(1000).unwrap_or(50), cursor }
    }

    pub fn finish<T>(self, value: T) -> Reply<T> {
        Ok(self.faults.or(value)?)
    }
}

#[derive(Clone, Copy, IntoParams)]
#[into_params(parameter_in = Query)]
pub struct Paging {
    /// The most items to return.
    #[param(required = false, minimum = 1, maximum = 1000, default = 50)]
    limit: usize,
    /// The `next` of the page before.
    #[param(nullable = false)]
    cursor: Option<Uuid>,
}

impl Paging {
    /// One item more than the page holds, which shows whether there is a next page.
    pub fn window(self) -> Window {
        Window { before: self.cursor, limit: self.limit + 1 }
    }

    pub fn page<T: ToSchema>(self, items: Vec<T>, id: impl Fn(&T) -> Uuid) -> Page<T> {
        Page::cut(items, self.limit, id)
    }
}

/// A part of a list.
#[derive(Serialize, ToSchema)]
pub struct Page<T: ToSchema> {
    #[schema(inline = false)]
    items: Vec<T>,
    /// The `cursor` of the next page, or null on the last.
    #[schema(required)]
    next: Option<String>,
}

impl<T: ToSchema> Page<T> {
    /// There is a next page if there are more than `limit` items.
    pub fn cut<C: ToString>(mut items: Vec<T>, limit: usize, cursor: impl Fn(&T) -> C) -> Self {
        let next = (items.len() > limit).then(|| cursor(&items[limit - 1]).to_string());
        items.truncate(limit);
        Self { items, next }
    }
}

/// A route's parameters, in order. A path that cannot be decoded names nothing.
pub struct Segments(pub Vec<String>);

impl<S: Send + Sync> FromRequestParts<S> for Segments {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Reply<Self> {
        let parameters = RawPathParams::from_request_parts(parts, state).await;
        let parameters = parameters.map_err(|_| Problem::new(Code::NotFound, "The path is not valid UTF-8."))?;
        Ok(Self(parameters.iter().map(|(_, text)| text.to_owned()).collect()))
    }
}

/// The id in a route's path.
#[derive(IntoParams)]
#[into_params(names("id"), parameter_in = Path)]
pub struct Id(pub Uuid);

impl<S: Send + Sync> FromRequestParts<S> for Id {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Reply<Self> {
        let text = Segments::from_request_parts(parts, state).await?.0.swap_remove(0);
        let not_an_id =
            |_| Problem::new(Code::NotFound, format!("Nothing has the id {}: ids are UUIDs.", quoted(&text)));
        text.parse().map(Self).map_err(not_an_id)
    }
}
