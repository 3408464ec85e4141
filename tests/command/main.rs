//! The product without a server: `saddlepoint solve`, the library, and the manual's examples.

#[path = "../support/mod.rs"]
mod support;

mod compare;
mod evaluate;
mod field;
mod known_answers;
mod manual;
mod python;
mod released;
mod solve;

use std::io::Write;
use std::process::{Output, Stdio};

use serde_json::Value;

struct Run {
    code: Option<i32>,
    output: String,
    errors: String,
}

impl From<Output> for Run {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        Self {
            code: status.code(),
            output: String::from_utf8(stdout).unwrap(),
            errors: String::from_utf8(stderr).unwrap(),
        }
    }
}

impl Run {
    #[track_caller]
    fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.output, self.errors);
        self
    }

    fn json(&self) -> Value {
        serde_json::from_str(&self.output).unwrap()
    }
}

/// Runs `saddlepoint solve` in the project's folder, with `input` on its standard input.
fn solve(arguments: &[&str], input: &str) -> Run {
    run("solve", arguments, input)
}

fn run(subcommand: &str, arguments: &[&str], input: &str) -> Run {
    let mut command = support::command();
    command.arg(subcommand).args(arguments).current_dir(env!("CARGO_MANIFEST_DIR"));
    let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A command that refuses its flags does not wait for its input.
    let _ = process.stdin.take().unwrap().write_all(input.as_bytes());
    process.wait_with_output().unwrap().into()
}
