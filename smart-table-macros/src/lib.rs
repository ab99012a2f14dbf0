//! The procedural macros of `smart-table-core`, which wraps, re-exports and documents them.
//!
//! A table goes through one stage a module:
//!
//! | Stage | Result |
//! |---|---|
//! | `parse` | the grid, tuples or formula as written (`ast`) |
//! | `resolve` | columns told from constants, and what to evaluate and type-check (`ir`) |
//! | `dnf` | for `rule!` only, the rows of the formula |
//! | `cycles` | an error for each row whose links do not form a forest |
//! | `forest` | the type of the table's trees |
//! | `expand` | Rust code |
//!
//! `constraint!` and `expr!` have stages of their own, in `expression`, and `decision_table!` in
//! `decision`.

mod ast;
mod choice;
mod constant;
mod cycles;
mod decision;
mod diagnostic;
mod dnf;
mod expand;
mod expression;
mod fallback;
mod forest;
mod groups;
mod handles;
mod ir;
mod manifest;
mod parse;
mod resolve;
mod tokens;

use proc_macro::TokenStream;
use proc_macro2::TokenTree;
use quote::quote;

use diagnostic::Errors;

/// Use `smart_table_core::smart_table!`.
#[doc(hidden)]
#[proc_macro]
pub fn smart_table(input: TokenStream) -> TokenStream {
    run(input, "SmartTable", |core, tokens| {
        let mut errors = Errors::default();
        let table = parse::table(tokens, &mut errors)?;
        let table = resolve::table(&table, &mut errors)?;
        cycles::check(&table, &mut errors);
        errors.finish()?;
        Ok(expand::table(core, &table))
    })
}

/// Use `smart_table_core::cost_table!`.
#[doc(hidden)]
#[proc_macro]
pub fn cost_table(input: TokenStream) -> TokenStream {
    run(input, "Expr", |core, tokens| {
        let mut errors = Errors::default();
        let (table, costs) = parse::costs::table(tokens, &mut errors)?;
        let table = resolve::table(&table, &mut errors)?;
        cycles::check(&table, &mut errors);
        errors.finish()?;
        Ok(expand::cost_table(core, &table, &costs))
    })
}

/// Use `smart_table_core::rule!`.
#[doc(hidden)]
#[proc_macro]
pub fn rule(input: TokenStream) -> TokenStream {
    run(input, "SmartTable", |core, tokens| {
        let rule = parse::rule(tokens)?;
        let (mut table, formula) = resolve::rule(&rule)?;
        table.body.extend(dnf::rows(&formula)?);
        cycles::check_rule(&table)?;
        Ok(expand::table(core, &table))
    })
}

/// Use `smart_table_core::constraint!`.
#[doc(hidden)]
#[proc_macro]
pub fn constraint(input: TokenStream) -> TokenStream {
    run(input, "Linear", expression::constraint)
}

/// Use `smart_table_core::expr!`.
#[doc(hidden)]
#[proc_macro]
pub fn expr(input: TokenStream) -> TokenStream {
    run(input, "Expr<_>", expression::expr)
}

/// Use `smart_table_core::decision_table!`.
#[doc(hidden)]
#[proc_macro]
pub fn decision_table(input: TokenStream) -> TokenStream {
    let input = input.into();
    if let Err(error) = tokens::refuse_deep_brackets(&input) {
        return error.into_compile_error().into();
    }
    match &tokens::open_invisible_groups(input)[..] {
        [core, functions @ ..] => decision::functions(core, functions).into(),
        [] => TokenStream::new(),
    }
}

/// Writes some items beside the one that it is on, if that one can stand where it is. In an `impl`,
/// rustc then reports one misplaced item and not each of them.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn beside(mut items: TokenStream, item: TokenStream) -> TokenStream {
    items.extend(item);
    items
}

/// Lets an enum without fields be the type of a variable. Its values are ordered as declared.
#[proc_macro_derive(Choice, attributes(choice))]
pub fn derive_choice(input: TokenStream) -> TokenStream {
    choice::derive(&syn::parse_macro_input!(input)).into()
}

/// Runs a macro whose wrapper put `$crate` before the user's tokens. `result` is its type.
fn run(
    input: TokenStream,
    result: &str,
    stages: impl FnOnce(&TokenTree, &[TokenTree]) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    let input = input.into();
    if let Err(error) = tokens::refuse_deep_brackets(&input) {
        let core = input.into_iter().next().expect("there are brackets");
        return fallback::expand(&core, result, &[], error).into();
    }
    let input = tokens::open_invisible_groups(input);
    let Some((core, tokens)) = input.split_first() else {
        return quote!(::core::compile_error!(
            "use this macro through smart-table-core"
        ))
        .into();
    };
    stages(core, tokens)
        .unwrap_or_else(|error| fallback::expand(core, result, tokens, error))
        .into()
}
