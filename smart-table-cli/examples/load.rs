//! A bounded load test of `smart-table serve`, on a server that it starts itself on loopback.
//!
//! ```text
//! cargo run --release -p smart-table-cli --example load -- [CATALOGUE] [--budget AMOUNT]
//! ```
//!
//! Each client is a customer who clicks valid options without a pause, and starts over when the
//! product is whole. A click is what the page asks for: `configure`, and then `count`.

#[path = "../tests/command/serve/support/http.rs"]
mod http;

use clap::Parser;
use http::Connection;
use serde_json::{Value, json};
use std::io::{self, BufRead, BufReader};
use std::path::PathBuf;
use std::process::{Child, Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

/// The server's memory is read this many times, at even intervals.
const READINGS: u32 = 10;
/// Memory is steady if it grows by no more than this part over the second half of the run.
const MAX_GROWTH: f64 = 0.1;

#[derive(Parser)]
struct Arguments {
    /// A folder of sheets, a workbook or an XCSP3 file [default: the sample]
    catalogue: Option<PathBuf>,
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u64).range(1..=800))]
    clients: u64,
    #[arg(long, default_value_t = 30, value_parser = clap::value_parser!(u64).range(1..=3600))]
    seconds: u64,
    /// A budget that every customer sets first
    #[arg(long, value_name = "AMOUNT")]
    budget: Option<String>,
}

struct Server {
    process: Child,
    port: u16,
}

impl Server {
    /// Builds the command in the profile of this example, and starts it.
    fn start(catalogue: Option<&PathBuf>) -> io::Result<Self> {
        let mut build = Command::new(env!("CARGO"));
        build.args([
            "build",
            "--quiet",
            "-p",
            "smart-table-cli",
            "--bin",
            "smart-table",
        ]);
        build.args((!cfg!(debug_assertions)).then_some("--release"));
        if !build
            .current_dir(env!("CARGO_MANIFEST_DIR"))
            .status()?
            .success()
        {
            return Err(io::Error::other("the command could not be built"));
        }
        let mut command = Command::new(std::env::current_exe()?.with_file_name("../smart-table"));
        command.args(["serve", "--port", "0"]).args(catalogue);
        let mut server = Self {
            process: command.stdout(Stdio::piped()).spawn()?,
            port: 0,
        };
        let mut line = String::new();
        if let Some(out) = server.process.stdout.take() {
            BufReader::new(out).read_line(&mut line)?;
        }
        let port = line
            .trim_end_matches(['/', '\n'])
            .rsplit(':')
            .next()
            .and_then(|port| port.parse().ok());
        server.port = port.ok_or_else(|| io::Error::other("the server did not start"))?;
        Ok(server)
    }

    /// Linux has the figure in a file, and other systems are asked through `ps`.
    fn resident_mebibytes(&self) -> Option<f64> {
        let id = self.process.id().to_string();
        let text = match std::fs::read_to_string(format!("/proc/{id}/status")) {
            Ok(status) => status.split_once("VmRSS:")?.1.to_owned(),
            Err(_) => String::from_utf8(
                Command::new("ps")
                    .args(["-o", "rss=", "-p", &id])
                    .output()
                    .ok()?
                    .stdout,
            )
            .ok()?,
        };
        Some(text.split_whitespace().next()?.parse::<f64>().ok()? / 1024.0)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

fn ask(connection: &mut Connection, path: &str, question: &str) -> io::Result<Value> {
    let reply = connection.request("POST", path, question)?;
    match reply.status {
        200 => reply.json(),
        status => Err(io::Error::other(format!("{path}: {status} {}", reply.body))),
    }
}

/// Clicks until `end`, and adds the time that each click took.
fn shop(
    port: u16,
    first: &[Value],
    seed: u64,
    end: Instant,
    times: &mut Vec<Duration>,
) -> io::Result<()> {
    let (mut connection, mut random) = (Connection::open(port)?, fastrand::Rng::with_seed(seed));
    let mut choices = first.to_vec();
    while Instant::now() < end {
        let (question, started) = (json!({"choices": choices}).to_string(), Instant::now());
        let answer = ask(&mut connection, "/api/configure", &question)?;
        let count = ask(&mut connection, "/api/count", &question)?;
        times.push(started.elapsed());
        if answer["dropped"] != json!([]) || count["count"] == "0" {
            return Err(io::Error::other(format!(
                "a dead end: {}",
                answer["dropped"]
            )));
        }
        let lists = answer["values"].as_object().into_iter().flatten();
        let lists = lists.filter_map(|(name, values)| Some((name, values.as_array()?)));
        match random.choice(Vec::from_iter(lists.filter(|(_, values)| values.len() > 1))) {
            Some((name, values)) => {
                choices.push(json!({"variable": name, "value": random.choice(values)}))
            }
            None => choices.truncate(first.len()),
        }
    }
    Ok(())
}

fn main() -> io::Result<ExitCode> {
    let arguments = Arguments::parse();
    let server = Server::start(arguments.catalogue.as_ref())?;
    let catalogue = Connection::open(server.port)?
        .request("GET", "/api/catalogue", "")?
        .json()?;
    let budget =
        |amount| json!({"variable": catalogue["price"], "relation": "<=", "value": amount});
    let first = Vec::from_iter(arguments.budget.as_ref().map(budget));

    let (started, length) = (Instant::now(), Duration::from_secs(arguments.seconds));
    let (mut times, mut errors, mut memory) = (Vec::new(), Vec::new(), Vec::new());
    std::thread::scope(|scope| {
        let (first, port) = (&first, server.port);
        let start = |seed| {
            scope.spawn(move || {
                let mut times = Vec::new();
                let error = shop(port, first, seed, started + length, &mut times).err();
                (times, error)
            })
        };
        let clients = Vec::from_iter((0..arguments.clients).map(start));
        for reading in 1..=READINGS {
            std::thread::sleep((length * reading / READINGS).saturating_sub(started.elapsed()));
            memory.extend(server.resident_mebibytes());
        }
        for client in clients {
            let (own_times, error) = client.join().expect("a client has panicked");
            times.extend(own_times);
            errors.extend(error);
        }
    });
    let seconds = started.elapsed().as_secs_f64();

    times.sort();
    let percentile = |rank: usize| {
        times
            .get(times.len() * rank / 100)
            .copied()
            .unwrap_or_default()
    };
    println!("clients          {}", arguments.clients);
    println!("clicks           {} in {seconds:.1} s", times.len());
    println!("clicks a second  {:.0}", times.len() as f64 / seconds);
    println!(
        "a click          median {:.1?}, 99th percentile {:.1?}",
        percentile(50),
        percentile(99)
    );
    println!("errors           {}", errors.len());
    errors
        .iter()
        .take(3)
        .for_each(|error| println!("                 {error}"));
    let second_half = memory.get(memory.len() / 2).zip(memory.last());
    let is_steady = second_half.map(|(middle, last)| *last <= middle * (1.0 + MAX_GROWTH));
    let verdict = is_steady.map_or("unknown", |is| if is { "steady" } else { "growing" });
    println!("memory in MiB    {memory:.1?}, {verdict}");
    Ok(u8::from(!errors.is_empty() || is_steady == Some(false)).into())
}
