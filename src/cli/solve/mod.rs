//! `saddlepoint solve`, `evaluate` and `compare`: one game, without a server. The answer goes to standard output, all else to standard error.

mod arguments;
pub(super) mod compare;
mod digits;
pub(super) mod evaluate;
mod explanation;
mod flags;
mod input;
mod progress;
mod table;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use saddlepoint_core::files::{Export, write_solution};
use saddlepoint_core::json::SolutionView;
use saddlepoint_core::stepwise::{Solver, Task};
use saddlepoint_core::{Faults, Game, Settings, Solution};
use serde::Serialize;

pub(super) use arguments::{Arguments, EXAMPLES};

use self::explanation::{NamedReport, Report};
use self::input::Input;
use self::progress::{Progress, stop_on_ctrl_c};
use super::Failure;

const FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const NOT_CONVERGED: u8 = 3;

#[derive(Serialize)]
struct Explained<'a> {
    #[serde(flatten)]
    result: SolutionView<'a>,
    explanation: Option<NamedReport>,
}

pub(super) fn run(arguments: &Arguments) -> ExitCode {
    exit_code(solve(arguments))
}

fn exit_code(outcome: Result<bool, (u8, Failure)>) -> ExitCode {
    match outcome {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => NOT_CONVERGED.into(),
        Err((code, failure)) => {
            failure.lines().for_each(|line| tell("error", line));
            code.into()
        }
    }
}

/// Whether the solve converged, or an exit code and its cause.
fn solve(arguments: &Arguments) -> Result<bool, (u8, Failure)> {
    let bad_input = |failure| (BAD_INPUT, failure);
    let failed = |failure| (FAILED, failure);
    let flags = &arguments.output;
    let export = flags.output.as_deref().map(|path| export_of(path, &arguments.file)).transpose().map_err(bad_input)?;
    let Input { game, settings, warnings } = input::read(arguments).map_err(bad_input)?;

    let states = explanation::chosen_states(&game, flags).map_err(bad_input)?;

    let stop = Arc::default();
    stop_on_ctrl_c(Arc::clone(&stop)).map_err(|error| failed(format!("cannot listen for Ctrl-C: {error}")))?;
    let file = flags.output.as_deref().map(reserve).transpose().map_err(bad_input)?;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.map_or(0, usize::from)).build();
    let pool = pool.map_err(|error| failed(format!("cannot start threads (--threads): {error}")))?;
    let solved = pool.install(|| solve_with_progress(&game, &settings, &stop));
    let mut solution = solved.map_err(|faults| bad_input(faults.to_string()))?;
    solution.add_warnings(&warnings);
    let report = flags.explain.then(|| pool.install(|| Report::new(&game, &solution, states, flags)));
    if let Some(step) = flags.step {
        solution = solution.at_step(&game, step).map_err(|faults| bad_input(format!("--{faults}")))?;
    }

    // The answer stands even if it cannot be explained.
    let report = report.and_then(|report| report.map_err(|cause| tell("warning", &format!("--explain: {cause}"))).ok());

    if export == Some(Export::Xlsx) && settings.opponent.is_some() {
        solution.add_warnings(&[crate::api::FIXED_OPPONENT.to_owned()]);
    }
    let result = SolutionView::new(&game, &solution, flags.labels);
    let saved =
        file.zip(export).map_or(Ok(()), |(file, export)| save(file, |output| write_solution(result, export, output)));
    let mut output = BufWriter::new(io::stdout().lock());
    let printed = match flags.json {
        true if flags.explain => {
            write_json(&Explained { result, explanation: report.map(|report| report.named(&game)) }, &mut output)
        }
        true => write_solution(result, Export::Json, &mut output),
        false => table::write(&game, &settings, &solution, flags, &mut output)
            .and_then(|()| report.map_or(Ok(()), |report| report.write(&game, solution.gap(), flags.all, &mut output))),
    };
    let printed = printed.and_then(|()| output.flush());
    solution.warnings().iter().for_each(|warning| tell("warning", warning));
    if flags.labels && !flags.json && export != Some(Export::Json) {
        tell("warning", "--labels has no effect: it applies to JSON, from --json or --output.");
    }
    saved.map_err(|error| failed(format!("cannot write the result (--output): {error}")))?;
    match printed {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(failed(format!("cannot print: {error}"))),
        _ => Ok(solution.converged()),
    }
}

fn write_json(value: &impl Serialize, output: &mut impl Write) -> io::Result<()> {
    serde_json::to_writer(&mut *output, value)?;
    writeln!(output)
}

/// Steps the solver itself, since Ctrl-C must also stop it within a step.
fn solve_with_progress(game: &Game, settings: &Settings, stop: &AtomicBool) -> Result<Solution, Faults> {
    let task = Task::new(game, settings)?;
    let mut solver = Solver::new(&task, stop);
    let mut progress = Progress::new();
    loop {
        let step = solver.step();
        if step.done {
            return Ok(solver.finish().solution);
        }
        progress.update(&solver, step.metric.map(|metric| metric.gap));
    }
}

fn export_of(path: &Path, game: &Path) -> Result<Export, Failure> {
    refuse_overwriting(path, game)?;
    let export = path.extension().and_then(|extension| extension.to_str()?.parse().ok());
    export.ok_or_else(|| format!("--output: {} must end in .json, .csv, .npz or .xlsx", path.display()))
}

fn refuse_overwriting(path: &Path, game: &Path) -> Result<(), Failure> {
    match path.canonicalize().is_ok_and(|path| game.canonicalize().is_ok_and(|game| game == path)) {
        true => Err("--output: this is the game's own file; name another".into()),
        false => Ok(()),
    }
}

/// Opens the file before a long solve, and leaves what it holds until there is a result.
fn reserve(path: &Path) -> Result<File, Failure> {
    let file = File::options().write(true).create(true).truncate(false).open(path);
    file.map_err(|error| format!("--output: cannot write {}: {error}", path.display()))
}

fn save(file: File, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> io::Result<()> {
    if file.metadata()?.is_file() {
        file.set_len(0)?;
    }
    let mut output = BufWriter::new(file);
    write(&mut output)?;
    output.flush()
}

/// Unlike `eprintln!`, does not panic when the reader has left.
fn tell(kind: &str, line: &str) {
    let _ = writeln!(io::stderr(), "{kind}: {}", table::printable(&input::with_flags(line)));
}
