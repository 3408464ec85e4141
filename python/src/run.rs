//! Runs the core's work on other threads, while the calling one lets go of the interpreter and listens for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use saddlepoint_core::Faults;

use crate::convert::error;

const TICK: Duration = Duration::from_millis(50);
const MOST_IDLE_POOLS: usize = 4;

/// Each call has a pool to itself, so that none waits behind another thread's solve.
static IDLE_POOLS: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

struct Pool {
    /// A forked process has none of its parent's threads.
    process: u32,
    /// As asked for: 0 stands for the cores.
    size: usize,
    threads: ThreadPool,
}

// Both run while attached to the interpreter, so no fork can find the list locked.
impl Pool {
    fn take(size: usize) -> PyResult<Self> {
        let process = std::process::id();
        let mut idle = IDLE_POOLS.lock().unwrap_or_else(PoisonError::into_inner);
        idle.extract_if(.., |pool| pool.process != process).for_each(std::mem::forget);
        if let Some(index) = idle.iter().position(|pool| pool.size == size) {
            return Ok(idle.remove(index));
        }
        let threads = ThreadPoolBuilder::new().num_threads(size).build();
        let threads = threads.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
        Ok(Self { process, size, threads })
    }

    fn put_back(self) {
        let mut idle = IDLE_POOLS.lock().unwrap_or_else(PoisonError::into_inner);
        idle.insert(0, self);
        idle.truncate(MOST_IDLE_POOLS);
    }
}

/// `work` should end soon after its flag is raised.
pub fn run<T: Send>(py: Python, work: impl FnOnce(&AtomicBool) -> Result<T, Faults> + Send) -> PyResult<T> {
    run_watched(py, 0, |_| Ok(()), work)
}

/// The same on so many threads. `watch` is called twenty times a second, and its error ends the work.
pub fn run_watched<T: Send>(
    py: Python,
    threads: usize,
    watch: impl Fn(Python) -> PyResult<()> + Sync,
    work: impl FnOnce(&AtomicBool) -> Result<T, Faults> + Send,
) -> PyResult<T> {
    let pool = Pool::take(threads)?;
    let stop = &AtomicBool::new(false);
    let outcome = py.detach(|| {
        pool.threads.in_place_scope(|scope| {
            let (sender, receiver) = mpsc::channel();
            scope.spawn(move |_| _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(stop)))));
            loop {
                let interruption = match receiver.recv_timeout(TICK) {
                    Ok(Ok(answer)) => return answer.map_err(error),
                    Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => {
                        return Err(PyRuntimeError::new_err(
                            "the solver met an internal error, which is a bug worth reporting",
                        ));
                    }
                    // An interpreter that is shutting down cannot be attached to, and needs no answer.
                    Err(RecvTimeoutError::Timeout) => {
                        Python::try_attach(|py| py.check_signals().and_then(|()| watch(py)))
                    }
                };
                if let Some(Err(interruption)) = interruption {
                    stop.store(true, Ordering::Relaxed);
                    return Err(interruption);
                }
            }
        })
    });
    pool.put_back();
    outcome
}
