//! The function, which gives its arguments to the embedded chain and types what comes back.

use proc_macro2::{TokenStream, TokenTree};
use quote::{format_ident, quote, quote_spanned};
use smart_table_sheets::chain::Target;
use syn::{GenericArgument, PathArguments, Result, Type};

use super::asked::{Asked, is_datum};
use crate::decision::bound::variant_in_file;
use crate::decision::expand::{with_members, with_static_text};
use crate::decision::file;
use crate::decision::signature::{Function, Holds, inside};
use crate::tokens::local;

/// Stands for a variant that no cell names. No cell can hold it.
const UNNAMED: &str = "\0";

pub fn function(core: &TokenTree, asked: &Asked<'_>, are_closed: &[bool]) -> Result<TokenStream> {
    let Function {
        visibility,
        name,
        arguments,
        ..
    } = asked.files.function;
    let (support, outputs) = (quote!(#core::__private::decision), local("__outputs"));
    let case = (0..asked.question.inputs.len())
        .map(|input| datum(core, asked, input, are_closed[input]))
        .collect::<Result<Vec<_>>>()?;
    let parts = (0..asked.parts.len())
        .map(|part| typed(core, asked, part, asked.parts[part].1))
        .collect::<Result<Vec<_>>>()?;
    let (may_refuse, result) = (asked.may_refuse(), with_static_text(asked.result));
    let call =
        quote!((&[#(#case),*], #may_refuse, |#outputs| ::core::result::Result::Ok((#(#parts),*))));
    let is_optional = may_refuse || asked.allows_gaps();
    let (one, each) = (
        quote!(#name::__chain().one #call),
        quote!(#name::__chain().each #call),
    );
    let (returned, found) = match (asked.lists, is_optional) {
        (true, _) if asked.has_vec || asked.has_result => (quote!(#support::Vec<#result>), each),
        (true, _) => (
            quote!(impl ::core::iter::Iterator<Item = #result> + use<>),
            quote!(#each.map(::core::iter::IntoIterator::into_iter)),
        ),
        (_, true) if inside(asked.result, "Option").is_some() => {
            (result, quote!(#one.map(::core::option::Option::flatten)))
        }
        (_, true) => (quote!(::core::option::Option<#result>), one),
        (_, false) => (
            result,
            quote!(#one.map(|#outputs| #outputs.unwrap_or_else(#core::__private::rejected))),
        ),
    };
    let (returned, body) = match asked.has_result {
        true => (
            with_value_type(&asked.files.function.returned, &returned),
            quote!(#found.map_err(::core::convert::Into::into)),
        ),
        false => (returned, quote!(#support::or_panic(#found))),
    };
    let (names, types): (Vec<_>, Vec<_>) = arguments
        .iter()
        .map(|argument| (&argument.name, &argument.ty))
        .unzip();
    let rows = quote!(Self::__chain().rows(&[#(#case),*]).into_iter());
    let row = match asked.question.targets[..] {
        [Target::Table(step)] => Some(match &asked.files.chain.steps[step].table {
            table if !table.policy.picks_one() => {
                quote!(-> impl ::core::iter::Iterator<Item = usize> + use<> { #rows })
            }
            table if is_optional || asked.has_result || table.defaults.is_some() => {
                quote!(-> ::core::option::Option<usize> { #rows.next() })
            }
            _ => quote!(-> usize { #rows.next().unwrap_or_else(#core::__private::rejected) }),
        }),
        _ => None,
    };
    let row = row.map(|rest| quote!(#[doc = "Which row fires, counted from 1. Under a policy that collects, it gives all that do."] #visibility fn row(#(#names: #types),*) #rest));
    let embedded = embedded(core, &support, asked);
    let members = quote! {
        #row

        #[inline]
        fn __chain() -> &'static #support::Embedded {
            static CHAIN: #support::LazyLock<#support::Embedded> = #support::LazyLock::new(|| #embedded);
            &CHAIN
        }
    };
    Ok(with_members(
        asked.files.function,
        &returned,
        &body,
        &members,
    ))
}

/// The `Result` that the user wrote, with another type for its value.
fn with_value_type(written: &Type, value: &TokenStream) -> TokenStream {
    let mut result = written.clone();
    if let Type::Path(path) = &mut result
        && let Some(PathArguments::AngleBracketed(list)) = path
            .path
            .segments
            .last_mut()
            .map(|last| &mut last.arguments)
    {
        list.args[0] = GenericArgument::Type(Type::Verbatim(value.clone()));
    }
    quote!(#result)
}

fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or(
        quote!(::core::option::Option::None),
        |value| quote!(::core::option::Option::Some(#value)),
    )
}

fn embedded(core: &TokenTree, support: &TokenStream, asked: &Asked<'_>) -> TokenStream {
    let (files, names, declared) = (&asked.files, &asked.names, &asked.files.declared);
    let (paths, written): (Vec<_>, Vec<_>) = file::list(files.path).into_iter().unzip();
    let inputs = declared.inputs.iter().map(|input| {
        let (name, kind) = (&input.name, format_ident!("{}", format!("{:?}", input.kind)));
        let limits = optional(input.limits.map(|(least, most)| quote!((#least, #most))));
        let is_enum = input.is_enum;
        quote!(#support::Argument { name: #name.into(), kind: #core::decide::Kind::#kind, limits: #limits, is_enum: #is_enum, variants: #support::Vec::new() })
    });
    let policy = optional(
        declared
            .policy
            .map(|policy| format_ident!("{}", format!("{policy:?}")))
            .map(|policy| quote!(#support::HitPolicy::#policy)),
    );
    let (picked, are_texts) = (
        optional(files.picked.as_ref().map(|name| quote!(#name))),
        &declared.are_texts,
    );
    let returned = asked.parts.iter().map(|&(output, _)| output);
    quote!(#support::Embedded::new(
        &[#((#written, ::core::include_bytes!(#paths))),*],
        #picked,
        &#support::Declared { policy: #policy, inputs: [#(#inputs),*].into(), are_texts: [#(#are_texts),*].into(), keeps_drafts: false },
        &[#(#names),*],
        &[#(#returned),*],
    ))
}

/// An argument as a `Datum`.
fn datum(
    core: &TokenTree,
    asked: &Asked<'_>,
    input: usize,
    is_closed: bool,
) -> Result<TokenStream> {
    let argument = asked.argument(input);
    let (name, ty) = (
        &argument.name,
        inside(&argument.ty, "Option").unwrap_or(&argument.ty),
    );
    let plain = match argument.holds {
        Holds::Integer(_) => {
            quote!(#core::decide::Decimal::from_units(#core::__private::decision::whole(#name)))
        }
        Holds::Other => {
            let texts = asked.named(input);
            let variants = texts
                .iter()
                .map(|text| variant_in_file(ty, text, asked.files.path.span()))
                .collect::<Result<Vec<_>>>()?;
            let others = (!is_closed).then(|| quote!(_ => #UNNAMED,));
            quote_spanned!(name.span()=> match #name { #(#variants => #texts,)* #others })
        }
        _ => quote!(#name),
    };
    Ok(match argument.is_optional {
        true => quote!(#core::decide::Datum::from(#name.map(|#name| #plain))),
        false => quote!(#core::decide::Datum::from(#plain)),
    })
}

/// One part of the result in its Rust type, from the local `__outputs`.
fn typed(core: &TokenTree, asked: &Asked<'_>, part: usize, ty: &Type) -> Result<TokenStream> {
    let outputs = local("__outputs");
    if let Some(inner) = inside(ty, "Option") {
        let inner = typed(core, asked, part, inner)?;
        return Ok(
            quote!(if #outputs.has(#part) { ::core::option::Option::Some(#inner) } else { ::core::option::Option::None }),
        );
    }
    Ok(match Holds::of(ty) {
        _ if is_datum(ty) => quote!(#outputs.datum(#part)?),
        Holds::Integer(_) => quote!(#outputs.integer(#part)?),
        Holds::Decimal => quote!(#outputs.decimal(#part)?),
        Holds::Float => quote!(#outputs.decimal(#part)?.to_f64() as #ty),
        Holds::Date => quote!(#outputs.date(#part)?),
        Holds::Bool => quote!(#outputs.truth(#part)?),
        Holds::Str => quote!(#outputs.text(#part)?),
        Holds::String => quote!(#outputs.string(#part)?),
        Holds::Other => {
            let texts = asked
                .files
                .chain
                .texts(asked.question.outputs[asked.parts[part].0].0)
                .unwrap_or_default()
                .names;
            let variants = texts
                .iter()
                .map(|text| variant_in_file(ty, text, asked.files.path.span()))
                .collect::<Result<Vec<_>>>()?;
            let positions = 0..variants.len();
            quote!(match #outputs.position(#part)? { #(#positions => #variants,)* _ => #core::__private::rejected() })
        }
    })
}
