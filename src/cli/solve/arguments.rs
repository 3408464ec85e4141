//! The flags of `saddlepoint solve`.

use std::path::PathBuf;

use clap::{Args, value_parser};

use super::flags::{GameFlags, SettingFlags};

pub(in crate::cli) const EXAMPLES: &str = "\
Examples:
  echo '[[2,-1],[-1,1]]' | saddlepoint solve -        A matrix game, from standard input
  saddlepoint solve game.csv --discount 0.9           A table that does not give its discount
  saddlepoint solve game.json --horizon 20 --step 5   The sixth of 20 steps
  saddlepoint solve model.pexp --property '<<1>>Pmax=?[F \"won\"]'
  saddlepoint solve game.npz --tolerance 1e-9 --json  The whole result, for another program
  saddlepoint solve game.xlsx --output result.xlsx    Both policies, as a workbook
  saddlepoint solve game.csv --explain                Why these actions, and which payoffs matter
  saddlepoint solve game.json --method ogda_plain --max-iterations 5000 --output first.json
  saddlepoint solve game.json --initial first.json    Carry on from that result
  saddlepoint solve game.json --opponent '{\"player\": \"column\", \"policy\": \"uniform\"}'

Ctrl-C stops the solve, and gives the best answer so far with its bounds.
Exit codes: 0 converged, 2 bad input, 3 not converged, 1 the result could not be written.";

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(in crate::cli) struct Arguments {
    /// The game, as JSON, .npz, CSV, TSV, .xlsx, .nfg, or a model checker's .pexp, .tra or .drn, gzipped or not; - is standard input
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
#[command(next_help_heading = "Output")]
pub(super) struct OutputFlags {
    /// Print the result as JSON, in place of the table
    #[arg(long)]
    pub json: bool,
    /// Also write the result to a .json, .csv, .npz or .xlsx file
    #[arg(long, short, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Show this step of the game's horizon, from 0 [default: the first; an .npz file has all]
    #[arg(long, value_name = "N")]
    pub step: Option<u32>,
    /// In JSON, key policies and values by name
    #[arg(long)]
    pub labels: bool,
    /// In the table, show every state and every action
    #[arg(long, conflicts_with = "json")]
    pub all: bool,
    /// Also show each action's value and cost in the most visited states, and the payoffs that matter most
    #[arg(long)]
    pub explain: bool,
    /// Explain this state, by name, in place of the most visited. May be repeated
    #[arg(long, value_name = "NAME", requires = "explain")]
    pub state: Vec<String>,
}
