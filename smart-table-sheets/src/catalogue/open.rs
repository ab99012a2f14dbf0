//! Finds the sheets of a catalogue, and reads each as a draft.

use std::path::{Path, PathBuf};

use smart_table_rules::Collect;
use smart_table_rules::datum::Symbols;

use super::data::{Extra, Slip, SlipKind};
use super::header::{self, Headed};
use super::{amounts, captions, commas, copies, defaults, extras, titles};
use crate::decision::from_sheet::{draft_below, is_for_people};
use crate::decision::{Draft, layouts};
use crate::notation::{Heading, folded_name};
use crate::sheet::{self, Cell, Input, Sheet, Source, TableError, TableErrorKind, limits};

/// The files of a folder that are read. An xls file is read to be refused, and not overlooked.
const EXTENSIONS: [&str; 6] = ["csv", "tsv", "xlsx", "xlsm", "ods", "xls"];

/// The files that the catalogue at a path is read from.
pub fn files(path: &Path) -> Result<Vec<PathBuf>, TableError> {
    let files = Input::Disk(path).files(&EXTENSIONS)?;
    Ok(files.into_iter().map(|file| file.path).collect_vec())
}

/// Whether a file or a worksheet of this name holds text for people.
fn is_remarks(name: &str) -> bool {
    is_for_people(name) || folded_name(name) == "readme"
}

/// The sheets that are not empty, each with the name that messages give it.
fn sheets(input: Input<'_>) -> Result<Vec<(String, Sheet)>, TableError> {
    let (path, is_whole) = (input.path(), !input.is_folder());
    let (mut sheets, mut cells) = (Vec::new(), 0);
    for file in input.files(&EXTENSIONS)? {
        if !is_whole && is_remarks(&sheet::files::stem(&file.path)) {
            continue;
        }
        let (source, bytes) = (Source::new(&file.path), file.bytes()?);
        let file_name = file.path.file_name().unwrap_or_default().to_string_lossy();
        let before = sheets.len();
        if sheet::is_workbook(&bytes) {
            for (name, sheet) in sheet::read_workbook(&bytes, &source)? {
                match name {
                    _ if is_remarks(&name) => {}
                    _ if is_whole => sheets.push((name, sheet?)),
                    _ => sheets.push((format!("{name} in {file_name}"), sheet?)),
                }
            }
        } else if sheet::files::is_xml(&bytes) {
            let cause = "this is XML; a catalogue's sheets are CSV, TSV, xlsx or ods files";
            return Err(source.error(TableErrorKind::Unsupported, cause));
        } else {
            let sheet = sheet::read_delimited(&bytes, &source, &header::is_marked)?;
            // Workbooks come with blank worksheets, but a blank file is an export that has failed.
            if sheet.records.is_empty() && !is_whole {
                let cause =
                    "it is empty; save it again, or start its name with `#` to leave it out";
                return Err(source.error(TableErrorKind::NoTable, cause));
            }
            sheets.push((file_name.into_owned(), sheet));
        }
        for (_, sheet) in &sheets[before..] {
            cells += sheet.cell_count();
        }
        if cells > limits::MAX_CELLS {
            return Err(Source::new(path).too_large(limits::MAX_CELLS, "cells in all the sheets"));
        } else if sheets.len() > limits::MAX_SHEETS {
            return Err(Source::new(path).too_large(limits::MAX_SHEETS, "sheets"));
        }
    }
    sheets.retain(|(_, sheet)| !sheet.records.is_empty());
    for (_, sheet) in &mut sheets {
        if let Some((rules, _)) = layouts::grid_as_rules(sheet, true)? {
            *sheet = rules;
        }
    }
    Ok(sheets)
}

/// The position of each sheet's header. The names in the other sheets help to tell it from a title.
fn headers(sheets: &[(String, Sheet)]) -> Vec<Option<usize>> {
    // For each name, the first and the last sheet that seems to have it.
    let (mut names, mut sheets_of) = (Symbols::default(), Vec::<[usize; 2]>::new());
    for (own, (_, sheet)) in sheets.iter().enumerate() {
        let Some(guess) = header::find(&sheet.records, &|_| false) else {
            continue;
        };
        // The header of a grid of marks has values, and not names.
        let is_mark = |cell: &Cell| layouts::mark(cell.content()).is_some();
        let mut body = sheet.records[guess + 1..]
            .iter()
            .flat_map(|record| &record.cells[1..]);
        if sheet.records[guess].width() > 2
            && body
                .clone()
                .any(|cell| cell.content().eq_ignore_ascii_case("x"))
            && body.all(is_mark)
        {
            continue;
        }
        for name in header::names(&sheet.records[guess]) {
            match sheets_of.get_mut(names.add(&name)) {
                Some([_, last]) => *last = own,
                None => sheets_of.push([own, own]),
            }
        }
    }
    let find = |(own, (_, sheet)): (usize, &(String, Sheet))| {
        let is_elsewhere = |name: &str| {
            names
                .find(name)
                .is_some_and(|at| sheets_of[at] != [own, own])
        };
        header::find(&sheet.records, &is_elsewhere)
    };
    sheets.iter().enumerate().map(find).collect_vec()
}

/// The sheets, and what their headings say of the catalogue as a whole.
pub(super) struct Opened {
    /// There is at least one.
    pub drafts: Vec<Draft>,
    pub defaults: Vec<defaults::Preselection>,
    pub captions: Vec<captions::Captions>,
    pub extras: Vec<Extra>,
}

pub(super) fn read(input: Input<'_>, slips: &mut Vec<Slip>) -> Result<Opened, TableError> {
    let (path, sheets) = (input.path(), sheets(input)?);
    if sheets.is_empty() {
        let cause = match input.is_folder() {
            true => "it holds no sheet; a catalogue's sheets are CSV, TSV, xlsx or ods files",
            false => "it is empty",
        };
        return Err(Source::new(path).error(TableErrorKind::NoTable, cause));
    }
    let headers = headers(&sheets);
    let headed = |((name, sheet), header): ((String, Sheet), Option<usize>)| {
        let cause = "no row names the columns; add a header, or start the sheet's name with `#` \
                     to leave it out";
        let header = header.ok_or_else(|| sheet.source.error(TableErrorKind::NoTable, cause))?;
        Ok(Headed {
            name,
            sheet,
            header,
        })
    };
    let mut sheets = sheets
        .into_iter()
        .zip(headers)
        .map(headed)
        .try_collect_vec()?;
    copies::set_aside(&mut sheets, slips);
    for Headed { name, .. } in sheets.iter().filter(|own| own.sheet.is_hidden()) {
        let sentence = format!(
            "the worksheet {name} is hidden, and counts like any other; show it, or start its name \
             with `#` to leave it out"
        );
        slips.push(Slip::new(SlipKind::Doubt, name, None, sentence));
    }
    titles::set_aside(&mut sheets, slips);
    amounts::read(&mut sheets, slips)?;
    let captions = sheets.iter().filter_map(captions::read).collect_vec();
    let defaults = defaults::take(&mut sheets, slips);
    let draft = |own: Headed| {
        draft_below(
            &own.sheet,
            &own.name,
            own.header,
            Heading::parse_with_shares,
        )
    };
    let mut drafts = sheets.into_iter().map(draft).try_collect_vec()?;
    let extras = extras::read(&mut drafts)?;
    commas::read(&mut drafts, slips);
    Ok(Opened {
        drafts,
        defaults,
        captions,
        extras,
    })
}

/// Whether a path holds a catalogue and not just decision tables: a sheet has shares and no
/// outputs, or there are several sheets and none has outputs.
pub fn is_catalogue(path: &Path) -> bool {
    let has_dmn = sheet::files::in_folder(path, &["dmn"]).is_ok_and(|files| !files.is_empty());
    let Ok(sheets) = sheets(Input::Disk(path)) else {
        // Then the files that can be read decide, so that the others get the right kind of error.
        let files = files(path).unwrap_or_default();
        return path.is_dir() && files.iter().any(|file| is_catalogue(file));
    };
    let marks = sheets.iter().zip(headers(&sheets)).map(|((_, sheet), at)| {
        let has = |mark: fn(&str) -> Option<&str>| {
            at.is_some_and(|at| {
                sheet.records[at]
                    .filled()
                    .any(|(_, text)| mark(text).is_some())
            })
        };
        (has(Heading::after_sum), has(Heading::after_out))
    });
    let marks = marks.collect_vec();
    marks.contains(&(true, false))
        || marks.len() > 1 && !has_dmn && marks.iter().all(|&(_, has_outputs)| !has_outputs)
}
