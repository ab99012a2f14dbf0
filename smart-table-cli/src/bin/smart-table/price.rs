//! Which of a catalogue's numbers is its price.

use smart_table_core::Catalogue;
use smart_table_core::catalogue::Variable;
use smart_table_sheets::notation::Kind;

/// A number called `price` is the price even if it is no sum of shares, as in an XCSP3 file.
pub fn price_of<'a>(
    catalogue: &'a Catalogue,
    named: Option<&str>,
) -> Result<Option<&'a Variable>, String> {
    let is_number = |variable: &&Variable| matches!(variable.kind(), Kind::Integer | Kind::Decimal);
    if let Some(name) = named {
        let variable = catalogue
            .variable(name)
            .map_err(|error| format!("--price: {error}"))?;
        return match is_number(&variable) {
            true => Ok(Some(variable)),
            false => Err(format!(
                "--price: the values of {} are no numbers",
                variable.name()
            )),
        };
    }
    let rank = |variable: &'a Variable| {
        let name = variable.name().to_lowercase();
        let is_about_money = name.contains("price") || name.contains("cost");
        let rank = (name != "price", !is_about_money);
        (variable.is_total() || name == "price").then_some((rank, variable))
    };
    let candidates = catalogue
        .variables()
        .iter()
        .filter(is_number)
        .filter_map(rank);
    Ok(candidates
        .min_by_key(|&(rank, _)| rank)
        .map(|(_, variable)| variable))
}
