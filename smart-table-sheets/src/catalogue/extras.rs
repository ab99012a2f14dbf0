//! Restates `any of extras` as a column of truths for each extra.
//!
//! The sheet that lists them becomes a sheet for each, with its rows for when it is ticked and one
//! more for when it is not. In the other sheets, a cell under `extras` becomes tests of those columns.

use smart_table_rules::datum::{Symbols, quoted};
use smart_table_rules::{Collect, Relation};

use super::data::Extra;
use crate::decision::{Draft, DraftCell, DraftColumn, DraftRow, Fault};
use crate::notation::{Form, Heading, Kind, Syntax, Word, after_keyword, folded_name, phrases};
use crate::sheet::TableError;

/// The most ways in which one cell can hold.
const MAX_ALTERNATIVES: usize = 1000;

/// Extras by their positions, each with whether it must be ticked or must not.
type Ticks = Vec<(usize, bool)>;

/// The name in a heading such as `any of extras`.
pub(super) fn group_in(heading: &str) -> Option<&str> {
    after_keyword(heading, "any")
        .and_then(|rest| after_keyword(rest, "of"))
        .filter(|rest| !rest.is_empty())
}

/// Gives all the extras, in the order of their rows.
pub(super) fn read(drafts: &mut Vec<Draft>) -> Result<Vec<Extra>, TableError> {
    let (mut extras, mut restated) = (Vec::new(), Vec::new());
    for draft in drafts.drain(..) {
        let lists = |own: &DraftColumn| {
            !own.heading.is_output
                && !own.heading.is_quoted
                && group_in(&own.heading.name).is_some()
        };
        match draft
            .columns
            .iter()
            .position(lists)
            .filter(|_| !draft.rows.is_empty())
        {
            Some(column) => restated
                .extend(split(&draft, column, &mut extras).map_err(|fault| draft.locate(&fault))?),
            None => restated.push(draft),
        }
    }
    *drafts = restated;
    for draft in drafts.iter_mut().filter(|_| !extras.is_empty()) {
        for column in (0..draft.columns.len()).rev() {
            let name = folded_name(&draft.columns[column].heading.name);
            let group = extras
                .iter()
                .filter(|own| folded_name(&own.group) == name)
                .collect_vec();
            if !group.is_empty() {
                restate(draft, column, &group).map_err(|fault| draft.locate(&fault))?;
            }
        }
    }
    Ok(extras)
}

fn cell(text: Option<&str>) -> DraftCell {
    let word = |text: &str| Word {
        text: text.into(),
        form: Form::Bare,
    };
    DraftCell {
        text: text.unwrap_or_default().into(),
        syntax: text.map_or(Syntax::Any, |text| {
            Syntax::Compare(Relation::Eq, word(text))
        }),
        is_plain: true,
    }
}

fn truth(is_ticked: Option<bool>) -> DraftCell {
    cell(is_ticked.map(|own| if own { "true" } else { "false" }))
}

fn column_for(extra: &Extra, position: usize) -> DraftColumn {
    let heading = Heading {
        name: extra.variable_name(),
        kind: Some(Kind::Bool),
        is_quoted: true,
        ..Heading::default()
    };
    DraftColumn::plain(heading, position)
}

fn split(list: &Draft, column: usize, extras: &mut Vec<Extra>) -> Result<Vec<Draft>, Fault> {
    if let Some(output) =
        (list.columns.iter()).position(|own| own.heading.is_output && !own.heading.is_share)
    {
        let cause =
            "several extras may be ticked, so they cannot give one output; add it up with `sum`";
        return Err(Fault::at(None, output, cause.into()));
    }
    let group = group_in(&list.columns[column].heading.name).unwrap_or_default();
    let (mut names, mut drafts) = (Symbols::default(), Vec::new());
    let empty = Draft {
        rows: Vec::new(),
        ..list.clone()
    };
    for (at, row) in list.rows.iter().enumerate() {
        let Syntax::Compare(Relation::Eq, word) = &row.cells[column].syntax else {
            let cause =
                "each row names one extra; type quotes around a name that has a comma or a sign";
            return Err(Fault::at(Some(at), column, cause.into()));
        };
        let own = names.add(&folded_name(&word.text));
        if own == drafts.len() {
            let extra = Extra {
                group: group.into(),
                name: word.text.clone(),
            };
            let mut draft = Draft {
                name: format!("{} ({})", list.name, extra.name),
                ..empty.clone()
            };
            draft.columns[column] = column_for(&extra, list.columns[column].position);
            drafts.push(draft);
            if !extras
                .iter()
                .any(|own| folded_name(&own.variable_name()) == folded_name(&extra.variable_name()))
            {
                extras.push(extra);
            }
        }
        let mut row = row.clone();
        row.cells[column] = truth(Some(true));
        drafts[own].rows.push(row);
    }
    for draft in &mut drafts {
        let mut cells = list
            .columns
            .iter()
            .map(|own| cell(own.heading.is_share.then_some("0")))
            .collect_vec();
        cells[column] = truth(Some(false));
        draft.rows.push(DraftRow {
            line: list.header,
            sheet_row: list.header,
            grid_columns: None,
            cells,
        });
    }
    Ok(drafts)
}

/// Replaces a column by one for each extra that it names. A row is repeated for each of its ways.
fn restate(draft: &mut Draft, column: usize, group: &[&Extra]) -> Result<(), Fault> {
    if draft.columns[column].heading.is_output {
        let cause = "this is the name of the extras, which a sheet can test and cannot give";
        return Err(Fault::at(None, column, cause.into()));
    }
    let (mut ways, mut named) = (Vec::new(), Vec::new());
    for (at, row) in draft.rows.iter().enumerate() {
        let own = alternatives(&row.cells[column].syntax, true, group);
        ways.push(own.map_err(|cause| Fault::at(Some(at), column, cause))?);
    }
    for &(extra, _) in ways.iter().flatten().flatten() {
        named.extend((!named.contains(&extra)).then_some(extra));
    }
    // A sheet needs a column, even if it tests nothing.
    named.extend(named.is_empty().then_some(0));
    let position = draft.columns[column].position;
    draft.columns.splice(
        column..=column,
        named.iter().map(|&own| column_for(group[own], position)),
    );
    for (row, ways) in std::mem::take(&mut draft.rows).into_iter().zip(ways) {
        for ticks in ways {
            let test =
                |extra: &usize| truth(ticks.iter().find(|own| own.0 == *extra).map(|own| own.1));
            let mut row = row.clone();
            row.cells.splice(column..=column, named.iter().map(test));
            draft.rows.push(row);
        }
    }
    Ok(())
}

/// The ways in which a cell holds, or with `holds` false those in which it does not.
fn alternatives(syntax: &Syntax, holds: bool, group: &[&Extra]) -> Result<Vec<Ticks>, String> {
    let each = |parts: &[Syntax]| {
        parts
            .iter()
            .map(|own| alternatives(own, holds, group))
            .try_collect_vec()
    };
    let find = |name: &str| {
        group
            .iter()
            .position(|own| folded_name(&own.name) == folded_name(name))
    };
    match syntax {
        Syntax::Any => joined(Vec::new(), holds),
        Syntax::Not(inner) => alternatives(inner, !holds, group),
        Syntax::All(parts) => joined(each(parts)?, holds),
        Syntax::AnyOf(parts) => joined(each(parts)?, !holds),
        Syntax::Compare(relation @ (Relation::Eq | Relation::Ne), Word { text, .. }) => {
            let holds = holds == (*relation == Relation::Eq);
            let several = || {
                text.split(" and ")
                    .map(|name| Some((find(name)?, true)))
                    .collect::<Option<Ticks>>()
            };
            let ticks = match find(text) {
                Some(own) => vec![(own, true)],
                None if phrases::is_anything(text) => Vec::new(),
                None if text.eq_ignore_ascii_case("none") => {
                    (0..group.len()).map(|own| (own, false)).collect_vec()
                }
                None => several().ok_or_else(|| {
                    format!(
                        "{} is not among the rows of {}",
                        quoted(text),
                        quoted(&format!("any of {}", group[0].group))
                    )
                })?,
            };
            joined(
                ticks
                    .into_iter()
                    .map(|(own, is_ticked)| vec![vec![(own, is_ticked == holds)]])
                    .collect_vec(),
                holds,
            )
        }
        _ => Err("extras have no order; name one, as in `Lamp` or `not(Lamp)`".into()),
    }
}

/// The ways in which all of some parts hold, or else those in which any does.
fn joined(parts: Vec<Vec<Ticks>>, needs_all: bool) -> Result<Vec<Ticks>, String> {
    if !needs_all {
        return Ok(parts.concat());
    }
    let mut ways = vec![Ticks::new()];
    for part in parts {
        if ways.len() * part.len() > MAX_ALTERNATIVES {
            return Err(format!(
                "it holds in more than {MAX_ALTERNATIVES} ways, which is the limit"
            ));
        }
        let both = ways
            .iter()
            .flat_map(|way| part.iter().map(move |more| [&way[..], more].concat()));
        ways = both
            .filter(|way| {
                way.iter()
                    .all(|&(own, is_ticked)| !way.contains(&(own, !is_ticked)))
            })
            .collect_vec();
    }
    Ok(ways)
}
