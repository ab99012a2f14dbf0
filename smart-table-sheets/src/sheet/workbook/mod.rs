//! The worksheets of an xlsx or ods file, through calamine.
//!
//! A cell that calamine gives as empty would mean "anything". So merged cells are filled in, and a
//! formula without a stored value is refused.

mod formats;
mod layout;
mod worksheet;

use std::io::{Cursor, Read};

use calamine::{Data, Ods, Reader, Xlsx};
use zip::ZipArchive;

use super::error::{ByName, Source, TableError, TableErrorKind};
use super::grid::{HIDDEN, Sheet};
use super::limits;
use formats::{Formats, Shown};
use worksheet::{Merge, Worksheet};

fn damaged(source: &Source, error: impl std::fmt::Display) -> TableError {
    source.error(
        TableErrorKind::Malformed,
        format!("the workbook is damaged: {error}"),
    )
}

/// Each worksheet by its name. One that cannot be read does not stop the others.
pub fn read_workbook(bytes: &[u8], source: &Source) -> Result<ByName<Sheet>, TableError> {
    if !bytes.starts_with(b"PK") {
        let cause =
            "this is an old xls workbook, or one with a password; save it as xlsx without one";
        return Err(source.error(TableErrorKind::Unsupported, cause));
    }
    let mut archive =
        ZipArchive::new(Cursor::new(bytes)).map_err(|error| damaged(source, error))?;
    check_unpacked_size(&mut archive, source)?;
    let layouts = match archive.by_name("content.xml") {
        Ok(content) => Some(layout::read(content, source)?),
        Err(_) => None,
    };
    let read = || match layouts {
        Some(layouts) => read_ods(bytes, layouts, source),
        None => read_xlsx(bytes, &mut archive, source),
    };
    // calamine indexes by numbers from the file, and not every one of those is checked.
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(read))
        .unwrap_or_else(|_| Err(damaged(source, "its parts do not fit together")))
}

/// The sizes that an archive states may be false, so its parts are unpacked and counted.
fn check_unpacked_size(
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    source: &Source,
) -> Result<(), TableError> {
    let mut room = limits::MAX_UNPACKED_BYTES;
    for at in 0..archive.len() {
        let part = archive
            .by_index(at)
            .map_err(|error| damaged(source, error))?;
        let size = match part.size() {
            stated if stated > room => stated,
            _ => std::io::copy(&mut part.take(room + 1), &mut std::io::sink())
                .map_err(|error| damaged(source, error))?,
        };
        let too_large = || {
            source.too_large(
                limits::MAX_UNPACKED_BYTES >> 20,
                "MB packed in the workbook",
            )
        };
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}

/// A hidden worksheet is read like any other, and says that it is hidden.
fn with_visibility(mut sheets: ByName<Sheet>, known: &[calamine::Sheet]) -> ByName<Sheet> {
    for (name, sheet) in &mut sheets {
        let is_hidden = |own: &calamine::Sheet| {
            own.name == *name && own.visible != calamine::SheetVisible::Visible
        };
        if let (Ok(sheet), true) = (sheet, known.iter().any(is_hidden)) {
            sheet.notes.push(HIDDEN.into());
        }
    }
    sheets
}

fn read_xlsx(
    bytes: &[u8],
    archive: &mut ZipArchive<Cursor<&[u8]>>,
    source: &Source,
) -> Result<ByName<Sheet>, TableError> {
    let formats = Formats::read(archive);
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(source, error))?;
    let worksheets = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let names: Vec<_> = worksheets.map(|sheet| sheet.name.clone()).collect();
    let mut read = |name: &str| {
        let source = source.within(name);
        let (mut worksheet, broken) = (Worksheet::new(&source), |error| damaged(&source, error));
        // Reading cell by cell keeps one cell in a far corner from costing the whole rectangle.
        let mut cells = workbook.worksheet_cells_reader(name).map_err(broken)?;
        let formatted = formats.formatted_cells(archive, name);
        while let Some(cell) = cells.next_cell_with_formula().map_err(broken)? {
            let is_formula = cell.formula.is_some();
            let value = match (Data::from(cell.value), formatted.get(&cell.pos)) {
                (Data::Float(0.0), _) if is_formula && formats.is_uncalculated => Data::Empty,
                (value, Some(format)) => format.text(&value).map_or(value, Data::String),
                (value, _) => value,
            };
            worksheet.set(cell.pos, &value, is_formula)?;
            if let Some(Shown::Amount(look)) = formatted.get(&cell.pos) {
                worksheet.format(cell.pos, *look);
            }
        }
        drop(cells);
        let merges = workbook.merge_cells_by_sheet_name(name).map_err(broken)?;
        worksheet.finish(merges.iter().map(|merge| Merge {
            first: merge.start,
            last: merge.end,
        }))
    };
    let sheets = names
        .into_iter()
        .map(|name| (name.clone(), read(&name)))
        .collect();
    Ok(with_visibility(sheets, workbook.sheets_metadata()))
}

fn read_ods(
    bytes: &[u8],
    layouts: Vec<layout::Layout>,
    source: &Source,
) -> Result<ByName<Sheet>, TableError> {
    let mut workbook = Ods::new(Cursor::new(bytes)).map_err(|error| damaged(source, error))?;
    let names = workbook.sheet_names();
    let mut read = |name: &str, layout: layout::Layout| {
        let source = source.within(name);
        let mut worksheet = Worksheet::new(&source);
        let range = workbook
            .worksheet_range(name)
            .map_err(|error| damaged(&source, error))?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            worksheet.set((top + row as u32, left + column as u32), value, false)?;
        }
        for ([first, end], shown) in layout.shown {
            for row in first.0..end.0 {
                (first.1..end.1).try_for_each(|column| worksheet.show((row, column), &shown))?;
            }
        }
        for ([first, end], look) in layout.looks {
            for row in first.0..end.0 {
                (first.1..end.1).for_each(|column| worksheet.format((row, column), look));
            }
        }
        (layout.blank_formulas.iter()).try_for_each(|&at| worksheet.set(at, &Data::Empty, true))?;
        worksheet.finish(layout.merges.into_iter())
    };
    let sheets = names.into_iter().zip(layouts);
    let sheets = sheets
        .map(|(name, layout)| (name.clone(), read(&name, layout)))
        .collect();
    Ok(with_visibility(sheets, workbook.sheets_metadata()))
}
