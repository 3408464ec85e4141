//! Every instruction set that this processor has must agree with the portable kernels.

use proptest::prelude::*;
use pulp::Arch;

use super::Kernels;
use crate::game::random::{Dice, seeded};
use crate::solver::tests::naive::project;

const PORTABLE: Kernels = Kernels(Arch::Scalar);

fn vectorized() -> Vec<Kernels> {
    #[cfg(target_arch = "x86_64")]
    let narrower = pulp::x86::V3::try_new().map(|avx2| Kernels(Arch::V3(avx2)));
    #[cfg(not(target_arch = "x86_64"))]
    let narrower = None;
    narrower.into_iter().chain([Kernels::detect()]).collect()
}

/// The outputs of every vectorized kernel on one random input, end to end.
fn outputs(kernels: Kernels, seed: u64, m: usize, n: usize, step: f64) -> Vec<f64> {
    let mut dice = Dice::new(seed);
    let q: Vec<f64> = (0..m * n).map(|_| dice.unit() - 0.5).collect();
    let mut x = dice.distribution(m);
    let y = dice.distribution(n);
    let [mut gains, mut played, mut floors] = [0; 3].map(|_| vec![0.0; m]);
    let [mut losses, mut ceilings, mut means] = [0; 3].map(|_| vec![0.0; n]);
    kernels.gradients(&q, &x, &y, &mut gains, &mut losses);
    kernels.extremes(&q, &mut floors, &mut ceilings);
    let squares = kernels.centred_squares(&q, 2.0, &mut means) / q.len() as f64;
    let change = kernels.two_projected_steps(&mut x, &mut played, &q[..m], step, 1.5 * step);
    let right: Vec<f64> = (0..n.next_multiple_of(8)).map(|_| dice.unit()).collect();
    let mut matrix = vec![1.0; m * right.len()];
    kernels.subtract_outer(&mut matrix, &gains, &right);
    [gains, losses, floors, ceilings, x, played, matrix, vec![squares, change, kernels.streamed_dot(&q[..n], &y)]]
        .concat()
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn vector_kernels_agree_with_portable_ones(seed: u64, m in 1..45usize, n in 1..45usize, step in -3.0..3.0) {
        let expected = outputs(PORTABLE, seed, m, n, step);
        for kernels in vectorized() {
            for (found, expected) in outputs(kernels, seed, m, n, step).iter().zip(&expected) {
                prop_assert!((found - expected).abs() < 1e-13, "{kernels:?}: {found} against {expected}");
            }
        }
    }

    #[test]
    fn projections_match_sorting_at_any_step(seed: u64, n in 2..60usize, exponent in -6..200i32, levels in 1..50usize) {
        let mut dice = Dice::new(seed);
        let step = 10f64.powi(exponent);
        let start = dice.distribution(n);
        let mut gradient: Vec<f64> = (0..n).map(|_| -(dice.below(levels) as f64)).collect();
        gradient[0] = 0.0;
        let push = |point: &[f64]| project(point.iter().zip(&gradient).map(|(p, g)| p + step * g).collect());
        let expected = [push(&start), push(&push(&start))].concat();
        for kernels in vectorized().into_iter().chain([PORTABLE]) {
            let mut anchor = start.clone();
            let mut played = start.clone();
            kernels.two_projected_steps(&mut anchor, &mut played, &gradient, step, step);
            for (found, expected) in [anchor, played].concat().iter().zip(&expected) {
                prop_assert!((found - expected).abs() < 1e-13, "{kernels:?}: {found} against {expected}");
            }
        }
    }
}
