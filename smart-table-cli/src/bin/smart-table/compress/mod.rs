//! `smart-table compress`: reads a table, finds fewer rows, writes them, and proves that what it
//! wrote means the same before it prints that.
//!
//! Each module imports only those after it:
//!
//! | Module | Job |
//! |---|---|
//! | `decision` | reads a decision table, and compares two as `diff` does |
//! | `decision_columns` | numbers its values, and chooses what its headings declare |
//! | `catalogue` | reads a sheet as `configure` does, and compares two tuple by tuple |
//! | `groups` | which rows of a decision table may be joined without changing an answer |
//! | `sheet`, `rust` | write the result |
//! | `cells`, `words` | spell a set or a link, and a name, for a sheet |
//! | `table`, `input` | plain data |

mod catalogue;
mod cells;
mod decision;
mod decision_columns;
mod groups;
mod input;
mod rust;
mod sheet;
mod table;
mod words;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use smart_table_sheets::sheet::{Source, TableError, TableErrorKind};

use crate::output::{self, Output};
use crate::progress::Progress;
use catalogue::Outputs;
use table::{NewLinks, Table};

#[derive(clap::Args)]
pub struct Arguments {
    /// A CSV, TSV, xlsx, ods or DMN file, or a folder
    file: PathBuf,
    /// The worksheet, the decision or the folder's file to compress, if there are several
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// What to print
    #[arg(long, value_enum, default_value = "sheet")]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// A CSV sheet whose headings declare their values
    Sheet,
    /// A `smart_table!`, below a comment that declares its variables
    Rust,
}

/// What to print, and how many rows there were and are.
struct Compressed {
    text: String,
    rows: [usize; 2],
}

pub fn run(arguments: &Arguments) -> io::Result<ExitCode> {
    let compressed = Progress::new().during("compressing", || compress(arguments));
    let Compressed { text, rows } = compressed.map_err(io::Error::other)?;
    let mut output = Output::default();
    output.write_all(text.as_bytes())?;
    output.flush()?;
    output::tell(match rows {
        [before, after] if after < before => format!("{before} rows became {after}"),
        [before, after] => format!("no row was saved: the file has {before}, and this has {after}"),
    });
    Ok(ExitCode::SUCCESS)
}

fn compress(arguments: &Arguments) -> Result<Compressed, TableError> {
    let (path, name) = (&arguments.file, arguments.table.as_deref());
    if let Format::Rust = arguments.format {
        let table = catalogue::read(path, name, Outputs::AreInputs)?;
        return first_proved(&table, |fewer| {
            (table.is_equivalent(fewer) && !fewer.has_cycle()).then(|| rust::write(fewer))
        });
    }
    if let Some(chain) = decision::open(path, name)? {
        let original = &chain.steps[chain.only_table()?].table;
        return first_proved(&decision::read(original)?, |fewer| {
            decision::proved_sheet(&chain, original, fewer)
        });
    }
    let table = catalogue::read(path, name, Outputs::AreKept)?;
    first_proved(&table, |fewer| catalogue::proved_sheet(&table, fewer))
}

/// A reader cannot always tell that rows with several links never hold together, and then refuses
/// the sheet. So there is a second try without new links.
fn first_proved(
    table: &Table,
    proved_text: impl Fn(&mut Table) -> Option<String>,
) -> Result<Compressed, TableError> {
    for new_links in [NewLinks::Wanted, NewLinks::Unwanted] {
        let mut fewer = table.compressed(new_links);
        if fewer.row_count() == 0 {
            return Err(refusal(&table.source, "it has no row that can hold"));
        } else if let Some(text) = proved_text(&mut fewer) {
            let rows = [table.rows_in_file, fewer.row_count()];
            return Ok(Compressed { text, rows });
        }
    }
    let cause =
        "it could not be restated in a form that is proved to mean the same, so nothing is printed";
    Err(refusal(&table.source, cause))
}

fn refusal(source: &Source, cause: &str) -> TableError {
    source.error(TableErrorKind::Unsupported, cause)
}
