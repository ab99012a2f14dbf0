//! The names that the server answers to.

use super::refusal::Refusal;
use axum::extract::Request;
use axum::http::uri::Authority;
use axum::http::{StatusCode, header};
use std::net::{IpAddr, Ipv6Addr};
use std::sync::Arc;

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

    pub fn check(&self, request: &Request) -> Result<(), Refusal> {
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
