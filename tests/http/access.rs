//! API keys, and the guards of a server that has none.

use reqwest::Method;

use crate::support::{Backend, Database, Reply, TestApp, games};

const SITE: &str = "https://dashboard.example.org";

async fn ask(app: &TestApp, method: Method, path: &str, headers: &[(&str, &str)]) -> Reply {
    let request = app.request(method.clone(), path);
    let request = if method == Method::POST { request.json(&games::matrix()) } else { request };
    Reply::to(headers.iter().fold(request, |request, &(name, value)| request.header(name, value))).await
}

#[tokio::test]
async fn any_of_the_keys_opens_the_api_and_none_is_logged() {
    let mut app = TestApp::with(Backend::Sqlite, &["--api-key", "old-secret,new-secret", "--log", "trace"]).await;
    for path in ["/healthz", "/readyz", "/openapi.yaml", "/docs"] {
        assert_eq!(app.get(path).await.status, 200, "{path}");
    }
    for path in ["/v1/games", "/v1/nothing", "/metrics"] {
        let refusal = app.get(path).await;
        refusal.problem(401, "unauthorized");
        assert_eq!(refusal.header("www-authenticate"), "Bearer");
    }
    for wrong in ["Bearer old-secre", "Bearer old-secret,new-secret", "Bearer ", "Basic old-secret", "old-secret"] {
        ask(&app, Method::POST, "/v1/games", &[("authorization", wrong)]).await.problem(401, "unauthorized");
    }
    assert_eq!(app.database.rows(&["games"]).await, 0);
    for key in ["old-secret", "new-secret"] {
        app.key = Some(key.to_owned());
        ask(&app, Method::POST, "/v1/solve", &[("host", "games.example.org"), ("origin", SITE)]).await.ok();
    }
    assert!(!app.log().contains("-secre") && !app.greeting.contains("-secre"));
}

#[tokio::test]
async fn without_a_key_other_sites_cannot_write() {
    let app = TestApp::start(Backend::Sqlite).await;
    for header in
        [("origin", SITE), ("origin", "null"), ("origin", "http://127.0.0.1:1"), ("sec-fetch-site", "same-site")]
    {
        ask(&app, Method::POST, "/v1/games", &[header]).await.problem(403, "cross_site_request");
    }
    assert_eq!(app.database.rows(&["games"]).await, 0);
    assert_eq!(
        ask(&app, Method::GET, "/v1/games", &[("origin", SITE)]).await.header("access-control-allow-origin"),
        ""
    );
    for header in [("origin", app.url.as_str()), ("sec-fetch-site", "same-origin")] {
        ask(&app, Method::POST, "/v1/games", &[header]).await.expect(201);
    }
}

#[tokio::test]
async fn without_a_key_a_loopback_server_answers_only_to_its_names() {
    let app = TestApp::with(Backend::Sqlite, &["--allow-host", "proxy.example.org"]).await;
    for host in ["other.example.org", "localhost.example.org", "127.0.0.1.example.org:8080"] {
        ask(&app, Method::GET, "/v1/games", &[("host", host)]).await.problem(403, "foreign_host");
    }
    for host in ["localhost:8080", "LOCALHOST", "[::1]:8080", "proxy.example.org"] {
        ask(&app, Method::GET, "/v1/games", &[("host", host)]).await.ok();
    }
}

#[tokio::test]
async fn listed_origins_may_call_the_api_from_a_page() {
    let database = Database::new(Backend::Sqlite).await;
    let open = TestApp::on(&database, &["--cors-origin", "https://Dashboard.example.org/"]);
    let created = ask(&open, Method::POST, "/v1/games", &[("origin", SITE), ("sec-fetch-site", "cross-site")]).await;
    assert_eq!((created.status, created.header("access-control-allow-origin")), (201, SITE));

    let keyed = TestApp::on(&database, &["--cors-origin", SITE, "--api-key", "secret"]);
    for (origin, allowed) in [(SITE, SITE), ("https://other.example.org", "")] {
        let headers = [("origin", origin), ("access-control-request-method", "POST")];
        let preflight = ask(&keyed, Method::OPTIONS, "/v1/games", &headers).await;
        assert_eq!((preflight.status, preflight.header("access-control-allow-origin")), (200, allowed));
    }
    let refusal = ask(&keyed, Method::GET, "/v1/games", &[("origin", SITE)]).await;
    assert_eq!((refusal.status, refusal.header("access-control-allow-origin")), (401, SITE));
}
