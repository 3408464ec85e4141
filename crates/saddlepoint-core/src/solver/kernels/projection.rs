//! Gradient steps that are projected onto the probability simplex.
//!
//! The projection of `v` is `max(v - threshold, 0)`. The threshold is the largest value of
//! `(sum of the k largest entries - 1) / k`, which both forms below find without sorting.

use pulp::Simd;

use super::{kernel, larger, largest, load, smallest, store};

kernel! {
    /// `anchor = project(anchor + step * gradient)`, then `played = project(anchor + lead * gradient)`.
    /// Both steps have the same sign. Gives the largest change in `anchor`.
    fn two_projected_steps<'a>(simd, anchor: &'a mut [f64], played: &'a mut [f64], gradient: &'a [f64], step: f64, lead: f64) -> f64 {
        if anchor.len() == 1 {
            return 0.0;
        }
        // Shifting the gradient changes no projection, and keeps the entries that survive near 1.
        let best = if step > 0.0 { largest(gradient) } else { smallest(gradient) };
        match anchor.len().div_ceil(S::F64_LANES) {
            1 => short_steps::<S, 1>(simd, anchor, played, gradient, best, [step, lead]),
            2 => short_steps::<S, 2>(simd, anchor, played, gradient, best, [step, lead]),
            3 => short_steps::<S, 3>(simd, anchor, played, gradient, best, [step, lead]),
            _ => {
                long_step(simd, anchor, gradient, best, step, played);
                let change = anchor.iter().zip(&*played).fold(0, |most, (old, new)| (old - new).abs().to_bits().max(most));
                anchor.copy_from_slice(played);
                long_step(simd, anchor, gradient, best, lead, played);
                f64::from_bits(change)
            }
        }
    }
}

kernel! {
    /// `out = project(point + step * gradient)`.
    fn projected_step<'a>(simd, point: &'a [f64], gradient: &'a [f64], step: f64, out: &'a mut [f64]) -> () {
        let best = if step > 0.0 { largest(gradient) } else { smallest(gradient) };
        match point.len().div_ceil(S::F64_LANES) {
            1 => one_short_step::<S, 1>(simd, point, gradient, [best, step], out),
            2 => one_short_step::<S, 2>(simd, point, gradient, [best, step], out),
            3 => one_short_step::<S, 3>(simd, point, gradient, [best, step], out),
            _ => long_step(simd, point, gradient, best, step, out),
        }
    }
}

#[inline(always)]
fn one_short_step<S: Simd, const K: usize>(
    simd: S,
    point: &[f64],
    gradient: &[f64],
    [best, step]: [f64; 2],
    out: &mut [f64],
) {
    let push = push(simd, load::<S, K>(simd, gradient), best, step, point.len());
    store(simd, short_step(simd, load::<S, K>(simd, point), push, point.len()), out);
}

/// Far enough below any threshold that the lane projects to zero, and still finite in sums.
const FAR_BELOW: f64 = -4.0;
const LANE_NUMBERS: [f64; 24] = {
    let mut numbers = [0.0; 24];
    let mut lane = 0;
    while lane < 24 {
        numbers[lane] = lane as f64;
        lane += 1;
    }
    numbers
};

#[inline(always)]
fn short_steps<S: Simd, const K: usize>(
    simd: S,
    anchor: &mut [f64],
    played: &mut [f64],
    gradient: &[f64],
    best: f64,
    [step, lead]: [f64; 2],
) -> f64 {
    let n = anchor.len();
    let before = load::<S, K>(simd, anchor);
    let gradient = load::<S, K>(simd, gradient);
    let after = short_step(simd, before, push(simd, gradient, best, step, n), n);
    store(simd, after, anchor);
    store(simd, short_step(simd, after, push(simd, gradient, best, lead, n), n), played);
    let mut change = simd.splat_f64s(0.0);
    for k in 0..K {
        change = simd.max_f64s(change, simd.abs_f64s(simd.sub_f64s(after[k], before[k])));
    }
    simd.reduce_max_f64s(change)
}

/// `step * (gradient - best)` in the first `n` lanes.
#[inline(always)]
fn push<S: Simd, const K: usize>(simd: S, mut gradient: [S::f64s; K], best: f64, step: f64, n: usize) -> [S::f64s; K] {
    let far_below = simd.splat_f64s(FAR_BELOW);
    for (entry, &lanes) in gradient.iter_mut().zip(S::as_simd_f64s(&LANE_NUMBERS).0) {
        let scaled = simd.mul_f64s(simd.splat_f64s(step), simd.sub_f64s(*entry, simd.splat_f64s(best)));
        let in_use = simd.less_than_f64s(lanes, simd.splat_f64s(n as f64));
        *entry = simd.select_f64s(in_use, simd.max_f64s(scaled, far_below), far_below);
    }
    gradient
}

/// Each lane tries itself as the smallest entry to survive: quadratic, but free of branches.
#[inline(always)]
fn short_step<S: Simd, const K: usize>(simd: S, mut point: [S::f64s; K], push: [S::f64s; K], n: usize) -> [S::f64s; K] {
    let zero = simd.splat_f64s(0.0);
    let one = simd.splat_f64s(1.0);
    for k in 0..K {
        point[k] = simd.add_f64s(point[k], push[k]);
    }
    let mut sums = [simd.splat_f64s(-1.0); K];
    let mut counts = [zero; K];
    for &entry in &bytemuck::cast_slice::<_, f64>(&point)[..n] {
        let entry = simd.splat_f64s(entry);
        for k in 0..K {
            let survives = simd.greater_than_or_equal_f64s(entry, point[k]);
            sums[k] = simd.select_f64s(survives, simd.add_f64s(sums[k], entry), sums[k]);
            counts[k] = simd.select_f64s(survives, simd.add_f64s(counts[k], one), counts[k]);
        }
    }
    let mut thresholds = simd.div_f64s(sums[0], counts[0]);
    for k in 1..K {
        thresholds = simd.max_f64s(thresholds, simd.div_f64s(sums[k], counts[k]));
    }
    let threshold = simd.splat_f64s(simd.reduce_max_f64s(thresholds));
    for entry in &mut point {
        *entry = simd.max_f64s(simd.sub_f64s(*entry, threshold), zero);
    }
    point
}

/// Michelot's method. It goes on only while the survivors get fewer, so it always ends.
#[inline(always)]
fn long_step<S: Simd>(simd: S, point: &[f64], gradient: &[f64], best: f64, step: f64, out: &mut [f64]) {
    for ((out, point), gradient) in out.iter_mut().zip(point).zip(gradient) {
        *out = point + step * (gradient - best);
    }
    // The largest entry is at least 0, so the threshold is at least -1.
    let mut threshold = -1.0;
    let mut survivors = f64::INFINITY;
    loop {
        let zero = simd.splat_f64s(0.0);
        let one = simd.splat_f64s(1.0);
        let level = simd.splat_f64s(threshold);
        let (head, tail) = S::as_simd_f64s(out);
        let mut sums = zero;
        let mut counts = zero;
        for &entries in head {
            let survives = simd.greater_than_f64s(entries, level);
            sums = simd.add_f64s(sums, simd.select_f64s(survives, entries, zero));
            counts = simd.add_f64s(counts, simd.select_f64s(survives, one, zero));
        }
        let mut sum = simd.reduce_sum_f64s(sums);
        let mut count = simd.reduce_sum_f64s(counts);
        for &entry in tail {
            let survives = f64::from(entry > threshold);
            sum += survives * larger(entry, FAR_BELOW);
            count += survives;
        }
        if count >= survivors {
            break;
        }
        threshold = (sum - 1.0) / count;
        survivors = count;
    }
    out.iter_mut().for_each(|entry| *entry = larger(*entry - threshold, 0.0));
}
