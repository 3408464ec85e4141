//! Who may ask. With API keys, the key decides. Without, web pages that a user visits must still be kept out.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, header};
use axum::middleware::Next;
use axum::response::Response;
use sha2::{Digest, Sha256};
use subtle::{Choice, ConstantTimeEq};
use tower_http::cors::{AllowHeaders, CorsLayer};

use super::observe::REQUEST_ID;
use super::problem::{Code, Problem, Reply};

#[derive(Default)]
pub struct Access {
    /// Digests all have one length, so comparing them gives away nothing of a key's.
    key_digests: Vec<[u8; 32]>,
    origins: Vec<HeaderValue>,
    /// The names that a loopback server answers to beside its own. `None` on any other address.
    hosts: Option<Vec<String>>,
}

impl Access {
    pub fn new(keys: &[&str], origins: Vec<HeaderValue>, hosts: Option<Vec<String>>) -> Self {
        Self { key_digests: keys.iter().map(|key| Sha256::digest(key).into()).collect(), origins, hosts }
    }

    pub(in crate::api) fn cors(&self) -> Option<CorsLayer> {
        let exposed = [header::LOCATION, header::RETRY_AFTER, header::CONTENT_DISPOSITION, REQUEST_ID];
        let layer = CorsLayer::new()
            .allow_origin(self.origins.clone())
            .allow_methods([Method::GET, Method::POST, Method::DELETE])
            .allow_headers(AllowHeaders::mirror_request())
            .expose_headers(exposed)
            .max_age(Duration::from_secs(600));
        (!self.origins.is_empty()).then_some(layer)
    }

    fn check_key(&self, headers: &HeaderMap) -> Reply<()> {
        let bearer = text(headers, header::AUTHORIZATION).and_then(|value| value.split_once(' '));
        let Some((_, key)) = bearer.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")) else {
            return Err(Problem::new(
                Code::Unauthorized,
                "Send an API key, as the header `Authorization: Bearer KEY`.",
            ));
        };
        let given = Sha256::digest(key.trim());
        let known = self.key_digests.iter().fold(Choice::from(0), |known, digest| known | digest.ct_eq(&given[..]));
        let unknown = || Problem::new(Code::Unauthorized, "The API key is not one of this server's.");
        bool::from(known).then_some(()).ok_or_else(unknown)
    }

    /// Stops DNS rebinding, by which a page comes to share an origin with a loopback server.
    fn check_host(&self, headers: &HeaderMap) -> Reply<()> {
        let (Some(allowed), Some(host)) = (&self.hosts, headers.get(header::HOST)) else { return Ok(()) };
        let host =
            Authority::try_from(host.as_bytes()).map(|authority| authority.host().to_lowercase()).unwrap_or_default();
        let is_loopback = host.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback());
        if is_loopback || host == "localhost" || allowed.iter().any(|name| name.eq_ignore_ascii_case(&host)) {
            return Ok(());
        }
        let detail =
            "Address this server as localhost, or start it with --allow-host for this name, or with --api-key.";
        Err(Problem::new(Code::ForeignHost, detail))
    }

    /// Browsers say where a request comes from; other clients send neither header.
    fn check_site(&self, headers: &HeaderMap) -> Reply<()> {
        let origin = headers.get(header::ORIGIN);
        let same_origin = match text(headers, HeaderName::from_static("sec-fetch-site")) {
            Some(site) => matches!(site, "same-origin" | "none"),
            None if origin.is_none() => true,
            None => {
                let authority = text(headers, header::ORIGIN).and_then(|origin| Some(origin.split_once("://")?.1));
                authority.is_some() && authority == text(headers, header::HOST)
            }
        };
        if same_origin || origin.is_some_and(|origin| self.origins.contains(origin)) {
            return Ok(());
        }
        let detail = "Pages on other sites may not write to this server. Start it with --cors-origin for this one.";
        Err(Problem::new(Code::CrossSiteRequest, detail))
    }
}

fn text(headers: &HeaderMap, name: HeaderName) -> Option<&str> {
    headers.get(name)?.to_str().ok()
}

/// Whether a path holds data, unlike the probes and the static pages.
pub fn needs_key(path: &str) -> bool {
    path.starts_with("/v1") || path == "/metrics"
}

pub async fn admit(State(access): State<Arc<Access>>, request: Request, next: Next) -> Reply {
    let headers = request.headers();
    if access.key_digests.is_empty() {
        access.check_host(headers)?;
        if !request.method().is_safe() {
            access.check_site(headers)?;
        }
    } else if needs_key(request.uri().path()) {
        access.check_key(headers)?;
    }
    Ok(next.run(request).await)
}

/// Users' names in a reply must never be taken for a page.
pub async fn forbid_sniffing(request: Request, next: Next) -> Response {
    let mut response = next.run(request).await;
    response.headers_mut().insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}
