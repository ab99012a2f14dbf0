//! Finds the decision table in a sheet: its titles, its header and its rules.

use smart_table_rules::datum::quoted;
use smart_table_rules::{Collect, Relation};

use super::draft::{Dialect, Draft, DraftCell, DraftColumn, DraftRow, place_in_sheet};
use super::layouts;
use super::policy::HitPolicy;
use crate::notation::{Commas, Evidence, Heading, Parser, Syntax, folded_name};
use crate::sheet::{Record, Sheet, TableError, TableErrorKind, find_header, is_error_value};

/// A header is at least as wide as this many rows below it. A few are enough to reach the real header
/// from a title.
const ROWS_BELOW: usize = 4;

/// A column with one of these headings is for people, as is one whose heading starts with `#`.
const REMARKS: [&str; 8] = [
    "note",
    "notes",
    "comment",
    "comments",
    "remark",
    "remarks",
    "annotation",
    "annotations",
];

pub(crate) fn is_output(text: &str) -> bool {
    Heading::after_out(text).is_some()
}

/// A title may start with `Out` too, but it is narrower than the rows below it, or merged across them.
fn header_of(records: &[Record]) -> Option<usize> {
    find_header(records, &|at| {
        let width = records[at].width();
        let outputs = records[at].filled().filter(|(_, text)| is_output(text));
        let has_both = (1..width).contains(&outputs.count());
        let mut below = records[at + 1..].iter().take(ROWS_BELOW);
        has_both.then(|| below.all(|row| row.width() <= width).into())
    })
}

/// A remark may end with `!` or be a line of `#`, but a spreadsheet's error is one word.
fn is_error_row(record: &Record) -> bool {
    let text = record.content(0);
    is_error_value(text)
        && !text.starts_with("##")
        && !text.contains(|c: char| c == ' ' || c.is_lowercase())
}

type ParseHeading = fn(&str, Parser) -> Result<Heading, String>;

struct Reader<'s> {
    sheet: &'s Sheet,
    header: &'s Record,
    parse_heading: ParseHeading,
}

pub(crate) fn draft(sheet: &Sheet, name: &str) -> Result<Draft, TableError> {
    let Some(at) = header_of(&sheet.records) else {
        if let Some((rules, at)) = layouts::grid_as_rules(sheet, false)? {
            return draft_below(&rules, name, at, Heading::parse);
        }
        let widest = find_header(&sheet.records, &|at| Some(sheet.records[at].width()));
        let cause = match widest.and_then(|at| sheet.records[at].filled().last()) {
            None => "it is empty".into(),
            Some((_, last)) => format!(
                "no row has the headings of an input and an output; write `out` before the heading of each output, as in {}, or for a grid a line `out price` above it and `weight \\ zone` in its first cell",
                quoted(&format!("out {last}"))
            ),
        };
        return Err(sheet.source.error(TableErrorKind::NoTable, cause));
    };
    draft_below(sheet, name, at, Heading::parse)
}

/// The table whose header is the record `at`.
pub(crate) fn draft_below(
    sheet: &Sheet,
    name: &str,
    at: usize,
    parse_heading: ParseHeading,
) -> Result<Draft, TableError> {
    let reader = Reader {
        sheet,
        header: &sheet.records[at],
        parse_heading,
    };
    // A header is repeated where pages or files have been joined.
    let is_rule = |record: &&Record| {
        let is_remark = record.content(0).starts_with('#')
            && !is_error_row(record)
            && record.filled().all(|(_, text)| text == record.content(0));
        let is_beside = record
            .filled()
            .all(|(column, _)| is_for_people(reader.header.content(column)));
        !is_remark && !is_beside && !record.repeats(reader.header)
    };
    // Without an output, a last row of one cell may be a rule.
    let (mut below, mut notes) = (&sheet.records[at + 1..], sheet.notes.clone());
    if reader
        .header
        .filled()
        .any(|(column, text)| column > 0 && is_output(text))
    {
        let (rules, rest) = below.split_at(below.len() - layouts::notes_below(below));
        notes.extend(
            rest.first()
                .map(|first| format!("the text from row {} on is taken for notes", first.row)),
        );
        below = rules;
    }
    let rules = below.iter().filter(is_rule).collect_vec();
    let mut draft = Draft {
        name: name.into(),
        source: sheet.source.clone(),
        dialect: Dialect::Sheet,
        policy: None,
        allows_gaps: false,
        columns: reader.columns(&rules)?,
        header: reader.header.row,
        rows: Vec::new(),
        notes,
    };
    sheet.records[..at]
        .iter()
        .try_for_each(|title| reader.settings(title, &mut draft))?;
    draft.rows = rules
        .iter()
        .map(|rule| reader.row(rule, &draft.columns))
        .try_collect_vec()?;
    Ok(draft)
}

#[inline(never)]
pub(crate) fn is_for_people(heading: &str) -> bool {
    heading.starts_with('#')
        || REMARKS
            .iter()
            .any(|remark| remark.eq_ignore_ascii_case(heading))
}

impl Reader<'_> {
    #[inline(never)]
    fn error(&self, record: &Record, column: usize, cause: String) -> TableError {
        self.sheet
            .source
            .error(TableErrorKind::Malformed, cause)
            .at(place_in_sheet(
                [self.header.row, record.row],
                column,
                record.grid_columns,
            ))
    }

    /// Reads `hit: first` and `gaps: allowed`, in one cell or in two.
    fn settings(&self, title: &Record, draft: &mut Draft) -> Result<(), TableError> {
        for (column, text) in title.filled() {
            let (key, value) = text.split_once([':', '=']).unwrap_or((text, ""));
            let value = Some(value.trim())
                .filter(|value| !value.is_empty())
                .unwrap_or(title.content(column + 1));
            match &*folded_name(key.trim_start_matches('#')) {
                "hit" | "hitpolicy" => {
                    let policy = HitPolicy::parse(value)
                        .map_err(|cause| self.error(title, column, cause))?;
                    if draft
                        .policy
                        .replace(policy)
                        .is_some_and(|earlier| earlier != policy)
                    {
                        return Err(self.error(
                            title,
                            column,
                            "the sheet names two hit policies".into(),
                        ));
                    }
                }
                "gaps" => draft.allows_gaps |= value.eq_ignore_ascii_case("allowed"),
                _ => {}
            }
        }
        Ok(())
    }

    /// Whether a heading is that of an output or a share, in whose cells a comma lists nothing.
    fn has_single_values(&self, heading: &str) -> bool {
        let parser = Parser {
            commas: Commas::Separate,
            has_escapes: false,
        };
        is_output(heading) || (self.parse_heading)(heading, parser).is_ok_and(|own| own.is_share)
    }

    fn columns(&self, rules: &[&Record]) -> Result<Vec<DraftColumn>, TableError> {
        let headings = self
            .header
            .filled()
            .filter(|(_, text)| !is_for_people(text))
            .collect_vec();
        let survey = |&(column, heading): &(usize, &str)| {
            let mut evidence = Evidence::default();
            evidence.note(
                heading.split_once(':').map_or("", |(_, values)| values),
                true,
            );
            let may_list = !self.has_single_values(heading);
            let cells = rules.iter().filter_map(|rule| rule.cells.get(column));
            cells
                // The commas of `round(x,2)` show nothing.
                .filter(|cell| {
                    !cell.is_typed
                        && (may_list
                            || !cell.text.contains('(')
                            || !cell.text.contains(char::is_alphabetic))
                })
                .for_each(|cell| evidence.note(cell.content(), may_list));
            evidence
        };
        let evidence = headings.iter().map(survey).collect_vec();
        let of_sheet = Evidence::of_all(&evidence);
        let read = |(&(position, text), mut evidence): (&(usize, &str), Evidence)| {
            let commas = evidence.habits(of_sheet, self.sheet.separator).commas;
            let heading = (self.parse_heading)(
                text,
                Parser {
                    commas,
                    has_escapes: false,
                },
            );
            let heading = heading.map_err(|cause| self.error(self.header, position, cause))?;
            match heading.kind {
                Some(crate::notation::Kind::Integer) => evidence.note_kind(true),
                Some(crate::notation::Kind::Decimal) => evidence.note_kind(false),
                _ => {}
            }
            let habits = evidence.habits(of_sheet, self.sheet.separator);
            Ok(DraftColumn {
                habits,
                ..DraftColumn::plain(heading, position)
            })
        };
        headings.iter().zip(evidence).map(read).try_collect_vec()
    }

    fn row(&self, rule: &Record, columns: &[DraftColumn]) -> Result<DraftRow, TableError> {
        if let Some((column, text)) = rule
            .filled()
            .find(|&(column, _)| self.header.content(column).is_empty())
        {
            let advice = match self.sheet.separator {
                Some(separator) if column >= self.header.cells.len() => format!(
                    "put a cell that has a {separator:?} in quotes, or head the column `notes`"
                ),
                _ => "name the column, or head it `notes`".into(),
            };
            return Err(self.error(
                rule,
                column,
                format!("{} has no heading above it; {advice}", quoted(text)),
            ));
        }
        let read = |column: &DraftColumn| {
            let text = match is_accounting_zero(rule, self.header, column.position) {
                true => "0",
                false => rule.content(column.position),
            };
            let is_plain = rule
                .cells
                .get(column.position)
                .is_some_and(|cell| cell.is_typed);
            let syntax =
                syntax(text, column).map_err(|cause| self.error(rule, column.position, cause))?;
            Ok(DraftCell {
                text: text.into(),
                syntax,
                is_plain,
            })
        };
        Ok(DraftRow {
            line: rule.line,
            sheet_row: rule.row,
            grid_columns: rule.grid_columns,
            cells: columns.iter().map(read).try_collect_vec()?,
        })
    }
}

/// The Accounting format saves 0 as a dash, with any currency before it and room for two decimals
/// after it. In a file whose columns are lined up with spaces, the heading is padded too.
fn is_accounting_zero(rule: &Record, header: &Record, column: usize) -> bool {
    let [text, heading] =
        [rule, header].map(|record| record.cells.get(column).map_or("", |cell| &cell.text));
    let before = text
        .strip_prefix(' ')
        .and_then(|rest| rest.strip_suffix("-   "));
    before.is_some_and(|before| match before.trim() {
        "" => before.is_empty() && !heading.starts_with(' '),
        currency => ["$", "£", "€", "¥"].contains(&currency),
    })
}

fn syntax(text: &str, column: &DraftColumn) -> Result<Syntax, String> {
    let (parser, heading) = (
        Parser {
            commas: column.habits.commas,
            has_escapes: false,
        },
        &column.heading,
    );
    // A declared value needs no quotes, whatever signs it has.
    let is_declared = || {
        let listed = heading
            .values
            .as_ref()
            .filter(|_| text.contains(|c: char| !c.is_alphanumeric()) && !text.contains('"'))
            .and_then(Syntax::listed);
        listed.is_some_and(|words| {
            words
                .iter()
                .any(|word| word.text.eq_ignore_ascii_case(text))
        })
    };
    match text {
        "" if heading.is_share => Err(format!(
            "this row's share of {} is empty; write its amount, or `0` or `-` for none",
            quoted(&heading.name)
        )),
        "-" | "–" | "—" if heading.is_share => {
            Ok(Syntax::Compare(Relation::Eq, parser.value("0")))
        }
        "" if heading.is_output => Err(format!(
            "the output {} is empty; write its value, or `-` for none",
            quoted(&heading.name)
        )),
        "-" if heading.is_output => Ok(Syntax::Any),
        _ if heading.is_output || is_declared() => {
            Ok(Syntax::Compare(Relation::Eq, parser.value(text)))
        }
        _ => parser.cell(text),
    }
}
