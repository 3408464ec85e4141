//! Optimistic steps on one stage, whose size adapts to the actions in play. This rule is ours, not the paper's.
//!
//! A step that a whole stage's norm allows crawls among near-ties. So the step grows for as long as the inequality
//! behind OGDA's convergence holds with room to spare, and a step that breaks it is taken back.

use crate::solver::engine::Gradients;
use crate::solver::kernels::{Kernels, dot, larger, largest, smallest};

/// What a step that failed is multiplied by, at the most.
const RETREAT: f64 = 0.6;
/// Steps between looks at the average.
const RESTART_PERIOD: f64 = 16.0;
/// Play restarts when its gap has fallen to this share of what it was at the last restart...
const RESTART_DECAY: f64 = 0.2;
/// ...or when this share of its steps has been made since then.
const RESTART_AGE: f64 = 0.36;

/// The numbers that a stage keeps between visits, by their places in its slice.
const STEP: usize = 0;
const STEPS_MADE: usize = 1;
const AGE: usize = 2;
const AGE_AT_LOOK: usize = 3;
pub(super) const KEPT: usize = 4;

/// A thread's room for one stage's steps. Pairs are by player.
#[derive(Default)]
pub(in crate::solver) struct Room {
    before: Gradients,
    now: Gradients,
    played: [Vec<f64>; 2],
    next: [Vec<f64>; 2],
}

pub(super) struct Play<'a> {
    pub kernels: Kernels,
    pub q: &'a [f64],
    pub anchors: [&'a mut [f64]; 2],
    /// What was played since the last restart, weighted by the steps' sizes.
    pub sums: [&'a mut [f64]; 2],
    pub restart_gap: &'a mut f64,
    pub kept: &'a mut [f64],
}

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub steps: usize,
    /// The stage's gap at which to stop.
    pub enough: f64,
    pub largest_step: f64,
}

pub(super) struct Outcome {
    /// What the last mixes earned against each other.
    pub earned: f64,
    pub change: f64,
    /// How often the stage was read.
    pub passes: usize,
}

/// Plays a small game that is met only once, from the step that `first_step` gives for it.
pub(super) fn play_afresh(
    kernels: Kernels,
    q: &[f64],
    anchors: [&mut [f64]; 2],
    room: &mut Room,
    limits: Limits,
    first_step: impl FnOnce() -> f64,
) -> Outcome {
    let [x_sums, y_sums] = &mut anchors.each_ref().map(|anchor| vec![0.0; anchor.len()]);
    let play = Play { kernels, q, anchors, sums: [x_sums, y_sums], restart_gap: &mut 0.0, kept: &mut [0.0; KEPT] };
    play.run(room, limits, first_step)
}

fn gap(gradients: &Gradients) -> f64 {
    largest(&gradients.gains) - smallest(&gradients.losses)
}

impl Play<'_> {
    /// Steps until the stage's gap is at most `enough`. `first_step` is asked only at the first visit that needs it.
    pub fn run(
        mut self,
        room: &mut Room,
        Limits { steps, enough, largest_step }: Limits,
        first_step: impl FnOnce() -> f64,
    ) -> Outcome {
        self.look_at_anchors(room);
        let mut outcome = Outcome { earned: dot(self.anchors[0], &room.before.gains), change: 0.0, passes: 1 };
        if gap(&room.before) <= enough {
            return outcome;
        }
        if self.kept[STEP] == 0.0 {
            self.kept[STEP] = first_step();
        }
        for (buffers, anchor) in
            [&mut room.played, &mut room.next].into_iter().flat_map(|pair| pair.iter_mut().zip(&self.anchors))
        {
            buffers.resize(anchor.len(), 0.0);
        }
        for _ in 0..steps {
            let (strain, change) = self.try_step(room);
            outcome.passes += 1;
            if strain > 1.0 {
                self.kept[STEP] *= RETREAT.min(2.0 / strain);
                self.look_at_anchors(room);
                outcome.passes += 1;
                continue;
            }
            outcome.change = change;
            outcome.earned = dot(&room.played[0], &room.now.gains);
            let is_done = gap(&room.now) <= enough;
            self.accept(room, is_done);
            let growth = if strain < 0.1 {
                1.5
            } else if strain < 0.7 {
                1.02
            } else {
                0.95
            };
            self.kept[STEP] = (self.kept[STEP] * growth).min(largest_step);
            if is_done {
                break;
            }
            if self.kept[AGE] >= self.kept[AGE_AT_LOOK] + RESTART_PERIOD {
                self.consider_restart(room);
                outcome.passes += 1;
            }
        }
        outcome
    }

    fn look_at_anchors(&self, room: &mut Room) {
        room.before.compute(self.kernels, self.q, self.anchors[0], self.anchors[1]);
    }

    /// Plays by the last gradient, and moves by the new one. Gives the share of the inequality's right side that its
    /// left side takes, and the largest move.
    #[inline]
    fn try_step(&self, Room { before, now, played, next }: &mut Room) -> (f64, f64) {
        let step = self.kept[STEP];
        self.kernels.projected_step(self.anchors[0], &before.gains, step, &mut played[0]);
        self.kernels.projected_step(self.anchors[1], &before.losses, -step, &mut played[1]);
        now.compute(self.kernels, self.q, &played[0], &played[1]);
        let mut surprise = 0.0;
        let mut squares = 0.0;
        let mut change = 0.0;
        for (side, (step, before, now)) in
            [(step, &before.gains, &now.gains), (-step, &before.losses, &now.losses)].into_iter().enumerate()
        {
            self.kernels.projected_step(self.anchors[side], now, step, &mut next[side]);
            // A shift that all actions share moves nothing, and would only add rounding.
            let shared = dot(&played[side], now) - dot(&played[side], before);
            let moves = self.anchors[side].iter().zip(&played[side]).zip(&next[side]);
            for (((anchor, played), next), (before, now)) in moves.zip(before.iter().zip(now)) {
                surprise += step * (now - before - shared) * (next - played);
                squares += (next - played).powi(2) + (played - anchor).powi(2);
                change = larger(change, (next - anchor).abs());
            }
        }
        (if surprise > 0.0 { 2.0 * surprise / squares } else { 0.0 }, change)
    }

    /// With `keeps_played`, the mixes whose gap is known become the anchors.
    #[inline]
    fn accept(&mut self, room: &mut Room, keeps_played: bool) {
        let step = self.kept[STEP];
        for side in 0..2 {
            self.sums[side].iter_mut().zip(&room.played[side]).for_each(|(sum, played)| *sum += step * played);
            self.anchors[side].copy_from_slice(if keeps_played { &room.played[side] } else { &room.next[side] });
        }
        std::mem::swap(&mut room.before, &mut room.now);
        self.kept[STEPS_MADE] += 1.0;
        self.kept[AGE] += 1.0;
    }

    fn consider_restart(&mut self, room: &mut Room) {
        self.kept[AGE_AT_LOOK] = self.kept[AGE];
        for (average, sums) in room.next.iter_mut().zip(&self.sums) {
            let total: f64 = sums.iter().sum();
            average.iter_mut().zip(&**sums).for_each(|(chance, sum)| *chance = sum / total);
        }
        room.now.compute(self.kernels, self.q, &room.next[0], &room.next[1]);
        let average_gap = gap(&room.now);
        let current_gap = gap(&room.before);
        let better_gap = average_gap.min(current_gap);
        if better_gap > RESTART_DECAY * *self.restart_gap && self.kept[AGE] < RESTART_AGE * self.kept[STEPS_MADE] {
            return;
        }
        *self.restart_gap = better_gap;
        if average_gap < current_gap {
            self.anchors.iter_mut().zip(&room.next).for_each(|(anchor, average)| anchor.copy_from_slice(average));
            std::mem::swap(&mut room.before, &mut room.now);
        }
        self.sums.iter_mut().for_each(|sums| sums.fill(0.0));
        self.kept[AGE] = 0.0;
        self.kept[AGE_AT_LOOK] = 0.0;
    }
}
