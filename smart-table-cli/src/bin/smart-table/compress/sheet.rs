//! Writes a table as a CSV sheet.

use smart_table_core::ValueSet;
use smart_table_rules::Meaning;
use smart_table_sheets::decision::HitPolicy;

use super::cells::Speller;
use super::input::{Input, Scale};
use super::table::Table;

pub fn write(table: &Table) -> String {
    let speller = Speller::new(&table.inputs, &table.texts);
    let mut lines = Vec::new();
    lines.extend(
        (table.policy != HitPolicy::Unique).then(|| vec![format!("hit: {}", table.policy)]),
    );
    lines.extend(table.allows_gaps.then(|| vec!["gaps: allowed".into()]));
    let heading = |(column, input): (usize, &Input)| {
        let mut input = input.clone();
        input.declaration.has_values |= loses_a_text(table, column);
        speller.heading(&input)
    };
    let headings = table.inputs.iter().enumerate().map(heading);
    lines.push(Vec::from_iter(
        headings.chain(table.outputs.iter().cloned()),
    ));
    for group in &table.groups {
        for row in group.rows.iter() {
            let mut kept = group.cells.iter().cloned();
            let cell = |(column, input): (usize, &Input)| match input.is_verbatim {
                true => kept.next().unwrap_or_default(),
                false => speller.cell(input, row.entries().filter(|own| own.column() == column)),
            };
            let mut cells = Vec::from_iter(table.inputs.iter().enumerate().map(cell));
            cells.extend(kept);
            lines.push(cells);
        }
    }
    let mut csv = (csv::WriterBuilder::new().flexible(true)).from_writer(Vec::new());
    for line in lines {
        csv.write_record(line).expect("memory takes any line");
    }
    let bytes = csv.into_inner().expect("memory takes any line");
    String::from_utf8(bytes).expect("the cells are text")
}

/// Whether a column that takes any text had one that no cell names any more. `configure` offers
/// only the texts that a sheet names, so its heading has to.
fn loses_a_text(table: &Table, column: usize) -> bool {
    let input = &table.inputs[column];
    if input.scale != Scale::Text || input.is_verbatim || input.declaration.has_values {
        return false;
    }
    let entries = table.groups.iter().flat_map(|group| group.rows.entries());
    let named = entries
        .filter(|entry| entry.column() == column)
        .filter_map(|entry| match entry.meaning() {
            Meaning::Unary(set) if set.contains(i64::MAX) => Some(set.complement()),
            Meaning::Unary(set) => Some(set),
            Meaning::Link(..) => None,
        });
    let named = ValueSet::union_of(&Vec::from_iter(named));
    input.texts.iter().any(|&text| !named.contains(text))
}
