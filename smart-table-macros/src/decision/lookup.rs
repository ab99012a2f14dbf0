//! The code that finds the rows which match some arguments.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};
use smart_table_rules::datum::ONE;
use smart_table_sheets::decision::{Lane, OwnedIndex, Respellings};
use syn::Result;

use super::bound::Bound;
use super::order::ordered_links;
use super::signature::{Holds, referent};
use crate::tokens::local;

/// The associated functions `__index`, `__points`, and `__point_N` for each input. `support` is the
/// path of what they call.
pub fn functions(support: &TokenStream, bound: &Bound<'_>) -> Result<TokenStream> {
    let (owned, inputs) = (OwnedIndex::new(&bound.table), 0..bound.arguments.len());
    let index = owned.borrow();
    let lanes = index.lanes.iter().map(|Lane { cuts, base, shift, is_direct, buckets, bits }| {
        let [cuts, buckets, bits] = [cuts, buckets, bits].map(|bytes| Literal::byte_string(bytes));
        quote!(#support::Lane { cuts: #support::Borrowed(#cuts), base: #base, shift: #shift, is_direct: #is_direct, buckets: #support::Borrowed(#buckets), bits: #support::Borrowed(#bits) })
    });
    let (lane_count, rows, axes) = (index.lanes.len(), index.rows, bound.table.space.whole.len());
    let getters = inputs
        .clone()
        .map(|input| point_function(support, bound, input))
        .collect::<Result<Vec<_>>>()?;
    let (names, types): (Vec<_>, Vec<_>) = bound
        .arguments
        .iter()
        .map(|argument| (&argument.name, referent(&argument.ty)))
        .unzip();
    let (points, calls): (Vec<_>, Vec<_>) = inputs
        .clone()
        .map(|input| (point(input), format_ident!("__point_{input}")))
        .unzip();
    let guards = inputs
        .filter(|&input| bound.is_narrowed(input))
        .map(|input| guard(bound, input));
    let links = bound
        .table
        .space
        .links
        .iter()
        .map(|&link| difference(support, bound, link));
    Ok(quote! {
        #[inline]
        fn __index() -> #support::Index<'static> {
            static LANES: [#support::Lane; #lane_count] = [#(#lanes),*];
            #support::Index { lanes: &LANES, rows: &[#(#rows),*] }
        }

        #(#getters)*

        #[inline]
        fn __points(#(#names: &#types),*) -> ::core::option::Option<[i128; #axes]> {
            #(let #points = Self::#calls(#names);)*
            #(#guards)*
            ::core::option::Option::Some([#(#points,)* #(#links),*])
        }
    })
}

fn point(input: usize) -> proc_macro2::Ident {
    local(&format!("__point{input}"))
}

fn point_function(support: &TokenStream, bound: &Bound<'_>, input: usize) -> Result<TokenStream> {
    let (argument, symbols) = (
        bound.arguments[input],
        bound.table.space.columns[input].symbols(),
    );
    let (ty, value, unnamed) = (
        referent(&argument.ty),
        local("__value"),
        symbols.names.len(),
    );
    let body = match argument.holds {
        Holds::Integer(_) => quote!(#support::whole(*#value)),
        Holds::Bool => quote!(#support::whole(u8::from(*#value))),
        Holds::Date => quote!(#support::whole(#value.days())),
        Holds::Decimal => quote!(#value.units()),
        Holds::Str => {
            let (names, slots, ignores_case) =
                (&symbols.names, &symbols.slots, symbols.ignores_case);
            let (find, text) = (local("__find"), local("__text"));
            let respelt = bound.table.space.columns[input].respellings().map(|own| {
                let Respellings { calendar, has_districts, is_postal, digits } = own;
                quote!(.or_else(|| #support::Respellings { calendar: [#(#calendar),*], has_districts: #has_districts, is_postal: #is_postal, digits: #digits }.position(#value, &#find)))
            });
            quote! {
                let #find = |#text: &str| #support::look_up(&[#(#names),*] as &[&str], &[#(#slots),*], #ignores_case, #text);
                #support::whole(#find(#value) #respelt .unwrap_or(#unnamed))
            }
        }
        _ => {
            let (variants, positions) = (
                symbols
                    .names
                    .iter()
                    .map(|name| bound.variant(ty, name))
                    .collect::<Result<Vec<_>>>()?,
                0..unnamed,
            );
            quote!(#support::whole(match #value { #(#variants => #positions,)* _ => #unnamed }))
        }
    };
    let name = format_ident!("__point_{input}");
    Ok(quote!(#[inline] fn #name(#value: &#ty) -> i128 { #body }))
}

fn guard(bound: &Bound<'_>, input: usize) -> TokenStream {
    let ((domain, step, _), point) = (bound.table.space.columns[input].domain(), point(input));
    let (firsts, lasts): (Vec<_>, Vec<_>) = domain
        .ranges()
        .map(|range| (range.start, range.end - 1))
        .unzip();
    let is_on_every_step =
        step == 1 || step == ONE && bound.arguments[input].holds != Holds::Decimal;
    let off_step = (!is_on_every_step).then(|| quote!(|| #point % #step != 0));
    quote!(if !::core::matches!(#point, #(#firsts..=#lasts)|*) #off_step { return ::core::option::Option::None; })
}

/// Two values that the table does not name have one point, and may still differ.
fn difference(support: &TokenStream, bound: &Bound<'_>, link: [usize; 2]) -> TokenStream {
    let ([own, other], [own_point, other_point]) = (
        link.map(|input| &bound.arguments[input].name),
        link.map(point),
    );
    let ignores_case = bound.table.space.columns[link[0]].symbols().ignores_case;
    let are_equal = match link.map(|input| bound.arguments[input].holds) {
        [Holds::Integer(_), Holds::Integer(_)] => {
            return quote!(#support::difference(*#own, *#other));
        }
        [Holds::Str, _] => quote!(#support::Symbols::are_equal(#own, #other, #ignores_case)),
        [Holds::Other, _] if ordered_links(bound).any(|ordered| ordered == link) => {
            let ty = referent(&bound.arguments[link[0]].ty);
            return quote!({
                #[allow(unused_imports)]
                use #support::NoChoice as _;
                #support::Variants::<#ty>::link(#own, #other, #own_point - #other_point)
            });
        }
        [Holds::Other, _] => {
            quote!(::core::mem::discriminant(#own) == ::core::mem::discriminant(#other))
        }
        _ => return quote!(#own_point - #other_point),
    };
    quote!(if #own_point != #other_point || #are_equal { #own_point - #other_point } else { #ONE })
}
