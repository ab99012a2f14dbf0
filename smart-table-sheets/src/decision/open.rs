//! Finds the decision tables of a file or a folder. A file is known by its content, not its name.

use smart_table_rules::Collect;
use smart_table_rules::datum::quoted;

use super::draft::Draft;
use super::{from_dmn, from_sheet};
use crate::notation::folded_name;
use crate::sheet::files::File;
use crate::sheet::{
    Cell, Input, Sheet, Source, TableError, TableErrorKind, files, is_legacy_text, read_delimited,
    read_workbook,
};

/// The files of a folder that are read.
const EXTENSIONS: [&str; 6] = ["csv", "tsv", "xlsx", "xlsm", "ods", "dmn"];

/// A message lists this many names of tables, which is enough to show how they are spelt.
const MAX_LISTED: usize = 20;

/// A worksheet, a decision or a file.
pub struct Found {
    /// What `--table` picks it by.
    pub name: String,
    /// An error of kind [`TableErrorKind::NoTable`] means that it is something else.
    pub draft: Result<Draft, TableError>,
    /// If it is something else, its rows, by which two versions of it can be told apart.
    pub cells: Vec<Vec<Cell>>,
}

impl Found {
    fn new(name: String, draft: Result<Draft, TableError>) -> Self {
        let cells = Vec::new();
        Self { name, draft, cells }
    }

    /// Whether it is a decision table, even if one that cannot be read.
    pub fn is_table(&self) -> bool {
        self.draft
            .as_ref()
            .err()
            .is_none_or(|error| error.kind() != TableErrorKind::NoTable)
    }
}

fn in_file(file: &File<'_>) -> Result<Vec<Found>, TableError> {
    let (source, bytes) = (Source::new(&file.path), file.bytes()?);
    if files::is_workbook(&bytes) {
        let sheets = read_workbook(&bytes, &source)?.into_iter();
        Ok(sheets
            .map(|(name, sheet)| in_sheet(name, sheet))
            .collect_vec())
    } else if files::is_xml(&bytes) {
        let drafts = from_dmn::drafts(&bytes, &source)?.into_iter();
        Ok(drafts
            .map(|(name, draft)| Found::new(name, draft))
            .collect_vec())
    } else {
        let mut sheet = read_delimited(&bytes, &source, &from_sheet::is_output)?;
        let guess = "the file is not UTF-8, so its encoding was guessed to be Windows-1252";
        sheet
            .notes
            .extend(is_legacy_text(&bytes).then(|| guess.into()));
        Ok(vec![in_sheet(files::stem(&file.path), Ok(sheet))])
    }
}

fn in_sheet(name: String, sheet: Result<Sheet, TableError>) -> Found {
    let draft = sheet
        .as_ref()
        .map_err(Clone::clone)
        .and_then(|sheet| from_sheet::draft(sheet, &name));
    let mut found = Found::new(name, draft);
    if let (Ok(sheet), false) = (sheet, found.is_table()) {
        found.cells = sheet
            .records
            .into_iter()
            .map(|record| record.cells)
            .collect_vec();
    }
    found
}

/// All that a file or a folder holds, or what has this name. At least one of them is a table.
pub fn find_tables(input: Input<'_>, name: Option<&str>) -> Result<Vec<Found>, TableError> {
    let (path, mut found) = (input.path(), Vec::new());
    for file in input.files(&EXTENSIONS)? {
        match in_file(&file) {
            Ok(mut own) => found.append(&mut own),
            Err(error) if input.is_folder() => {
                found.push(Found::new(files::stem(&file.path), Err(error)))
            }
            Err(error) => return Err(error),
        }
    }
    if let Some(name) = name {
        let names = list(&found);
        let is_exact = found.iter().any(|own| own.name == name);
        found.retain(|own| {
            if is_exact {
                own.name == name
            } else {
                folded_name(&own.name) == folded_name(name)
            }
        });
        if found.is_empty() {
            return Err(Source::new(path).error(
                TableErrorKind::NoTable,
                format!("there is no table {}; there is {names}", quoted(name)),
            ));
        }
    }
    match found.iter().any(Found::is_table) {
        true => Ok(found),
        false => Err(found
            .into_iter()
            .find_map(|own| own.draft.err())
            .unwrap_or_else(|| {
                Source::new(path).error(TableErrorKind::NoTable, "it holds no decision table")
            })),
    }
}

/// The only table, or the one of this name.
pub fn find_one(input: Input<'_>, name: Option<&str>) -> Result<Draft, TableError> {
    let mut found = find_tables(input, name)?;
    found.retain(Found::is_table);
    match found.len() {
        1 => found.remove(0).draft,
        _ => Err(Source::new(input.path()).error(
            TableErrorKind::NoTable,
            format!("there are several tables; name one of {}", list(&found)),
        )),
    }
}

fn list(found: &[Found]) -> String {
    let names = found
        .iter()
        .take(MAX_LISTED)
        .map(|own| quoted(&own.name))
        .join(", ");
    if names.is_empty() {
        "none".into()
    } else {
        names
    }
}
