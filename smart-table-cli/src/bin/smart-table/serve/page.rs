//! The files of the page, which are inside the binary and are served as they were written.

use axum::Router;
use axum::http::header;
use axum::routing::get;

macro_rules! files {
    ($($name:literal),*) => {
        &[$((concat!("/", $name), include_str!(concat!("page/", $name)))),*]
    };
}

/// Each type of content, with the path and the text of its files.
const FILES: [(&str, &[(&str, &str)]); 4] = [
    (
        "text/html; charset=utf-8",
        &[("/", include_str!("page/index.html"))],
    ),
    ("image/svg+xml", files!["icon.svg"]),
    (
        "text/css; charset=utf-8",
        files!["base.css", "options.css", "quote.css", "summary.css"],
    ),
    (
        "text/javascript; charset=utf-8",
        files![
            "actions.js",
            "address.js",
            "api.js",
            "cards.js",
            "choices.js",
            "dom.js",
            "field.js",
            "main.js",
            "notices.js",
            "options.js",
            "quote.js",
            "reason.js",
            "session.js",
            "summary.js",
            "wording.js"
        ],
    ),
];

pub fn router<State: Clone + Send + Sync + 'static>() -> Router<State> {
    let mut router = Router::new();
    for (kind, files) in FILES {
        for &(path, text) in files {
            let respond = move || async move { ([(header::CONTENT_TYPE, kind)], text) };
            router = router.route(path, get(respond));
        }
    }
    router
}
