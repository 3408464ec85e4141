//! The specification, and Swagger UI to browse it. Both come from inside the binary.

use std::sync::{Arc, LazyLock};

use axum::Router;
use axum::http::header;
use axum::response::{Html, IntoResponse, Redirect};
use axum::routing::get;
use utoipa_swagger_ui::Config;

use super::http::problem::{Code, Problem};
use super::http::query::Segments;
use super::http::{App, Reply};

/// Swagger UI sets styles inline. Nothing may come from another host.
const CONTENT_POLICY: &str =
    "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/// Its links are relative, so it works under a proxy's prefix too.
const PAGE: &str = r#"<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Saddlepoint API</title>
<link rel="stylesheet" href="docs/swagger-ui.css">
<link rel="icon" href="docs/favicon-32x32.png">
<div id="swagger-ui"></div>
<script src="docs/swagger-ui-bundle.js"></script>
<script src="docs/swagger-ui-standalone-preset.js"></script>
<script src="docs/swagger-initializer.js"></script>
</html>
"#;

pub(super) fn routes(specification: fn() -> String) -> Router<App> {
    let yaml = Arc::new(LazyLock::new(specification));
    Router::new()
        .route("/openapi.yaml", get(async move || ([(header::CONTENT_TYPE, "application/yaml")], yaml.to_string())))
        .route("/docs", get(async || ([(header::CONTENT_SECURITY_POLICY, CONTENT_POLICY)], Html(PAGE))))
        .route("/docs/", get(async || Redirect::permanent("../docs")))
        .route("/docs/{file}", get(async |Segments(path): Segments| file(&path[0])))
}

fn file(name: &str) -> Reply {
    let config = Config::from("openapi.yaml").validator_url("none").use_base_layout().try_it_out_enabled(true);
    let is_plain = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-.".contains(&byte));
    let file = is_plain.then(|| utoipa_swagger_ui::serve(name, Arc::new(config)).ok().flatten()).flatten();
    let file =
        file.ok_or_else(|| Problem::new(Code::NotFound, "There is no such file; the API browser is at /docs."))?;
    let headers =
        [(header::CONTENT_TYPE, file.content_type), (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY.to_owned())];
    Ok((headers, file.bytes.into_owned()).into_response())
}
