//! The progress bar, which shows on a terminal only, and Ctrl-C.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use saddlepoint_core::stepwise::Solver;

use crate::cli::signals::StopRequests;

const STEPS: u64 = 1000;
const REDRAW: Duration = Duration::from_millis(100);
/// What a shell reports for a program that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

/// A bar of so many steps. Dropping it clears it.
pub(super) fn bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24.cyan/blue} {percent:>3}% {elapsed:>3}  {wide_msg}");
    let bar = ProgressBar::new(steps).with_finish(ProgressFinish::AndClear);
    bar.set_style(style.expect("the template is valid"));
    if !bar.is_hidden() {
        // One step of a large game takes seconds, and the clock should run meanwhile.
        bar.enable_steady_tick(REDRAW);
    }
    bar
}

/// The bar of one solve.
pub(super) struct Progress {
    bar: ProgressBar,
    gap: Option<f64>,
    drawn: Option<Instant>,
}

impl Progress {
    pub fn new() -> Self {
        Self { bar: bar(STEPS), gap: None, drawn: None }
    }

    pub fn update(&mut self, solver: &Solver, gap: Option<f64>) {
        self.gap = gap.or(self.gap);
        if gap.is_none() && self.drawn.is_some_and(|drawn| drawn.elapsed() < REDRAW) {
            return;
        }
        self.drawn = Some(Instant::now());
        let gap = self.gap.map_or(String::new(), |gap| format!("gap {gap:.1e}, aiming at {:.1e}, ", solver.aim()));
        self.bar.set_message(format!("{gap}iteration {}", HumanCount(solver.iteration())));
        self.bar.set_position((solver.fraction() * STEPS as f64) as u64);
    }
}

/// From now on, Ctrl-C or SIGTERM raises `stop`, and a second one ends the process.
pub(super) fn stop_on_ctrl_c(stop: Arc<AtomicBool>) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_io().build()?;
    let mut requests = runtime.block_on(async { StopRequests::new() })?;
    let listen = move || {
        runtime.block_on(requests.next());
        stop.store(true, Ordering::Relaxed);
        // `timeout` signals both the process and its group, which is one request.
        std::thread::sleep(REDRAW);
        runtime.block_on(async {
            if let Ok(mut later) = StopRequests::new() {
                later.next().await;
                std::process::exit(INTERRUPTED);
            }
        });
    };
    std::thread::Builder::new().spawn(listen).map(drop)
}
