//! The dashboard's files, from inside the binary. They are static: all that they show comes from the public API.

use axum::Router;
use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::get;

use super::App;

/// Nothing inline and nothing from another host. Trusted types make the browser refuse to parse a string as markup.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

macro_rules! embed {
    ($($path:literal,)*) => { &[$(($path, include_str!(concat!("dashboard/", $path))),)*] };
}

const PAGE: &str = include_str!("dashboard/index.html");
const ASSETS: &[(&str, &str)] = embed![
    "evaluate/opponent.js",
    "evaluate/sliders.js",
    "evaluate/supply.js",
    "evaluate/view.js",
    "icon.svg",
    "job/axes.js",
    "job/chart.js",
    "job/convergence.js",
    "job/header.js",
    "job/solution.js",
    "job/verdict.js",
    "job/view.js",
    "jobs.js",
    "main.js",
    "common/api.js",
    "common/dom.js",
    "common/faults.js",
    "common/format.js",
    "common/icons.js",
    "common/key.js",
    "common/locate.js",
    "common/mix.js",
    "common/policies.js",
    "common/route.js",
    "common/states.js",
    "common/storage.js",
    "common/submit.js",
    "common/theme.js",
    "common/timing.js",
    "common/widgets.js",
    "start/examples.js",
    "start/own-game.js",
    "start/settings.js",
    "start/view.js",
    "styles/base.css",
    "styles/controls.css",
    "styles/display.css",
    "styles/views.css",
    "vendor/uPlot.LICENSE",
    "vendor/uPlot.esm.js",
    "vendor/uPlot.min.css",
];

pub(super) fn routes() -> Router<App> {
    let page = Router::new().route("/", get(async || file("index.html", PAGE)));
    ASSETS.iter().fold(page, |routes, &(path, text)| {
        routes.route(&format!("/assets/{path}"), get(async move || file(path, text)))
    })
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
        let mut wanted: Vec<_> = quoted_after(PAGE, "\"assets/").map(|path| root.join(path).unwrap()).collect();
        for (path, text) in ASSETS {
            let imports = text.lines().filter(|line| line.starts_with("import ") || line.starts_with("} from "));
            let targets = imports.flat_map(|line| quoted_after(line, "from \""));
            wanted.extend(targets.map(|target| root.join(path).unwrap().join(target).unwrap()));
        }
        let embedded = ASSETS.iter().filter(|(path, _)| !path.ends_with("LICENSE"));
        let mut embedded: Vec<_> = embedded.map(|(path, _)| root.join(path).unwrap()).collect();
        embedded.sort();
        wanted.sort();
        wanted.dedup();
        assert_eq!(wanted, embedded);
    }
}
