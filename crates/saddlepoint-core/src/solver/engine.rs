//! Passes over a game's states: threads, scratch space, counted work and interruption.
//!
//! A state's result never depends on which thread computes it, and passes combine results only by
//! maxima and integer sums. That is why the number of threads changes no bit.

use std::marker::PhantomData;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::Instant;

use rayon::prelude::*;

use super::kernels::{Kernels, larger};
use super::linear::support;
use super::ogda::Room;
use super::stage::StageSolver;
use crate::game::{Block, Game, Layout, Predecessors};

/// Below this much work, waking another thread costs more than it saves.
pub(super) const WORTH_SHARING: usize = 40_000;
/// The cells in a band: the part of a large stage that one thread takes at a time.
const BAND_CELLS: usize = 1 << 16;
/// A narrower stage is always read whole.
const LEAST_SPARSE_WIDTH: usize = 64;
/// The cells that can be read in a row in the time of one that lies apart.
const SCATTERED_COST: usize = 12;
/// The work of visiting a state, apart from its cells.
const STATE_OVERHEAD: usize = 60;
/// Roughly how many times as long solving a stage takes as reading it.
const SOLVING_COST: usize = 12;

/// A change is followed state by state if at most one state in so many has it.
const FRONT_SHARE: usize = 32;

/// The work of reading every state of a game of this size once.
pub(crate) fn pass_work(states: usize, cells: usize, entries: usize) -> usize {
    STATE_OVERHEAD * states + cells + entries
}

pub(crate) struct Engine<'a> {
    pub(super) game: &'a Game,
    pub(super) kernels: Kernels,
    stop: Option<&'a AtomicBool>,
    deadline: Option<Instant>,
    solving_cost: usize,
    work: AtomicU64,
    spare: Mutex<Vec<Scratch>>,
    predecessors: OnceLock<Predecessors>,
}

/// A thread's buffers. They grow to the largest stage and are then reused.
#[derive(Default)]
pub(super) struct Scratch {
    pub stage: Vec<f64>,
    /// A second copy of a stage.
    pub tame_stage: Vec<f64>,
    /// One player's next mix.
    pub mix: Vec<f64>,
    pub gradients: Gradients,
    pub solver: StageSolver,
    pub room: Room,
    /// A sparse vector, such as the actions that a mix plays.
    pub played: Vec<(usize, f64)>,
}

/// A stage's payoffs against the other player's mix: `gains = Q y` and `losses = x'Q`.
#[derive(Default)]
pub(super) struct Gradients {
    pub gains: Vec<f64>,
    pub losses: Vec<f64>,
    band_losses: Vec<f64>,
    played_columns: Vec<(usize, f64)>,
}

/// What a pass found; each number but `work` is the largest over its states.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    /// Work beyond reading the states once, in units of roughly one cell.
    pub work: usize,
    pub residual: f64,
    pub change: f64,
    /// The rounding error that `residual` may hold.
    pub noise: f64,
}

impl Summary {
    pub fn merge(self, other: Self) -> Self {
        Self {
            work: self.work + other.work,
            residual: larger(self.residual, other.residual),
            change: larger(self.change, other.change),
            noise: larger(self.noise, other.noise),
        }
    }
}

/// An array of which each state owns a part, which that state's visit may write.
pub(super) struct PerState<'a> {
    data: *mut f64,
    /// `None` for `width` numbers per state.
    offsets: Option<&'a [u32]>,
    width: usize,
    states: usize,
    borrow: PhantomData<&'a mut [f64]>,
}

// SAFETY: the pointer is used only by `part`, whose callers give each part to one thread.
unsafe impl Sync for PerState<'_> {}

impl<'a> PerState<'a> {
    pub fn actions(layout: &'a Layout, data: &'a mut [f64]) -> Self {
        assert_eq!(data.len(), layout.action_count());
        Self {
            data: data.as_mut_ptr(),
            offsets: Some(layout.offsets()),
            width: 0,
            states: layout.state_count(),
            borrow: PhantomData,
        }
    }

    pub fn values(data: &'a mut [f64]) -> Self {
        Self::rows(data, 1)
    }

    pub fn rows(data: &'a mut [f64], width: usize) -> Self {
        Self { data: data.as_mut_ptr(), offsets: None, width, states: data.len() / width, borrow: PhantomData }
    }

    /// # Safety
    /// No other slice for the same state may be alive.
    #[inline(always)]
    unsafe fn part(&self, state: usize) -> &'a mut [f64] {
        assert!(state < self.states);
        let (start, end) = self
            .offsets
            .map_or((state * self.width, (state + 1) * self.width), |at| (at[state] as usize, at[state + 1] as usize));
        // SAFETY: a layout's offsets ascend to the length that the constructor checked, and rows fit by their count, so the range
        // is inside the borrowed array and overlaps no other state's. The caller rules out the same state.
        unsafe { std::slice::from_raw_parts_mut(self.data.add(start), end - start) }
    }
}

impl<'a> Engine<'a> {
    pub fn new(game: &'a Game, stop: Option<&'a AtomicBool>) -> Self {
        Self {
            game,
            kernels: Kernels::detect(),
            stop,
            deadline: None,
            solving_cost: if game.is_turn_based() { 1 } else { SOLVING_COST },
            work: AtomicU64::new(0),
            spare: Mutex::default(),
            predecessors: OnceLock::new(),
        }
    }

    /// An engine for another game, which the same things interrupt.
    pub(super) fn on<'b>(&'b self, game: &'b Game) -> Engine<'b> {
        Engine { deadline: self.deadline, ..Engine::new(game, self.stop) }
    }

    /// Replaces what interrupts the engine.
    pub(super) fn interrupt_on(&mut self, stop: Option<&'a AtomicBool>, deadline: Option<Instant>) {
        self.stop = stop;
        self.deadline = deadline;
    }

    pub(super) fn stop_flag(&self) -> Option<&'a AtomicBool> {
        self.stop
    }

    pub(super) fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Relaxed))
    }

    /// Whether long computations should give up and return what they have.
    pub(super) fn is_interrupted(&self) -> bool {
        self.is_stopped() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// All the work done so far. Unlike a clock, it is the same in every run.
    pub(super) fn work(&self) -> u64 {
        self.work.load(Relaxed)
    }

    pub(super) fn count(&self, work: usize) {
        self.work.fetch_add(work as u64, Relaxed);
    }

    /// The work of reading every state once.
    pub(super) fn pass_work(&self) -> usize {
        pass_work(self.game.state_count(), self.game.cell_count(), self.game.entry_count())
    }

    /// Follows a change of policy against the flow of play. A pass would carry it only one state further.
    ///
    /// It starts from the few states of a block whose `residuals` stand out, and does nothing if many do. `visit`
    /// improves a state in place, and says whether its policy changed. Says whether there was anything to follow.
    pub(super) fn chase(
        &self,
        block: &Block,
        residuals: &[f64],
        mut visit: impl FnMut(usize, &mut Scratch) -> bool,
    ) -> bool {
        let structure = self.game.structure();
        let members = || structure.states(block).iter().map(|&state| state as usize);
        let largest = members().map(|state| residuals[state].abs()).fold(0.0, larger);
        let most = block.len() / FRONT_SHARE;
        let front: Vec<usize> =
            members().filter(|&state| residuals[state].abs() > largest / 16.0).take(most + 1).collect();
        if front.is_empty() || front.len() > most {
            return false;
        }
        let predecessors = self.predecessors.get_or_init(|| Predecessors::of(self.game));
        let behind = front.iter().flat_map(|&state| predecessors.to(state));
        let mut scratch = Scratch::default();
        let mut visits = 0;
        predecessors.worklist(front.iter().copied().chain(behind)).settle(|state| {
            let is_due = visits < 4 * block.len() && structure.index_in(block, state as u32).is_some();
            visits += usize::from(is_due);
            is_due && !self.is_stopped() && visit(state, &mut scratch)
        });
        self.count(visits * (STATE_OVERHEAD + (block.cells + block.entries) / block.len()));
        true
    }

    /// Visits each state of a block, or of the game, with its own part of each output. Once the stop
    /// flag is raised it leaves the rest out, so nothing may then be concluded from the pass.
    pub(super) fn each_state<const N: usize>(
        &self,
        block: Option<&Block>,
        outputs: [PerState<'_>; N],
        visit: impl Fn(usize, &mut Scratch, [&mut [f64]; N]) -> Summary + Sync,
    ) -> Summary {
        self.pass(block, self.stop, 1, outputs, visit)
    }

    /// The same for visits that solve a stage, which are worth sharing out much sooner.
    pub(super) fn each_stage<const N: usize>(
        &self,
        block: Option<&Block>,
        outputs: [PerState<'_>; N],
        visit: impl Fn(usize, &mut Scratch, [&mut [f64]; N]) -> Summary + Sync,
    ) -> Summary {
        self.pass(block, self.stop, self.solving_cost, outputs, visit)
    }

    /// A pass that nothing stops, for an update that must be made whole or not at all.
    pub(super) fn every_state<const N: usize>(
        &self,
        outputs: [PerState<'_>; N],
        visit: impl Fn(usize, &mut Scratch, [&mut [f64]; N]) -> Summary + Sync,
    ) -> Summary {
        self.pass(None, None, 1, outputs, visit)
    }

    fn pass<const N: usize>(
        &self,
        block: Option<&Block>,
        stop: Option<&AtomicBool>,
        cost: usize,
        outputs: [PerState<'_>; N],
        visit: impl Fn(usize, &mut Scratch, [&mut [f64]; N]) -> Summary + Sync,
    ) -> Summary {
        let listed = block.map(|block| self.game.structure().states(block));
        let count = listed.map_or(self.game.state_count(), <[u32]>::len);
        let work = block.map_or(self.pass_work(), |block| STATE_OVERHEAD * count + block.cells + block.entries);
        let run = |indices: Range<usize>| {
            let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
            let mut scratch = spare().pop().unwrap_or_default();
            let mut summary = Summary::default();
            for index in indices.take_while(|_| !stop.is_some_and(|stop| stop.load(Relaxed))) {
                let state = listed.map_or(index, |states| states[index] as usize);
                // SAFETY: each index is visited once and a block lists each state once. The slices
                // cannot outlive the call, since `visit` takes them for any lifetime.
                let parts = std::array::from_fn(|output| unsafe { outputs[output].part(state) });
                summary = summary.merge(visit(state, &mut scratch, parts));
            }
            spare().push(scratch);
            summary
        };
        let threads = rayon::current_num_threads();
        let pieces = if threads == 1 { 1 } else { (2 * cost * work / WORTH_SHARING).min(16 * threads).min(count) };
        let summary = match pieces {
            0 | 1 => run(0..count),
            _ => (0..pieces)
                .into_par_iter()
                .map(|piece| run(piece * count / pieces..(piece + 1) * count / pieces))
                .reduce(Summary::default, Summary::merge),
        };
        self.count(work + summary.work);
        summary
    }

    /// A state's stage matrix: `payoffs` plus the discounted `values` of what follows.
    #[inline]
    pub(super) fn stage<'b>(
        &self,
        state: usize,
        payoffs: &'b [f64],
        values: &[f64],
        buffer: &'b mut Vec<f64>,
    ) -> &'b [f64] {
        let cells = self.game.cells(state);
        if self.game.entries(cells.clone()).is_empty() {
            return &payoffs[cells];
        }
        if buffer.len() < cells.len() {
            buffer.resize(cells.len(), 0.0);
        }
        let stage = &mut buffer[..cells.len()];
        if cells.len() < 2 * BAND_CELLS {
            self.kernels.back_up(self.game, cells, payoffs, values, stage);
        } else {
            stage.par_chunks_mut(BAND_CELLS).enumerate().for_each(|(band, out)| {
                let first = cells.start + band * BAND_CELLS;
                self.kernels.back_up(self.game, first..first + out.len(), payoffs, values, out);
            });
        }
        stage
    }
}

impl Gradients {
    #[inline]
    pub fn compute(&mut self, kernels: Kernels, q: &[f64], x: &[f64], y: &[f64]) {
        self.gains.resize(x.len(), 0.0);
        self.losses.resize(y.len(), 0.0);
        match y.len() < LEAST_SPARSE_WIDTH && q.len() < 2 * BAND_CELLS {
            true => kernels.gradients(q, x, y, &mut self.gains, &mut self.losses),
            false => self.compute_large(kernels, q, x, y),
        }
    }

    fn compute_large(&mut self, kernels: Kernels, q: &[f64], x: &[f64], y: &[f64]) {
        let played = |mix: &[f64]| mix.iter().filter(|&&chance| chance > 0.0).count();
        if SCATTERED_COST * played(y) * x.len() + 2 * played(x) * y.len() < q.len() {
            self.played_columns.clear();
            self.played_columns.extend(support(y));
            return kernels.sparse_gradients(q, x, &self.played_columns, &mut self.gains, &mut self.losses);
        }
        if q.len() < 2 * BAND_CELLS {
            return kernels.gradients(q, x, y, &mut self.gains, &mut self.losses);
        }
        // The bands depend on the shape alone and are added in order, whatever the threads.
        let n = y.len();
        let rows = BAND_CELLS.div_ceil(y.len()).next_multiple_of(4);
        self.band_losses.resize(x.len().div_ceil(rows) * n, 0.0);
        (
            q.par_chunks(rows * n),
            x.par_chunks(rows),
            self.gains.par_chunks_mut(rows),
            self.band_losses.par_chunks_mut(n),
        )
            .into_par_iter()
            .for_each(|(q, x, gains, losses)| kernels.gradients(q, x, y, gains, losses));
        self.losses.fill(0.0);
        for band in self.band_losses.chunks_exact(n) {
            self.losses.iter_mut().zip(band).for_each(|(sum, loss)| *sum += loss);
        }
    }
}
