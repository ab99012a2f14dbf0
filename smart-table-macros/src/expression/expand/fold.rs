//! Writes a chain of operations as a run of statements. As one expression it would be as deep as it
//! is long, and overflow rustc's stack.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};

use crate::groups::in_groups;
use crate::tokens::local;

const SO_FAR: &str = "__so_far";

pub struct Fold {
    /// The first operand, until the first step takes it. It may be a place, which must not be moved.
    first: Option<TokenStream>,
    /// The value after each step, in terms of the one before.
    values: Vec<TokenStream>,
}

impl Fold {
    pub fn new(first: TokenStream) -> Self {
        Self {
            first: Some(first),
            values: Vec::new(),
        }
    }

    /// `operation` is given the code of the value so far.
    pub fn step(&mut self, operation: impl FnOnce(TokenStream) -> TokenStream) {
        let so_far = (self.first.take()).unwrap_or_else(|| local(SO_FAR).into_token_stream());
        self.values.push(operation(so_far));
    }

    pub fn finish(mut self, core: &TokenTree) -> TokenStream {
        let last = self.values.pop().or(self.first).unwrap_or_default();
        if self.values.is_empty() {
            return last;
        }
        let (so_far, span) = (local(SO_FAR), Span::mixed_site());
        let steps = (self.values.iter()).map(|value| quote_spanned!(span=> let #so_far = #value;));
        let steps = in_groups(core, &Vec::from_iter(steps), Some(&so_far));
        // Temporaries of the last step may borrow the local, so they end with a statement.
        quote_spanned!(span=> ({ #steps let #so_far = #last; #so_far }))
    }
}
