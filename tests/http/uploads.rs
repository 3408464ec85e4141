//! The ways in which a game may be sent.

use reqwest::Method;
use serde_json::json;

use crate::support::{Backend, Reply, TestApp, assert_mentions, assert_near, games, gzip, id_of};

/// A body as `curl -F` writes it. A field such as `name@file` is a file.
async fn post_form(app: &TestApp, path: &str, fields: &[(&str, &[u8])]) -> Reply {
    let mut body = Vec::new();
    for (name, content) in fields {
        let name = name
            .split_once('@')
            .map_or(format!("\"{name}\""), |(name, file)| format!("\"{name}\"; filename=\"{file}\""));
        body.extend(format!("--cut\r\nContent-Disposition: form-data; name={name}\r\n\r\n").bytes());
        body.extend([content, &b"\r\n"[..]].concat());
    }
    body.extend(b"--cut--\r\n");
    Reply::to(app.request(Method::POST, path).header("content-type", "multipart/form-data; boundary=cut").body(body))
        .await
}

#[tokio::test]
async fn the_content_tells_the_format_whatever_the_content_type() {
    let app = TestApp::start(Backend::Sqlite).await;
    for body in ["[[2,-1],[-1,1]]", "2,-1\n-1,1\n", "2\t-1\r\n-1\t1\r\n"] {
        let request =
            app.request(Method::POST, "/v1/solve").header("content-type", "application/x-www-form-urlencoded");
        assert_near(&Reply::to(request.body(body)).await.ok()["value"], 0.2, 1e-5);
    }
    app.post_bytes("/v1/solve?format=npz", "[[1]]").await.problem(422, "invalid_input");
}

#[tokio::test]
async fn a_form_holds_the_game_and_any_parameters() {
    let app = TestApp::start(Backend::Sqlite).await;
    let game = games::big_match().to_string().into_bytes();
    let fields = [("discount", &b"0.5"[..]), ("upload@game", &gzip(&game)), ("labels", b"true")];
    assert_near(&post_form(&app, "/v1/solve?tolerance=1e-9", &fields).await.ok()["values"]["won"], 2.0, 1e-9);
    assert_eq!(post_form(&app, "/v1/games", &[("file", &game), ("name", b"Mine")]).await.expect(201)["name"], "Mine");

    assert_eq!(post_form(&app, "/v1/games", &[("file@game", &game), ("discont", b"0.5")]).await.faults(), ["discont"]);
    for fields in [&[("name", &b"No file"[..])][..], &[("one@a", &game), ("two@b", &game)]] {
        assert_eq!(post_form(&app, "/v1/games", fields).await.faults(), ["body"]);
    }
    let broken = app.request(Method::POST, "/v1/games").header("content-type", "multipart/form-data; boundary=cut");
    Reply::to(broken.body(game)).await.problem(400, "unreadable_body");
}

#[tokio::test]
async fn gzip_is_unpacked_whether_or_not_it_is_declared() {
    let app = TestApp::start(Backend::Sqlite).await;
    let packed = gzip(b"[[2,-1],[-1,1]]");
    let encoded = |path, encoding, body: Vec<u8>| {
        Reply::to(app.request(Method::POST, path).header("content-encoding", encoding).body(body))
    };
    let game = id_of(&app.post_bytes("/v1/games", packed.clone()).await.expect(201));
    encoded("/v1/games", "gzip", packed.clone()).await.expect(201);
    encoded("/v1/jobs", "gzip", gzip(json!({"game_id": game}).to_string().as_bytes())).await.expect(202);
    encoded("/v1/games", "br", packed.clone()).await.problem(415, "unsupported_encoding");
    for path in ["/v1/games", "/v1/jobs"] {
        let cut_short = encoded(path, "gzip", packed[..packed.len() - 9].to_vec()).await;
        assert_mentions(&cut_short.problem(422, "invalid_input")["detail"], "gzip");
    }
}

/// The body is larger than what is kept in memory, and than what a form may hold beside its file.
#[tokio::test]
async fn a_large_body_arrives_whole_either_way() {
    let app = TestApp::start(Backend::Sqlite).await;
    let body = format!("[[2,-1],{}[-1,1]]", " ".repeat(12 << 20)).into_bytes();
    assert_near(&post_form(&app, "/v1/solve", &[("file@game", &body)]).await.ok()["value"], 0.2, 1e-5);
    assert_near(&app.post_bytes("/v1/solve", body).await.ok()["value"], 0.2, 1e-5);
}

/// The labels are larger than what is kept in memory. The chance of the goal is 1/4 over 1/2.
#[tokio::test]
async fn a_form_holds_all_the_files_of_an_export() {
    let app = TestApp::start(Backend::Sqlite).await;
    let transitions = gzip(b"3 5\n0 0 0.5\n0 1 0.25\n0 2 0.25\n1 1 1\n2 2 1\n");
    let labels = format!("0=\"init\" 1=\"goal\"\n0: 0\n{}2: 1\n", "\n".repeat(1 << 20));
    let property = ("property", &b"P=?[F \"goal\"]"[..]);
    let fields = [("a@out/m.lab", labels.as_bytes()), property, ("b@m.tra.gz", &transitions)];
    assert_near(&post_form(&app, "/v1/solve", &fields).await.ok()["value"], 0.5, 1e-6);
    assert_eq!(post_form(&app, "/v1/solve", &fields[1..]).await.faults(), ["property, character 7"]);
}
