//! Splits a long run of statements into closures, since rustc's time grows faster than the size of
//! a function.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::quote_spanned;

use crate::tokens::is_punct;

/// No closure gets more statements, and a shorter run needs none.
const MAX_STATEMENTS: usize = 32;

/// The statements, in order. Each may bind the local `carried` anew, to a value of any type.
pub fn in_groups(
    core: &TokenTree,
    statements: &[TokenStream],
    carried: Option<&Ident>,
) -> TokenStream {
    let group = |group: &[TokenStream]| {
        if statements.len() <= MAX_STATEMENTS || group.iter().any(may_leave_function) {
            return group.iter().cloned().collect();
        }
        let binding = carried.into_iter();
        quote_spanned! {Span::mixed_site()=>
            #(let #binding =)* #core::__private::apart(|| { #(#group)* #carried });
        }
    };
    statements.chunks(MAX_STATEMENTS).map(group).collect()
}

/// Whether the code would mean something else in a closure. A macro call may hide anything.
fn may_leave_function(code: &TokenStream) -> bool {
    let mut follows_word = false;
    code.clone().into_iter().any(|token| {
        let is_word = matches!(token, TokenTree::Ident(_));
        let is_macro_call = std::mem::replace(&mut follows_word, is_word) && is_punct(&token, '!');
        match &token {
            TokenTree::Group(group) => may_leave_function(&group.stream()),
            TokenTree::Ident(word) => ["return", "break", "continue", "await"]
                .iter()
                .any(|exit| word == exit),
            _ => is_macro_call || is_punct(&token, '?'),
        }
    })
}
