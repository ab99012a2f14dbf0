//! Where a mistake is, and the list of those found.

use std::fmt::Display;
use std::hash::{Hash, Hasher};

use proc_macro2::{Delimiter, Group, Punct, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;

/// A stretch of the user's source. Stable Rust cannot join spans, so it keeps both ends.
#[derive(Clone, Copy)]
pub struct Site {
    first: Span,
    last: Span,
}

impl Site {
    pub fn new(first: Span, last: Span) -> Self {
        Site { first, last }
    }

    /// The site of `tokens`, or of the whole macro call if there are none.
    pub fn over(tokens: &[TokenTree]) -> Self {
        let span = |token: Option<&TokenTree>| token.map_or_else(Span::call_site, TokenTree::span);
        Site::new(span(tokens.first()), span(tokens.last()))
    }

    pub fn of(tokens: &impl ToTokens) -> Self {
        Site::over(&Vec::from_iter(tokens.to_token_stream()))
    }

    /// An error here that says what is wrong and what to write instead.
    pub fn error(self, problem: impl Display, help: impl Display) -> syn::Error {
        self.remark(format!("{problem}\nhelp: {help}"))
    }

    pub fn remark(self, message: impl Display) -> syn::Error {
        let ends = [self.first, self.last].map(|span| {
            let mut end = Punct::new('.', Spacing::Alone);
            end.set_span(span);
            TokenTree::from(end)
        });
        syn::Error::new_spanned(TokenStream::from_iter(ends), message)
    }

    /// `&(value)`, spanned so that a type error in this argument is shown at this site, while
    /// lints see it as the macro's own code.
    pub fn borrow(self, value: &impl ToTokens) -> TokenStream {
        let mut ampersand = Punct::new('&', Spacing::Alone);
        ampersand.set_span(Span::mixed_site().located_at(self.first));
        let mut group = Group::new(Delimiter::Parenthesis, value.to_token_stream());
        group.set_span(Span::mixed_site().located_at(self.last));
        TokenStream::from_iter([TokenTree::from(ampersand), group.into()])
    }

    /// The user's own hygiene, at the start of this site.
    pub fn written_span(self) -> Span {
        self.first
    }

    /// The macro's own hygiene, shown at the start of this site.
    pub fn span(self) -> Span {
        Span::mixed_site().located_at(self.first)
    }
}

/// Kept for messages only: it takes no part in the equality of what holds it.
#[derive(Clone)]
pub struct Remembered<T>(pub T);

impl<T> PartialEq for Remembered<T> {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl<T> Eq for Remembered<T> {}

impl<T> Hash for Remembered<T> {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// The mistakes found so far. One that is repeated word for word is reported where it first occurs.
#[derive(Default)]
pub struct Errors {
    messages: std::collections::HashSet<String>,
    all: Option<syn::Error>,
}

impl Errors {
    pub fn push(&mut self, error: syn::Error) {
        if !self.messages.insert(error.to_string()) {
            return;
        }
        match &mut self.all {
            Some(all) => all.combine(error),
            None => self.all = Some(error),
        }
    }

    pub fn keep<T>(&mut self, result: syn::Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    pub fn finish(self) -> syn::Result<()> {
        self.all.map_or(Ok(()), Err)
    }
}
