//! What calamine leaves out of an xlsx file: the formats that change what a number says, and
//! whether its formulas have been calculated.

use std::io::{BufReader, Cursor};

use calamine::Data;
use quick_xml::events::{BytesStart, Event};
use rustc_hash::FxHashMap;
use zip::ZipArchive;

use super::layout::{attribute, is_bound};
use super::worksheet::{MAX_PLACES, Position, cell_of, shown};
use crate::notation::units;
use crate::sheet::grid::Look;

/// Excel's own limit, which no code comes near.
const MAX_DIGITS: usize = 30;

type Archive<'b> = ZipArchive<Cursor<&'b [u8]>>;

/// A format that shows more than a number.
pub(super) enum Shown {
    /// A code of so many digits, as `00000` shows it.
    Padded(usize),
    /// A number with fixed decimal places or a currency, as `#,##0.00 "€"` shows it.
    Amount(Look),
    /// A test, as `"up to "0" kg"` or `"from "dd/mm/yyyy` shows it: the words before the value and
    /// after it.
    Test {
        words: [String; 2],
        is_percentage: bool,
    },
}

impl Shown {
    fn of(code: &str) -> Option<Self> {
        if code.len() > 1 && code.bytes().all(|sign| sign == b'0') {
            return (2..=MAX_DIGITS)
                .contains(&code.len())
                .then_some(Self::Padded(code.len()));
        }
        let (mut words, mut side, mut is_percentage) = ([String::new(), String::new()], 0, false);
        let mut signs = code.chars();
        let mut digits = String::new();
        // The sections after a semicolon are for negative numbers, zero and text.
        while let Some(sign) = signs.next().filter(|&sign| sign != ';') {
            match sign {
                '"' => words[side].extend(signs.by_ref().take_while(|&sign| sign != '"')),
                '\\' => words[side].extend(signs.next()),
                '_' | '*' => _ = signs.next(),
                '[' => {
                    // Such as `[$€-407]`, `[Red]` or `[h]`, of which only the first shows something.
                    let inside = String::from_iter(signs.by_ref().take_while(|&sign| sign != ']'));
                    if inside.starts_with(['<', '>', '=']) {
                        return None;
                    }
                    words[side].extend(
                        inside
                            .strip_prefix('$')
                            .and_then(|own| own.split('-').next()),
                    );
                }
                '%' => is_percentage = true,
                // Whatever stands between two of these is part of the value.
                _ if "0#?".contains(sign) || sign.is_ascii_alphabetic() => {
                    side = 1;
                    digits.push(sign);
                    words[1].clear();
                }
                '.' | ',' if side == 1 => digits.push(sign),
                _ => words[side].push(sign),
            }
        }
        if side == 1 && is_bound(&words.join("1")) {
            return Some(Self::Test {
                words,
                is_percentage,
            });
        }
        // A letter belongs to a date or an exponent, and a last comma shows thousands.
        let is_fixed = side == 1 && !digits.contains(char::is_alphabetic) && !digits.ends_with(',');
        let decimals = digits.split_once('.').map_or("", |(_, after)| after);
        let places = u8::try_from(decimals.len()).ok();
        (!is_percentage).then(|| {
            Self::Amount(Look {
                places: places.filter(|&places| {
                    is_fixed && places <= MAX_PLACES && !decimals.contains(['#', '?'])
                }),
                currency: words.iter().find_map(|word| units::currency(word)),
                ..Look::default()
            })
        })
    }

    /// The formats that a file only gives the number of. Their currency is the reader's own.
    fn built_in(id: &str) -> Option<Self> {
        match id.parse::<u32>().ok()? {
            1 | 3 | 5 | 6 | 37 | 38 | 41 | 42 => Self::of("#,##0"),
            2 | 4 | 7 | 8 | 39 | 40 | 43 | 44 => Self::of("#,##0.00"),
            _ => None,
        }
    }

    /// What a cell with this format shows, unless that is just its value. A date and a time are
    /// spelt so that they can be read in one way only.
    pub fn text(&self, value: &Data) -> Option<String> {
        match (self, value) {
            (&Self::Padded(digits), &Data::Float(number)) => {
                (number >= 0.0 && number.fract() == 0.0).then(|| format!("{number:0digits$}"))
            }
            (
                Self::Test {
                    words,
                    is_percentage: true,
                },
                Data::Float(number),
            ) => Some(words.join(&format!("{}%", shown(100.0 * number)))),
            (
                Self::Test { words, .. },
                Data::Float(_) | Data::DateTime(_) | Data::DateTimeIso(_),
            ) => Some(words.join(&cell_of(value).text)),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Formats {
    /// The program that wrote it asks for every formula to be calculated, and stores 0 till then.
    pub is_uncalculated: bool,
    /// For each style, its format if that matters.
    styles: Vec<Option<Shown>>,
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
                let format = |id: String| match codes.get(&id) {
                    Some(code) => Shown::of(&quick_xml::escape::unescape(code).ok()?),
                    None => Shown::built_in(&id),
                };
                formats
                    .styles
                    .push(attribute(element, "numFmtId").and_then(format));
            }
            _ => {}
        });
        formats
    }

    /// The cells of a worksheet that have such a format.
    pub fn formatted_cells(
        &self,
        archive: &mut Archive<'_>,
        worksheet: &str,
    ) -> FxHashMap<Position, &Shown> {
        let mut cells = FxHashMap::default();
        let part = self
            .parts
            .get(worksheet)
            .filter(|_| self.styles.iter().any(Option::is_some));
        each_element(
            archive,
            part.map_or("", |part| part),
            &mut |name, element| {
                let format = || {
                    let style: usize = attribute(element, "s")?.parse().ok()?;
                    Some((
                        position(&attribute(element, "r")?)?,
                        self.styles.get(style)?.as_ref()?,
                    ))
                };
                cells.extend((name == "c").then(format).flatten());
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
