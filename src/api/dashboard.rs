//! The dashboard's files, from inside the binary. They are static: all that they show comes from the public API.

use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::get;
use axum::{Json, Router};
use include_dir::{Dir, File, include_dir};
use saddlepoint_core::compare::Comparison;
use saddlepoint_core::parameters::{Domain, SETTINGS};
use saddlepoint_core::{Method, Settings};
use serde_json::{Value, json};

use super::http::App;

/// Nothing inline and nothing from another host. Trusted types make the browser refuse to parse a string as markup.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/dashboard");
/// The page itself, and what only the type checker reads.
const NOT_ASSETS: [&str; 4] = ["index.html", "tsconfig.json", "common/types.js", "vendor/uPlot.esm.d.ts"];

pub(super) fn routes() -> Router<App> {
    let routes = Router::new()
        .route("/", get(async || file("index.html", page())))
        .route("/assets/settings.json", get(async || ([(header::CACHE_CONTROL, "no-cache")], Json(settings_form()))));
    assets(&FILES).into_iter().fold(routes, |routes, (path, text)| {
        let address = format!("/assets/{path}");
        routes.route(&address, get(async move || file(&path, text)))
    })
}

fn page() -> &'static str {
    FILES.get_file("index.html").and_then(File::contents_utf8).expect("the page is embedded")
}

/// Each file's path and text.
fn assets(folder: &'static Dir) -> Vec<(String, &'static str)> {
    let own = folder.files().filter_map(|file| Some((file.path().to_str()?.replace('\\', "/"), file.contents_utf8()?)));
    let own = own.filter(|(path, _)| !NOT_ASSETS.contains(&path.as_str()));
    own.chain(folder.dirs().flat_map(assets)).collect()
}

/// What the form of settings is made from.
fn settings_form() -> Value {
    let methods = Method::ALL.iter().map(|&method| {
        json!({
            "name": method,
            "title": method.title(),
            "description": method.description(),
            "is_compared": Comparison::METHODS.contains(&method),
            "exploration": Settings::for_method(method).exploration,
        })
    });
    let settings = SETTINGS.iter().filter(|setting| setting.is_scalar()).map(|setting| {
        let choices = match setting.domain {
            Domain::Boolean => &["true", "false"],
            Domain::Word { words, .. } => words(),
            _ => &[],
        };
        json!({
            "name": setting.name,
            "label": setting.label,
            "default": setting.default_text(),
            "choices": choices,
            "methods": setting.methods,
        })
    });
    json!({"methods": Vec::from_iter(methods), "settings": Vec::from_iter(settings)})
}

fn file(path: &str, text: &'static str) -> impl IntoResponse + use<> {
    let media_type = match path.rsplit('.').next() {
        Some("html") => "text/html; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        _ => "text/plain; charset=utf-8",
    };
    let headers = [
        (header::CONTENT_TYPE, media_type),
        (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
        // After an upgrade, a cached module must not meet a new one.
        (header::CACHE_CONTROL, "no-cache"),
    ];
    (headers, text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn whatever_the_page_loads_and_the_modules_import_is_embedded() {
        let root = url::Url::parse("http://server/assets/").unwrap();
        let quoted_after =
            |text: &'static str, lead| text.split(lead).skip(1).filter_map(|rest| rest.split('"').next());
        let mut wanted: Vec<_> = quoted_after(page(), "\"assets/").map(|path| root.join(path).unwrap()).collect();
        let assets = assets(&FILES);
        for (path, text) in &assets {
            let imports = text.lines().filter(|line| line.starts_with("import ") || line.starts_with("} from "));
            let targets = imports.flat_map(|line| quoted_after(line, "from \""));
            wanted.extend(targets.map(|target| root.join(path).unwrap().join(target).unwrap()));
        }
        let embedded = assets.iter().filter(|(path, _)| !path.ends_with("LICENSE"));
        let mut embedded: Vec<_> = embedded.map(|(path, _)| root.join(path).unwrap()).collect();
        embedded.sort();
        wanted.sort();
        wanted.dedup();
        assert_eq!(wanted, embedded);
    }
}
