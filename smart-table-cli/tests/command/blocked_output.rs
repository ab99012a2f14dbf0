//! The command ends when it is told to, even if nothing reads its output.

#![cfg(unix)]

use crate::common::{file, joined};
use serde_json::Value;
use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

fn permutations(size: usize) -> String {
    file(
        &format!("<array id='x' size='[{size}]'>1..{size}</array>"),
        "<allDifferent>x[]</allDifferent>",
    )
}

fn start(arguments: &str, input: &str, out: Stdio, err: Stdio) -> Child {
    let mut child = Command::new(env!("CARGO_BIN_EXE_smart-table"))
        .args(arguments.split_whitespace())
        .stdin(Stdio::piped())
        .stdout(out)
        .stderr(err)
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(input.as_bytes()).unwrap();
    child
}

fn start_piped(arguments: &str, input: &str) -> Child {
    start(arguments, input, Stdio::piped(), Stdio::piped())
}

/// A stream that takes no more bytes, and its other end, which keeps it open.
fn full_stream() -> (Stdio, UnixStream) {
    let (mut near, far) = UnixStream::pair().unwrap();
    near.set_nonblocking(true).unwrap();
    while near.write(&[b'.'; 512]).is_ok() {}
    near.set_nonblocking(false).unwrap();
    (OwnedFd::from(near).into(), far)
}

/// Waits without reading.
fn ended(child: &mut Child) -> ExitStatus {
    let started = Instant::now();
    while started.elapsed() < Duration::from_secs(60) {
        if let Some(status) = child.try_wait().unwrap() {
            return status;
        }
        sleep(Duration::from_millis(20));
    }
    child.kill().unwrap();
    panic!("the command did not end");
}

/// Sends the signal once the command has begun to print.
fn signal(child: &mut Child, name: &str) {
    let out = child.stdout.as_mut().unwrap();
    out.read_exact(&mut [0]).unwrap();
    sleep(Duration::from_millis(500));
    let kill = format!("kill -{name} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &kill])
            .status()
            .unwrap()
            .success()
    );
}

#[test]
fn a_signal_ends_it() {
    let children =
        [("INT", ""), ("TERM", "--json"), ("TERM", "--threads 2")].map(|(name, options)| {
            let mut child = start_piped(&format!("solve - --all {options}"), &permutations(30));
            signal(&mut child, name);
            child
        });
    for mut child in children {
        assert_eq!(ended(&mut child).code(), Some(1));
        let output = child.wait_with_output().unwrap();
        assert!(output.stdout.ends_with(b"\n") || output.stdout.ends_with(b"}"));
        assert_eq!(
            String::from_utf8(output.stderr).unwrap(),
            "error: the output is cut short, because nothing is reading it\n"
        );
    }
    let mut child = start_piped(
        "configure - --json",
        &file("<var id='x'>1..99999</var>", ""),
    );
    signal(&mut child, "TERM");
    assert!(!ended(&mut child).success());
}

#[test]
fn the_time_limit_ends_it() {
    let objective = "<objectives><maximize>x[0]</maximize></objectives></instance>";
    let runs = [
        ("solve - --all", permutations(30)),
        ("solve - --all --json", permutations(30)),
        ("solve - --all --threads 2", permutations(30)),
        (
            "solve -",
            permutations(30).replace("</instance>", objective),
        ),
        ("solve -", "<malformed".into()),
        ("configure -", permutations(3)),
        ("configure - --json", "<malformed".into()),
    ];
    let children = runs.map(|(arguments, input)| {
        let ((out, far_out), (err, far_err)) = (full_stream(), full_stream());
        let child = start(&format!("{arguments} --time-limit 0.5"), &input, out, err);
        (arguments, child, [far_out, far_err])
    });
    for (arguments, mut child, _open) in children {
        assert_eq!(ended(&mut child).code(), Some(1), "{arguments}");
    }
}

#[test]
fn a_reader_may_pause_for_as_long_as_nothing_says_stop() {
    let child = start_piped("solve - --all --json --time-limit 600", &permutations(7));
    sleep(Duration::from_secs(3));
    let output = child.wait_with_output().unwrap();
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(json["all"].as_array().unwrap().len(), 5040);
    assert!(output.status.success());
}

#[test]
fn a_slow_reader_gets_the_whole_answer_past_the_time_limit() {
    let model = file("<var id='x'>1..99999</var>", "");
    let mut child = start_piped("configure - --json --time-limit 1", &model);
    let (mut out, mut bytes) = (child.stdout.take().unwrap(), Vec::new());
    while out.by_ref().take(8192).read_to_end(&mut bytes).unwrap() > 0 {
        sleep(Duration::from_millis(60));
    }
    assert!(ended(&mut child).success());
    let json: Value = serde_json::from_slice(&bytes).unwrap();
    assert_eq!(
        json["values"]["x"].to_string(),
        format!("[{}]", joined(1..=99999, ","))
    );
}
