//! `saddlepoint backup`.

use std::path::PathBuf;

use super::options::Database;
use super::{Failure, print, runtime};
use crate::store::{Location, back_up};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The file to write, which must not exist. To restore it, serve it with --database
    file: PathBuf,
    #[command(flatten)]
    database: Database,
}

pub(super) fn run(Arguments { file, database }: &Arguments) -> Result<(), Failure> {
    let Location::Sqlite(source) = database.location()? else {
        return Err("this command copies SQLite databases; back up PostgreSQL with pg_dump".into());
    };
    let from = source.display();
    let to = file.display();
    if !source.is_file() {
        return Err(format!("there is no database {from}; name it with --database"));
    }
    if file.exists() {
        return Err(format!("{to} exists already; name a new file"));
    }
    runtime()?.block_on(back_up(&source, file)).map_err(|error| format!("cannot copy {from} to {to}: {error}"))?;
    print(&format!("Copied {from} to {to}\n"))
}
