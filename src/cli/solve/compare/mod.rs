//! `saddlepoint compare`: runs several learning methods on a game, and shows their gaps against their work.

mod figure;
mod report;
mod runs;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use clap::{Arg, Args, value_parser};
use saddlepoint_core::compare::{Axis, Comparison, Curve, curves};
use saddlepoint_core::parameters::parse_word;
use saddlepoint_core::{Faults, Game, GameSummary, Method, Settings};
use serde::Serialize;

use super::flags::{GameFlags, SettingFlags};
use super::input::{self, as_flag, describe};
use super::progress::stop_on_ctrl_c;
use super::{BAD_INPUT, FAILED, exit_code, refuse_overwriting, reserve, save, tell, write_json};
use crate::cli::Failure;

pub(in crate::cli) const EXAMPLES: &str = "\
Examples:
  saddlepoint compare game.json --output gaps.svg     Every learning method in self-play, as a table and a figure
  saddlepoint compare game.json --methods ogda_plain,gda,omwu --seeds 10 --max-passes 5000
  saddlepoint compare game.json --opponent '{\"player\": \"column\", \"policy\": \"uniform\"}'
  saddlepoint compare game.json --methods ogda_sampled,minimax_q,wolf_phc --axis steps_sampled

Each method takes the settings that it uses.
Ctrl-C stops the runs, and shows what they reached.
Exit codes: 0 compared, 2 bad input, 3 stopped early, 1 the result could not be written.";

#[derive(Args)]
#[command(allow_negative_numbers = true, mut_args = with_own_defaults)]
pub(in crate::cli) struct Arguments {
    /// The game, in any format that `solve` reads
    file: PathBuf,
    /// The methods, with commas between [default: ogda_plain, ogda_sampled, gda, omwu, independent_pg, fictitious_play, minimax_q, wolf_phc]
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = |text: &str| parse_word::<Method>(text.trim()))]
    methods: Option<Vec<Method>>,
    /// The runs of each method, from --seed upward [default: 5]
    #[arg(long, value_name = "N")]
    seeds: Option<u64>,
    /// The measure of work [values: passes, steps_sampled, iteration, elapsed_seconds]
    #[arg(long, value_name = "WORD", default_value = "passes", value_parser = parse_word::<Axis>)]
    axis: Axis,
    /// Print the curves as JSON, in place of the table
    #[arg(long)]
    json: bool,
    /// Also write a figure to an .svg file, or the curves to a .csv or .json file
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Threads to solve on [default: the cores]
    #[arg(long, env = "SADDLEPOINT_THREADS", value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    game: GameFlags,
    #[command(flatten)]
    settings: SettingFlags,
}

/// Rewrites the help of the settings that mean something else here than in `solve`.
fn with_own_defaults(flag: Arg) -> Arg {
    match flag.get_id().as_str() {
        "method" => flag.hide(true),
        "max_passes" => {
            flag.help("The work of each run, in passes over the game [default: 100000, or less on a large game]")
        }
        "trajectory_length" => flag.help("The steps sampled for each iteration [default: 30 for each state]"),
        "seed" => flag.help("The first seed [default: 0]"),
        "initial" => {
            flag.help("Where every run starts: random, uniform, an earlier result, or policies [default: random]")
        }
        _ => flag,
    }
}

/// All that a comparison found.
#[derive(Serialize)]
struct Outcome<'a> {
    name: Option<&'a str>,
    axis: Axis,
    curves: Vec<Curve>,
    warnings: Vec<String>,
}

impl Outcome<'_> {
    /// What is drawn against the work.
    fn measure(&self) -> &'static str {
        if self.curves.iter().any(|curve| curve.is_regret) { "Certified regret" } else { "Certified gap" }
    }

    /// The least and the most work of any point.
    fn span_of_work(&self) -> (f64, f64) {
        let work = self.curves.iter().flat_map(|curve| &curve.points).map(|point| point.work);
        work.fold((f64::INFINITY, 0.0), |(least, most), work| (least.min(work), most.max(work)))
    }

    /// Powers of ten around every gap that is neither 0 nor infinite.
    fn span_of_gaps(&self) -> (f64, f64) {
        let gaps = self.curves.iter().flat_map(|curve| &curve.points).flat_map(|point| [point.lowest, point.highest]);
        let decades = gaps.map(f64::log10).filter(|decade| decade.is_finite());
        let (least, most) =
            decades.map(|decade| (decade, decade)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        (10f64.powf(least.ceil() - 1.0), 10f64.powf(most.floor() + 1.0))
    }
}

type Writer = fn(&Outcome, &mut dyn Write) -> io::Result<()>;

pub(in crate::cli) fn run(arguments: &Arguments) -> ExitCode {
    exit_code(compare(arguments))
}

/// Whether every run came to its end, or an exit code and its cause.
fn compare(arguments: &Arguments) -> Result<bool, (u8, Failure)> {
    let bad_input = |failure| (BAD_INPUT, failure);
    let failed = |failure| (FAILED, failure);
    let path = arguments.output.as_deref();
    let writer = path.map(|path| writer_for(path, &arguments.file)).transpose().map_err(bad_input)?;
    let mut warnings = Vec::new();
    let (game, plan) = read(arguments, &mut warnings).map_err(bad_input)?;

    let stop = Arc::<AtomicBool>::default();
    stop_on_ctrl_c(Arc::clone(&stop)).map_err(|error| failed(format!("cannot listen for Ctrl-C: {error}")))?;
    let file = path.map(reserve).transpose().map_err(bad_input)?;
    let threads = arguments.threads.map(usize::from);
    let traces = runs::run_all(&game, &plan, arguments.axis, threads, &stop, &mut warnings).map_err(failed)?;
    let outcome = Outcome { name: game.name(), axis: arguments.axis, curves: curves(&traces), warnings };

    let saved = file.zip(writer).map_or(Ok(()), |(file, write)| save(file, |output| write(&outcome, output)));
    let mut output = io::stdout().lock();
    let printed =
        if arguments.json { write_json(&outcome, &mut output) } else { report::write_table(&outcome, &mut output) };
    outcome.warnings.iter().for_each(|warning| tell("warning", warning));
    saved.map_err(|error| failed(format!("cannot write the result (--output): {error}")))?;
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(failed(format!("cannot print: {error}"))),
        _ => Ok(!stop.load(Ordering::Relaxed)),
    }
}

fn writer_for(path: &Path, game: &Path) -> Result<Writer, Failure> {
    refuse_overwriting(path, game)?;
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("svg") => Ok(figure::write),
        Some("csv") => Ok(report::write_csv),
        Some("json") => Ok(|outcome, mut output| write_json(outcome, &mut output)),
        _ => Err(format!("--output: {} must end in .svg, .csv or .json", path.display())),
    }
}

/// The game, and the settings of each run.
fn read(arguments: &Arguments, warnings: &mut Vec<String>) -> Result<(Game, Vec<Settings>), Failure> {
    let mut faults = Faults::default();
    let overrides = input::overrides(&arguments.game, &mut faults);
    let texts = input::texts_of(&arguments.settings, &mut faults);
    let pairs = texts.iter().map(|(name, text)| (*name, text.as_str()));
    let comparison = Comparison::from_pairs(arguments.methods.clone(), arguments.seeds, pairs, &mut faults);
    let comparison = faults.or(comparison).map_err(|faults| describe(&faults, as_flag))?;

    let game = input::read_game(&arguments.file, &overrides)?;
    warnings.extend_from_slice(game.warnings());
    let place = |at: &str| as_flag(if at == "method" { "methods" } else { at });
    let mut plan = Vec::new();
    for run in comparison.runs(&GameSummary::of(&game)) {
        let mut adjusted = Vec::new();
        plan.push(run.for_game(&game, &mut adjusted).map_err(|faults| describe(&faults, place))?);
        adjusted.retain(|warning| !warnings.contains(warning));
        warnings.extend(adjusted);
    }
    Ok((game, plan))
}
