//! Standard output and standard error, written so that a reader who has stopped reading cannot
//! keep the command alive past a signal or its time limit.
//!
//! A write to a full pipe cannot be called off, so another thread watches the writes and ends the
//! process.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::thread;
use std::time::Duration;

/// How often the watching thread looks.
const TICK: Duration = Duration::from_millis(50);
/// A write that lasts this many ticks, once the command should end, is given up. Ticks are counted
/// because a clock would also run while the process is suspended.
const MAX_BLOCKED_TICKS: u32 = 40;
/// A pipe takes this many bytes at once or not at all. Such writes show that a slow reader is still
/// reading, and leave no half line behind if they are given up.
const ATOMIC_WRITE_BYTES: usize = 4096;

/// The last message gets this many ticks to be written, which is ample unless it is blocked too.
const TICKS_FOR_MESSAGE: u32 = 4;

static WRITES_BEGUN: AtomicUsize = AtomicUsize::new(0);
static WRITES_ENDED: AtomicUsize = AtomicUsize::new(0);

/// Runs a write that may block, in sight of [`give_up_when`].
pub fn watched<T>(write: impl FnOnce() -> T) -> T {
    WRITES_BEGUN.fetch_add(1, Relaxed);
    let result = write();
    WRITES_ENDED.fetch_add(1, Relaxed);
    result
}

/// From now on, the process exits with `status` if a write stays blocked while `should_end` holds.
pub fn give_up_when(should_end: impl Fn() -> bool + Send + 'static, status: u8) -> io::Result<()> {
    let watch = move || {
        let (mut ticks, mut ended_before) = (0, 0);
        while ticks < MAX_BLOCKED_TICKS {
            thread::sleep(TICK);
            let ended = WRITES_ENDED.load(Relaxed);
            let is_blocked = ended == ended_before && WRITES_BEGUN.load(Relaxed) != ended;
            ticks = if is_blocked && should_end() {
                ticks + 1
            } else {
                0
            };
            ended_before = ended;
        }
        // Standard error may be blocked too, so the message gets a thread and a moment of its own.
        let _ = thread::Builder::new()
            .spawn(|| complain("the output is cut short, because nothing is reading it"));
        thread::sleep(TICKS_FOR_MESSAGE * TICK);
        // The usual exit would flush standard output, and so could block again.
        signal_hook::low_level::exit(status.into())
    };
    thread::Builder::new().spawn(watch).map(drop)
}

/// Unlike `eprintln!`, does not panic when nobody is listening.
pub fn tell(line: impl Display) {
    let _ = watched(|| io::stderr().write_all(format!("{line}\n").as_bytes()));
}

pub fn complain(error: impl Display) {
    tell(format_args!("error: {error}"));
}

/// Buffered standard output. It must be flushed, since dropping it writes nothing.
#[derive(Default)]
pub struct Output {
    buffer: Vec<u8>,
}

impl Output {
    /// Writes pieces until at most `keep` bytes are left. Each ends with a line if it can.
    fn send(&mut self, keep: usize) -> io::Result<()> {
        let mut rest = &self.buffer[..];
        while rest.len() > keep {
            let most = &rest[..rest.len().min(ATOMIC_WRITE_BYTES)];
            let line_end = most.iter().rposition(|&byte| byte == b'\n');
            let (piece, after) = rest.split_at(line_end.map_or(most.len(), |at| at + 1));
            watched(|| {
                let mut out = io::stdout().lock();
                out.write_all(piece).and_then(|()| out.flush())
            })?;
            rest = after;
        }
        let sent = self.buffer.len() - rest.len();
        self.buffer.drain(..sent);
        Ok(())
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() > ATOMIC_WRITE_BYTES {
            self.send(ATOMIC_WRITE_BYTES)?;
        }
        self.buffer.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send(0)
    }
}
