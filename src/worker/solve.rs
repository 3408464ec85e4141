//! The part of a job that runs on the solver's threads. It knows nothing of the database.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use saddlepoint_core::stepwise::{Checkpoint, Finished, Snapshot, Solver, Task};
use saddlepoint_core::{Faults, Game, Metric, Player, Settings};
use tokio::sync::mpsc::{self, Receiver, Sender};

use super::control::{Control, Stop};

/// The solver waits once this much of what it reported is unread.
const BACKLOG_BYTES: usize = 16 << 20;

pub(super) struct LoadedJob {
    pub game: Arc<Game>,
    pub settings: Settings,
    pub checkpoint: Option<Checkpoint>,
}

pub(super) enum Event {
    /// The iteration of the checkpoint that the solve resumed from, if any.
    Started(Option<u64>),
    Metric(Metric),
    Snapshot(Snapshot),
    Fraction(f64),
    /// With the time that it took to make.
    Checkpoint(Box<Checkpoint>, Duration),
    Suspended(Box<Checkpoint>),
    Finished(Box<Finished>, f64),
    Refused(Faults),
    Panicked(String),
}

/// Starts a solve. The channel closes when its thread has let go of the job.
pub(super) fn spawn(job: LoadedJob, control: Arc<Control>, pool: &rayon::ThreadPool) -> Receiver<Event> {
    let actions = |player| job.game.action_count(player);
    let snapshot_bytes = 8 * (actions(Player::Row) + actions(Player::Column) + job.game.state_count());
    let (sender, receiver) = mpsc::channel((BACKLOG_BYTES / snapshot_bytes).clamp(2, 4096));
    pool.spawn(move || {
        if let Some(event) = catching_panics(|| solve(job, &control, &sender)) {
            // Nobody listens to an abandoned solve.
            let _ = sender.blocking_send(event);
        }
    });
    receiver
}

/// A panic on a rayon pool would end the process, and must fail only its own job.
fn catching_panics(solve: impl FnOnce() -> Option<Event>) -> Option<Event> {
    catch_unwind(AssertUnwindSafe(solve)).unwrap_or_else(|panic| Some(Event::Panicked(describe(&*panic))))
}

/// Gives the last event, or nothing if the solve was abandoned.
fn solve(job: LoadedJob, control: &Control, sender: &Sender<Event>) -> Option<Event> {
    let LoadedJob { game, settings, checkpoint } = job;
    let send = |event| sender.blocking_send(event).ok();
    let task = match Task::new(&game, &settings) {
        Ok(task) => task,
        Err(faults) => return Some(Event::Refused(faults)),
    };
    let resumed = checkpoint.and_then(|checkpoint| Solver::resume(&task, &control.flag, checkpoint));
    send(Event::Started(resumed.as_ref().map(Solver::iteration)))?;
    let mut solver = resumed.unwrap_or_else(|| Solver::new(&task, &control.flag));
    loop {
        let step = solver.step();
        if control.fraction.take() || step.metric.is_some() {
            send(Event::Fraction(solver.fraction()))?;
        }
        for event in step.metric.map(Event::Metric).into_iter().chain(step.snapshot.map(Event::Snapshot)) {
            send(event)?;
        }
        if step.done {
            break;
        }
        if control.checkpoint.take() {
            let start = Instant::now();
            send(Event::Checkpoint(Box::new(solver.checkpoint()), start.elapsed()))?;
        }
    }
    match control.reason() {
        Some(Stop::Abandon) => None,
        Some(Stop::Suspend) => Some(Event::Suspended(Box::new(solver.checkpoint()))),
        Some(Stop::Cancel) | None => {
            let fraction = solver.fraction();
            Some(Event::Finished(Box::new(solver.finish()), fraction))
        }
    }
}

fn describe(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    text.unwrap_or("no message").to_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_the_last_event() {
        let state = std::hint::black_box(7);
        let last = catching_panics(|| panic!("state {state} is lost"));
        assert!(matches!(last, Some(Event::Panicked(message)) if message == "state 7 is lost"));
    }
}
