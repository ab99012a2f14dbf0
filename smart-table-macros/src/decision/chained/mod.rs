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
