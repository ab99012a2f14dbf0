//! Starts Chromium through chromedriver, and speaks WebDriver to it.

use crate::common::programs::{program, skip};
use crate::serve::support::catalogues::Folder;
use crate::serve::support::http::Connection;
use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// These keep the browser from the network, apart from the page under test.
const FLAGS: [&str; 8] = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
];

pub struct Driver {
    process: Child,
    port: u16,
    session: String,
    profile: Folder,
    _turn: MutexGuard<'static, ()>,
}

impl Driver {
    /// `None` if there is no browser.
    pub fn start() -> Option<Self> {
        let browser = program(
            "CHROMIUM",
            &["chromium", "chromium-browser", "google-chrome"],
        );
        let Some((browser, driver)) = browser.zip(program("CHROMEDRIVER", &["chromedriver"]))
        else {
            let lack = "chromium and chromedriver are not both on the PATH";
            skip("SMART_TABLE_REQUIRE_BROWSER", lack);
            return None;
        };
        // Browsers are heavy, so they take turns.
        static TURN: Mutex<()> = Mutex::new(());
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut command = Command::new(driver);
        command
            .arg("--port=0")
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut driver = Self {
            process: command.spawn().unwrap(),
            port: 0,
            session: String::new(),
            profile: Folder::with(&[]),
            _turn: turn,
        };
        let mut lines = BufReader::new(driver.process.stdout.as_mut().unwrap()).lines();
        let port = lines.find_map(|line| {
            line.ok()?
                .split_once("successfully on port ")?
                .1
                .trim_end_matches('.')
                .parse()
                .ok()
        });
        driver.port = port.expect("chromedriver did not start");

        let mut flags = Vec::from(FLAGS.map(String::from));
        flags.push(format!("--user-data-dir={}", driver.profile.0.display()));
        // Chromium refuses to run as root within its sandbox.
        flags.extend(driver.is_root().then(|| "--no-sandbox".into()));
        let options = json!({"goog:chromeOptions": {"binary": browser, "args": flags}, "goog:loggingPrefs": {"browser": "ALL"}});
        let session = driver.call("", json!({"capabilities": {"alwaysMatch": options}}));
        driver.session = format!("/{}", session["sessionId"].as_str().unwrap());
        Some(driver)
    }

    fn is_root(&self) -> bool {
        #[cfg(unix)]
        return std::os::unix::fs::MetadataExt::uid(&self.profile.0.metadata().unwrap()) == 0;
        #[cfg(not(unix))]
        return false;
    }

    #[track_caller]
    pub fn call(&self, command: &str, parameters: Value) -> Value {
        let path = format!("/session{}{command}", self.session);
        let mut connection = Connection::open(self.port).unwrap();
        let reply = connection
            .request("POST", &path, &parameters.to_string())
            .unwrap();
        assert_eq!(reply.status, 200, "{command} {parameters}: {}", reply.body);
        reply.json().unwrap()["value"].take()
    }
}

impl Drop for Driver {
    fn drop(&mut self) {
        // Ending the session is what closes the browser.
        let path = format!("/session{}", self.session);
        let _ =
            Connection::open(self.port).and_then(|mut driver| driver.request("DELETE", &path, ""));
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
