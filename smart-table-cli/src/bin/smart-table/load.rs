//! Opens what `configure` and `serve` take: a folder of sheets, a workbook, one sheet or XCSP3.

use smart_table_cli::{Instance, Options};
use smart_table_core::{Catalogue, Model};
use std::error::Error;
use std::io;
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};

use crate::progress::{Progress, REDRAW_INTERVAL};

/// A file with one of these extensions holds sheets. Any other is taken for XCSP3.
const SHEETS: [&str; 6] = ["csv", "tsv", "xlsx", "xlsm", "xls", "ods"];

/// The stack of each thread that compiles or searches. Deeply nested models need more than the
/// default.
pub const STACK_BYTES: usize = 16 << 20;

/// Whether [`catalogue`] reads this path as sheets.
pub fn holds_sheets(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    path.is_dir() || SHEETS.iter().any(|own| extension.eq_ignore_ascii_case(own))
}

/// Deeply nested XCSP3 needs a thread with a stack of 16 MiB.
pub fn catalogue(path: &Path) -> Result<Catalogue, Box<dyn Error + Send + Sync>> {
    if holds_sheets(path) {
        return Ok(Catalogue::open(path)?);
    }
    let mut model = Model::new();
    let options = Options::default().all_variables(true).objective(false);
    let posted = Instance::open(path)?.post(&mut model, options)?;
    Ok(posted.catalogue(model)?)
}

/// Loads on another thread, so that a signal or a time limit is heeded even while a pipe stalls.
/// `None` if `must_stop` held first.
pub fn until<T: Send + 'static>(
    must_stop: impl Fn() -> bool,
    progress: &Progress,
    load: impl FnOnce() -> T + Send + 'static,
) -> io::Result<Option<T>> {
    let (sender, receiver) = mpsc::channel();
    let loader = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(load())))?;
    loop {
        match receiver.recv_timeout(REDRAW_INTERVAL) {
            Ok(loaded) => return Ok(Some(loaded)),
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(loader.join().expect_err("only a panic sends nothing"))
            }
            Err(_) if must_stop() => return Ok(None),
            Err(_) => progress.show(|| "loading".into()),
        }
    }
}
