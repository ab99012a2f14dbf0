//! The code that gives the result of a row.

use std::collections::HashMap;

use proc_macro2::{Literal, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use smart_table_rules::datum::Datum;
use smart_table_sheets::decision::HitPolicy;
use syn::{Result, Type};

use super::bound::{Bound, Written};
use super::signature::{Holds, inside};
use crate::diagnostic::Site;
use crate::tokens::{local, name, names, stream};

/// Whether a cell of a grid works its output out from the arguments.
pub fn use_arguments(bound: &Bound<'_>) -> bool {
    let Written::Grid { rows, defaults, .. } = &bound.source.written else {
        return false;
    };
    let (arguments, columns) = (
        Vec::from_iter(bound.arguments.iter().map(|argument| name(&argument.name))),
        bound.source.output_columns(),
    );
    let cells = rows
        .iter()
        .flat_map(|cells| columns.iter().map(|&column| stream(&cells[column])));
    cells
        .chain(defaults.iter().cloned())
        .any(|cell| names(&cell).iter().any(|used| arguments.contains(used)))
}

/// An expression of the result's type, for the position in the local `__row`. The position after
/// the last row has the defaults.
pub fn of_row(core: &TokenTree, bound: &Bound<'_>) -> Result<TokenStream> {
    let (table, row) = (&bound.table, local("__row"));
    let mut parts = Vec::new();
    for (output, (&ty, column)) in bound
        .outputs
        .iter()
        .zip(bound.source.output_columns())
        .enumerate()
    {
        let given = table
            .rules
            .iter()
            .map(|rule| &rule.outputs)
            .chain(&table.defaults);
        let values =
            given.enumerate().map(
                |(row, outputs)| match (table.policy, &bound.source.written) {
                    (HitPolicy::Count, _) if row < table.rules.len() => Ok(quote!(1)),
                    (_, Written::File(_)) => stored(core, bound, ty, outputs[output].as_ref()),
                    (_, Written::Grid { rows, defaults, .. }) => {
                        let tokens = rows.get(row).map_or_else(
                            || Vec::from_iter(defaults[column].clone()),
                            |cells| cells[column].clone(),
                        );
                        written(core, bound, ty, &tokens, outputs[output].as_ref())
                    }
                },
            );
        let values = values.collect::<Result<Vec<_>>>()?;
        let is_data = matches!(bound.source.written, Written::File(_))
            && !matches!(Holds::of(ty), Holds::Other | Holds::String);
        parts.push(match is_data {
            true => quote!({ const VALUES: &[#ty] = &[#(#values),*]; VALUES[#row] }),
            false => choice_of(core, values),
        });
    }
    Ok(if parts.len() == 1 {
        parts.remove(0)
    } else {
        quote!((#(#parts),*))
    })
}

/// Equal values share an arm, since rustc takes quadratic time over the arms of a `match`.
fn choice_of(core: &TokenTree, values: Vec<TokenStream>) -> TokenStream {
    let (mut numbers, mut distinct, row) = (HashMap::new(), Vec::new(), local("__row"));
    let arm = |value: TokenStream| {
        *numbers.entry(value.to_string()).or_insert_with(|| {
            distinct.push(value);
            distinct.len() as u32 - 1
        })
    };
    let arms: Vec<_> = values.into_iter().map(arm).collect();
    let numbers = 0..distinct.len() as u32;
    quote!(match <[u32]>::get(&[#(#arms),*], #row) { #(::core::option::Option::Some(#numbers) => #distinct,)* _ => #core::__private::rejected() })
}

fn written(
    core: &TokenTree,
    bound: &Bound<'_>,
    ty: &Type,
    tokens: &[TokenTree],
    datum: Option<&Datum<'_>>,
) -> Result<TokenStream> {
    match (tokens, Holds::of(ty), datum) {
        ([], ..)
        | (_, Holds::Decimal | Holds::Float, Some(Datum::Number(_)))
        | (_, Holds::Date, Some(Datum::Date(_))) => stored(core, bound, ty, datum),
        ([TokenTree::Literal(text)], Holds::String, _) => Ok(quote!(#text.into())),
        ([TokenTree::Ident(word)], Holds::Other, _)
            if word.to_string().starts_with(char::is_uppercase)
                && inside(ty, "Option").is_none() =>
        {
            Ok(quote!(<#ty>::#word))
        }
        _ => Ok(stream(tokens)),
    }
}

fn stored(
    core: &TokenTree,
    bound: &Bound<'_>,
    ty: &Type,
    datum: Option<&Datum<'_>>,
) -> Result<TokenStream> {
    let datum = match (datum, inside(ty, "Option")) {
        (None, Some(_)) => return Ok(quote!(::core::option::Option::None)),
        (None, None) => {
            return Err(Site::of(ty).error(
                "a row or the default gives this output no value",
                "give it one, or make its type an `Option`",
            ));
        }
        (_, Some(inner)) => {
            return stored(core, bound, inner, datum)
                .map(|value| quote!(::core::option::Option::Some(#value)));
        }
        (Some(datum), None) => datum,
    };
    Ok(match (datum, Holds::of(ty)) {
        (Datum::Number(number), Holds::Decimal) => {
            let units = number.units();
            quote!(#core::decide::Decimal::from_units(#units))
        }
        (Datum::Number(number), holds) => {
            match number.to_integer().filter(|_| holds != Holds::Float) {
                Some(integer) => Literal::i128_unsuffixed(integer).to_token_stream(),
                None => Literal::f64_unsuffixed(number.to_f64()).to_token_stream(),
            }
        }
        (Datum::Date(date), _) => {
            let days = date.days();
            quote!(#core::decide::Date::from_days(#days))
        }
        (Datum::Bool(truth), _) => quote!(#truth),
        (text, Holds::Str) => text.to_string().to_token_stream(),
        (text, Holds::String) => {
            let text = text.to_string();
            quote!(#text.into())
        }
        (text, _) => bound.variant(ty, &text.to_string())?,
    })
}
