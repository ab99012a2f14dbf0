//! Arithmetic, methods, indexing and `in`.

use proc_macro2::{Ident, Punct, Spacing, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Result;

use super::Expander;
use super::calls::{Borrowed, Constants, MODE, SYMBOLIC, Wanted, call, convert, in_mode};
use crate::expression::tree::{Expression, Member};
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
        if constants == Constants::Symbolic
            && rest.iter().all(|(sign, _)| "+-*".contains(sign.as_char()))
        {
            let mut code = self.converted(first, Wanted::Number)?;
            for (sign, (_, operand)) in signs.zip(rest) {
                let operand = self.converted(operand, Wanted::Number)?;
                code.extend(quote!(#sign #operand));
            }
            return Ok(code);
        }
        let mut code = self.code(first, Wanted::Number, inner)?;
        for (sign, (_, operand)) in signs.zip(rest) {
            let left = Borrowed {
                code: first.site.borrow(&code),
                site: first.site,
            };
            let right = self.borrowed(operand, Wanted::Number, inner)?;
            code = in_mode([left, right], ["operand"; 2], inner, |operands| {
                let [left, right] = operands.map(|operand| convert(MODE, Wanted::Number, &operand));
                quote!(#left #sign #right)
            });
        }
        Ok(code)
    }

    pub(super) fn method(
        &mut self,
        receiver: &Expression,
        name: &Ident,
        argument: Option<&Expression>,
        constants: Constants,
    ) -> Result<TokenStream> {
        let picks_one = name == "min" || name == "max";
        let wanted = if picks_one {
            Wanted::Value
        } else {
            Wanted::Number
        };
        let receiver = self.borrowed(receiver, wanted, constants)?;
        let Some(argument) = argument else {
            return Ok(in_mode([receiver], ["operand"], constants, |[receiver]| {
                let receiver = convert(MODE, wanted, &receiver);
                quote!(#receiver.#name())
            }));
        };
        let argument = self.borrowed(argument, wanted, constants)?;
        Ok(in_mode(
            [receiver, argument],
            ["operand"; 2],
            constants,
            |[receiver, argument]| {
                let argument = match picks_one {
                    true => {
                        let alike = call(
                            MODE,
                            "value_like",
                            argument.site,
                            &[&receiver.code, &argument.code],
                        );
                        quote!(*#alike)
                    }
                    false => convert(MODE, wanted, &argument),
                };
                let receiver = convert(MODE, wanted, &receiver);
                quote!(#receiver.#name(#argument))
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
                let (native_list, native_index) = (
                    call(MODE, "list", list.site, &[&list.code]),
                    call(MODE, "index", index.site, &[&index.code]),
                );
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
                    quote!(#set.add_value(#value))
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
                    quote!(#set.add_range(#low, #high))
                }
                Member::Set(constants) => {
                    let constants =
                        self.borrowed(constants, Wanted::Value, Constants::PreferNative)?;
                    call(SET, "add_set", constants.site, &[&constants.code])
                }
            });
        }
        Ok(
            quote_spanned!(Span::mixed_site()=> { let #set = &mut #start; #(#additions;)* #set.finish() }),
        )
    }
}
