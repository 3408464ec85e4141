//! The flags of `saddlepoint solve`. Settings stay text here, for the parser that the server uses too.

use std::path::PathBuf;

use clap::{Args, value_parser};

use crate::formats::Format;

pub(in crate::cli) const EXAMPLES: &str = "\
Examples:
  echo '[[2,-1],[-1,1]]' | saddlepoint solve -        A matrix game, from standard input
  saddlepoint solve game.csv --discount 0.9           A table that does not give its discount
  saddlepoint solve game.npz --tolerance 1e-9 --json  The whole result, for another program
  saddlepoint solve game.xlsx --output result.csv     Both policies, for a spreadsheet
  saddlepoint solve game.json --method ogda_plain --max-iterations 5000 --output first.json
  saddlepoint solve game.json --initial first.json    Carry on from that result
  saddlepoint solve game.json --opponent '{\"player\": \"column\", \"policy\": \"uniform\"}'

Ctrl-C stops the solve, and gives the best answer so far with its bounds.
Exit codes: 0 converged, 2 bad input, 3 not converged, 1 the result could not be written.";

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(in crate::cli) struct Arguments {
    /// The game, as JSON, .npz, CSV, TSV, .xlsx or .nfg, gzipped or not; - is standard input
    pub(super) file: PathBuf,
    /// Threads to solve on [default: the cores]
    #[arg(long, env = "SADDLEPOINT_THREADS", value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub(super) threads: Option<u16>,
    #[command(flatten)]
    pub(super) game: GameFlags,
    #[command(flatten)]
    pub(super) output: OutputFlags,
    #[command(flatten)]
    pub(super) settings: SettingFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Game")]
pub(super) struct GameFlags {
    /// Supplies or overrides the discount, from 0 to 1
    #[arg(long, value_name = "NUMBER")]
    discount: Option<String>,
    /// The row player's: maximize, or minimize if payoffs are losses
    #[arg(long)]
    objective: Option<String>,
    /// Supplies or overrides the game's name
    #[arg(long)]
    name: Option<String>,
    /// matrix, long or pairs (both players' payoffs): settles a table that could be read in two ways
    #[arg(long)]
    layout: Option<String>,
    /// A long table's column, by its heading or its number from 1. Roles: state, action, row_action, column_action,
    /// payoff, next_state, probability, done
    #[arg(long, value_name = "ROLE=HEADING")]
    pub column: Vec<String>,
    /// mean: lines that repeat a cell are plays of it, and are averaged
    #[arg(long)]
    aggregate: Option<String>,
    /// index or columns: what the outer keys of a data frame's JSON are
    #[arg(long)]
    orient: Option<String>,
    /// json, npz, csv, tsv, xlsx or nfg [default: the content tells]
    #[arg(long)]
    pub format: Option<Format>,
}

impl GameFlags {
    pub fn overrides(&self) -> impl Iterator<Item = (&str, &str)> {
        given([
            ("discount", &self.discount),
            ("objective", &self.objective),
            ("name", &self.name),
            ("layout", &self.layout),
            ("aggregate", &self.aggregate),
            ("orient", &self.orient),
        ])
    }
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct OutputFlags {
    /// Print the result as JSON, in place of the table
    #[arg(long)]
    pub json: bool,
    /// Also write the result to a .json, .csv or .npz file
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// In JSON, key policies and values by name
    #[arg(long)]
    pub labels: bool,
    /// In the table, show every state and every action
    #[arg(long, conflicts_with = "json")]
    pub all: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Settings")]
pub(super) struct SettingFlags {
    /// ogda, ogda_plain, ogda_sampled, policy_iteration or value_iteration [default: ogda]
    #[arg(long)]
    method: Option<String>,
    /// The gap to reach, in payoff units; 0 runs to a limit [default: 1e-6 of the payoff range]
    #[arg(long, value_name = "GAP")]
    tolerance: Option<String>,
    /// The share of each state's stakes that its bounds must come within [default: 1e-6, or off with --tolerance]
    #[arg(long, value_name = "SHARE")]
    relative_tolerance: Option<String>,
    /// Stop after this many iterations
    #[arg(long, value_name = "N")]
    max_iterations: Option<String>,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS")]
    time_limit_seconds: Option<String>,
    /// ogda: false leaves the exact phase out [default: true]
    #[arg(long, value_name = "BOOL")]
    polish: Option<String>,
    /// auto, theory or a number [default: auto]
    #[arg(long, value_name = "STEP")]
    step_size: Option<String>,
    /// auto, harmonic or a number in (0, 1] [default: auto]
    #[arg(long, value_name = "RATE")]
    critic_rate: Option<String>,
    /// Iterations between measurements of the gap [default: spaced geometrically]
    #[arg(long, value_name = "N")]
    metrics_every: Option<String>,
    /// A player who stays fixed: {"player", "policy"} as JSON, or a file that holds it
    #[arg(long, value_name = "JSON|FILE")]
    opponent: Option<String>,
    /// Where to start: an earlier result, or {"row_policy", "column_policy", "critic"}
    #[arg(long, value_name = "JSON|FILE")]
    initial: Option<String>,
    /// ogda_sampled: the steps sampled for each iteration
    #[arg(long, value_name = "N")]
    trajectory_length: Option<String>,
    /// ogda_sampled: from 0 to 1; half of it is the share of uniform play
    #[arg(long, value_name = "NUMBER")]
    exploration: Option<String>,
    /// ogda_sampled: what an unseen action counts as, neutral or zero [default: neutral]
    #[arg(long, value_name = "RULE")]
    unvisited: Option<String>,
    /// ogda_sampled: the seed of its random numbers [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<String>,
}

impl SettingFlags {
    pub fn scalars(&self) -> impl Iterator<Item = (&str, &str)> {
        given([
            ("method", &self.method),
            ("tolerance", &self.tolerance),
            ("relative_tolerance", &self.relative_tolerance),
            ("max_iterations", &self.max_iterations),
            ("time_limit_seconds", &self.time_limit_seconds),
            ("polish", &self.polish),
            ("step_size", &self.step_size),
            ("critic_rate", &self.critic_rate),
            ("metrics_every", &self.metrics_every),
            ("trajectory_length", &self.trajectory_length),
            ("exploration", &self.exploration),
            ("unvisited", &self.unvisited),
            ("seed", &self.seed),
        ])
    }

    /// The settings that are JSON, or the name of a file of JSON.
    pub fn documents(&self) -> impl Iterator<Item = (&str, &str)> {
        given([("opponent", &self.opponent), ("initial", &self.initial)])
    }
}

fn given<'a, const N: usize>(flags: [(&'a str, &'a Option<String>); N]) -> impl Iterator<Item = (&'a str, &'a str)> {
    flags.into_iter().filter_map(|(name, text)| Some((name, text.as_deref()?)))
}
