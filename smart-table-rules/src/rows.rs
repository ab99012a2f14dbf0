//! The rows of a table, in about a byte a cell.

use rustc_hash::FxHashMap;

use crate::entry::Entry;
use crate::forest::{Cycle, Splitter};

/// The rows of a table. Each distinct entry is stored once, and a row lists their *numbers*.
#[derive(Default)]
pub struct Rows {
    entries: Vec<Entry>,
    /// Each number plus one in base 128, low digits first, and a 0 after each row.
    stream: Vec<u8>,
    len: usize,
}

/// One of [`Rows`].
#[derive(Clone, Copy)]
pub struct Row<'a> {
    entries: &'a [Entry],
    bytes: &'a [u8],
}

impl Rows {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no row, so that the table never holds.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The distinct entries, by their numbers.
    #[inline]
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The rows, in the order in which they were written.
    pub fn iter(&self) -> impl Iterator<Item = Row<'_>> {
        let lines = self.stream.split(|&byte| byte == 0).take(self.len);
        lines.map(|bytes| Row {
            entries: &self.entries,
            bytes,
        })
    }

    /// For each row, the *address* by which [`row_at`](Self::row_at) finds it.
    pub fn addresses(&self) -> impl Iterator<Item = usize> {
        self.iter().scan(0, |next, row| {
            Some(std::mem::replace(next, *next + row.bytes.len() + 1))
        })
    }

    /// The row at one of the [`addresses`](Self::addresses).
    #[inline]
    pub fn row_at(&self, address: usize) -> Row<'_> {
        let mut lines = self.stream[address..].split(|&byte| byte == 0);
        Row {
            entries: &self.entries,
            bytes: lines.next().unwrap_or_default(),
        }
    }

    /// Whether some entry names two columns.
    pub fn has_links(&self) -> bool {
        self.entries.iter().any(|entry| entry.other().is_some())
    }

    /// Whether one row holds for these values of the columns, which include all that are named.
    pub fn holds(&self, values: &[i64]) -> bool {
        (self.iter()).any(|row| row.entries().all(|entry| entry.holds(values)))
    }

    /// The position of the first row that has a cycle, and a cycle of it.
    pub fn first_cycle(&self) -> Option<(usize, Cycle)> {
        if !self.has_links() {
            return None;
        }
        let mut splitter = Splitter::default();
        self.iter().enumerate().find_map(|(position, row)| {
            splitter.split(row.entries().map(Entry::edge));
            Some((position, splitter.first_cycle()?))
        })
    }
}

impl<'a> Row<'a> {
    /// The entries, as written.
    pub fn entries(self) -> impl Iterator<Item = &'a Entry> {
        self.numbers().map(|number| &self.entries[number])
    }

    /// The positions of the entries in [`Rows::entries`].
    #[inline]
    pub fn numbers(self) -> impl Iterator<Item = usize> + use<'a> {
        let mut bytes = self.bytes.iter();
        std::iter::from_fn(move || {
            let (mut number, mut shift) = (0, 0);
            loop {
                let byte = bytes.next()?;
                number |= usize::from(byte & 0x7f) << shift;
                shift += 7;
                if byte & 0x80 == 0 {
                    return Some(number - 1);
                }
            }
        })
    }
}

/// Collects [`Rows`].
#[derive(Default)]
pub struct RowWriter {
    rows: Rows,
    numbers: FxHashMap<Entry, usize>,
}

impl RowWriter {
    /// The number of rows so far.
    pub fn row_count(&self) -> usize {
        self.rows.len
    }

    /// Adds a row.
    pub fn push(&mut self, entries: impl IntoIterator<Item = Entry>) {
        let rows = &mut self.rows;
        for entry in entries {
            let mut number = *self.numbers.entry(entry).or_insert_with_key(|entry| {
                rows.entries.push(entry.clone());
                rows.entries.len()
            });
            while number >= 0x80 {
                rows.stream.push(number as u8 | 0x80);
                number >>= 7;
            }
            rows.stream.push(number as u8);
        }
        rows.stream.push(0);
        rows.len += 1;
    }

    /// The rows.
    pub fn finish(mut self) -> Rows {
        self.rows.stream.shrink_to_fit();
        self.rows
    }
}
