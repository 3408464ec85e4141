//! The `saddlepoint` command.

fn main() -> std::process::ExitCode {
    saddlepoint::run_command_line()
}
