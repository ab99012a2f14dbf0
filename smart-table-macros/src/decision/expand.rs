//! The function itself, and a type of the same name for `row` and `constraint`.

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use smart_table_sheets::decision::HitPolicy;
use syn::Result;

use super::bound::{Bound, Wrapper};
use super::signature::{Function, Holds, inside};
use super::{constraint, lookup, order, outputs};
use crate::tokens::local;

pub fn function(core: &TokenTree, bound: &Bound<'_>) -> Result<TokenStream> {
    let Function {
        visibility,
        name,
        arguments,
        ..
    } = bound.function;
    let support = quote!(#core::__private::decision);
    let (lookup, of_row) = (
        lookup::functions(&support, bound)?,
        outputs::of_row(core, bound)?,
    );
    let (row, points, result) = (local("__row"), local("__points"), bound.result);
    let (names, types): (Vec<_>, Vec<_>) = arguments
        .iter()
        .map(|argument| (&argument.name, &argument.ty))
        .unzip();
    let inputs = bound.arguments.iter().map(|argument| &argument.name);
    let found = quote!(#name::__points(#(&#inputs),*));
    let (given, helpers) = match outputs::use_arguments(bound) {
        true => (quote!(move |#row: usize| -> #result { #of_row }), None),
        false => {
            let (constraint, result) = (
                constraint::function(core, &support, bound),
                with_static_text(result),
            );
            (
                quote!(#name::__result),
                Some(quote!(#[inline] fn __result(#row: usize) -> #result { #of_row } #constraint)),
            )
        }
    };
    let matches = quote!(#found.into_iter().flat_map(|#points| #name::__index().matches(#points)));
    let first = quote!(#found.and_then(|#points| #name::__index().first(&#points)));
    let (row_type, row_body) = match bound.table.policy.picks_one() {
        false => (
            quote!(impl ::core::iter::Iterator<Item = usize> + use<>),
            quote!(#matches.map(|#row| #row + 1)),
        ),
        true if bound.is_optional() || bound.table.defaults.is_some() => (
            quote!(::core::option::Option<usize>),
            quote!(#first.map(|#row| #row + 1)),
        ),
        true => (
            quote!(usize),
            quote!(#first.unwrap_or_else(#core::__private::rejected) + 1),
        ),
    };
    let (returned, body) = answer(core, bound, &found, &given);
    let members = quote! {
        /// Which row fires, counted from 1. Under a policy that collects, it gives all that do.
        #visibility fn row(#(#names: #types),*) -> #row_type { #row_body }

        #lookup
        #helpers
    };
    let (conditions, order) = (
        bound.function.conditions(),
        order::assertions(&support, bound),
    );
    let function = with_members(bound.function, &returned, &body, &members);
    Ok(quote!(#function #conditions const _: () = { #order };))
}

/// The function itself, and the members of its type.
pub fn with_members(
    function: &Function,
    returned: &TokenStream,
    body: &TokenStream,
    members: &TokenStream,
) -> TokenStream {
    let Function {
        attributes,
        visibility,
        name,
        arguments,
        ..
    } = function;
    let (names, types) = (
        arguments.iter().map(|own| &own.name),
        arguments.iter().map(|own| &own.ty),
    );
    let conditions = function.conditions();
    let lints = quote!(#[allow(unreachable_patterns, unused_parens, unused_qualifications, clippy::all, clippy::pedantic)]);
    quote! {
        #(#attributes)*
        #lints
        #visibility fn #name(#(#names: #types),*) -> #returned { #body }

        #conditions
        #lints
        #[allow(dead_code)]
        impl #name { #members }
    }
}

/// The type of the function's name, which brings `items` with it wherever a type can be declared.
pub fn beside_its_type(core: &TokenTree, function: &Function, items: &TokenStream) -> TokenStream {
    let (conditions, visibility, name) =
        (function.conditions(), &function.visibility, &function.name);
    let doc = format!("What else the decision table of `{name}` offers.");
    quote! {
        #conditions
        #[#core::__private::beside(#items)]
        #[doc = #doc]
        #[allow(non_camel_case_types, dead_code)]
        #visibility enum #name {}
    }
}

/// The return type and the body. `found` is the `Option` of the points, and `given` maps a row to its result.
fn answer(
    core: &TokenTree,
    bound: &Bound<'_>,
    found: &TokenStream,
    given: &TokenStream,
) -> (TokenStream, TokenStream) {
    let (table, name, result) = (
        &bound.table,
        &bound.function.name,
        with_static_text(bound.result),
    );
    let [points, rows, sum, next] = ["__points", "__rows", "__sum", "__next"].map(local);
    let default = table
        .defaults
        .as_ref()
        .map(|_| table.rules.len())
        .into_iter();
    let or_default = quote!(#(.or(::core::option::Option::Some(#default)))*);
    let of_points = match table.policy {
        policy if policy.picks_one() => {
            quote!(#name::__index().first(&#points) #or_default.map(#given))
        }
        _ => {
            let all = quote!({
                let mut #rows = #name::__index().matches(#points);
                #rows.next() #or_default.into_iter().chain(#rows).map(#given)
            });
            match table.policy {
                HitPolicy::Min => {
                    quote!(#all.reduce(|#sum, #next| if #next < #sum { #next } else { #sum }))
                }
                HitPolicy::Max => {
                    quote!(#all.reduce(|#sum, #next| if #next > #sum { #next } else { #sum }))
                }
                HitPolicy::Sum if Holds::of(bound.result) == Holds::Decimal => {
                    quote!(#all.reduce(|#sum, #next| #core::decide::Decimal::from_units(#sum.units() + #next.units())))
                }
                HitPolicy::Sum => quote!(#all.reduce(|#sum, #next| #sum + #next)),
                HitPolicy::Count => {
                    quote!(::core::option::Option::Some(#all.fold(0, |#sum: #result, #next| #sum + #next)))
                }
                _ => {
                    let list = quote!(#found.into_iter().flat_map(move |#points| #all));
                    return match bound.wrapper {
                        Wrapper::Vec => (
                            quote!(#core::__private::decision::Vec<#result>),
                            quote!(#list.collect()),
                        ),
                        _ => (quote!(impl ::core::iter::Iterator<Item = #result>), list),
                    };
                }
            }
        }
    };
    let optional = quote!(#found.and_then(|#points| #of_points));
    let result = if outputs::use_arguments(bound) {
        quote::ToTokens::to_token_stream(bound.result)
    } else {
        result
    };
    match bound.is_optional() || bound.wrapper == Wrapper::Option {
        true if bound.is_absent_by_row && inside(bound.result, "Option").is_some() => {
            (result, quote!(#optional.flatten()))
        }
        true => (quote!(::core::option::Option<#result>), optional),
        false => (
            result,
            quote!(#optional.unwrap_or_else(#core::__private::rejected)),
        ),
    }
}

/// Text in a table lives for ever, so `&str` may be written for `&'static str`.
pub fn with_static_text(ty: &syn::Type) -> TokenStream {
    match (ty, inside(ty, "Option")) {
        (syn::Type::Tuple(tuple), _) => {
            let parts = tuple.elems.iter().map(with_static_text);
            quote!((#(#parts,)*))
        }
        (_, Some(inner)) => {
            let inner = with_static_text(inner);
            quote!(::core::option::Option<#inner>)
        }
        _ if Holds::of(ty) == Holds::Str => quote!(&'static str),
        _ => quote!(#ty),
    }
}

/// After a mistake the function still exists, so that its callers draw no further errors.
pub fn stand_in(core: &TokenTree, function: &Function) -> TokenStream {
    let Function {
        attributes,
        visibility,
        name,
        arguments,
        returned,
        ..
    } = function;
    let (types, returned) = (
        arguments.iter().map(|argument| &argument.ty),
        with_static_text(returned),
    );
    let returned = match function.is_partial && inside(&function.returned, "Option").is_none() {
        true => quote!(::core::option::Option<#returned>),
        false => returned,
    };
    quote!(#(#attributes)* #[allow(dead_code)] #visibility fn #name(#(_: #types),*) -> #returned { #core::__private::rejected() })
}
