//! What Linux and the log tell about a running server.

use std::time::Duration;

use serde_json::Value;

use crate::support::{Database, TestApp};

fn proc_file(app: &TestApp, file: &str) -> String {
    std::fs::read_to_string(format!("/proc/{}/{file}", app.pid())).unwrap()
}

fn proc_number(app: &TestApp, file: &str, field: &str) -> u64 {
    let text = proc_file(app, file);
    let value = text.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':')).unwrap();
    value.split_whitespace().next().unwrap().parse().unwrap()
}

/// Resident memory other than the program's own code.
pub fn heap_bytes(app: &TestApp) -> u64 {
    proc_number(app, "status", "RssAnon") << 10
}

pub fn peak_resident_bytes(app: &TestApp) -> u64 {
    proc_number(app, "status", "VmHWM") << 10
}

/// From files, whether or not the kernel had them cached.
pub fn bytes_read(app: &TestApp) -> u64 {
    proc_number(app, "io", "rchar")
}

/// Unlike the clock's time, this does not grow when the machine is busy.
pub fn processor_time(app: &TestApp) -> Duration {
    let stat = proc_file(app, "stat");
    let user_and_system = stat.rsplit_once(')').unwrap().1.split_whitespace().skip(11).take(2);
    Duration::from_millis(10 * user_and_system.map(|ticks| ticks.parse::<u64>().unwrap()).sum::<u64>())
}

/// The jobs whose success a log records, each as often as it does.
pub fn successes(log: &str) -> Vec<String> {
    // A kill may cut the last line short.
    let lines = log.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok());
    lines
        .filter(|line| line["outcome"] == "succeeded")
        .map(|line| line["span"]["id"].as_str().unwrap().into())
        .collect()
}

pub async fn assert_sqlite_is_sound(database: &Database) {
    let passed = database.number("SELECT COUNT(*) FROM pragma_integrity_check WHERE integrity_check = 'ok'").await;
    assert_eq!(passed, 1, "the database fails its integrity check");
    assert_eq!(database.number("SELECT COUNT(*) FROM pragma_foreign_key_check").await, 0);
}
