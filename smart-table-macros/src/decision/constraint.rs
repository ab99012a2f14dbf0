//! The function that gives a table as a constraint on a variable for each column.

use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote};
use smart_table_sheets::decision::Column;
use syn::Type;

use super::bound::Bound;
use super::signature::{Holds, referent};
use crate::tokens::local;

/// There is none if a column has no integers to stand for its values.
pub fn function(core: &TokenTree, support: &TokenStream, bound: &Bound<'_>) -> Option<TokenStream> {
    let (table, mut enums) = (&bound.table, Vec::new());
    let mut variable = |ty: &Type| match Holds::of(ty) {
        Holds::Integer(_) | Holds::Date | Holds::Str => Some(quote!(#core::Var)),
        Holds::Bool => Some(quote!(#core::Var<bool>)),
        Holds::Other if matches!(referent(ty), Type::Path(_)) => {
            let ty = referent(ty).clone();
            enums.push(ty.clone());
            Some(quote!(#core::Var<#ty>))
        }
        _ => None,
    };
    let (arguments, names) = (
        &bound.function.arguments,
        Vec::from_iter((0..bound.outputs.len()).map(|at| local(&format!("out_{}", at + 1)))),
    );
    let types = arguments
        .iter()
        .map(|argument| &argument.ty)
        .chain(bound.outputs.iter().copied())
        .map(&mut variable)
        .collect::<Option<Vec<_>>>()?;
    let parameters = arguments
        .iter()
        .map(|argument| &argument.name)
        .chain(&names);
    let inputs = bound
        .arguments
        .iter()
        .zip(&table.space.columns)
        .enumerate()
        .map(|(input, (argument, column))| {
            let ((domain, step, _), var, point) = (
                column.domain(),
                &argument.name,
                format_ident!("__point_{input}"),
            );
            let (starts, ends): (Vec<_>, Vec<_>) = domain
                .ranges()
                .map(|range| (range.start, range.end))
                .unzip();
            match argument.holds {
                Holds::Other => {
                    quote!(#support::Input::choice(#var, &[#((#starts, #ends)),*], Self::#point))
                }
                _ => quote!(#support::Input::plain(#var, &[#((#starts, #ends)),*], #step)),
            }
        });
    let values = bound.outputs.iter().zip(&names).zip(&table.outputs).map(|((ty, value), column)| match (Holds::of(ty), &column.symbols().names) {
        (Holds::Other, _) => quote!(#core::Choice::index(#value) as i128),
        (Holds::Date, _) => quote!(#value.days() as i128),
        (Holds::Str, texts) => quote!([#(#texts),*].iter().position(|text: &&str| text.eq_ignore_ascii_case(#value) && (*text == #value || ![#(#texts),*].contains(&#value))).map_or(-1, |at| at as i128)),
        (Holds::Integer(_), _) => quote!(#core::Integer::to_i128(#value)),
        _ => quote!(#value as i128),
    });
    let (links, policy, row) = (
        table
            .space
            .links
            .iter()
            .map(|[own, other]| quote!([#own, #other])),
        format_ident!("{}", format!("{:?}", table.policy)),
        local("__row"),
    );
    let default = table.defaults.iter().map(|_| table.rules.len());
    let (visibility, doc) = (&bound.function.visibility, doc(bound));
    // With `for`, a bound that does not hold is an error only where the function is called.
    Some(quote! {
        #[doc = #doc]
        #visibility fn constraint(#(#parameters: #types),*) -> impl #core::Constraint
        where #(for<'unused> #enums: #core::Choice),*
        {
            #support::DecisionRule {
                index: Self::__index(),
                policy: #support::HitPolicy::#policy,
                links: &[#(#links),*],
                inputs: [#(#inputs),*].into(),
                outputs: [#(#names.as_int()),*].into(),
                given: |#row| {
                    let (#(#names),*) = Self::__result(#row);
                    [#(#values),*].into()
                },
                default: ::core::option::Option::None #(.or(::core::option::Option::Some(#default)))*,
            }
        }
    })
}

fn doc(bound: &Bound<'_>) -> String {
    let inputs = bound
        .arguments
        .iter()
        .map(|argument| &argument.ty)
        .zip(&bound.table.space.columns);
    let texts = inputs
        .chain(bound.outputs.iter().copied().zip(&bound.table.outputs))
        .filter(|(ty, _)| Holds::of(ty) == Holds::Str);
    let numbering = |(_, column): (&Type, &Column)| {
        let line = format!(
            "{} counts from 0 through {:?}",
            column.name(),
            column.symbols().names
        );
        format!("\n\n`{}`", line.replace(['`', '\n'], " "))
    };
    let start =
        "The table as a constraint, on a variable for each argument and then for each output.";
    texts
        .map(numbering)
        .fold(start.into(), |doc, line| doc + &line)
}
