//! A PostgreSQL URL as libpq would take it, and what to change when connecting fails.
//!
//! sqlx passes over a parameter that it does not know, so each is honored or refused here.

use std::fmt::{self, Display};
use std::path::Path;
use std::time::Duration;

use saddlepoint_core::parameters::suggest;
use url::Url;

use super::pool::ACQUIRE_TIME;

/// Those that sqlx takes as libpq does, and its own.
const PASSED_ON: [&str; 13] = [
    "host",
    "hostaddr",
    "port",
    "dbname",
    "user",
    "password",
    "application_name",
    "options",
    "sslcert",
    "sslkey",
    "ssl-cert",
    "ssl-key",
    "statement-cache-capacity",
];
/// Values that ask for what is done anyway.
const ALREADY_SO: [(&str, &[&str]); 7] = [
    ("channel_binding", &["disable", "prefer"]),
    ("client_encoding", &["utf8", "utf-8"]),
    ("gssencmode", &["disable", "prefer"]),
    ("sslcompression", &["0"]),
    ("sslnegotiation", &["postgres"]),
    ("sslsni", &["1"]),
    ("target_session_attrs", &["any"]),
];
const SSL_MODES: [&str; 6] = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

#[derive(Clone)]
pub(crate) struct PostgresUrl {
    url: Url,
    pub(super) connect_timeout: Duration,
    /// Whether `sslrootcert` names the only authorities to trust.
    pub has_own_roots: bool,
}

impl PostgresUrl {
    /// `variable` reads the environment. No complaint repeats a value, which could be a misplaced password.
    pub(super) fn parse(text: &str, variable: impl Fn(&str) -> Option<String>) -> Result<Self, String> {
        let mut url = parse_url(text)?;
        let mut connect_timeout = ACQUIRE_TIME;
        let mut mode = variable("PGSSLMODE");
        let mut roots = variable("PGSSLROOTCERT");
        let mut pairs = Vec::new();
        for (name, value) in url.query_pairs().into_owned() {
            let is_so = |&(known, values): &(&str, &[&str])| known == name && values.contains(&&*value.to_lowercase());
            match name.as_str() {
                "sslmode" | "ssl-mode" => mode = Some(value.to_lowercase()),
                "sslrootcert" | "ssl-root-cert" | "ssl-ca" => roots = Some(value),
                "connect_timeout" => connect_timeout = parse_timeout(&value)?,
                _ if PASSED_ON.contains(&&*name) || (name.starts_with("options[") && name.ends_with(']')) => {
                    pairs.push((name, value));
                }
                _ if ALREADY_SO.iter().any(is_so) => {}
                _ => return Err(unsupported(&name)),
            }
        }
        let in_home =
            || Some(format!("{}/.postgresql/root.crt", variable("HOME")?)).filter(|file| Path::new(file).is_file());
        let roots = roots.filter(|roots| !roots.is_empty()).or_else(in_home);
        let mode = ssl_mode(mode.as_deref(), roots.as_deref())?;
        let roots = roots.filter(|roots| roots != "system" && mode.starts_with("verify"));
        if let Some(file) = roots.as_ref().filter(|roots| !roots.contains("-----BEGIN")) {
            std::fs::File::open(file)
                .map_err(|error| format!("cannot read the file that sslrootcert names: {error}"))?;
        }
        let has_own_roots = roots.is_some();
        pairs.push(("sslmode".into(), mode.into()));
        pairs.extend(roots.map(|roots| ("sslrootcert".into(), roots)));
        url.query_pairs_mut().clear().extend_pairs(pairs);
        Ok(Self { url, connect_timeout, has_own_roots })
    }

    pub(super) fn as_str(&self) -> &str {
        self.url.as_str()
    }
}

impl Display for PostgresUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let given =
            |wanted| self.url.query_pairs().find(|(name, _)| name == wanted).map(|(_, value)| value.into_owned());
        let host = given("host").or(self.url.host_str().map(str::to_owned)).unwrap_or_default();
        let port = given("port").unwrap_or_else(|| self.url.port().unwrap_or(5432).to_string());
        write!(f, "postgres://{host}:{port}{}", self.url.path())
    }
}

/// libpq lets a URL have a user or a port without a host, as one for a Unix socket does. They become parameters.
fn parse_url(text: &str) -> Result<Url, String> {
    let malformed = "the PostgreSQL URL is malformed; percent-encode its password, and name one host";
    if let Ok(url) = Url::parse(text) {
        return if url.host_str().is_some_and(|host| host.contains(',')) { Err(malformed.into()) } else { Ok(url) };
    }
    let start = text.find("://").map_or(0, |at| at + 3);
    let end = text[start..].find(['/', '?']).map_or(text.len(), |at| start + at);
    let host_at = text[start..end].rfind('@').map_or(start, |at| start + at + 1);
    if !text[host_at..end].is_empty() && !text[host_at..end].starts_with(':') {
        return Err(malformed.into());
    }
    let whole = Url::parse(&format!("{}host{}", &text[..host_at], &text[host_at..])).map_err(|_| malformed)?;
    // These are still percent-encoded, and a query gives three more characters a meaning.
    let encoded = |part: &str| part.replace('+', "%2B").replace('&', "%26").replace('=', "%3D");
    let mut query = Vec::new();
    query.extend(Some(whole.username()).filter(|user| !user.is_empty()).map(|user| format!("user={}", encoded(user))));
    query.extend(whole.password().map(|password| format!("password={}", encoded(password))));
    query.extend(whole.port().map(|port| format!("port={port}")));
    query.extend(whole.query().map(str::to_owned));
    Url::parse(&format!("postgres://{}?{}", whole.path(), query.join("&"))).map_err(|_| malformed.into())
}

fn parse_timeout(text: &str) -> Result<Duration, String> {
    match text.parse::<u32>() {
        Ok(0) => Ok(Duration::MAX),
        Ok(seconds) => Ok(Duration::from_secs(seconds.into())),
        Err(_) => Err("connect_timeout is a whole number of seconds".into()),
    }
}

fn ssl_mode<'a>(given: Option<&'a str>, roots: Option<&str>) -> Result<&'a str, String> {
    match (given, roots) {
        (Some(mode), _) if !SSL_MODES.contains(&mode) => Err(format!("sslmode is one of {}", SSL_MODES.join(", "))),
        (None | Some("verify-full"), Some("system")) => Ok("verify-full"),
        (Some(_), Some("system")) => Err("sslrootcert=system needs sslmode=verify-full".into()),
        (Some("verify-ca"), None) => Err("sslmode=verify-ca needs sslrootcert; or use sslmode=verify-full".into()),
        (Some("require"), Some(_)) => Ok("verify-ca"),
        // With `allow`, sqlx would never encrypt.
        (None | Some("allow"), _) => Ok("prefer"),
        (Some(mode), _) => Ok(mode),
    }
}

fn unsupported(name: &str) -> String {
    let is_word = name.len() <= 32 && name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_');
    let what = if is_word { format!("the parameter {name}") } else { "one of the parameters".to_owned() };
    let known = [&["sslmode", "sslrootcert", "connect_timeout"], &PASSED_ON[..10]].concat();
    let hint = suggest(name, known.iter().copied());
    let remedy = if is_word && hint.contains("did you mean") { hint } else { "; remove it.".to_owned() };
    format!("{what} cannot be honored{remedy} Those that can are {}", known.join(", "))
}

/// What to change, for those failures to connect whose own message does not say.
pub(super) fn advice(error: &sqlx::Error) -> &'static str {
    const NEW_CERTIFICATE: &str = ". Give PostgreSQL an X.509 v3 certificate that is no authority and names its host: add \
        `-addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:HOST` to `openssl req`, and \
        `-copy_extensions copy` to `openssl x509 -req`";
    const NAME_THE_AUTHORITY: &str = ". Name the authority that signed the server's certificate with sslrootcert";
    let message = error.to_string();
    let causes = [
        ("extra_float_digits", ". Add `ignore_startup_parameters = extra_float_digits` to pgbouncer.ini"),
        ("prepared statement", ". A pooler must be in session mode: set `pool_mode = session`"),
        ("UnsupportedCertVersion", NEW_CERTIFICATE),
        ("CaUsedAsEndEntity", NEW_CERTIFICATE),
        ("not valid for name", ". Use a host that the certificate's subjectAltName lists, or sslmode=verify-ca"),
        ("UnknownIssuer", NAME_THE_AUTHORITY),
        // A trusted authority has the issuer's name, but another key.
        ("BadSignature", NAME_THE_AUTHORITY),
        ("No such file or directory", ". For a Unix socket, `host` is the directory that holds .s.PGSQL.PORT"),
    ];
    causes.into_iter().find(|(cause, _)| message.contains(cause)).map_or("", |(_, advice)| advice)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn query(text: &str) -> Result<String, String> {
        PostgresUrl::parse(text, |_| None).map(|parsed| parsed.url.query().unwrap().to_owned())
    }

    #[test]
    fn tls_parameters_mean_what_they_do_to_libpq() {
        let required = query("postgres://db/name?sslmode=require&sslrootcert=Cargo.toml");
        assert!(query("postgres://db/name?sslmod=require").unwrap_err().contains("did you mean \"sslmode\""));
        assert_eq!(required.unwrap(), "sslmode=verify-ca&sslrootcert=Cargo.toml");
        assert_eq!(query("postgres://db/name?sslrootcert=system&gssencmode=disable").unwrap(), "sslmode=verify-full");
        assert!(
            query("postgres://db/name?sslmode=require&sslrootcert=missing.pem").unwrap_err().contains("sslrootcert")
        );
        assert!(PostgresUrl::parse("postgres://db/name", |_| Some("verify_full".into())).is_err());
    }

    #[test]
    fn a_parameter_that_cannot_be_honored_is_refused_without_its_value() {
        for (name, value) in [("sslcrl", "revoked.pem"), ("channel_binding", "require"), ("pasword", "secret")] {
            let refusal = query(&format!("postgres://db/name?{name}={value}")).unwrap_err();
            assert!(refusal.contains(name) && !refusal.contains(value), "{refusal}");
        }
    }

    #[test]
    fn a_user_needs_no_host() {
        let moved = query("postgres://me:a+b%40@:5433/name?host=/run/postgresql").unwrap();
        assert_eq!(moved, "user=me&password=a%2Bb%40&port=5433&host=%2Frun%2Fpostgresql&sslmode=prefer");
    }
}
