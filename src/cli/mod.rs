//! The commands. A failure is one line on standard error, which says what to change.

mod backup;
mod copy;
mod health;
mod logging;
mod options;
mod serve;
mod signals;
mod solve;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

const EXAMPLES: &str = "\
Examples:
  # Serve the API and the dashboard (`serve --help` lists the flags)
  saddlepoint
  # Solve a matrix game on that server
  curl -d '[[2,-1],[-1,1]]' localhost:8080/v1/solve
  # Solve a file, without a server
  saddlepoint solve game.csv --discount 0.9";

const SERVE_EXAMPLES: &str = "\
Examples:
  # Another port and another file
  saddlepoint serve --listen 9000 --database sqlite://games.db
  # For other machines, keeping results for a month
  export SADDLEPOINT_API_KEY=$(openssl rand -hex 24)
  saddlepoint serve --listen 0.0.0.0:8080 --retention 30days
  # An API node, which leaves the jobs to `saddlepoint worker`
  saddlepoint serve --database postgres://user@host/saddlepoint --workers 0";

const WORKER_EXAMPLES: &str = "\
Examples:
  export SADDLEPOINT_DATABASE=postgres://user@host/saddlepoint
  saddlepoint worker
  # One job at a time on one core, with probes and metrics on port 8081
  saddlepoint worker --workers 1 --threads 1 --listen 0.0.0.0:8081";

/// Solves two-player zero-sum Markov games, and certifies every answer.
#[derive(Parser)]
#[command(name = "saddlepoint", version, after_help = EXAMPLES, max_term_width = 120)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Serve the API and the dashboard, and run workers (the default)
    #[command(after_help = SERVE_EXAMPLES)]
    Serve(Box<serve::ServeArguments>),
    /// Solve one game here, without a server
    #[command(after_help = solve::EXAMPLES)]
    Solve(Box<solve::Arguments>),
    /// Score a policy against a game, without a server
    #[command(after_help = solve::evaluate::EXAMPLES)]
    Evaluate(Box<solve::evaluate::Arguments>),
    /// Compare learning methods on one game, without a server
    #[command(after_help = solve::compare::EXAMPLES)]
    Compare(Box<solve::compare::Arguments>),
    /// Run workers only, on a database that a server shares
    #[command(after_help = WORKER_EXAMPLES)]
    Worker(Box<serve::WorkerArguments>),
    /// Exit with 0 if the server or worker at --listen is ready, else with 1
    Health(health::Arguments),
    /// Print the OpenAPI specification
    Openapi,
    /// Copy a SQLite database, which may be in use, to a new file
    #[command(after_help = "Example:\n  saddlepoint backup --database sqlite://saddlepoint.db monday.db")]
    Backup(backup::Arguments),
    /// Copy a whole database to an empty one, between SQLite and PostgreSQL
    #[command(after_help = copy::EXAMPLES)]
    Copy(copy::Arguments),
}

/// What went wrong, and what to change.
type Failure = String;

/// Runs the `saddlepoint` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    let outcome = match CommandLine::parse_from(with_default_command(std::env::args_os().collect())).command {
        Command::Serve(arguments) => serve::serve(*arguments),
        Command::Solve(arguments) => return solve::run(&arguments),
        Command::Evaluate(arguments) => return solve::evaluate::run(&arguments),
        Command::Compare(arguments) => return solve::compare::run(&arguments),
        Command::Worker(arguments) => serve::work(*arguments),
        Command::Health(arguments) => health::run(&arguments),
        Command::Openapi => print(&crate::api::specification()),
        Command::Backup(arguments) => backup::run(&arguments),
        Command::Copy(arguments) => copy::run(&arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            eprintln!("error: {failure}");
            ExitCode::FAILURE
        }
    }
}

fn with_default_command(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let is_server_flag = |first: &str| first.starts_with("--") && !["--help", "--version"].contains(&first);
    if arguments.get(1).is_none_or(|first| is_server_flag(&first.to_string_lossy())) {
        arguments.insert(arguments.len().min(1), "serve".into());
    }
    arguments
}

/// Unlike `print!`, does not panic when the reader has left.
fn print(text: &str) -> Result<(), Failure> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(format!("cannot print: {error}")),
        _ => Ok(()),
    }
}

fn runtime() -> Result<tokio::runtime::Runtime, Failure> {
    tokio::runtime::Runtime::new().map_err(|error| format!("cannot start threads: {error}"))
}
