//! The server as other programs meet it: a browser, a generated client, a fuzzer of the specification, and a shell
//! that follows the README. Each test runs the pytest file of its name against the binary that Cargo built.

use std::process::Command;

fn pytest(name: &str) {
    run_pytest(&format!("tests/clients/test_{name}.py"));
}

fn run_pytest(path: &str) {
    let python = std::env::var_os("SADDLEPOINT_TEST_PYTHON")
        .expect("set SADDLEPOINT_TEST_PYTHON to a Python with the packages of tests/requirements.txt");
    let output = Command::new(python)
        .args(["-m", "pytest", "--tb=short", "-p", "no:cacheprovider", path])
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .env("SADDLEPOINT_TEST_BINARY", env!("CARGO_BIN_EXE_saddlepoint"))
        .env("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
        .output()
        .expect("SADDLEPOINT_TEST_PYTHON can be run");
    let [report, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(output.status.success(), "{report}{errors}");
}

#[test]
#[ignore = "needs Python and Chromium"]
fn the_dashboard_works_in_a_browser() {
    ["dashboard_start", "dashboard_jobs", "dashboard_answer", "dashboard_frame"].into_iter().for_each(pytest);
}

#[test]
#[ignore = "needs Python"]
fn a_generated_client_solves_a_game() {
    pytest("generated_client");
}

#[test]
#[ignore = "needs Python"]
fn the_server_matches_its_specification() {
    pytest("specification");
}

#[test]
#[ignore = "needs Python, bash and curl"]
fn the_readme_commands_work() {
    pytest("readme");
}

#[test]
#[ignore = "needs Python, with the package installed"]
fn the_python_package_works() {
    run_pytest("python/tests");
}
