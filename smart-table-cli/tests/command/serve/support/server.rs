//! A running `smart-table serve`.

use super::http::{Connection, Reply};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

pub struct Server {
    pub process: Child,
    pub port: u16,
}

pub fn command(options: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_smart-table"));
    command.arg("serve").args(options.split_whitespace());
    command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

impl Server {
    pub fn start(path: &Path, options: &str) -> Self {
        Self::run(command(options).arg(path))
    }

    pub fn run(command: &mut Command) -> Self {
        if command.get_args().all(|own| own != "--port") {
            command.args(["--port", "0"]);
        }
        let mut process = command.spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let Some(port) = line.strip_prefix("serving at http://127.0.0.1:") else {
            let _ = process.kill();
            panic!("{line:?} {:?}", process.wait_with_output());
        };
        let port = port.trim().trim_end_matches('/').parse().unwrap();
        Self { process, port }
    }

    pub fn connect(&self) -> Connection {
        Connection::open(self.port).unwrap()
    }

    pub fn get(&self, path: &str) -> Reply {
        self.connect().request("GET", path, "").unwrap()
    }

    pub fn post(&self, name: &str, question: &Value) -> Reply {
        let path = format!("/api/{name}");
        self.connect()
            .request("POST", &path, &question.to_string())
            .unwrap()
    }

    /// The answer to a question that must succeed.
    #[track_caller]
    pub fn ask(&self, name: &str, question: Value) -> Value {
        let reply = self.post(name, &question);
        assert_eq!(reply.status, 200, "{question}: {}", reply.body);
        reply.json().unwrap()
    }

    #[track_caller]
    pub fn configure(&self, made: &[&str]) -> Value {
        self.ask("configure", json!({"choices": choices(made)}))
    }

    #[track_caller]
    pub fn count(&self, made: &[&str]) -> Value {
        self.ask("count", json!({"choices": choices(made)}))["count"].take()
    }

    pub fn status(&self) -> Value {
        self.get("/api/status").json().unwrap()
    }

    pub fn catalogue(&self) -> Value {
        self.get("/api/catalogue").json().unwrap()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

/// `cpu = Hawk 7` in the API's form.
pub fn choice(text: &str) -> Value {
    let parts = Vec::from_iter(text.splitn(3, ' '));
    json!({"variable": parts[0], "relation": parts[1], "value": parts[2]})
}

pub fn choices(texts: &[&str]) -> Value {
    texts.iter().map(|text| choice(text)).collect()
}

#[track_caller]
pub fn assert_refused(reply: &Reply, status: u16, words: &str) {
    assert_eq!(reply.status, status, "{}", reply.body);
    assert_mentions(&reply.json().unwrap()["error"], words);
}

#[track_caller]
pub fn assert_mentions(text: &Value, words: &str) {
    assert!(
        text.as_str().is_some_and(|text| text.contains(words)),
        "{text} lacks {words:?}"
    );
}
