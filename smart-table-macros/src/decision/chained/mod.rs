//! A function whose tables compute, have patterns, or form a chain.
//!
//! It is checked here as `smart-table check` would check it. Its files are then put into the program,
//! and read again at its first call, so that one evaluator serves the macro and the command.
//!
//! | Stage | Result |
//! |---|---|
//! | `asked` | the arguments and the return type, tied to the chain's inputs and outputs |
//! | `proof` | errors and warnings, and which enums must have no other variants |
//! | `expand` | Rust code |

mod asked;
mod expand;
mod proof;

use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use super::file::Files;
use crate::diagnostic::Errors;

pub fn function(core: &TokenTree, files: Files<'_>, errors: &mut Errors) -> Option<TokenStream> {
    let asked = errors.keep(asked::Asked::new(files))?;
    let (are_closed, warnings) = proof::prove(&asked, errors);
    let code = errors.keep(expand::function(core, &asked, &are_closed))?;
    Some(quote!(#code #warnings))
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
            let code = crate::decision::functions(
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
