//! `&&`, `||` and `if`, which do not evaluate a part that a constant rules out.

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::{Expr, Result};

use super::Expander;
use super::calls::{Borrowed, Constants, SYMBOLIC, Wanted, call, convert};
use super::fold::Fold;
use crate::expression::tree::{Block, Expression};
use crate::groups::in_groups;
use crate::handles;
use crate::tokens::local;

/// The local that collects the arms of an `if`.
const CASES: &str = "__cases";

impl Expander<'_> {
    /// `&&` if `decisive` is false, and `||` if it is true.
    pub(super) fn junction(&mut self, parts: &[Expression], decisive: bool) -> Result<TokenStream> {
        let mut steps = Vec::new();
        for part in parts {
            let part = self.converted(part, Wanted::Condition)?;
            steps.push(quote_spanned!(Span::mixed_site()=> if __junction.is_open() { __junction.push(#part); }));
        }
        let (steps, symbolic) = (in_groups(self.core, &steps, None), local(SYMBOLIC));
        Ok(quote_spanned! {Span::mixed_site()=> {
            let mut __junction = #symbolic.junction(#decisive);
            #steps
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
            let named = Borrowed::of(site, &quote!(*#name));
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
        let mut all = Fold::new(seen.remove(0));
        for next in seen {
            all.step(|so_far| quote!((#so_far).and(#next)));
        }
        let all = all.finish(self.core);
        Ok(quote_spanned! {Span::mixed_site()=> {
            let mut __junction = #symbolic.junction(#decisive);
            let __mode = #all.prefer_native();
            __mode.truth(__junction)
        }})
    }

    pub(super) fn cases(
        &mut self,
        arms: &[(Expression, Block)],
        otherwise: &Block,
        wanted: Wanted,
    ) -> Result<TokenStream> {
        let (cases, span) = (local(CASES), Span::mixed_site());
        let mut steps = Vec::new();
        for (test, then) in arms {
            let (test, then) = (
                self.converted(test, Wanted::Condition)?,
                self.arm(then, wanted)?,
            );
            steps.push(
                quote_spanned!(span=> if #cases.is_open() && #cases.may_take(#test) { #then }),
            );
        }
        let (steps, otherwise) = (
            in_groups(self.core, &steps, None),
            self.arm(otherwise, wanted)?,
        );
        let symbolic = local(SYMBOLIC);
        Ok(quote_spanned! {span=> {
            let mut #cases = #symbolic.cases();
            #steps
            if #cases.is_open() { #otherwise }
            #cases.finish()
        }})
    }

    /// Statements that give the value of an arm.
    fn arm(&mut self, block: &Block, wanted: Wanted) -> Result<TokenStream> {
        let mut value = self.borrowed(&block.tail, wanted, Constants::Symbolic)?;
        if wanted != Wanted::Value {
            value = Borrowed::of(value.site, &convert(SYMBOLIC, wanted, &value));
        }
        let statements = handles::in_statements(self.core, &block.statements);
        let give = call(CASES, "give", value.site, &[&value.code]);
        Ok(quote!(#statements #give;))
    }

    pub(super) fn if_let(
        &mut self,
        test: &Expr,
        then: &Block,
        otherwise: &Block,
        wanted: Wanted,
    ) -> Result<TokenStream> {
        let test = self.rust(test);
        let mut block = |block: &Block| {
            let statements = handles::in_statements(self.core, &block.statements);
            let value = self.converted(&block.tail, wanted)?;
            Ok::<_, syn::Error>(quote!({ #statements #value }))
        };
        let (then, otherwise) = (block(then)?, block(otherwise)?);
        Ok(quote!(if #test #then else #otherwise))
    }
}
