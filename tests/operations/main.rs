//! What the service promises its operators, shown from outside with real processes, signals and disks.
//!
//! With `SADDLEPOINT_TEST_LONG=1` the tests take their long forms; CONTRIBUTING.md says what they need.
#![cfg(target_os = "linux")]

#[path = "../support/mod.rs"]
mod support;

mod cluster;
mod connection;
mod copying;
mod deploy;
mod fairness;
mod growth;
mod kills;
mod limits;
mod load;
mod outages;
mod silence;
mod upgrade;

mod harness {
    pub mod clients;
    pub mod postgres;
    pub mod process;
    pub mod proxy;
}

fn is_long() -> bool {
    std::env::var("SADDLEPOINT_TEST_LONG").is_ok_and(|value| value == "1")
}

fn quick_or_long<T>(quick: T, long: T) -> T {
    if is_long() { long } else { quick }
}
