//! `smart-table serve`: a configurator as a web page, and the JSON API under it.
//!
//! One thread reads and writes all connections, `workers` compute the answers, and `reload` watches
//! the files. No request leaves anything behind: each brings all of its customer's choices.

mod answers;
mod arguments;
mod connections;
mod files;
mod guards;
mod hosts;
mod messages;
mod page;
mod parts;
mod pictures;
mod prices;
mod refusal;
mod reload;
mod review;
mod routes;
mod sample;
mod shop;
mod signals;
mod sites;
mod workers;

pub use arguments::Arguments;

use crate::load::STACK_BYTES;
use crate::output::{self, Output};
use hosts::Hosts;
use signals::Signals;
use std::io::{self, ErrorKind, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};
use std::process::ExitCode;
use std::time::Duration;
use tokio::net::TcpListener;

/// After a signal, the time that requests get to finish.
const SHUTDOWN_TIME: Duration = Duration::from_secs(5);

pub fn run(arguments: &Arguments) -> io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .thread_stack_size(STACK_BYTES)
        .enable_all()
        .build()?;
    let result = runtime.block_on(serve(arguments));
    // A computation cannot be interrupted, and by now nobody waits for its answer.
    runtime.shutdown_background();
    result.map(|()| ExitCode::SUCCESS)
}

async fn serve(arguments: &Arguments) -> io::Result<()> {
    let mut signals = Signals::catch()?;
    // A port that is in use is reported before the wait for the compiler.
    let listener = listen(arguments).await?;
    let address = listener.local_addr()?;
    let latest = tokio::select! {
        latest = reload::start(arguments.clone(), STACK_BYTES) => latest?,
        () = signals.next() => return Ok(()),
    };
    let hosts = Hosts::new(address.ip(), &arguments.host, &arguments.allow_host);
    let router = routes::router(latest, hosts, arguments);
    announce(address);

    let open =
        connections::accept(listener, router, arguments.client_timeout, signals.next()).await;
    tokio::select! {
        () = open.finish() => {}
        () = tokio::time::sleep(SHUTDOWN_TIME) => {}
        () = signals.next() => {}
    }
    Ok(())
}

async fn listen(arguments: &Arguments) -> io::Result<TcpListener> {
    let (host, port) = (arguments.host.trim_matches(['[', ']']), arguments.port);
    TcpListener::bind((host, port)).await.map_err(|error| {
        io::Error::other(match error.kind() {
            ErrorKind::AddrInUse => format!(
                "port {port} of {host} is in use; choose another with --port, where 0 takes any free one"
            ),
            _ => format!("cannot listen on port {port} of {host}: {error}"),
        })
    })
}

fn announce(mut address: SocketAddr) {
    if !address.ip().is_loopback() {
        output::tell(format_args!(
            "note: listening on {address}, which other machines can reach"
        ));
    }
    // A browser cannot open the address that stands for all of them.
    if address.ip().is_unspecified() {
        address.set_ip(match address {
            SocketAddr::V4(_) => Ipv4Addr::LOCALHOST.into(),
            SocketAddr::V6(_) => Ipv6Addr::LOCALHOST.into(),
        });
    }
    let mut out = Output::default();
    // The server is of use even if nobody reads its output.
    let _ = writeln!(out, "serving at http://{address}/").and_then(|()| out.flush());
}
