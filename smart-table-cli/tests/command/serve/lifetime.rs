//! How the server starts and ends.

use crate::serve::support::catalogues::Folder;
use crate::serve::support::server::{Server, command};
use std::process::Command;

#[track_caller]
fn assert_fails(command: &mut Command, words: &str) {
    let output = command.output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        !output.status.success() && output.stdout.is_empty() && message.contains(words),
        "{message}"
    );
}

#[test]
fn a_start_that_fails_says_why() {
    let folder = Folder::computers();
    let server = Server::start(&folder.0, "");
    let port = server.port;
    assert_fails(
        &mut command(&format!("--port {port}")),
        &format!("port {port} of 127.0.0.1 is in use"),
    );
    assert_fails(command("--port 0").arg(folder.0.join("nowhere")), "nowhere");
    assert_fails(command("--port 0 --price cost").arg(&folder.0), "cost");
    assert_fails(&mut command("--port 0 --time-limit 0"), "more than 0");
    folder.write("psu.csv", "psu,supply\n\"Small,100\n");
    assert_fails(command("--port 0").arg(&folder.0), "psu.csv");
}

#[cfg(unix)]
#[test]
fn a_signal_lets_open_requests_finish_and_ends_with_success() {
    use crate::serve::support::eventually;

    let folder = Folder::computers();
    for signal in ["INT", "TERM"] {
        let mut server = Server::start(&folder.0, "");
        let (mut idle, mut open) = (server.connect(), server.connect());
        assert_eq!(idle.request("GET", "/", "").unwrap().status, 200);
        open.send(
            "POST /api/count HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n\
             Expect: 100-continue\r\nContent-Length: 2\r\n\r\n",
        )
        .unwrap();
        assert_eq!(open.reply().unwrap().status, 100);

        let kill = format!("kill -{signal} {}", server.process.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        // The idle connection is closed at once, which shows that the signal has arrived.
        assert!(idle.reply().is_err());
        open.send("{}").unwrap();
        assert_eq!(open.reply().unwrap().json().unwrap()["count"], "8");
        assert!(eventually("the end", || server.process.try_wait().unwrap()).success());
    }
}
