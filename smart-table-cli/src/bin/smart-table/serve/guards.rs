//! What is checked of every request before any work is done, and what is added to every response.

use super::refusal::Refusal;
use super::reload::Latest;
use axum::body::{Bytes, HttpBody};
use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use http_body_util::{BodyExt, LengthLimitError, Limited};
use std::net::{IpAddr, Ipv6Addr};
use std::sync::Arc;
use std::time::Duration;

/// A larger request is refused. That leaves room for thousands of choices.
const MAX_BODY_BYTES: usize = 1 << 20;

/// The page may use its own files and nothing else, and no script may turn a string into markup.
const CONTENT_POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; \
    img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; \
    frame-ancestors 'self'; require-trusted-types-for 'script'";

/// The names by which the server may be asked for, or `None` for any.
///
/// A foreign site can point a name of its own at 127.0.0.1, and so have a visitor's browser read a
/// server on loopback. Such a request has that name in its `Host` header.
#[derive(Clone)]
pub struct Hosts(Option<Arc<[String]>>);

impl Hosts {
    /// `address` is what the option `--host` with the value `host` has come to.
    pub fn new(address: IpAddr, host: &str, allowed: &[String]) -> Self {
        let is_checked = address.to_canonical().is_loopback() || !allowed.is_empty();
        let names = allowed
            .iter()
            .map(String::as_str)
            .chain([host, "localhost"]);
        Self(is_checked.then(|| names.filter_map(name_in).collect()))
    }

    fn check(&self, request: &Request) -> Result<(), Refusal> {
        let Some(names) = &self.0 else {
            return Ok(());
        };
        let headers = Vec::from_iter(request.headers().get_all(header::HOST));
        let name = match headers.as_slice() {
            [only] => only.to_str().ok().and_then(name_in),
            _ => None,
        };
        let name = name.ok_or_else(|| Refusal::bad_request("expected one valid Host header"))?;
        let address = name.trim_matches(['[', ']']).parse::<IpAddr>();
        if names.contains(&name) || address.is_ok_and(|ip| ip.to_canonical().is_loopback()) {
            return Ok(());
        }
        let message = format!("this server does not answer to `{name}`; --allow-host adds a name");
        Err(Refusal::new(StatusCode::FORBIDDEN, message))
    }
}

/// The name in a `Host` header, without the port, which differs behind a tunnel or a proxy.
fn name_in(host: &str) -> Option<String> {
    let authority: Authority = host.parse().ok().filter(|_| !host.contains('@'))?;
    let name = authority.host().trim_end_matches('.').to_ascii_lowercase();
    // One IPv6 address has many spellings.
    let address = name.trim_matches(['[', ']']).parse::<Ipv6Addr>();
    Some(address.map_or(name, |address| format!("[{address}]")))
}

/// The name that a value of `--allow-host` stands for, which may be a URL or a bare IPv6 address.
pub fn allowed_name(text: &str) -> Result<String, &'static str> {
    let text = text.trim();
    let rest = text.split_once("://").map_or(text, |(_, rest)| rest);
    let (host, path) = rest.split_once(['/', '?', '#']).unwrap_or((rest, ""));
    if let Ok(address) = host.parse::<Ipv6Addr>()
        && path.is_empty()
    {
        return Ok(format!("[{address}]"));
    }
    let is_label = |label: &str| {
        !label.is_empty()
            && label
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
    };
    let is_whole = |name: &String| {
        name.split('.').all(is_label) || name.trim_matches(['[', ']']).parse::<Ipv6Addr>().is_ok()
    };
    let is_network = !text.contains("://") && path.parse::<u8>().is_ok();
    match name_in(host).filter(is_whole) {
        Some(name) if !is_network => Ok(name),
        _ if !host.is_ascii() => Err("browsers send such a name in its `xn--` form, so give that"),
        _ => Err(
            "expected one whole name or address, such as shop.example.com; repeat the option for each",
        ),
    }
}

pub async fn guard(
    State((hosts, latest)): State<(Hosts, Latest)>,
    request: Request,
    next: Next,
) -> Response {
    let mut response = match hosts.check(&request) {
        Ok(()) => next.run(request).await,
        Err(refusal) => refusal.into_response(),
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, CONTENT_POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CACHE_CONTROL, "no-cache"),
    ] {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    let sites = latest.borrow().shop.pictures.origins.join(" ");
    let widened = (!sites.is_empty())
        .then(|| CONTENT_POLICY.replace("img-src 'self'", &format!("img-src 'self' {sites}")));
    if let Some(Ok(policy)) = widened.map(HeaderValue::try_from) {
        response
            .headers_mut()
            .insert(header::CONTENT_SECURITY_POLICY, policy);
    }
    response
}

/// Reads a body that is declared as JSON. A browser lets no other site send one without asking
/// first, so other sites cannot put the server to work.
pub async fn json_body(request: Request, patience: Duration) -> Result<Bytes, Refusal> {
    let declared = request.headers().get(header::CONTENT_TYPE);
    let declared = declared.and_then(|value| value.to_str().ok()?.split(';').next());
    let is_json = declared.is_some_and(|kind| kind.trim().eq_ignore_ascii_case("application/json"));
    let too_large = || {
        let message = format!("a request may have at most {MAX_BODY_BYTES} bytes");
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message)
    };
    if request.body().size_hint().lower() > MAX_BODY_BYTES as u64 {
        return Err(too_large());
    }
    let reading = Limited::new(request.into_body(), MAX_BODY_BYTES).collect();
    match tokio::time::timeout(patience, reading).await {
        Ok(Ok(body)) if is_json => Ok(body.to_bytes()),
        Ok(Ok(_)) => Err(Refusal::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            "expected the header `Content-Type: application/json`",
        )),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(error)) => Err(Refusal::bad_request(format!(
            "the body cannot be read: {error}"
        ))),
        Err(_) => Err(Refusal::new(
            StatusCode::REQUEST_TIMEOUT,
            "the body took too long to arrive",
        )),
    }
}
