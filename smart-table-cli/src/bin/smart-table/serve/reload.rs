//! Loads the catalogue, and loads it again whenever its files have changed.
//!
//! The files are polled. That works alike on every system, on network drives and in containers,
//! where notifications get lost, and a catalogue has few files.

use super::arguments::Arguments;
use super::files::Snapshot;
use super::review::Review;
use super::sample;
use super::shop::Shop;
use crate::configure::printable;
use crate::output;
use std::error::Error;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::thread;
use std::time::Duration;
use tokio::sync::{oneshot, watch};

/// The files are looked at this often, so that a saved sheet shows within about a second.
const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// The files must stay the same for this many polls, so that a sheet is not read half written.
const QUIET_POLLS: u32 = 4;

pub struct Serving {
    /// The last catalogue that was fit to be served. A request keeps the one that it began with.
    pub shop: Arc<Shop>,
    /// What is wrong with the files as they are now.
    pub error: Option<String>,
}

pub type Latest = watch::Receiver<Serving>;

/// Is ready once the catalogue has been loaded for the first time.
pub async fn start(arguments: Arguments, stack_bytes: usize) -> io::Result<Latest> {
    let (report, first) = oneshot::channel();
    // A report fails only if a signal has come, and then the process is about to end.
    let work = move || match open_first(&arguments) {
        Err(error) => drop(report.send(Err(error.to_string()))),
        Ok((shop, files)) => {
            // There is no earlier catalogue to keep, so this one is served whatever is found.
            let review = Review::of(&shop);
            review.print();
            let shop = Arc::new(shop);
            let (serving, latest) = watch::channel(Serving { shop, error: None });
            drop(report.send(Ok(latest)));
            if let Some(path) = &arguments.path {
                follow(path, files, review, &arguments, &serving);
            }
        }
    };
    thread::Builder::new().stack_size(stack_bytes).spawn(work)?;
    let loaded = first
        .await
        .map_err(|_| io::Error::other("the catalogue could not be loaded"))?;
    loaded.map_err(|error: String| io::Error::other(printable(&error)))
}

fn open_first(arguments: &Arguments) -> Result<(Shop, Snapshot), Box<dyn Error + Send + Sync>> {
    let open = |path: &Path| {
        let files = Snapshot::of(path);
        Ok((
            Shop::open(path, arguments, files.version(arguments.shown()))?,
            files,
        ))
    };
    match &arguments.path {
        Some(path) => open(path),
        None => sample::with_folder(open)?,
    }
}

fn follow(
    path: &Path,
    mut loaded: Snapshot,
    mut accepted: Review,
    arguments: &Arguments,
    serving: &watch::Sender<Serving>,
) {
    loop {
        let files = next_change(path, &loaded);
        let version = files.version(arguments.shown());
        let is_served = version == serving.borrow().shop.version;
        let open = || Shop::open(path, arguments, version).map(|shop| (Review::of(&shop), shop));
        let opened = (!is_served).then(open);
        // What was read while a file changed may be a mix of the old and the new.
        if Snapshot::of(path) != files {
            continue;
        }
        loaded = files;
        let (mut shop, mut error) = (serving.borrow().shop.clone(), None);
        match opened {
            Some(Ok((review, new))) => {
                review.print();
                error = review
                    .objection(&accepted)
                    .filter(|_| !arguments.accept_findings);
                match &error {
                    Some(cause) => output::complain(format_args!(
                        "{}; the last good catalogue is still served, and --accept-findings would serve this one",
                        printable(cause)
                    )),
                    None => (shop, accepted) = (Arc::new(new), review),
                }
            }
            Some(Err(cause)) => {
                let cause = cause.to_string();
                output::complain(format_args!(
                    "{}; the last good catalogue is still served",
                    printable(&cause)
                ));
                // Anyone can ask for the status, and where the files are kept is not their business.
                error = Some(without_folders(&cause, path));
            }
            None => {}
        }
        let is_reloaded = error.is_none();
        drop(serving.send_replace(Serving { shop, error }));
        if is_reloaded {
            output::tell("the catalogue has been reloaded");
        }
    }
}

/// Waits until the files differ from those that were loaded, and have come to rest.
fn next_change(path: &Path, loaded: &Snapshot) -> Snapshot {
    let (mut seen, mut quiet_polls) = (Snapshot::of(path), 0);
    while seen == *loaded || quiet_polls < QUIET_POLLS {
        thread::sleep(POLL_INTERVAL);
        let now = Snapshot::of(path);
        quiet_polls = if now == seen {
            QUIET_POLLS.min(quiet_polls + 1)
        } else {
            0
        };
        seen = now;
    }
    seen
}

fn without_folders(message: &str, path: &Path) -> String {
    match path.parent().filter(|parent| parent.file_name().is_some()) {
        Some(parent) => message.replace(&*parent.join("").to_string_lossy(), ""),
        None => message.to_owned(),
    }
}
