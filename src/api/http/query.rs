//! A request's query and path parameters.

use std::collections::HashMap;
use std::sync::Arc;

use axum::extract::{FromRequestParts, MatchedPath, RawPathParams, Request, State};
use axum::http::Method;
use axum::http::request::Parts;
use axum::middleware::Next;
use saddlepoint_core::Faults;
use saddlepoint_core::parameters::{quoted, suggest};
use utoipa::IntoParams;
use utoipa::openapi::path::ParameterIn;
use utoipa::openapi::{OpenApi, RefOr};
use uuid::Uuid;

use super::problem::{Code, Problem, Reply};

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

/// A query, and the faults found in it so far. Most handlers take [`Params`] instead.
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

    pub fn finish<T>(self, value: T) -> Reply<T> {
        Ok(self.faults.or(value)?)
    }
}

/// Some of a route's query parameters. [`parameters!`] makes the usual ones.
pub trait FromQuery {
    /// What is faulty is recorded in the query, and read as left out.
    fn read(query: &mut Query) -> Self;
}

impl<A: FromQuery, B: FromQuery> FromQuery for (A, B) {
    fn read(query: &mut Query) -> Self {
        (A::read(query), B::read(query))
    }
}

/// All of a route's query parameters, read and found sound.
pub struct Params<T>(pub T);

impl<T: FromQuery, S: Sync> FromRequestParts<S> for Params<T> {
    type Rejection = Problem;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Reply<Self> {
        let mut query = Query::from_request_parts(parts, state).await?;
        let parameters = T::read(&mut query);
        query.finish(Self(parameters))
    }
}

/// Declares optional query parameters once, for their parser and for the specification. Each field names the function
/// that parses its text.
macro_rules! parameters {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field:ident: $kind:ty = $parse:expr,)*
    }) => {
        $(#[$meta])*
        #[derive(utoipa::IntoParams)]
        #[into_params(parameter_in = Query)]
        $visibility struct $name {
            $($(#[$field_meta])* #[param(nullable = false)] pub $field: Option<$kind>,)*
        }

        impl $crate::api::http::query::FromQuery for $name {
            fn read(query: &mut $crate::api::http::query::Query) -> Self {
                Self { $($field: query.read(stringify!($field), $parse),)* }
            }
        }
    };
}
pub(crate) use parameters;

/// `value`, or else a message that says what was wanted in place of `text`.
pub fn expected<T>(value: Option<T>, wanted: &str, text: &str) -> Result<T, String> {
    value.ok_or_else(|| format!("expected {wanted}, not {}", quoted(text)))
}

/// Python's `True` and `False` will do too.
pub fn parse_flag(text: &str) -> Result<bool, String> {
    expected(text.to_lowercase().parse().ok(), "true or false", text)
}

pub fn parse_whole<T: std::str::FromStr>(text: &str) -> Result<T, String> {
    expected(text.parse().ok(), "a whole number from 0", text)
}

/// The specification calls these `int32`.
pub fn parse_offset(text: &str) -> Result<u32, String> {
    let offset = text.parse::<i32>().ok().and_then(|offset| offset.try_into().ok());
    expected(offset, &format!("a whole number from 0 to {}", i32::MAX), text)
}

pub fn parse_id(text: &str) -> Result<Uuid, String> {
    expected(text.parse().ok(), "an id (a UUID)", text)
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
