//! What is checked of every request before any work is done, and what is added to every response.

use super::arguments::Arguments;
use super::hosts::Hosts;
use super::refusal::Refusal;
use super::reload::Latest;
use super::sites;
use axum::body::{Bytes, HttpBody};
use axum::extract::{Request, State};
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use http_body_util::{BodyExt, LengthLimitError, Limited};
use std::sync::Arc;
use std::time::Duration;

/// A larger request is refused. That leaves room for thousands of choices.
const MAX_BODY_BYTES: usize = 1 << 20;

pub async fn guard(
    State((hosts, latest, arguments)): State<(Hosts, Latest, Arc<Arguments>)>,
    request: Request,
    next: Next,
) -> Response {
    let permission = sites::permission(request.headers(), &arguments.embed_in);
    let mut response = match hosts.check(&request) {
        // A browser asks so before it lets another site send JSON.
        Ok(()) if permission.is_some() && request.method() == Method::OPTIONS => {
            StatusCode::NO_CONTENT.into_response()
        }
        Ok(()) => next.run(request).await,
        Err(refusal) => refusal.into_response(),
    };
    let policy = sites::content_policy(
        &latest.borrow().shop.pictures.origins,
        &arguments.embed_in,
        arguments.order_url.is_some(),
    );
    let policy = HeaderValue::try_from(policy).expect("each site has been read as an origin");
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, policy);
    headers.extend(permission.unwrap_or_default());
    for (name, value) in [
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
        (header::CACHE_CONTROL, "no-cache"),
        (header::VARY, "origin"),
    ] {
        headers.insert(name, HeaderValue::from_static(value));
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
