//! Arithmetic, methods, comparisons, indexing and `in`.

use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream};
use quote::{quote, quote_spanned};
use smart_table_rules::Relation;
use syn::Result;

use super::Expander;
use super::calls::{Borrowed, Constants, MODE, SYMBOLIC, Wanted, call, compare, convert, in_mode};
use super::fold::Fold;
use crate::expression::tree::{Expression, Kind, Member};
use crate::groups::in_groups;
use crate::handles;
use crate::tokens::local;

impl Expander<'_> {
    pub(super) fn chain(
        &mut self,
        first: &Expression,
        rest: &[(Punct, Expression)],
        constants: Constants,
        inner: Constants,
    ) -> Result<TokenStream> {
        let signs = rest.iter().map(|(sign, _)| {
            let mut alone = Punct::new(sign.as_char(), Spacing::Alone);
            alone.set_span(Span::mixed_site().located_at(sign.span()));
            alone
        });
        let is_symbolic = constants == Constants::Symbolic
            && rest.iter().all(|(sign, _)| "+-*".contains(sign.as_char()));
        let mut fold = Fold::new(match is_symbolic {
            true => self.converted(first, Wanted::Number)?,
            false => self.code(first, Wanted::Number, inner)?,
        });
        for (sign, (_, operand)) in signs.zip(rest) {
            if is_symbolic {
                let right = self.converted(operand, Wanted::Number)?;
                fold.step(|left| quote!(#left #sign #right));
                continue;
            }
            let right = self.borrowed(operand, Wanted::Number, inner)?;
            fold.step(|left| {
                let operands = [Borrowed::of(first.site, &left), right];
                in_mode(operands, ["operand"; 2], inner, |operands| {
                    let [left, right] =
                        operands.map(|operand| convert(MODE, Wanted::Number, &operand));
                    quote!(#left #sign #right)
                })
            });
        }
        Ok(fold.finish(self.core))
    }

    pub(super) fn methods(
        &mut self,
        first: &Expression,
        calls: &[(Ident, Option<Expression>)],
        constants: Constants,
    ) -> Result<TokenStream> {
        let mut fold = Fold::new(self.code(first, wanted_by(&calls[0].0), constants)?);
        for (name, argument) in calls {
            let argument = (argument.as_ref())
                .map(|argument| self.borrowed(argument, wanted_by(name), constants))
                .transpose()?;
            fold.step(|receiver| {
                method(
                    Borrowed::of(first.site, &receiver),
                    name,
                    argument,
                    constants,
                )
            });
        }
        Ok(fold.finish(self.core))
    }

    pub(super) fn comparison(
        &mut self,
        left: &Expression,
        relation: Relation,
        right: &Expression,
        constants: Constants,
    ) -> Result<TokenStream> {
        // Rust compares what is no operand, such as two tuples, even if there are variables in it.
        let may_be_handles = |side: &Expression| match &side.kind {
            Kind::Rust(leaf) => handles::may_be_handles(leaf),
            _ => side.is_lookup(),
        };
        let is_suspect = matches!(relation, Relation::Eq | Relation::Ne)
            && may_be_handles(left)
            && may_be_handles(right);
        let check = self.truth.method(right.site.written_span());
        let left = self.borrowed(left, Wanted::Value, constants)?;
        let right = self.borrowed(right, Wanted::Value, constants)?;
        Ok(in_mode(
            [left, right],
            ["operand"; 2],
            constants,
            |[left, right]| {
                let guard = is_suspect.then(|| {
                    let compared = call(MODE, "compared", right.site, &[&left.code, &right.code]);
                    quote!(#compared.#check();)
                });
                let comparison = compare(MODE, &left, relation, &right);
                quote!(#guard #comparison)
            },
        ))
    }

    /// The item is a place in both modes, so that it can be of any type and is not moved.
    pub(super) fn index(&mut self, list: &Expression, index: &Expression) -> Result<TokenStream> {
        let list = self.borrowed(list, Wanted::Value, Constants::PreferNative)?;
        let index = self.borrowed(index, Wanted::Value, Constants::PreferNative)?;
        let item = in_mode(
            [list, index],
            ["container", "operand"],
            Constants::PreferNative,
            |[list, index]| {
                let native_list = call(MODE, "list", list.site, &[&list.code]);
                let indexing = call(MODE, "index", index.site, &[&list.code, &index.code]);
                let native_index = quote_spanned!(index.site.span()=> #indexing.position());
                let native = quote_spanned!(index.site.span()=> &(*#native_list)[*#native_index]);
                call(MODE, "item", list.site, &[&native, &list.code, &index.code])
            },
        );
        Ok(quote!(*#item))
    }

    /// `item in set` if there is a variable, and otherwise the set's own method.
    pub(super) fn contains(
        &mut self,
        set: &Expression,
        item: &Expression,
        is_borrowed: bool,
    ) -> Result<TokenStream> {
        let set = self.borrowed(set, Wanted::Value, Constants::PreferNative)?;
        let item = self.borrowed(item, Wanted::Value, Constants::PreferNative)?;
        Ok(in_mode(
            [set, item],
            ["container", "operand"],
            Constants::PreferNative,
            |[set, item]| {
                let (span, item) = (set.site.span(), item.code);
                let set = call(MODE, "set", set.site, &[&set.code]);
                match is_borrowed {
                    true => quote_spanned!(span=> #set.contains(#item)),
                    false => quote_spanned!(span=> #set.contains(*#item)),
                }
            },
        ))
    }

    pub(super) fn membership(
        &mut self,
        subject: &Expression,
        members: &[Member],
    ) -> Result<TokenStream> {
        const SET: &str = "__set";
        let subject = self.borrowed(subject, Wanted::Value, Constants::Symbolic)?;
        let (set, start) = (
            local(SET),
            call(SYMBOLIC, "members", subject.site, &[&subject.code]),
        );
        let item = |expander: &mut Self, node: &Expression| {
            let item = expander.borrowed(node, Wanted::Value, Constants::Symbolic)?;
            Ok::<_, syn::Error>(call(SET, "item", item.site, &[&item.code]))
        };
        let optional = |end: Option<TokenStream>| {
            end.map_or_else(
                || quote!(::core::option::Option::None),
                |end| quote!(::core::option::Option::Some(#end)),
            )
        };
        let mut additions = Vec::new();
        for member in members {
            additions.push(match member {
                Member::Value(value) => {
                    let value = item(self, value)?;
                    quote!(#set.add_value(#value);)
                }
                Member::Range {
                    low,
                    high,
                    includes_high,
                } => {
                    let low = optional(low.as_ref().map(|end| item(self, end)).transpose()?);
                    let high = high.as_ref().map(|end| item(self, end)).transpose()?;
                    let high = optional(high.map(|high| {
                        if *includes_high {
                            high
                        } else {
                            quote!(#high - 1)
                        }
                    }));
                    quote!(#set.add_range(#low, #high);)
                }
                Member::Set(constants) => {
                    let constants =
                        self.borrowed(constants, Wanted::Value, Constants::PreferNative)?;
                    let addition = call(SET, "add_set", constants.site, &[&constants.code]);
                    quote!(#addition;)
                }
            });
        }
        let additions = in_groups(self.core, &additions, None);
        Ok(
            quote_spanned!(Span::mixed_site()=> { let #set = &mut #start; #additions #set.finish() }),
        )
    }
}

/// `min` and `max` pick one of their operands, which may be enums. The others do arithmetic.
fn wanted_by(method: &Ident) -> Wanted {
    match method == "min" || method == "max" {
        true => Wanted::Value,
        false => Wanted::Number,
    }
}

fn method(
    receiver: Borrowed,
    name: &Ident,
    argument: Option<Borrowed>,
    constants: Constants,
) -> TokenStream {
    let wanted = wanted_by(name);
    let Some(argument) = argument else {
        return in_mode([receiver], ["operand"], constants, |[receiver]| {
            let receiver = convert(MODE, wanted, &receiver);
            quote!(#receiver.#name())
        });
    };
    in_mode(
        [receiver, argument],
        ["operand"; 2],
        constants,
        |[receiver, argument]| {
            let argument = match wanted {
                Wanted::Value => {
                    let alike = call(
                        MODE,
                        "value_like",
                        argument.site,
                        &[&receiver.code, &argument.code],
                    );
                    quote!(*#alike)
                }
                _ => convert(MODE, wanted, &argument),
            };
            let receiver = convert(MODE, wanted, &receiver);
            quote!(#receiver.#name(#argument))
        },
    )
}
