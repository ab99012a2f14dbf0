//! `sum`, `count`, `min`, `max`, `all` and `any`: Rust's own loops, which fill a list of items.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Result;

use super::Expander;
use super::calls::{Constants, SYMBOLIC, Wanted, call};
use crate::expression::tree::{Expression, Kind, Test, Turn};
use crate::handles::{self, Truth};
use crate::tokens::local;

impl Expander<'_> {
    pub(super) fn aggregate(&mut self, name: &Ident, turns: &[Turn]) -> Result<TokenStream> {
        let wanted = match name.to_string().as_str() {
            "sum" => Wanted::Number,
            "min" | "max" => Wanted::Value,
            _ => Wanted::Condition,
        };
        self.has_loop = true;
        let outside = std::mem::take(&mut self.in_whole_comparison);
        let truth = std::mem::replace(&mut self.truth, Truth::Test);
        let turns = self.turns(turns, wanted)?;
        (self.in_whole_comparison, self.truth) = (outside, truth);
        let (symbolic, name) = (local(SYMBOLIC), local(&name.to_string()));
        Ok(quote_spanned! {Span::mixed_site()=> {
            let mut __items = ::std::vec::Vec::new();
            #turns
            #symbolic.#name(__items)
        }})
    }

    fn turns(&mut self, turns: &[Turn], wanted: Wanted) -> Result<TokenStream> {
        let mut code = TokenStream::new();
        for turn in turns {
            code.extend(match turn {
                Turn::Item(item) => {
                    let item = self.converted(item, wanted)?;
                    quote_spanned!(Span::mixed_site()=> __items.push(#item);)
                }
                Turn::Rust(statements) => handles::in_statements(self.core, statements),
                Turn::Let(name, value) => {
                    let outside = std::mem::replace(&mut self.truth, Truth::Value);
                    let value = self.code(value, Wanted::Value, Constants::PreferNative)?;
                    self.truth = outside;
                    // The expansion has parentheses that the user did not write.
                    quote_spanned!(Span::mixed_site()=> #[allow(unused_parens)] let #name = #value;)
                }
                Turn::For(head, body) => {
                    let values = handles::in_loop_values(self.core, &head.values);
                    let (pattern, body) = (&head.pattern, self.body(body, wanted)?);
                    quote_spanned!(Span::mixed_site()=> for #pattern in #values #body)
                }
                Turn::Filter(arms, otherwise) => {
                    let mut branches = Vec::new();
                    for (test, then) in arms {
                        let test = match test {
                            Test::Condition(test) => self.filter(test)?,
                            Test::Let(test) => self.rust(test),
                        };
                        let then = self.body(then, wanted)?;
                        branches.push(quote_spanned!(Span::mixed_site()=> if #test #then));
                    }
                    if let Some(otherwise) = otherwise {
                        branches.push(self.body(otherwise, wanted)?);
                    }
                    quote_spanned!(Span::mixed_site()=> #(#branches)else*)
                }
            });
        }
        Ok(code)
    }

    fn body(&mut self, turns: &[Turn], wanted: Wanted) -> Result<TokenStream> {
        let turns = self.turns(turns, wanted)?;
        Ok(quote_spanned!(Span::mixed_site()=> { #turns }))
    }

    /// The test of a filter, as a `bool`.
    fn filter(&mut self, test: &Expression) -> Result<TokenStream> {
        let mut each = |parts: &[Expression]| {
            parts
                .iter()
                .map(|part| self.filter(part))
                .collect::<Result<Vec<_>>>()
        };
        Ok(match &test.kind {
            Kind::And(parts) => {
                let parts = each(parts)?;
                quote!((#(#parts)&&*))
            }
            Kind::Or(parts) => {
                let parts = each(parts)?;
                quote!((#(#parts)||*))
            }
            Kind::Not(inner) => {
                let inner = self.filter(inner)?;
                quote!(!#inner)
            }
            Kind::In(..) => {
                let problem = "an `if` without `else` skips turns of a loop, so its test is Rust's own, which has no `in`";
                let help = "write `(5..=6).contains(&day)`, or for a variable `test => x`";
                return Err(test.site.error(problem, help));
            }
            // A test on which variables a list has is what a filter can mean by this.
            Kind::Contains { whole, .. } => self.rust(whole),
            _ => {
                let test = self.borrowed(test, Wanted::Value, Constants::PreferNative)?;
                call(SYMBOLIC, "filter", test.site, &[&test.code])
            }
        })
    }
}
