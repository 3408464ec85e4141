//! What the deployment files say about Saddlepoint itself, which no schema knows.

use serde_json::json;

use crate::support::{Backend, TestApp, command, endless, games};

const AUTOSCALING: &str = include_str!("../../deploy/kubernetes/autoscaling.yaml");
const FILES: [&str; 5] = [
    include_str!("../../Dockerfile"),
    include_str!("../../deploy/compose.yaml"),
    include_str!("../../deploy/kubernetes/api.yaml"),
    include_str!("../../deploy/kubernetes/settings.yaml"),
    include_str!("../../deploy/kubernetes/worker.yaml"),
];

fn variables(text: &str) -> Vec<&str> {
    let words = text.split(|letter: char| !letter.is_ascii_uppercase() && letter != '_');
    words.filter(|word| word.strip_prefix("SADDLEPOINT_").is_some_and(|name| !name.is_empty())).collect()
}

/// A misspelled variable would be ignored in silence.
#[test]
fn every_variable_is_one_that_the_server_reads() {
    let help = String::from_utf8(command().args(["serve", "--help"]).output().unwrap().stdout).unwrap();
    let known = variables(&help);
    for used in FILES.map(variables) {
        assert!(!used.is_empty());
        assert_eq!(used.iter().find(|name| !known.contains(name)), None);
    }
}

#[tokio::test]
#[ignore = "needs PostgreSQL: set SADDLEPOINT_TEST_POSTGRES to a URL that may create databases"]
async fn the_autoscalers_query_counts_the_unfinished_jobs() {
    let query = AUTOSCALING.lines().find_map(|line| line.trim().strip_prefix("query: ")).unwrap();
    let app = TestApp::with(Backend::Postgres, &["--workers", "1"]).await;
    let game = app.add_game(&games::big_match()).await;
    app.done(&app.submit(&game, json!({})).await).await;
    assert_eq!(app.database.number(query).await, 0);

    app.running(&app.submit(&game, endless()).await).await;
    app.submit(&game, json!({})).await;
    assert_eq!(app.database.number(query).await, 2);
}
