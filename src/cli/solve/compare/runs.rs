//! Runs a comparison's solves, several at a time where that is fair and fits.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use saddlepoint_core::compare::{Axis, Trace};
use saddlepoint_core::stepwise::{Solver, Task};
use saddlepoint_core::{Faults, Game, Settings, Termination};

use crate::cli::Failure;
use crate::cli::solve::progress::bar;

/// A larger game keeps every thread busy with one solve, and many at once might not fit in memory.
const LARGEST_SIDE_BY_SIDE: usize = 16 << 20;

struct Run {
    trace: Trace,
    warning: Option<String>,
}

/// The traces in the order of `plan`. After a stop, the solves that had not begun have none.
pub(super) fn run_all(
    game: &Game,
    plan: &[Settings],
    axis: Axis,
    threads: Option<usize>,
    stop: &AtomicBool,
    warnings: &mut Vec<String>,
) -> Result<Vec<Trace>, Failure> {
    let threads = threads.unwrap_or_else(rayon::current_num_threads);
    // Solves that share the machine would disturb each other's clocks.
    let one_at_a_time = axis == Axis::ElapsedSeconds || game.bytes() > LARGEST_SIDE_BY_SIDE;
    let lanes = if one_at_a_time { 1 } else { threads.min(plan.len()) };
    let bar = bar(plan.len() as u64);
    let next = AtomicUsize::new(0);
    let lane = || -> Result<Vec<(usize, Run)>, Failure> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads / lanes).build();
        let pool = pool.map_err(|error| format!("cannot start threads (--threads): {error}"))?;
        let mut runs = Vec::new();
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        for index in indices.take_while(|&index| index < plan.len() && !stop.load(Relaxed)) {
            bar.set_message(plan[index].method.title());
            let run = pool.install(|| run_one(game, &plan[index], axis, stop));
            runs.push((index, run.map_err(|faults| faults.to_string())?));
            bar.inc(1);
        }
        Ok(runs)
    };
    let finished: Result<Vec<_>, Failure> = std::thread::scope(|scope| {
        let lanes: Vec<_> = (0..lanes).map(|_| scope.spawn(lane)).collect();
        lanes.into_iter().map(|lane| lane.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect()
    });
    let mut runs: Vec<_> = finished?.into_iter().flatten().collect();
    runs.sort_by_key(|&(index, _)| index);

    // One seed's warning speaks for its method.
    let mut warned = None;
    for (index, run) in &runs {
        let method = plan[*index].method;
        if let Some(warning) = run.warning.as_ref().filter(|_| warned != Some(method)) {
            warnings.push(format!("{}: {warning}", method.title()));
            warned = Some(method);
        }
    }
    Ok(runs.into_iter().map(|(_, run)| run.trace).collect())
}

fn run_one(game: &Game, settings: &Settings, axis: Axis, stop: &AtomicBool) -> Result<Run, Faults> {
    let task = Task::new(game, settings)?;
    let mut solver = Solver::new(&task, stop);
    let mut trace = Trace::of(settings, axis);
    loop {
        let step = solver.step();
        step.metric.inspect(|metric| trace.push(metric));
        if step.done {
            break;
        }
    }
    let finished = solver.finish();
    trace.push(&finished.metric);
    // The first warning tells why a solve did not converge, which is no news when its work was spent.
    let is_spent = matches!(finished.solution.termination(), Termination::PassLimit | Termination::IterationLimit);
    let mut warnings = finished.solution.warnings().iter().skip(usize::from(is_spent));
    let mut warning = warnings.find(|warning| !game.warnings().contains(warning)).cloned();
    if axis == Axis::StepsSampled && finished.metric.steps_sampled.is_none() {
        warning = Some("It samples no steps, so it has no curve on this axis.".to_owned());
    }
    Ok(Run { trace, warning })
}
