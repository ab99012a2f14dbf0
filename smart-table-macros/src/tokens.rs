//! Helpers for raw tokens: splitting, comparing and printing them.

use proc_macro2::{Delimiter, Group, Ident, Spacing, Span, TokenStream, TokenTree};
use quote::ToTokens;
use smart_table_rules::Relation;
use syn::Expr;

use crate::diagnostic::Site;

/// rustc and syn both recurse through brackets and operators, and overflow their stacks at a few
/// times this depth.
pub const MAX_NESTING: usize = 128;

pub fn too_deep(site: Site) -> syn::Error {
    site.error(
        format!("this is nested more than {MAX_NESTING} levels deep"),
        "name a part first, as in `let part = expr!(..);`; a chain of operators or of `else if` is one level at any length",
    )
}

pub fn refuse_deep_brackets(tokens: &TokenStream) -> syn::Result<()> {
    let mut open = vec![tokens.clone().into_iter()];
    while let Some(innermost) = open.last_mut() {
        match innermost.next() {
            Some(TokenTree::Group(group)) if open.len() > MAX_NESTING => {
                return Err(too_deep(Site::new(group.span_open(), group.span_open())));
            }
            Some(TokenTree::Group(group)) => open.push(group.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(())
}

/// A name that the user's code can neither see nor shadow.
pub fn local(name: &str) -> Ident {
    Ident::new(name, Span::mixed_site())
}

/// The name of a variant of `Relation`.
pub fn relation_name(relation: Relation) -> Ident {
    local(&format!("{relation:?}"))
}

pub fn stream(tokens: &[TokenTree]) -> TokenStream {
    tokens.iter().cloned().collect()
}

pub fn is_punct(token: &TokenTree, symbol: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == symbol)
}

pub fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

pub fn is_braced(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == Delimiter::Brace)
}

pub fn is_joint(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.spacing() == Spacing::Joint)
}

/// Whether `tokens` start with these punctuation marks, however they are spaced.
pub fn starts_with(tokens: &[TokenTree], symbols: &str) -> bool {
    tokens.len() >= symbols.len() && symbols.chars().zip(tokens).all(|(c, t)| is_punct(t, c))
}

/// What is inside `tokens`, if they are one pair of parentheses.
pub fn parenthesized(tokens: &[TokenTree]) -> Option<Vec<TokenTree>> {
    match tokens {
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::Parenthesis => {
            Some(group.stream().into_iter().collect())
        }
        _ => None,
    }
}

/// The positions that are outside the angle brackets of a path, such as `f::<A, B>` or `<u8>::MAX`.
pub fn top_level(tokens: &[TokenTree]) -> impl Iterator<Item = usize> {
    let mut depth = 0usize;
    (0..tokens.len()).filter(move |&at| {
        let after = |symbol| at > 0 && is_punct(&tokens[at - 1], symbol);
        if is_punct(&tokens[at], '<')
            && (depth > 0 || after(':') || starts_qualified_path(tokens, at))
        {
            depth += 1;
        } else if is_punct(&tokens[at], '>') && depth > 0 && !after('-') {
            depth -= 1;
            return false;
        }
        depth == 0
    })
}

/// Whether the `<` at `start` opens `<T>::` or `<T as Trait>::`, and so is no comparison.
pub fn starts_qualified_path(tokens: &[TokenTree], start: usize) -> bool {
    let follows_operand = tokens[..start].last().is_some_and(|before| match before {
        TokenTree::Punct(_) => is_punct(before, '?'),
        _ => !["in", "if", "match"]
            .iter()
            .any(|word| is_word(before, word)),
    });
    if follows_operand {
        return false;
    }
    let mut depth = 0;
    for (at, token) in tokens.iter().enumerate().skip(start) {
        match token {
            _ if is_punct(token, '<') => depth += 1,
            _ if is_punct(token, '>') => depth -= 1,
            TokenTree::Punct(sign) if !":&',".contains(sign.as_char()) => return false,
            _ => {}
        }
        if depth == 0 {
            return starts_with(&tokens[at + 1..], "::");
        }
    }
    false
}

/// Splits at commas, and drops empty parts.
pub fn split_commas(tokens: &[TokenTree]) -> Vec<&[TokenTree]> {
    let mut parts = Vec::new();
    let mut start = 0;
    for at in top_level(tokens).filter(|&at| is_punct(&tokens[at], ',')) {
        parts.push(&tokens[start..at]);
        start = at + 1;
    }
    parts.push(&tokens[start..]);
    parts.retain(|part| !part.is_empty());
    parts
}

/// Replaces the invisible groups around `macro_rules!` fragments by their tokens, in parentheses
/// where precedence needs them: rustc ignores invisible groups in what a procedural macro returns.
pub fn open_invisible_groups(input: TokenStream) -> Vec<TokenTree> {
    let mut output = Vec::new();
    for token in input {
        let TokenTree::Group(group) = token else {
            output.push(token);
            continue;
        };
        let inner = open_invisible_groups(group.stream());
        let (delimiter, span) = match group.delimiter() {
            Delimiter::None if needs_parentheses(&inner) => {
                let span = Span::mixed_site().located_at(group.span());
                (Delimiter::Parenthesis, span)
            }
            Delimiter::None => {
                output.extend(inner);
                continue;
            }
            visible => (visible, group.span()),
        };
        let mut group = Group::new(delimiter, inner.into_iter().collect());
        group.set_span(span);
        output.push(group.into());
    }
    output
}

fn needs_parentheses(tokens: &[TokenTree]) -> bool {
    use Expr::{Binary, Cast, Closure, If, Match, Range, Reference, Struct, Unary};
    tokens.len() > 1
        && syn::parse2(stream(tokens)).is_ok_and(|expr| {
            matches!(
                expr,
                Binary(_) | Cast(_) | Range(_) | Reference(_) | Unary(_)
            ) || matches!(expr, Closure(_) | If(_) | Match(_) | Struct(_))
        })
}

/// An expression without the parentheses and `&` around it.
pub fn bare(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => bare(&inner.expr),
        Expr::Reference(inner) => bare(&inner.expr),
        _ => expr,
    }
}

/// Tokens as a person would write them. The same tokens give the same text.
pub fn text(tokens: &impl ToTokens) -> String {
    let mut out = String::new();
    let ends_word = |out: &str| out.ends_with(|c: char| c.is_alphanumeric() || "_\"".contains(c));
    for token in tokens.to_token_stream() {
        match token {
            TokenTree::Group(group) => {
                let (open, close) = match group.delimiter() {
                    Delimiter::Parenthesis | Delimiter::None => ('(', ')'),
                    Delimiter::Bracket => ('[', ']'),
                    Delimiter::Brace => ('{', '}'),
                };
                out += &format!("{open}{}{close}", text(&group.stream()));
            }
            TokenTree::Punct(punct) => match punct.as_char() {
                ',' => out += ", ",
                c @ ('+' | '-' | '*' | '/' | '%')
                    if ends_word(&out) || out.ends_with([')', ']']) =>
                {
                    out += &format!(" {c} ");
                }
                c => out.push(c),
            },
            word => {
                if ends_word(&out) || out.ends_with([')', ']']) {
                    out.push(' ');
                }
                out += &word.to_string();
            }
        }
    }
    out
}

/// An identifier with its hygiene: a `macro_rules!` and its caller may each have their own `n`.
pub fn name(ident: &Ident) -> String {
    name_at(&ident.to_string(), ident.span())
}

/// Only a span's debug form shows its hygiene. Should it not, equal spellings are equal names.
fn name_at(spelling: &str, span: Span) -> String {
    let span = format!("{span:?}");
    let context = span.split(' ').next().filter(|word| word.starts_with('#'));
    format!("{spelling}{}", context.unwrap_or_default())
}

/// The names that `tokens` mention, other than fields and methods. Those that a macro call captures
/// in a string, as `format!("{kg}")` does, count too.
pub fn names(tokens: &impl ToTokens) -> Vec<String> {
    let mut found = Vec::new();
    add_names(tokens.to_token_stream(), false, &mut found);
    found
}

fn add_names(tokens: TokenStream, is_in_macro: bool, found: &mut Vec<String>) {
    let (mut dots, mut follows_bang) = (0, false);
    for token in tokens {
        match &token {
            TokenTree::Group(group) => {
                add_names(group.stream(), is_in_macro || follows_bang, found)
            }
            TokenTree::Ident(ident) if dots != 1 => found.push(name(ident)),
            TokenTree::Literal(literal) if is_in_macro => {
                let text = literal.to_string();
                found.extend(captures(&text).map(|word| name_at(word, literal.span())));
            }
            _ => {}
        }
        dots = if is_punct(&token, '.') { dots + 1 } else { 0 };
        follows_bang = is_punct(&token, '!');
    }
}

/// The words in the placeholders of a format string, as in `{kg:>width$}`.
fn captures(text: &str) -> impl Iterator<Item = &str> {
    let placeholders = (text.split("{{").flat_map(|part| part.split('{').skip(1)))
        .filter_map(|rest| Some(rest.split_once('}')?.0));
    let words =
        placeholders.flat_map(|inside| inside.split(|c: char| !c.is_alphanumeric() && c != '_'));
    words.map(|word| word.trim_start_matches(|c: char| c.is_ascii_digit()))
}
