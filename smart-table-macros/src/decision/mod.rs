//! `decision_table!`. The sheets crate reads, checks and indexes a table, as it does at run time.
//!
//! | Stage | Result |
//! |---|---|
//! | `signature` | the function as written, and what its types hold |
//! | `inline`, `file` | a draft of its table |
//! | `chained` | all the rest, for tables in files that compute or form a chain |
//! | `bound` | the table, with its columns tied to the arguments and the return type |
//! | `proof` | errors, warnings, and what is left for rustc to prove about enums |
//! | `lookup`, `order`, `outputs`, `constraint`, `expand` | Rust code |

mod bound;
mod chained;
mod constraint;
mod expand;
mod file;
mod inline;
mod lookup;
mod order;
mod outputs;
mod proof;
mod signature;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;
use syn::parse::{ParseStream, Parser};

use crate::diagnostic::Errors;
use bound::{Bound, Source, Written};
use signature::{Body, Function};

pub fn functions(core: &TokenTree, tokens: &[TokenTree]) -> TokenStream {
    let all = |input: ParseStream<'_>| {
        std::iter::from_fn(|| (!input.is_empty()).then(|| input.parse()))
            .collect::<syn::Result<Vec<Function>>>()
    };
    match all.parse2(crate::tokens::stream(tokens)) {
        Ok(functions) => functions.iter().map(|own| function(core, own)).collect(),
        Err(error) => error.into_compile_error(),
    }
}

fn function(core: &TokenTree, function: &Function) -> TokenStream {
    let mut errors = Errors::default();
    let plain = |source: Source, errors: &mut Errors| {
        let bound = errors.keep(Bound::new(function, source))?;
        let proof = proof::prove(&bound, errors);
        errors
            .keep(expand::function(core, &bound))
            .map(|code| quote!(#code #proof))
    };
    let (code, tracked) = match &function.body {
        Body::Grid(tokens) => (
            errors
                .keep(inline::read(function, tokens))
                .and_then(|source| plain(source, &mut errors)),
            TokenStream::new(),
        ),
        Body::File(path) => {
            let code = errors
                .keep(file::Files::read(function, path))
                .and_then(|mut files| match files.plain_draft() {
                    Some(draft) => plain(
                        Source {
                            draft,
                            written: Written::File(path.span()),
                        },
                        &mut errors,
                    ),
                    None => chained::function(core, files, &mut errors),
                });
            (code, file::track(path))
        }
    };
    let code = code.map(|code| expand::beside_its_type(core, function, &quote!(#tracked #code)));
    let code = code.unwrap_or_else(|| {
        let stand_in = expand::stand_in(core, function);
        quote!(#tracked #stand_in)
    });
    let errors = errors.finish().err().map(syn::Error::into_compile_error);
    quote!(#errors #code)
}

#[cfg(test)]
mod tests {
    use proc_macro2::{Ident, Span, TokenStream};

    /// These need files, and trybuild compiles its cases in a folder of its own.
    #[test]
    fn a_mistake_in_a_chain_fails_the_build() {
        let parcels = "= \"../tests/rules/parcels\";";
        let instalments = "= \"../tests/rules/instalments.csv\";";
        for (signature, body, message) in [
            (
                "price(country: &str, weight: u32, express: bool) -> Decimal",
                parcels,
                "zones.csv: no row covers country not in [DE, FR, IT]",
            ),
            (
                "rates(zone: &str, weight: u32) -> Decimal",
                parcels,
                "rates.csv: no row covers zone not in [Home, Europe]",
            ),
            (
                "price(country: Country, express: bool) -> Decimal",
                parcels,
                "the function has no argument `weight`",
            ),
            (
                "total(base: Decimal, express: bool, gift: bool) -> Decimal",
                parcels,
                "the tables have no input `gift`",
            ),
            (
                "total(base: Decimal, express: bool) -> u32",
                parcels,
                "`price` may have a fraction",
            ),
            (
                "total(base: Decimal, express: bool) -> bool",
                parcels,
                "`price` holds numbers",
            ),
            (
                "total(base: &str, express: bool) -> Decimal",
                parcels,
                "the tables take numbers for `base`",
            ),
            (
                "f(months: u8, amount: u32) -> (Option<Decimal>, &str)",
                instalments,
                "`monthly` is text in some rows",
            ),
            (
                "f(months: u8, amount: &str) -> (Option<Datum<'static>>, &str)",
                instalments,
                "cell C4",
            ),
        ] {
            let tokens: TokenStream = format!("fn {signature} {body}").parse().unwrap();
            let code = super::functions(
                &Ident::new("core", Span::call_site()).into(),
                &Vec::from_iter(tokens),
            )
            .to_string();
            assert!(
                code.contains("compile_error") && code.contains(message),
                "{signature}: {code}"
            );
        }
    }
}
