//! The part of a job that runs on the solver's threads. It knows nothing of the database.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::{Duration, Instant};

use tokio::sync::mpsc::{self, Receiver, Sender};

use super::control::{Control, Stop};
use crate::game::{Game, Player};
use crate::solver::{self, Checkpoint, Finished, Metric, Settings, Snapshot, Solver};

/// The solver waits once this much of what it reported is unread.
const BACKLOG_BYTES: usize = 16 << 20;

pub(super) struct Task {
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
    Panicked(String),
}

/// Starts a solve. The channel closes when its thread has let go of the task.
pub(super) fn spawn(task: Task, control: Arc<Control>, pool: &rayon::ThreadPool) -> Receiver<Event> {
    let actions = |player| task.game.layout(player).action_count();
    let snapshot_bytes = 8 * (actions(Player::Row) + actions(Player::Column) + task.game.state_count());
    let (sender, receiver) = mpsc::channel((BACKLOG_BYTES / snapshot_bytes).clamp(2, 4096));
    pool.spawn(move || {
        let last = catch_unwind(AssertUnwindSafe(|| solve(task, &control, &sender)));
        if let Some(event) = last.unwrap_or_else(|panic| Some(Event::Panicked(describe(&*panic)))) {
            // Nobody listens to an abandoned solve.
            let _ = sender.blocking_send(event);
        }
    });
    receiver
}

/// Gives the last event, or nothing if the solve was abandoned.
fn solve(task: Task, control: &Control, sender: &Sender<Event>) -> Option<Event> {
    let Task { game, settings, checkpoint } = task;
    let send = |event| sender.blocking_send(event).ok();
    let task = solver::Task::new(&game, &settings);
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
