//! Where the database is.

use std::fmt::{self, Display};
use std::path::PathBuf;
use std::str::FromStr;

use super::postgres::PostgresUrl;

/// Displaying it never shows a password.
#[derive(Clone)]
pub(crate) enum Location {
    Sqlite(PathBuf),
    Postgres(PostgresUrl),
}

impl FromStr for Location {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text.starts_with("postgres://") || text.starts_with("postgresql://") {
            return PostgresUrl::parse(text, |name| std::env::var(name).ok()).map(Self::Postgres);
        }
        let path = match text.strip_prefix("sqlite://").or(text.strip_prefix("sqlite:")) {
            Some(rest) => match rest.split_once('?') {
                // These ask for what is done anyway.
                Some((path, "" | "mode=rwc" | "mode=rw")) => path,
                Some(_) => return Err("a SQLite URL takes no parameters; remove the ? and what follows".into()),
                None => rest,
            },
            None if text.contains("://") || text.contains('=') => {
                return Err("use sqlite://FILE or postgres://...".into());
            }
            None => text,
        };
        match path {
            "" | ":memory:" => Err("SQLite needs a file, as in sqlite://saddlepoint.db".into()),
            _ => std::path::absolute(path).map(Self::Sqlite).map_err(|_| "the working directory is gone".into()),
        }
    }
}

impl Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sqlite(path) => path.display().fmt(f),
            Self::Postgres(url) => url.fmt(f),
        }
    }
}
