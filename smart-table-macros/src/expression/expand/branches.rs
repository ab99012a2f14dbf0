//! `&&`, `||` and `if`, which do not evaluate a part that a constant rules out.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Result;

use super::Expander;
use super::calls::{Borrowed, Constants, SYMBOLIC, Wanted, call, convert};
use crate::expression::tree::{Block, Expression, Test};
use crate::tokens::local;

impl Expander<'_> {
    /// `&&` if `decisive` is false, and `||` if it is true.
    pub(super) fn junction(&mut self, parts: &[Expression], decisive: bool) -> Result<TokenStream> {
        let parts = parts
            .iter()
            .map(|part| self.converted(part, Wanted::Condition));
        let (parts, symbolic) = (parts.collect::<Result<Vec<_>>>()?, local(SYMBOLIC));
        Ok(quote_spanned! {Span::mixed_site()=> {
            let mut __junction = #symbolic.junction(#decisive);
            #(if __junction.is_open() { __junction.push(#parts); })*
            __junction.finish()
        }})
    }

    /// The same, but a plain `bool` if no part holds a variable.
    pub(super) fn junction_preferring_native(
        &mut self,
        parts: &[Expression],
        decisive: bool,
    ) -> Result<TokenStream> {
        let (symbolic, name) = (local(SYMBOLIC), local("__part"));
        let mut seen = Vec::new();
        for part in parts {
            let Borrowed { code, site } =
                self.borrowed(part, Wanted::Condition, Constants::PreferNative)?;
            let named = Borrowed {
                code: site.borrow(&quote!(*#name)),
                site,
            };
            let condition = convert(SYMBOLIC, Wanted::Condition, &named);
            seen.push(quote_spanned! {Span::mixed_site()=>
                if __junction.is_open() {
                    match #code {
                        #name => {
                            __junction.push(#condition);
                            #symbolic.probe(#name).operand()
                        }
                    }
                } else {
                    ::core::default::Default::default()
                }
            });
        }
        let seen = seen
            .into_iter()
            .reduce(|all, next| quote!((#all).and(#next)));
        Ok(quote_spanned! {Span::mixed_site()=> {
            let mut __junction = #symbolic.junction(#decisive);
            let __mode = #seen.prefer_native();
            __mode.truth(__junction)
        }})
    }

    pub(super) fn choice(
        &mut self,
        test: &Test,
        then: &Block,
        otherwise: &Block,
        wanted: Wanted,
    ) -> Result<TokenStream> {
        let (symbolic, first) = (local(SYMBOLIC), local("__then"));
        let (before_then, before_otherwise) = (&then.statements, &otherwise.statements);
        let then = self.converted(&then.tail, wanted)?;
        let test = match test {
            Test::Condition(test) => self.converted(test, Wanted::Condition)?,
            Test::Let(test) => {
                let otherwise = self.converted(&otherwise.tail, wanted)?;
                return Ok(
                    quote!(if #test { #before_then #then } else { #before_otherwise #otherwise }),
                );
            }
        };
        let otherwise = match wanted {
            Wanted::Value => {
                let value = self.borrowed(&otherwise.tail, wanted, Constants::Symbolic)?;
                let alike = call(
                    SYMBOLIC,
                    "otherwise",
                    value.site,
                    &[&quote!(&#first), &value.code],
                );
                quote!(*#alike)
            }
            _ => self.converted(&otherwise.tail, wanted)?,
        };
        // A branch is evaluated only if it may be taken, since `x[i - 1]` may panic where it is not.
        let branch = |truth: bool, code: TokenStream| {
            quote_spanned! {Span::mixed_site()=>
                if #symbolic.may_be(&__test, #truth) { ::core::option::Option::Some({ #code }) } else { ::core::option::Option::None }
            }
        };
        let (then, otherwise) = (
            branch(true, quote!(#before_then #then)),
            branch(false, quote!(#before_otherwise #otherwise)),
        );
        Ok(quote_spanned! {Span::mixed_site()=> {
            let __test = #test;
            let #first = #then;
            let __otherwise = #otherwise;
            #symbolic.choose(__test, #first, __otherwise)
        }})
    }
}
