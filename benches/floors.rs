//! What the machine can do with no solver in the way. Prints one number.
//!
//! `floors read THREADS` gives the bytes a second that threads read from memory, and `floors draw` the steps a second
//! of a loop that only draws a sampled step's random numbers. The benchmarks compile it for the processor at hand,
//! without dependencies.

use std::hint::black_box;
use std::time::Instant;

const WORDS: usize = 1 << 27;
const STEPS: u64 = 100_000_000;

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["read", threads] => println!("{}", read_rate(threads.parse().expect("a number of threads"))),
        ["draw"] => println!("{}", STEPS as f64 / least_seconds(draw)),
        _ => eprintln!("usage: floors read THREADS | floors draw"),
    }
}

fn least_seconds(run: impl Fn()) -> f64 {
    let once = |_| {
        let began = Instant::now();
        run();
        began.elapsed().as_secs_f64()
    };
    (0..5).map(once).fold(f64::MAX, f64::min)
}

fn read_rate(threads: usize) -> f64 {
    let words: Vec<u64> = (0..WORDS as u64).collect();
    let seconds = least_seconds(|| {
        std::thread::scope(|scope| {
            for part in words.chunks(WORDS.div_ceil(threads)) {
                scope.spawn(|| black_box(black_box(&*part).iter().fold(0, |all, word| all ^ word)));
            }
        });
    });
    size_of_val(&words[..]) as f64 / seconds
}

/// Two words of xoshiro256++ a step, as the solver draws.
fn draw() {
    let [mut a, mut b, mut c, mut d] = black_box([1u64, 2, 3, 4]);
    let mut all = 0;
    for _ in 0..2 * STEPS {
        all ^= a.wrapping_add(d).rotate_left(23).wrapping_add(a);
        (a, b, c, d) = (a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45));
    }
    black_box(all);
}
