//! Links such as `< to` between two enums. They go by the order of declaration, as a `Model` does,
//! while the table was proved by the order of its headings.

use proc_macro2::TokenStream;
use quote::quote;
use smart_table_rules::datum::ONE;

use super::bound::Bound;
use super::signature::{Holds, referent};
use crate::tokens::text;

/// The links between enums that some row orders.
pub fn ordered_links<'b>(bound: &'b Bound<'_>) -> impl Iterator<Item = [usize; 2]> + 'b {
    let (space, ways) = (&bound.table.space, &bound.table.ways);
    let is_ordered = |axis: usize| {
        (ways.iter()).any(|way| way.block[axis].contains(ONE) != way.block[axis].contains(-ONE))
    };
    let links = (space.columns.len()..).zip(space.links.iter().copied());
    links
        .filter(move |&(axis, [own, _])| {
            bound.arguments[own].holds == Holds::Other && is_ordered(axis)
        })
        .map(|(_, link)| link)
}

/// Whether the proof holds for any order of the variants: the linked columns have the same ones,
/// and no row tells one from another.
fn is_proved_for_any_order(bound: &Bound<'_>) -> bool {
    let (space, ways) = (&bound.table.space, &bound.table.ways);
    let is_free = |input: usize| {
        ways.iter()
            .all(|way| way.block[input] == space.whole[input])
    };
    let is_of_enums = |link: &&[usize; 2]| bound.arguments[link[0]].holds == Holds::Other;
    (space.links.iter().filter(is_of_enums)).all(|&[own, other]| {
        space.whole[own] == space.whole[other] && is_free(own) && is_free(other)
    })
}

/// Statements of a constant, which fail if a heading's order is not the one that the table needs.
pub fn assertions(support: &TokenStream, bound: &Bound<'_>) -> TokenStream {
    let is_order_free = is_proved_for_any_order(bound);
    let assertions = ordered_links(bound).map(|[input, _]| {
        let (argument, column) = (bound.arguments[input], &bound.table.space.columns[input]);
        let ty = referent(&argument.ty);
        let variants = column.symbols().names.iter().filter_map(|name| {
            let variant = bound.variant(ty, name).ok()?;
            let name = text(&variant.clone().into_iter().last()?);
            let name = name.trim_start_matches("r#");
            Some(quote!((#name, #variant as i128)))
        });
        let variants = Vec::from_iter(variants);
        let (earlier, later) = (variants.iter(), variants.iter().skip(1));
        let message = format!(
            "the heading of `{}` must list the variants of `{}` in their own order",
            argument.name,
            text(ty)
        );
        quote!({
            #[allow(unused_imports)]
            use #support::NoChoice as _;
            let __names = #support::Variants::<#ty>::NAMES;
            if !#is_order_free || __names.is_empty() {
                #(::core::assert!(#support::is_before(__names, #earlier, #later), #message);)*
            }
        })
    });
    assertions.collect()
}
