//! The log, which goes to standard error.

use std::io::{IsTerminal, stderr};

use tracing_subscriber::EnvFilter;

use super::Failure;

/// The driver would log a misspelled parameter of the database's URL with its value, which may be the password.
const NEVER_LOGGED: &str = "sqlx_postgres::options=off";

#[derive(clap::Args)]
#[command(next_help_heading = "Log")]
pub(super) struct Logging {
    /// What to log: error, warn, info or debug, or a filter such as warn,saddlepoint=info
    #[arg(long, env = "SADDLEPOINT_LOG", value_name = "FILTER", default_value = "info")]
    log: String,
    /// [default: text on a terminal, else json]
    #[arg(long, env = "SADDLEPOINT_LOG_FORMAT", value_name = "FORMAT")]
    log_format: Option<Format>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

impl Logging {
    pub fn start(&self) -> Result<(), Failure> {
        let filter = EnvFilter::try_new(format!("{},{NEVER_LOGGED}", self.log));
        let filter = filter.map_err(|error| format!("--log {:?} is not a filter: {error}", self.log))?;
        let terminal = stderr().is_terminal();
        // A log that cannot be written, on a full disk say, must not take the server down by reporting so.
        let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(stderr).log_internal_errors(false);
        match self.log_format.unwrap_or(if terminal { Format::Text } else { Format::Json }) {
            Format::Text => log.with_ansi(terminal).with_target(false).init(),
            Format::Json => log.json().flatten_event(true).with_span_list(false).init(),
        }
        std::panic::set_hook(Box::new(|panic| tracing::error!(%panic, "a thread panicked")));
        Ok(())
    }
}
