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
