//! Sheets as temporary files.

use std::path::PathBuf;
use std::sync::atomic::{AtomicU32, Ordering};

use smart_table_core::decide::{DecisionTable, TableError};

pub fn open(bytes: impl AsRef<[u8]>) -> Result<DecisionTable, TableError> {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    let name = format!(
        "sheet-{}-{}",
        std::process::id(),
        NEXT.fetch_add(1, Ordering::Relaxed)
    );
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    let table = DecisionTable::open(&path);
    std::fs::remove_file(path).unwrap();
    table
}

pub fn table(sheet: &str) -> DecisionTable {
    DecisionTable::from_bytes("t.csv", sheet).unwrap_or_else(|error| panic!("{error} in\n{sheet}"))
}

pub fn refusal(sheet: &str) -> String {
    let table = DecisionTable::from_bytes("t.csv", sheet);
    table
        .err()
        .unwrap_or_else(|| panic!("accepted:\n{sheet}"))
        .to_string()
}

/// The outputs for a case that is written as text, or else the error.
pub fn answer(table: &DecisionTable, case: &[&str]) -> String {
    let values = table
        .inputs()
        .iter()
        .zip(case)
        .map(|(input, text)| input.parse(text));
    let answer = values.collect::<Result<Vec<_>, _>>().and_then(|case| {
        let answer = table.decide(&case).map_err(|error| error.to_string())?;
        let values = answer.results().flatten();
        Ok(Vec::from_iter(values.map(|value| {
            value.as_ref().map_or("-".into(), ToString::to_string)
        })))
    });
    answer.map_or_else(|error| error, |values| values.join(" "))
}
