//! The inner loops. Each is written once, compiled for AVX-512, AVX2, NEON and plain scalars, and
//! chosen when the program starts.

mod dense;
mod projection;
mod sparse;
#[cfg(test)]
mod tests;

use pulp::{Arch, Simd};
pub(crate) use sparse::gather;

/// The kernels for one instruction set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Kernels(Arch);

impl Kernels {
    /// The widest set that this processor has.
    pub fn detect() -> Self {
        Self(Arch::new())
    }
}

/// Defines a method of [`Kernels`] whose body is generic over the instruction set `S`.
macro_rules! kernel {
    ($(#[$doc:meta])* fn $name:ident<$life:lifetime>($simd:ident, $($arg:ident: $type:ty),*) -> $output:ty $body:block) => {
        impl $crate::solver::kernels::Kernels {
            $(#[$doc])*
            #[inline]
            pub fn $name<$life>(self, $($arg: $type),*) -> $output {
                struct Call<$life> { $($arg: $type),* }
                impl<$life> pulp::WithSimd for Call<$life> {
                    type Output = $output;
                    #[inline(always)]
                    fn with_simd<S: pulp::Simd>(self, $simd: S) -> $output {
                        let Call { $($arg),* } = self;
                        $body
                    }
                }
                self.0.dispatch(Call { $($arg),* })
            }
        }
    };
}
use kernel;

/// Loads a slice into `K` registers, the last of which it must reach; the rest of that one is zero.
#[inline(always)]
fn load<S: Simd, const K: usize>(simd: S, values: &[f64]) -> [S::f64s; K] {
    let mut registers = [simd.splat_f64s(0.0); K];
    let (whole, rest) = values.split_at((K - 1) * S::F64_LANES);
    registers[..K - 1].copy_from_slice(S::as_simd_f64s(whole).0);
    registers[K - 1] = load_part(simd, rest);
    registers
}

#[inline(always)]
fn store<S: Simd, const K: usize>(simd: S, registers: [S::f64s; K], values: &mut [f64]) {
    let (whole, rest) = values.split_at_mut((K - 1) * S::F64_LANES);
    S::as_mut_simd_f64s(whole).0.copy_from_slice(&registers[..K - 1]);
    store_part(simd, rest, registers[K - 1]);
}

/// Loads as much of a register as the slice fills. `pulp` would call out of line for it.
#[inline(always)]
fn load_part<S: Simd>(simd: S, values: &[f64]) -> S::f64s {
    #[cfg(target_arch = "x86_64")]
    if let Some(mask) = avx512_mask::<S>(values) {
        // SAFETY: there is a mask only if the processor has AVX-512, and it covers no lane beyond the slice.
        return bytemuck::cast(unsafe { std::arch::x86_64::_mm512_maskz_loadu_pd(mask, values.as_ptr()) });
    }
    simd.partial_load_f64s(values)
}

#[inline(always)]
fn store_part<S: Simd>(simd: S, values: &mut [f64], register: S::f64s) {
    #[cfg(target_arch = "x86_64")]
    if let Some(mask) = avx512_mask::<S>(values) {
        // SAFETY: as in `load_part`.
        return unsafe {
            std::arch::x86_64::_mm512_mask_storeu_pd(values.as_mut_ptr(), mask, bytemuck::cast(register))
        };
    }
    simd.partial_store_f64s(values, register);
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn avx512_mask<S: Simd>(values: &[f64]) -> Option<u8> {
    (std::any::TypeId::of::<S>() == std::any::TypeId::of::<pulp::x86::V4>())
        .then(|| ((1u32 << values.len().min(8)) - 1) as u8)
}

/// Asks for an address to be brought into the core's second cache. Any address will do.
#[inline(always)]
fn prefetch<T>(_address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it neither faults nor changes memory.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address.cast());
    }
}

/// Asks for what a pass through an array will soon need. The processor's own guesses stop at each page.
#[inline(always)]
fn prefetch_ahead<T>(element: *const T) {
    prefetch(element.wrapping_add(1024));
}

/// The larger number. Unlike `f64::max` it spends nothing on NaN, which valid games never produce.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline(always)]
pub(crate) fn smaller(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn largest(values: &[f64]) -> f64 {
    extreme(values, f64::NEG_INFINITY, larger)
}

#[inline(always)]
pub(crate) fn smallest(values: &[f64]) -> f64 {
    extreme(values, f64::INFINITY, smaller)
}

/// A long list is taken in eight lanes, so that no comparison waits for the one before.
#[inline(always)]
fn extreme(values: &[f64], neutral: f64, pick: impl Fn(f64, f64) -> f64 + Copy) -> f64 {
    if values.len() < 32 {
        return values.iter().copied().fold(neutral, pick);
    }
    let (eights, rest) = values.as_chunks::<8>();
    let mut lanes = [neutral; 8];
    for eight in eights {
        (0..8).for_each(|lane| lanes[lane] = pick(lanes[lane], eight[lane]));
    }
    lanes.iter().chain(rest).copied().fold(neutral, pick)
}

/// The maximum norm; infinite if any value is not a number.
pub(crate) fn magnitude(values: &[f64]) -> f64 {
    // Without their signs, doubles order as their bits do, and integers vectorize freely.
    let bits = values.iter().fold(0, |most, value| value.abs().to_bits().max(most));
    f64::from_bits(bits).min(f64::INFINITY)
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_fours, a_rest) = a.as_chunks::<4>();
    let (b_fours, b_rest) = b.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    a_rest.iter().zip(b_rest).fold((sums[0] + sums[2]) + (sums[1] + sums[3]), |sum, (a, b)| sum + a * b)
}
