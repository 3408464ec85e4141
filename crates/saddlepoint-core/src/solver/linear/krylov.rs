//! BiCGSTAB for `(I - M) d = r`.

use super::Sparse;
use crate::solver::engine::Engine;
use crate::solver::kernels::{dot, magnitude};

/// Writes the best solution that `most_steps` find, and says whether its residual is within `tolerance`.
pub(super) fn solve(
    engine: &Engine,
    matrix: &Sparse,
    right_side: &[f64],
    solution: &mut [f64],
    tolerance: f64,
    most_steps: usize,
    preconditioned: bool,
) -> bool {
    let size = matrix.size();
    let scale = magnitude(right_side);
    solution.fill(0.0);
    if scale <= tolerance.max(f64::MIN_POSITIVE) {
        return true;
    }
    // Scaled to 1, so that no inner product underflows whatever the payoffs' units.
    let mut residual: Vec<f64> = right_side.iter().map(|entry| entry / scale).collect();
    let mut shadow = residual.clone();
    let mut direction = residual.clone();
    let [mut estimate, mut moved, mut image, mut second_image] = std::array::from_fn(|_| vec![0.0; size]);
    let mut alignment = dot(&shadow, &residual);
    let mut best = 1.0;
    let advance = |vector: &[f64], moved: &mut [f64], image: &mut [f64]| {
        if preconditioned {
            sweep_both_ways(matrix, vector, moved)
        } else {
            moved.copy_from_slice(vector)
        }
        matrix.apply(moved, image);
        engine.count(matrix.work() * if preconditioned { 4 } else { 1 });
    };
    let mut take = |length: f64, moved: &[f64], image: &[f64], residual: &mut [f64]| {
        if !length.is_finite() {
            return false;
        }
        estimate.iter_mut().zip(moved).for_each(|(entry, moved)| *entry += length * moved);
        residual.iter_mut().zip(image).for_each(|(entry, image)| *entry -= length * image);
        let error = magnitude(residual);
        if error < best {
            best = error;
            solution.iter_mut().zip(&estimate).for_each(|(entry, estimate)| *entry = scale * estimate);
        }
        error * scale <= tolerance
    };
    for _ in (0..most_steps).take_while(|_| !engine.is_interrupted()) {
        advance(&direction, &mut moved, &mut image);
        let alpha = alignment / dot(&shadow, &image);
        if take(alpha, &moved, &image, &mut residual) {
            return true;
        }
        advance(&residual, &mut moved, &mut second_image);
        let omega = dot(&second_image, &residual) / dot(&second_image, &second_image);
        if take(omega, &moved, &second_image, &mut residual) {
            return true;
        }
        let previous = std::mem::replace(&mut alignment, dot(&shadow, &residual));
        let beta = (alignment / previous) * (alpha / omega);
        if beta.is_normal() && alignment.abs() > 1e-12 * dot(&residual, &residual) {
            for ((direction, residual), image) in direction.iter_mut().zip(&residual).zip(&image) {
                *direction = residual + beta * (*direction - omega * image);
            }
        } else {
            // The recurrence has broken down: begin again from here.
            shadow.copy_from_slice(&residual);
            direction.copy_from_slice(&residual);
            alignment = dot(&shadow, &residual);
        }
    }
    false
}

/// A forward and a backward Gauss-Seidel sweep from zero, which carry values along a drift.
fn sweep_both_ways(matrix: &Sparse, right_side: &[f64], out: &mut [f64]) {
    out.fill(0.0);
    for row in (0..matrix.size()).chain((0..matrix.size()).rev()) {
        let mut sum = right_side[row];
        let mut stay = 0.0;
        for (column, weight) in matrix.entries(row) {
            if column == row { stay += weight } else { sum += weight * out[column] }
        }
        out[row] = sum / (1.0 - stay);
    }
}
