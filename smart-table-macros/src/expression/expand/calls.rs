//! Writes the calls of a mode: on one operand, and around an operation whose operands choose it.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use smart_table_rules::Relation;

use crate::diagnostic::Site;
use crate::tokens::local;

/// The local that holds the symbolic mode, and the one that holds an operation's own mode.
pub const SYMBOLIC: &str = "__symbolic";
pub const MODE: &str = "__mode";

/// What the user of a node makes of it. The names are those of the modes' methods.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Number,
    Condition,
    Value,
}

impl Wanted {
    pub fn method(self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Condition => "condition",
            Self::Value => "value",
        }
    }
}

/// How an operator on constants is evaluated.
#[derive(Clone, Copy, PartialEq)]
pub enum Constants {
    /// As `Expr`s. Nothing else can stand here, so `+`, `-` and `*` need not probe their operands.
    Symbolic,
    /// As `Expr`s if they are integers, `bool`s or choices, and otherwise by Rust.
    PreferSymbolic,
    /// By Rust.
    PreferNative,
}

/// An operand, as code that borrows it.
pub struct Borrowed {
    pub code: TokenStream,
    pub site: Site,
}

impl Borrowed {
    pub fn of(site: Site, value: &TokenStream) -> Self {
        let code = site.borrow(value);
        Self { code, site }
    }
}

/// `receiver.method(arguments)`, placed so that an error in it points at `site`.
pub fn call(receiver: &str, method: &str, site: Site, arguments: &[&TokenStream]) -> TokenStream {
    let span = site.span();
    let (receiver, method) = (Ident::new(receiver, span), Ident::new(method, span));
    quote_spanned!(span=> #receiver.#method(#(#arguments),*))
}

/// The operand as what the mode in the local `mode` makes of it.
pub fn convert(mode: &str, wanted: Wanted, operand: &Borrowed) -> TokenStream {
    let converted = call(mode, wanted.method(), operand.site, &[&operand.code]);
    quote_spanned!(operand.site.span()=> (*#converted))
}

/// Evaluates the operands once, and then `operation` in the mode that their types choose. `probes`
/// name the probe's method for each.
pub fn in_mode<const N: usize>(
    operands: [Borrowed; N],
    probes: [&str; N],
    constants: Constants,
    operation: impl FnOnce([Borrowed; N]) -> TokenStream,
) -> TokenStream {
    let (symbolic, mode) = (local(SYMBOLIC), local(MODE));
    let names: [_; N] = std::array::from_fn(|at| local(&format!("__operand{at}")));
    let seen = names
        .iter()
        .zip(probes.map(local))
        .map(|(name, probe)| quote!(#symbolic.probe(#name).#probe()));
    let seen = seen.reduce(|all, next| quote!(#all.and(#next)));
    let preference = local(match constants {
        Constants::PreferNative => "prefer_native",
        _ => "prefer_symbolic",
    });
    let body = operation(std::array::from_fn(|at| {
        let (name, site) = (&names[at], operands[at].site);
        Borrowed {
            code: site.borrow(&quote!(*#name)),
            site,
        }
    }));
    let codes = operands.iter().map(|operand| &operand.code);
    quote_spanned! {Span::mixed_site()=>
        (match (#(#codes,)*) {
            (#(#names,)*) => {
                let #mode = #seen.#preference();
                #body
            }
        })
    }
}

pub fn compare(mode: &str, left: &Borrowed, relation: Relation, right: &Borrowed) -> TokenStream {
    let method = match relation {
        Relation::Eq => "equal",
        Relation::Ne => "unequal",
        Relation::Lt => "less",
        Relation::Le => "at_most",
        Relation::Gt => "greater",
        _ => "at_least",
    };
    call(mode, method, right.site, &[&left.code, &right.code])
}
