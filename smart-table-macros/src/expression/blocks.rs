//! Takes apart blocks, `if` chains and loops, and leaves the expressions in them as tokens.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Pat, Result, Token};

use crate::ast::Loop;
use crate::diagnostic::Site;
use crate::tokens::{is_braced, is_punct, is_word, stream};

/// The inside of a pair of braces.
pub struct Braces {
    /// All up to the last `;`.
    pub statements: TokenStream,
    pub tail: Vec<TokenTree>,
    pub site: Site,
}

impl Braces {
    fn of(braces: &TokenTree) -> Self {
        let mut tokens = match braces {
            TokenTree::Group(group) => Vec::from_iter(group.stream()),
            _ => Vec::new(),
        };
        let last = tokens.iter().rposition(|token| is_punct(token, ';'));
        let tail = tokens.split_off(last.map_or(0, |last| last + 1));
        Braces {
            statements: stream(&tokens),
            tail,
            site: Site::new(braces.span(), braces.span()),
        }
    }

    /// Whether the block has no value, because it leaves the function or panics.
    pub fn diverges(&self) -> bool {
        const EXITS: [&str; 7] = [
            "return",
            "break",
            "continue",
            "panic",
            "unreachable",
            "todo",
            "unimplemented",
        ];
        (self.tail.first()).is_none_or(|first| EXITS.iter().any(|exit| is_word(first, exit)))
    }
}

/// `if test { .. }`, each `else if`, and any `else`.
pub struct IfChain<'a> {
    pub arms: Vec<Arm<'a>>,
    pub otherwise: Option<Braces>,
    /// How many tokens it takes.
    pub len: usize,
}

pub struct Arm<'a> {
    /// Where its `if` is.
    pub start: usize,
    pub test: &'a [TokenTree],
    pub then: Braces,
}

impl Arm<'_> {
    pub fn is_if_let(&self) -> bool {
        self.test.iter().any(|token| is_word(token, "let"))
    }
}

/// The `if` that `tokens` start with.
pub fn if_chain(tokens: &[TokenTree]) -> Option<IfChain<'_>> {
    let (mut arms, mut start) = (Vec::new(), 0);
    while is_word(tokens.get(start)?, "if") {
        // The braces of a pattern, as in `if let Point { x } = p`, come before its `=`.
        let before_value = match is_word(tokens.get(start + 1)?, "let") {
            true => {
                start
                    + tokens[start..]
                        .iter()
                        .position(|token| is_punct(token, '='))?
            }
            false => start + 1,
        };
        let braces =
            before_value + 1 + tokens.get(before_value + 1..)?.iter().position(is_braced)?;
        arms.push(Arm {
            start,
            test: &tokens[start + 1..braces],
            then: Braces::of(&tokens[braces]),
        });
        if !tokens
            .get(braces + 1)
            .is_some_and(|next| is_word(next, "else"))
        {
            let (otherwise, len) = (None, braces + 1);
            return Some(IfChain {
                arms,
                otherwise,
                len,
            });
        }
        start = braces + 2;
    }
    (!arms.is_empty() && is_braced(&tokens[start])).then(|| IfChain {
        arms,
        otherwise: Some(Braces::of(&tokens[start])),
        len: start + 1,
    })
}

/// `for pattern in values { .. }`
pub struct ForLoop {
    pub head: Loop,
    pub body: Braces,
    /// How many tokens it takes.
    pub len: usize,
}

/// The `for` that `tokens` start with.
pub fn for_loop(tokens: &[TokenTree]) -> Result<ForLoop> {
    let head = |input: ParseStream| {
        input.parse::<Token![for]>()?;
        let pattern = Pat::parse_multi_with_leading_vert(input)?;
        input.parse::<Token![in]>()?;
        let values = Expr::parse_without_eager_brace(input)?;
        let left = input.parse::<TokenStream>()?.into_iter().count();
        Ok((Loop { pattern, values }, tokens.len() - left))
    };
    let head = head.parse2(stream(tokens)).ok();
    match head.filter(|&(_, body)| tokens.get(body).is_some_and(is_braced)) {
        Some((head, body)) => Ok(ForLoop {
            head,
            body: Braces::of(&tokens[body]),
            len: body + 1,
        }),
        None => Err(Site::over(tokens).error(
            "this is not a loop",
            "write it as in Rust: `for i in 0..n { x[i] }`",
        )),
    }
}
