//! Tokens to `ast`.

pub mod connectives;
pub mod costs;
pub mod entry;
mod formula;
pub mod grid;
mod heading;
mod tuple;

use crate::ast::{Rule, Table};
use crate::diagnostic::{Errors, Site};
use crate::tokens::{is_punct, is_word, split_commas};
use heading::heading;
use proc_macro2::TokenTree;
use syn::{Expr, Result};

/// A mistake inside one row goes to `errors`, and the other rows are still read.
pub fn table(tokens: &[TokenTree], errors: &mut Errors) -> Result<Table> {
    if tokens.first().is_some_and(|token| is_punct(token, '|')) {
        return grid::table(tokens, errors);
    }
    let help = "start a grid with `| x | y |`, or tuples with `vars: x, y;`";
    let (header, rest) = vars(tokens, help)?;
    let body = tuple::rows(rest, errors)?;
    Ok(Table { header, body })
}

pub fn rule(tokens: &[TokenTree]) -> Result<Rule> {
    let (header, rest) = vars(tokens, "start with the variables, as in `vars: x, y;`")?;
    let formula = formula::whole(rest)?;
    Ok(Rule { header, formula })
}

/// Reads `vars: x, y;`, and returns what follows as well.
fn vars<'a>(tokens: &'a [TokenTree], help: &str) -> Result<(Vec<Expr>, &'a [TokenTree])> {
    let rest = match tokens {
        [word, colon, rest @ ..] if is_word(word, "vars") && is_punct(colon, ':') => rest,
        _ => {
            let start = Site::over(&tokens[..tokens.len().min(1)]);
            return Err(start.error("the header is missing", help));
        }
    };
    let Some(end) = rest.iter().position(|token| is_punct(token, ';')) else {
        let help = "end the list of variables with a semicolon, as in `vars: x, y;`";
        return Err(Site::over(&tokens[..2]).error("this header does not end", help));
    };
    let header = split_commas(&rest[..end]).into_iter().map(heading);
    Ok((header.collect::<Result<_>>()?, &rest[end + 1..]))
}
