//! `saddlepoint copy`.

use super::options::locate;
use super::{Failure, print, runtime};
use crate::store::copy;

pub(super) const EXAMPLES: &str = "\
Example:
  PGPASSWORD=... saddlepoint copy sqlite://saddlepoint.db postgres://user@host/saddlepoint

Stop the servers on FROM first: what they write after the copy has begun is not in it.";

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The database to read, which is left as it is: sqlite://FILE or postgres://...
    from: String,
    /// A new SQLite file, or an empty PostgreSQL database
    to: String,
}

pub(super) fn run(Arguments { from, to }: &Arguments) -> Result<(), Failure> {
    let from = locate(from, "FROM")?;
    let to = locate(to, "TO")?;
    let counts =
        runtime()?.block_on(copy(&from, &to)).map_err(|error| format!("cannot copy {from} to {to}: {error}"))?;
    let count = |table| counts.iter().find(|(name, _)| *name == table).map_or(0, |&(_, rows)| rows);
    let [games, jobs, learners] = ["games", "jobs", "learners"].map(count);
    print(&format!(
        "Copied and checked {games} game(s), {jobs} job(s) and {learners} learner(s), from {from} to {to}\n"
    ))
}
