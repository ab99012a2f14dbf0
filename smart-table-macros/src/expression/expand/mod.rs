//! The tree to Rust: calls of the modes in `smart_table_core::macro_support::expression`.
//!
//! The code for a node is a Rust expression of whatever type the node has. Whoever uses it borrows
//! it, and has a mode turn it into a number, a condition or a value of any type.

mod branches;
mod calls;
mod fold;
mod loops;
mod operators;

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use smart_table_rules::Relation;
use syn::{Expr, Result};

use super::tree::{Expression, Kind};
use super::{hints, parse};
use crate::constant;
use crate::diagnostic::Site;
use crate::handles::{self, Truth};
use crate::tokens::{MAX_NESTING, local, relation_name, too_deep};
use calls::{Borrowed, Constants, MODE, SYMBOLIC, Wanted, call, compare, convert, in_mode};

pub fn constraint(core: &TokenTree, tokens: &[TokenTree]) -> Result<TokenStream> {
    let (node, mut expander) = (parse::whole(tokens)?, Expander::new(core));
    let code = match &node.kind {
        Kind::Compare(left, relation, right) => {
            expander.whole_comparison(left, *relation, right)?
        }
        Kind::Chain(..) | Kind::Negate(_) => {
            let help = "compare it, as in `sum(&row) + 2 * x <= 12`; `expr!` takes a number";
            return Err(node.site.error("this is a number, not a condition", help));
        }
        _ => expander.converted(&node, Wanted::Condition)?,
    };
    Ok(expander.finish(code))
}

pub fn expr(core: &TokenTree, tokens: &[TokenTree]) -> Result<TokenStream> {
    let (node, mut expander) = (parse::whole(tokens)?, Expander::new(core));
    let code = expander.converted(&node, Wanted::Value)?;
    Ok(expander.finish(code))
}

struct Expander<'a> {
    core: &'a TokenTree,
    /// Whether this is inside a comparison that is a whole constraint, where constants are common.
    in_whole_comparison: bool,
    has_loop: bool,
    /// How many nodes this one is inside.
    depth: usize,
    /// What becomes of a comparison in a leaf here.
    truth: Truth,
}

impl<'a> Expander<'a> {
    fn new(core: &'a TokenTree) -> Self {
        Expander {
            core,
            in_whole_comparison: false,
            has_loop: false,
            depth: 0,
            truth: Truth::Test,
        }
    }

    fn finish(self, code: TokenStream) -> TokenStream {
        let (core, symbolic) = (self.core, local(SYMBOLIC));
        quote_spanned! {Span::mixed_site()=> {
            #[allow(unused_imports)]
            use #core::__private::probes::*;
            let #symbolic = #core::__private::Symbolic;
            #code
        }}
    }

    /// A comparison without a loop is linear if its operands turn out to be.
    fn whole_comparison(
        &mut self,
        left: &Expression,
        relation: Relation,
        right: &Expression,
    ) -> Result<TokenStream> {
        self.in_whole_comparison = true;
        let left = self.borrowed(left, Wanted::Value, Constants::Symbolic)?;
        let right = self.borrowed(right, Wanted::Value, Constants::Symbolic)?;
        if self.has_loop {
            return Ok(compare(SYMBOLIC, &left, relation, &right));
        }
        let (core, relation) = (self.core, relation_name(relation));
        let relation = quote!(#core::Relation::#relation);
        Ok(call(
            SYMBOLIC,
            "linear",
            right.site,
            &[&left.code, &relation, &right.code],
        ))
    }

    /// The node as an `Expr`.
    fn converted(&mut self, node: &Expression, wanted: Wanted) -> Result<TokenStream> {
        Ok(convert(
            SYMBOLIC,
            wanted,
            &self.borrowed(node, wanted, Constants::Symbolic)?,
        ))
    }

    fn borrowed(
        &mut self,
        node: &Expression,
        wanted: Wanted,
        constants: Constants,
    ) -> Result<Borrowed> {
        Ok(Borrowed::of(
            node.site,
            &self.code(node, wanted, constants)?,
        ))
    }

    fn code(
        &mut self,
        node: &Expression,
        wanted: Wanted,
        constants: Constants,
    ) -> Result<TokenStream> {
        if self.depth > MAX_NESTING {
            return Err(too_deep(Site::new(node.site.span(), node.site.span())));
        }
        self.depth += 1;
        let code = self.operation(node, wanted, constants);
        self.depth -= 1;
        code
    }

    fn operation(
        &mut self,
        node: &Expression,
        wanted: Wanted,
        constants: Constants,
    ) -> Result<TokenStream> {
        // What the operands of an operator that probes them get.
        let inner = match constants {
            Constants::PreferNative => Constants::PreferNative,
            _ => Constants::PreferSymbolic,
        };
        Ok(match &node.kind {
            Kind::Rust(leaf) => self.leaf(leaf, wanted, constants)?,
            Kind::Negate(operand) if constants == Constants::Symbolic => {
                let operand = self.converted(operand, Wanted::Number)?;
                quote_spanned!(node.site.span()=> -#operand)
            }
            Kind::Negate(operand) => {
                let operand = self.borrowed(operand, Wanted::Number, inner)?;
                in_mode([operand], ["operand"], inner, |[operand]| {
                    let operand = convert(MODE, Wanted::Number, &operand);
                    quote!(-#operand)
                })
            }
            Kind::Chain(first, rest) => self.chain(first, rest, constants, inner)?,
            Kind::Methods(receiver, calls) => self.methods(receiver, calls, inner)?,
            Kind::AsInt(receiver, name) => {
                let code = self.code(receiver, Wanted::Value, inner)?;
                match receiver.kind {
                    // An `Expr` is only borrowed, as it is everywhere else.
                    Kind::Rust(_) if constants != Constants::PreferNative => {
                        let receiver = Borrowed::of(receiver.site, &code);
                        in_mode([receiver], ["operand"], inner, |[receiver]| {
                            let receiver = convert(MODE, Wanted::Value, &receiver);
                            quote!(#receiver.#name())
                        })
                    }
                    _ => quote_spanned!(node.site.span()=> (#code).#name()),
                }
            }
            Kind::Cast(_, whole) if constants == Constants::PreferNative => self.rust(whole),
            Kind::Cast(condition, _) => self.converted(condition, Wanted::Number)?,
            Kind::Index { list, index } => self.index(list, index)?,
            Kind::Field(item, field) => {
                let item = self.borrowed(item, Wanted::Value, Constants::PreferNative)?;
                let picked = in_mode([item], ["container"], Constants::PreferNative, |[item]| {
                    let getter = quote_spanned!(Span::mixed_site()=> |__item| &__item.#field);
                    call(MODE, "field", item.site, &[&item.code, &getter])
                });
                quote!(*#picked)
            }
            Kind::Compare(left, relation, right) => {
                self.comparison(left, *relation, right, inner)?
            }
            Kind::Not(operand) => {
                let operand = self.borrowed(operand, Wanted::Condition, inner)?;
                in_mode(
                    [operand],
                    ["operand"],
                    Constants::PreferNative,
                    |[operand]| {
                        let operand = convert(MODE, Wanted::Condition, &operand);
                        quote!(!#operand)
                    },
                )
            }
            Kind::In(subject, members) => self.membership(subject, members)?,
            // Programs rely on this being Rust's own in a comparison of plain sums.
            Kind::Contains { whole, .. } if self.in_whole_comparison => self.rust(whole),
            Kind::Contains {
                set,
                item,
                is_borrowed,
                ..
            } => self.contains(set, item, *is_borrowed)?,
            Kind::And(parts) | Kind::Or(parts) if constants == Constants::PreferNative => {
                self.junction_preferring_native(parts, matches!(node.kind, Kind::Or(_)))?
            }
            Kind::And(parts) => self.junction(parts, false)?,
            Kind::Or(parts) => self.junction(parts, true)?,
            Kind::Iff(left, right) => {
                let (left, right) = (
                    self.converted(left, Wanted::Condition)?,
                    self.converted(right, Wanted::Condition)?,
                );
                quote!(#left.iff(#right))
            }
            Kind::If(arms, otherwise) => self.cases(arms, otherwise, wanted)?,
            Kind::IfLet(test, then, otherwise) => self.if_let(test, then, otherwise, wanted)?,
            Kind::Aggregate(name, turns) => self.aggregate(name, turns)?,
        })
    }

    fn leaf(&self, leaf: &Expr, wanted: Wanted, constants: Constants) -> Result<TokenStream> {
        hints::check_leaf(leaf)?;
        if constants == Constants::PreferNative {
            return Ok(self.rust(leaf));
        }
        hints::check_operand(leaf)?;
        if wanted == Wanted::Condition && !self.in_whole_comparison {
            hints::check_condition(leaf)?;
        }
        // Rust would take a literal without a suffix for an `i32`.
        Ok(match constant::integer(leaf, &[]) {
            Some(value) if i32::try_from(value).is_err() => {
                Literal::i128_suffixed(value).to_token_stream()
            }
            _ => self.rust(leaf),
        })
    }

    /// Code that is Rust's own.
    fn rust(&self, expr: &Expr) -> TokenStream {
        handles::in_expression(self.core, expr, self.truth)
    }
}
