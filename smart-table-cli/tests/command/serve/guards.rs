//! What the server refuses, and that it goes on serving afterwards.

use crate::serve::support::catalogues::Folder;
use crate::serve::support::http::{Connection, Reply};
use crate::serve::support::server::{Server, assert_refused, choice};
use serde_json::json;
use std::io::ErrorKind;

fn send(server: &Server, text: &str) -> Reply {
    let mut connection = server.connect();
    connection.send(text).unwrap();
    connection.reply().unwrap()
}

const POST: &str =
    "POST /api/configure HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n";

#[test]
fn on_loopback_only_its_own_names_are_answered() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "--allow-host Shop.example");
    let get = |path: &str, host: &str| {
        send(
            &server,
            &format!("GET {path} HTTP/1.1\r\nHost: {host}\r\n\r\n"),
        )
    };
    for host in [
        "localhost",
        "LOCALHOST.:9",
        "127.0.0.1:80",
        "[::1]:8080",
        "shop.example:443",
    ] {
        assert_eq!(get("/", host).status, 200, "{host}");
    }
    for host in [
        "other.example",
        "localhost.other.example",
        "127.0.0.1.other.example:80",
    ] {
        for path in ["/", "/api/catalogue", "/nothing"] {
            assert_refused(&get(path, host), 403, "--allow-host");
        }
    }
    for host in [
        "",
        "other.example@localhost",
        "localhost\r\nHost: other.example",
    ] {
        assert_refused(&get("/", host), 400, "Host");
    }
    assert_refused(&send(&server, "GET / HTTP/1.0\r\n\r\n"), 400, "Host");
}

#[test]
fn every_response_has_the_policy_and_nosniff() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    for (path, status) in [
        ("/", 200),
        ("/main.js", 200),
        ("/api/status", 200),
        ("/api/why", 405),
        ("/../cpu.csv", 404),
        ("/cpu.csv", 404),
    ] {
        let reply = server.get(path);
        assert_eq!(reply.status, status, "{path}");
        assert!(
            reply
                .header("content-security-policy")
                .unwrap()
                .starts_with("default-src 'none'")
        );
        assert_eq!(reply.header("x-content-type-options"), Some("nosniff"));
    }
}

#[test]
fn every_file_of_the_page_is_in_the_binary() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let page = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/src/bin/smart-table/serve/page"
    );
    for file in std::fs::read_dir(page).unwrap().map(Result::unwrap) {
        let name = file.file_name().into_string().unwrap();
        let reply = server.get(&format!("/{}", name.replace("index.html", "")));
        assert_eq!(
            reply.body,
            std::fs::read_to_string(file.path()).unwrap(),
            "{name}"
        );
    }
}

#[test]
fn a_malformed_question_is_told_what_is_wrong() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let nested = format!(r#"{{"choices": {}"#, "[".repeat(100_000));
    for (body, words) in [
        ("", "line 1"),
        (&nested, "line 1"),
        (r#"{"choises": []}"#, "choises"),
        (
            r#"{"choices": [{"variable": "price", "value": 1.5}]}"#,
            "expected a string",
        ),
        (
            r#"{"choices": [{"variable": "price", "relation": "<", "value": "1"}]}"#,
            "`<=`",
        ),
    ] {
        let reply = server
            .connect()
            .request("POST", "/api/configure", body)
            .unwrap();
        assert_refused(&reply, 400, words);
    }
    let as_a_form = POST.replace("application/json", "text/plain") + "Content-Length: 2\r\n\r\n{}";
    assert_refused(&send(&server, &as_a_form), 415, "application/json");
}

#[test]
fn the_size_of_a_request_is_limited() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    assert_refused(
        &send(&server, &format!("{POST}Content-Length: 1048577\r\n\r\n")),
        413,
        "1048576",
    );
    let chunked = format!(
        "{POST}Transfer-Encoding: chunked\r\n\r\n100001\r\n{}",
        " ".repeat(0x100001)
    );
    assert_refused(&send(&server, &chunked), 413, "1048576");
    let long_head = format!("{POST}Cookie: {}", "a".repeat(64 << 10));
    assert_eq!(send(&server, &long_head[..64 << 10]).status, 431);

    let many = |number| json!({"choices": vec![choice("psu = Large"); number]});
    assert_refused(&server.post("count", &many(10_001)), 400, "10000 choices");
    assert_eq!(server.ask("count", many(10_000))["count"], "5");
    let long = json!({"choices": [choice(&format!("psu = {}", "x".repeat(4097)))]});
    assert_refused(&server.post("count", &long), 400, "4096 bytes");
}

#[track_caller]
fn assert_closed(mut connection: Connection) {
    let kind = connection.reply().err().map(|error| error.kind());
    assert!(
        matches!(
            kind,
            Some(ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset)
        ),
        "{kind:?}"
    );
}

#[test]
fn slow_and_idle_clients_are_disconnected() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "--client-timeout 2");
    let [silent, mut idle, mut slow_head, mut slow_body] = [(); 4].map(|()| server.connect());
    assert_eq!(idle.request("GET", "/", "").unwrap().status, 200);
    slow_head.send(POST).unwrap();
    slow_body
        .send(&format!("{POST}Content-Length: 9\r\n\r\n{{"))
        .unwrap();
    assert_eq!(server.count(&[]), "8");

    assert_refused(&slow_body.reply().unwrap(), 408, "too long");
    [silent, idle, slow_head, slow_body]
        .into_iter()
        .for_each(assert_closed);
}

#[test]
fn a_client_that_never_reads_is_disconnected() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "--client-timeout 1");
    let mut deaf = server.connect();
    let requests = "GET /options.js HTTP/1.1\r\nHost: localhost\r\n\r\n".repeat(1000);
    let error = (0..10_000)
        .find_map(|_| deaf.send(&requests).err())
        .unwrap();
    assert!(
        matches!(
            error.kind(),
            ErrorKind::BrokenPipe | ErrorKind::ConnectionReset
        ),
        "{error}"
    );
}

#[test]
fn hard_questions_end_at_the_time_limit_and_hold_up_nothing_else() {
    // Thirty pigeons in twenty-nine holes, stated pair by pair so that no filter sees it.
    let pairs = (0..30).flat_map(|a| {
        (0..a).map(move |b| format!("<intension>ne(add(x[{a}],y),x[{b}])</intension>"))
    });
    let folder = Folder::with(&[]);
    let model = folder.model(
        "<array id='x' size='[30]'>1..29</array><var id='y'>0 1</var>",
        &String::from_iter(pairs),
    );
    let server = Server::start(&model, "--memory 0 --time-limit 0.3");
    let question = json!({"choices": [choice("y = 0")]});
    // Enough that some must wait for longer than the limit.
    let clients = 4 * std::thread::available_parallelism().map_or(1, usize::from) + 8;
    let replies = std::thread::scope(|scope| {
        let asking = Vec::from_iter(
            (0..clients).map(|_| scope.spawn(|| server.post("configure", &question))),
        );
        assert_eq!(server.get("/").status, 200);
        Vec::from_iter(asking.into_iter().map(|client| client.join().unwrap()))
    });
    let (busy, tried): (Vec<_>, Vec<_>) = replies.iter().partition(|reply| reply.status == 503);
    assert!(!busy.is_empty() && !tried.is_empty());
    assert!(
        busy.iter()
            .all(|reply| reply.header("retry-after").is_some())
    );
    tried
        .iter()
        .for_each(|reply| assert_refused(reply, 422, "time limit"));
}

#[test]
fn an_allowed_host_is_understood_or_refused_at_the_start() {
    let folder = Folder::computers();
    let options = "--allow-host https://Shop.example:8443/desks --allow-host 2001:DB8:0::1";
    let server = Server::start(&folder.0, options);
    for host in ["shop.example", "[2001:db8::1]:8080"] {
        let reply = send(&server, &format!("GET / HTTP/1.1\r\nHost: {host}\r\n\r\n"));
        assert_eq!(reply.status, 200, "{host}");
    }
    for name in [
        "*.example",
        "a.example,b.example",
        ".example",
        "10.0.0.0/8",
        "möbel.example",
    ] {
        let options = format!("missing --port 0 --allow-host {name}");
        let ended = crate::serve::support::server::command(&options)
            .output()
            .unwrap();
        assert!(
            String::from_utf8_lossy(&ended.stderr).contains("--allow-host"),
            "{name}"
        );
    }
}

#[test]
fn only_the_sites_that_are_named_may_frame_the_page_and_read_answers() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "--embed-in HTTPS://Shop.example:443/desks");
    let ask = |origin: &str| {
        send(
            &server,
            &format!("OPTIONS /api/quote HTTP/1.1\r\nHost: localhost\r\nOrigin: {origin}\r\n\r\n"),
        )
    };
    let own = ask("https://shop.example");
    assert_eq!(
        (own.status, own.header("access-control-allow-origin")),
        (204, Some("https://shop.example"))
    );
    let policy = own.header("content-security-policy").unwrap();
    assert!(
        policy.contains("form-action 'none'; frame-ancestors 'self' https://shop.example;"),
        "{policy}"
    );
    for other in ["http://shop.example", "https://shop.example.test", "null"] {
        assert_eq!(ask(other).header("access-control-allow-origin"), None);
    }
    for option in ["--embed-in", "--order-url"] {
        for address in [
            "shop.example",
            "*",
            "https://*.example",
            "https://a.example;b",
            "javascript://x",
            "http://a.example:x",
        ] {
            let options = format!("missing --port 0 {option} {address}");
            let ended = crate::serve::support::server::command(&options)
                .output()
                .unwrap();
            assert!(
                String::from_utf8_lossy(&ended.stderr).contains(option),
                "{options}"
            );
        }
    }
}
