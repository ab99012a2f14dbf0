//! Finds what makes a price wrong although each sheet is sound: a total that is charged twice, a
//! subtotal that is sold, and a price below zero.

use smart_table_sheets::catalogue::Sheets;
use smart_table_sheets::notation::folded_name;

use super::finding::{Finding, FindingKind, Notebook};
use crate::catalogue::error::quoted;
use crate::catalogue::named::Catalogue;
use crate::configure::Configurator;

const WORDS_FOR_SUBTOTAL: [&str; 4] = ["subtotal", "sub-total", "zwischensumme", "sous-total"];

pub(super) fn find(data: &Sheets, notebook: &mut Notebook) {
    let mut seen = Vec::<([usize; 2], &str)>::new();
    for sheet in &data.sheets {
        for pair in data.passed_on_by(sheet) {
            let Some((_, earlier)) = seen.iter().find(|own| own.0 == pair) else {
                seen.push((pair, &sheet.name));
                continue;
            };
            let [total, other] = pair.map(|own| quoted(&data.variables[own].name));
            let sentence = format!(
                "{earlier} and {} each add all of {other} to {total}, so it is charged twice; start the name \
                 of one with `#` to leave it out, or let one give only a difference",
                sheet.name
            );
            (notebook.findings)
                .push(Finding::new(FindingKind::Copy, sentence).at(&sheet.name, None));
        }
    }
    let is_subtotal = |text: &str| WORDS_FOR_SUBTOTAL.contains(&&*folded_name(text));
    let mentions = data.variables.iter().flat_map(|own| &own.mentions);
    for cell in mentions.filter(|own| own.column == 0 && is_subtotal(&own.text)) {
        let sheet = &data.sheets[cell.sheet].name;
        let sentence = format!(
            "{} in {sheet} row {} is sold as an option; delete the row, or start it with `#`",
            quoted(&cell.text),
            cell.row
        );
        (notebook.findings)
            .push(Finding::new(FindingKind::Doubt, sentence).at(sheet, Some(cell.row)));
    }
}

/// A formula that gives only a discount, and not the parts, does this.
pub(super) fn below_zero(catalogue: &Catalogue, configurator: &Configurator) -> Option<Finding> {
    let mut variables = catalogue.data.variables.iter().zip(catalogue.variables());
    let (_, price) =
        variables.find(|(own, _)| own.is_computed && folded_name(&own.name) == "price")?;
    let least = configurator.cheapest(price.var()).ok()??.value(price.var());
    let sentence = format!(
        "{} can be {}; a discount by itself is such as `parts - 10% * parts`",
        quoted(price.name()),
        price.spell(least)
    );
    (least < 0).then(|| Finding::new(FindingKind::Doubt, sentence))
}
