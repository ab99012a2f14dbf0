//! What calamine leaves out of an xlsx file: the formats that keep zeros before a number, and
//! whether its formulas have been calculated.

use std::io::{BufReader, Cursor};

use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::layout::attribute;
use super::worksheet::Position;

/// Excel's own limit, which no code comes near.
const MAX_DIGITS: usize = 30;

type Archive<'b> = ZipArchive<Cursor<&'b [u8]>>;

#[derive(Default)]
pub(super) struct Formats {
    /// The program that wrote it asks for every formula to be calculated, and stores 0 till then.
    pub is_uncalculated: bool,
    /// For each style, the digits of a format such as `00000`, or 0.
    digits_of_style: Vec<usize>,
    /// The part of the archive that holds each worksheet.
    parts: FxHashMap<String, String>,
}

/// Calls `visit` with the name of each element of a part, and the element. calamine reports damage.
fn each_element(
    archive: &mut Archive<'_>,
    part: &str,
    visit: &mut dyn FnMut(&str, &BytesStart<'_>),
) {
    let Ok(content) = archive.by_name(part) else {
        return;
    };
    let (mut reader, mut buffer) = (
        quick_xml::Reader::from_reader(BufReader::new(content)),
        Vec::new(),
    );
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(element) | Event::Empty(element)) => {
                visit(element.local_name().as_ref(), &element)
            }
            Ok(Event::Eof) | Err(_) => return,
            Ok(_) => {}
        }
    }
}

impl Formats {
    pub fn read(archive: &mut Archive<'_>) -> Self {
        let (mut formats, mut targets) = (Self::default(), FxHashMap::<String, String>::default());
        each_element(archive, "xl/_rels/workbook.xml.rels", &mut |_, element| {
            targets.extend(attribute(element, "Id").zip(attribute(element, "Target")));
        });
        each_element(
            archive,
            "xl/workbook.xml",
            &mut |name, element| match name {
                "calcPr" => {
                    let asks = attribute(element, "fullCalcOnLoad");
                    formats.is_uncalculated = matches!(asks.as_deref(), Some("1" | "true"));
                }
                "sheet" => {
                    let target = attribute(element, "r:id").and_then(|id| targets.get(&id));
                    let part = target.map(|target| {
                        target
                            .strip_prefix('/')
                            .map_or(format!("xl/{target}"), String::from)
                    });
                    let name = attribute(element, "name").and_then(|name| {
                        Some(quick_xml::escape::unescape(&name).ok()?.into_owned())
                    });
                    formats.parts.extend(name.zip(part));
                }
                _ => {}
            },
        );
        let (mut codes, mut is_in_styles) = (FxHashMap::<String, String>::default(), false);
        each_element(archive, "xl/styles.xml", &mut |name, element| match name {
            "numFmt" => {
                codes.extend(attribute(element, "numFmtId").zip(attribute(element, "formatCode")))
            }
            "cellXfs" | "cellStyleXfs" => is_in_styles = name == "cellXfs",
            "xf" if is_in_styles => {
                let code = attribute(element, "numFmtId").and_then(|id| codes.get(&id));
                let zeros = code.filter(|code| {
                    code.len() <= MAX_DIGITS && code.bytes().all(|sign| sign == b'0')
                });
                formats.digits_of_style.push(zeros.map_or(0, String::len));
            }
            _ => {}
        });
        formats
    }

    /// The cells of a worksheet that show zeros before a short number, with their digits.
    pub fn padded_cells(
        &self,
        archive: &mut Archive<'_>,
        worksheet: &str,
    ) -> FxHashMap<Position, usize> {
        let mut cells = FxHashMap::default();
        let part = self
            .parts
            .get(worksheet)
            .filter(|_| self.digits_of_style.iter().any(|&digits| digits > 1));
        each_element(
            archive,
            part.map_or("", |part| part),
            &mut |name, element| {
                let digits = || {
                    let style: usize = attribute(element, "s")?.parse().ok()?;
                    let digits = *self
                        .digits_of_style
                        .get(style)
                        .filter(|&&digits| digits > 1)?;
                    Some((position(&attribute(element, "r")?)?, digits))
                };
                cells.extend((name == "c").then(digits).flatten());
            },
        );
        cells
    }
}

/// The position of an address such as `AB12`.
fn position(address: &str) -> Option<Position> {
    let (letters, row) = address.split_at(address.find(|c: char| !c.is_ascii_uppercase())?);
    let add = |column: u32, letter: u8| {
        column
            .checked_mul(26)?
            .checked_add(u32::from(letter - b'A') + 1)
    };
    let column = letters.bytes().try_fold(0, add)?;
    Some((
        row.parse::<u32>().ok()?.checked_sub(1)?,
        column.checked_sub(1)?,
    ))
}
