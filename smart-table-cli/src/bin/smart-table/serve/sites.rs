//! The shop's own sites: those that may frame the page and call the API, and the one that takes orders.

use axum::http::{HeaderMap, HeaderValue, Uri, header};

/// The origin of an address, as a browser writes it.
pub fn origin(text: &str) -> Result<String, &'static str> {
    const ADVICE: &str = "expected an address such as https://shop.example.com";
    let uri: Uri = text.trim().parse().map_err(|_| ADVICE)?;
    let (scheme, usual_port) = match uri.scheme_str() {
        Some("https") => ("https", 443),
        Some("http") => ("http", 80),
        _ => return Err(ADVICE),
    };
    let authority = uri.authority().ok_or(ADVICE)?;
    super::hosts::allowed_name(authority.as_str())?;
    let host = authority.host().to_ascii_lowercase();
    match authority.port_u16() {
        None if authority.as_str().len() > host.len() => Err(ADVICE),
        Some(port) if port != usual_port => Ok(format!("{scheme}://{host}:{port}")),
        _ => Ok(format!("{scheme}://{host}")),
    }
}

/// A whole address that a form may be sent to.
pub fn order_url(text: &str) -> Result<String, &'static str> {
    origin(text).map(|_| text.trim().into())
}

/// The page may use its own files and the sites of its pictures, and no script may turn a string into
/// markup. A browser holds a form's redirects to the policy too, and a shop's may lead to any site.
pub fn content_policy(pictures: &[String], framers: &[String], takes_orders: bool) -> String {
    let listed = |sites: &[String]| String::from_iter(sites.iter().map(|site| format!(" {site}")));
    format!(
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'{}; \
         connect-src 'self'; base-uri 'none'; form-action {}; frame-ancestors 'self'{}; \
         require-trusted-types-for 'script'",
        listed(pictures),
        if takes_orders {
            "http: https:"
        } else {
            "'none'"
        },
        listed(framers),
    )
}

/// The headers that let a script read the response, if its request comes from one of the sites.
pub fn permission(request: &HeaderMap, sites: &[String]) -> Option<HeaderMap> {
    let origin =
        (request.get(header::ORIGIN)).filter(|&own| sites.iter().any(|site| own == site))?;
    Some(HeaderMap::from_iter([
        (header::ACCESS_CONTROL_ALLOW_ORIGIN, origin.clone()),
        (
            header::ACCESS_CONTROL_ALLOW_HEADERS,
            HeaderValue::from_static("content-type"),
        ),
        (
            header::ACCESS_CONTROL_MAX_AGE,
            HeaderValue::from_static("600"),
        ),
    ]))
}
