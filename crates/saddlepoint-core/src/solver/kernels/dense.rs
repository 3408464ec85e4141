//! Kernels on dense matrices, stored row by row.

use pulp::Simd;

use super::{kernel, larger, load, load_part, prefetch, prefetch_ahead, smaller, store, store_part};

kernel! {
    /// `gains = Q y` and `losses = x'Q`, in one pass over `Q`.
    fn gradients<'a>(simd, q: &'a [f64], x: &'a [f64], y: &'a [f64], gains: &'a mut [f64], losses: &'a mut [f64]) -> () {
        match y.len().div_ceil(S::F64_LANES) {
            1 => narrow_gradients::<S, 1>(simd, q, x, y, gains, losses),
            2 => narrow_gradients::<S, 2>(simd, q, x, y, gains, losses),
            3 => narrow_gradients::<S, 3>(simd, q, x, y, gains, losses),
            _ => {
                losses.fill(0.0);
                let n = y.len();
                let banded = x.len() / 4 * 4;
                for a in (0..banded).step_by(4) {
                    band_gradients::<S, 4>(simd, &q[a * n..], &x[a..], y, &mut gains[a..], losses);
                }
                for a in banded..x.len() {
                    band_gradients::<S, 1>(simd, &q[a * n..], &x[a..], y, &mut gains[a..], losses);
                }
            }
        }
    }
}

kernel! {
    /// The same where few actions are played, of which `columns` lists the column player's. It reads only their lines.
    fn sparse_gradients<'a>(_simd, q: &'a [f64], x: &'a [f64], columns: &'a [(usize, f64)], gains: &'a mut [f64], losses: &'a mut [f64]) -> () {
        losses.fill(0.0);
        for ((row, &chance), gain) in q.chunks_exact(losses.len()).zip(x).zip(gains) {
            *gain = columns.iter().map(|&(column, chance)| chance * row[column]).sum();
            if chance > 0.0 {
                losses.iter_mut().zip(row).for_each(|(loss, entry)| *loss += chance * entry);
            }
        }
    }
}

/// For rows that fit in `K` registers, where `y` and the losses stay throughout.
#[inline(always)]
fn narrow_gradients<S: Simd, const K: usize>(
    simd: S,
    q: &[f64],
    x: &[f64],
    y: &[f64],
    gains: &mut [f64],
    losses: &mut [f64],
) {
    let n = y.len();
    let y = load::<S, K>(simd, y);
    let mut sums = [simd.splat_f64s(0.0); K];
    for (a, (&weight, gain)) in x.iter().zip(gains).enumerate() {
        let row = load::<S, K>(simd, &q[a * n..][..n]);
        let mut product = simd.splat_f64s(0.0);
        for k in 0..K {
            product = simd.mul_add_e_f64s(row[k], y[k], product);
            sums[k] = simd.mul_add_e_f64s(row[k], simd.splat_f64s(weight), sums[k]);
        }
        *gain = simd.reduce_sum_f64s(product);
    }
    store(simd, sums, losses);
}

/// Takes `R` rows at once, so that they share each load of `y` and of the losses.
#[inline(always)]
fn band_gradients<S: Simd, const R: usize>(
    simd: S,
    q: &[f64],
    x: &[f64],
    y: &[f64],
    gains: &mut [f64],
    losses: &mut [f64],
) {
    let n = y.len();
    let (y, y_tail) = S::as_simd_f64s(y);
    let (sums, sums_tail) = S::as_mut_simd_f64s(&mut losses[..n]);
    let rows: [_; R] = std::array::from_fn(|r| S::as_simd_f64s(&q[r * n..][..n]));
    let mut weights = [simd.splat_f64s(0.0); R];
    let mut products = [simd.splat_f64s(0.0); R];
    for r in 0..R {
        weights[r] = simd.splat_f64s(x[r]);
    }
    for (k, (&y, sum)) in y.iter().zip(sums).enumerate() {
        let mut total = *sum;
        for r in 0..R {
            prefetch(rows[r].0[k..].as_ptr().cast::<f64>().wrapping_add(R * n));
            products[r] = simd.mul_add_e_f64s(rows[r].0[k], y, products[r]);
            total = simd.mul_add_e_f64s(rows[r].0[k], weights[r], total);
        }
        *sum = total;
    }
    let y = load_part(simd, y_tail);
    let mut total = load_part(simd, sums_tail);
    for r in 0..R {
        let tail = load_part(simd, rows[r].1);
        gains[r] = simd.reduce_sum_f64s(simd.mul_add_e_f64s(tail, y, products[r]));
        total = simd.mul_add_e_f64s(tail, weights[r], total);
    }
    store_part(simd, sums_tail, total);
}

kernel! {
    /// The inner product of a part of a long array with a vector that is in the cache.
    fn streamed_dot<'a>(simd, part: &'a [f64], vector: &'a [f64]) -> f64 {
        let (part, part_tail) = S::as_simd_f64s(part);
        let (vector, vector_tail) = S::as_simd_f64s(vector);
        let mut sums = simd.mul_f64s(load_part(simd, part_tail), load_part(simd, vector_tail));
        for (part, &vector) in part.iter().zip(vector) {
            prefetch_ahead(std::ptr::from_ref(part).cast::<f64>());
            sums = simd.mul_add_e_f64s(*part, vector, sums);
        }
        simd.reduce_sum_f64s(sums)
    }
}

kernel! {
    /// `matrix -= left right'`. The rows' length must be a multiple of 8.
    fn subtract_outer<'a>(simd, matrix: &'a mut [f64], left: &'a [f64], right: &'a [f64]) -> () {
        let matrix = S::as_mut_simd_f64s(matrix).0;
        let right = S::as_simd_f64s(right).0;
        for (index, &factor) in left.iter().enumerate() {
            let factor = simd.splat_f64s(-factor);
            for (entry, &right) in matrix[index * right.len()..].iter_mut().zip(right) {
                *entry = simd.mul_add_e_f64s(factor, right, *entry);
            }
        }
    }
}

kernel! {
    /// The sum of squares of `scale * Q` less its row and column means. `means` is room for a row.
    fn centred_squares<'a>(simd, q: &'a [f64], scale: f64, means: &'a mut [f64]) -> f64 {
        let n = means.len();
        let mut squares = simd.splat_f64s(0.0);
        let rows = q.len() / n;
        let mut row_squares = 0.0;
        means.fill(0.0);
        for row in q.chunks_exact(n) {
            means.iter_mut().zip(row).for_each(|(sum, entry)| *sum += entry);
        }
        means.iter_mut().for_each(|sum| *sum *= 1.0 / rows as f64);
        let (means, means_tail) = S::as_simd_f64s(means);
        let scale = simd.splat_f64s(scale);
        for row in q.chunks_exact(n) {
            let (row, tail) = S::as_simd_f64s(row);
            let mut sum = simd.mul_f64s(scale, simd.sub_f64s(load_part(simd, tail), load_part(simd, means_tail)));
            squares = simd.mul_add_e_f64s(sum, sum, squares);
            for (&entry, &mean) in row.iter().zip(means) {
                let centred = simd.mul_f64s(scale, simd.sub_f64s(entry, mean));
                squares = simd.mul_add_e_f64s(centred, centred, squares);
                sum = simd.add_f64s(sum, centred);
            }
            row_squares += simd.reduce_sum_f64s(sum).powi(2);
        }
        larger(simd.reduce_sum_f64s(squares) - row_squares / n as f64, 0.0)
    }
}

kernel! {
    /// Each row's smallest entry and each column's largest.
    fn extremes<'a>(_simd, q: &'a [f64], floors: &'a mut [f64], ceilings: &'a mut [f64]) -> () {
        let n = ceilings.len();
        ceilings.fill(f64::NEG_INFINITY);
        for (a, floor) in floors.iter_mut().enumerate() {
            *floor = f64::INFINITY;
            for (ceiling, &entry) in ceilings.iter_mut().zip(&q[a * n..][..n]) {
                *floor = smaller(*floor, entry);
                *ceiling = larger(*ceiling, entry);
            }
        }
    }
}

kernel! {
    /// Gaussian elimination by the pivots of a panel, which leaves the multipliers in their places. The rows below the
    /// panel are updated only in their first `reach` columns.
    fn eliminate<'a>(_simd, matrix: &'a mut [f64], width: usize, panel: std::ops::Range<usize>, reach: usize) -> () {
        for at in panel.start + 1..matrix.len() / width {
            let (above, row) = matrix[..(at + 1) * width].split_at_mut(at * width);
            let end = if at < panel.end { width } else { reach };
            for pivot in panel.start..panel.end.min(at) {
                if row[pivot] != 0.0 {
                    let own = &above[pivot * width..][pivot..end];
                    let factor = row[pivot] / own[0];
                    row[pivot] = factor;
                    row[pivot + 1..end].iter_mut().zip(&own[1..]).for_each(|(entry, own)| *entry -= factor * own);
                }
            }
        }
    }
}
