//! Accepts connections, and sees to it that none is held for ever. `axum::serve` has no limit on
//! their number or on a client's slowness, so this drives hyper itself.

use axum::Router;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{Semaphore, watch};
use tokio::time::{sleep, timeout};

/// Further clients wait in the system's queue. This is below the usual limit of 1,024 open files,
/// so that sheets can still be read.
const MAX_CONNECTIONS: usize = 900;
/// The size of a request's first line and headers.
const MAX_HEAD_BYTES: usize = 64 << 10;

/// The pause after a connection could not be accepted, so that the loop does not spin.
const RETRY_PAUSE: Duration = Duration::from_millis(50);

/// The connections that are still open once no more are accepted.
pub struct Open(watch::Sender<()>);

impl Open {
    /// Closes each connection as soon as it has no request to answer.
    pub async fn finish(self) {
        self.0.send_replace(());
        self.0.closed().await;
    }
}

/// Serves clients until `stop` is ready.
pub async fn accept(
    listener: TcpListener,
    router: Router,
    patience: Duration,
    stop: impl Future<Output = ()>,
) -> Open {
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    let ending = watch::Sender::new(());
    let accepting = async {
        while let Ok(place) = places.clone().acquire_owned().await {
            let Ok((stream, _)) = listener.accept().await else {
                // The process may be out of files, which passes as connections close.
                sleep(RETRY_PAUSE).await;
                continue;
            };
            let conversation = converse(stream, router.clone(), patience, ending.subscribe());
            tokio::spawn(async move {
                conversation.await;
                drop(place);
            });
        }
    };
    tokio::select! {
        () = accepting => {}
        () = stop => {}
    }
    Open(ending)
}

async fn converse(
    stream: TcpStream,
    router: Router,
    patience: Duration,
    mut ending: watch::Receiver<()>,
) {
    // Without this an answer is only later, so a failure does not matter.
    let _ = stream.set_nodelay(true);
    let (router, (is_answering, turns)) = (TowerToHyperService::new(router), watch::channel(false));
    let service = service_fn(move |request| {
        is_answering.send_replace(true);
        let (response, is_answering) = (router.call(request), is_answering.clone());
        async move {
            let response = response.await;
            is_answering.send_replace(false);
            response
        }
    });
    let connection = http1::Builder::new()
        .max_buf_size(MAX_HEAD_BYTES)
        .serve_connection(TokioIo::new(stream), service);
    let (mut connection, mut stalled) = (pin!(connection), pin!(stalled(turns, patience)));
    loop {
        tokio::select! {
            _ = connection.as_mut() => return,
            () = stalled.as_mut() => return,
            Ok(()) = ending.changed() => connection.as_mut().graceful_shutdown(),
        }
    }
}

/// Ends when it has been the client's turn for too long. In its turn, a client reads the last answer
/// and sends the next request's headers, so this catches idle clients, slow writers and slow readers.
async fn stalled(mut is_answering: watch::Receiver<bool>, patience: Duration) {
    while is_answering.wait_for(|&is| !is).await.is_ok() {
        if !matches!(timeout(patience, is_answering.changed()).await, Ok(Ok(()))) {
            return;
        }
    }
}
