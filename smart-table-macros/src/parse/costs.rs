//! The grid of a `cost_table!`: a table's, with one more column for the costs.

use super::grid;
use crate::ast::Table;
use crate::diagnostic::{Errors, Site};
use crate::tokens::{is_punct, is_word, stream};
use proc_macro2::{TokenStream, TokenTree};
use syn::{Expr, Result};

const HOW_TO_END: &str = "end the header with `| out cost |`, and each row with its cost";

enum Heading {
    Variable(Box<Expr>),
    Cost(Site),
}

/// The table without its last column, and the cell of each row in that column.
pub fn table(tokens: &[TokenTree], errors: &mut Errors) -> Result<(Table, Vec<TokenStream>)> {
    let start = Site::over(&tokens[..tokens.len().min(1)]);
    if !tokens.first().is_some_and(|token| is_punct(token, '|')) {
        let help = "start with a line such as `| x | y | out cost |`";
        return Err(start.error("the header is missing", help));
    }
    let mut rows = Vec::new();
    let mut headings = grid::read(tokens, errors, heading, |cells, _| {
        rows.push(cells.to_vec())
    })?;
    let last = headings.pop();
    let header = headings.into_iter().map(|heading| match heading {
        Heading::Variable(variable) => Ok(*variable),
        Heading::Cost(site) => Err(site.error("only the last column has costs", HOW_TO_END)),
    });
    let header = header.collect::<Result<Vec<_>>>()?;
    match last {
        Some(Heading::Cost(site)) if header.is_empty() => {
            let help = "put a column for each variable before this one";
            return Err(site.error("this table has no variable", help));
        }
        Some(Heading::Cost(_)) => {}
        Some(Heading::Variable(last)) => {
            return Err(Site::of(&*last).error("this table has no column of costs", HOW_TO_END));
        }
        None => unreachable!("a grid has a heading"),
    }
    let (mut body, mut costs) = (Vec::new(), Vec::new());
    for cells in rows {
        let (tests, cost) = (&cells[..header.len()], cells[header.len()]);
        if matches!(cost, [star] if is_punct(star, '*')) {
            errors.push(Site::over(cost).error("this row has no cost", "write `0` for none"));
        }
        body.push(grid::row(tests, errors));
        costs.push(stream(cost));
    }
    Ok((Table { header, body }, costs))
}

fn heading(tokens: &[TokenTree]) -> Result<Heading> {
    match tokens {
        [out, TokenTree::Ident(_)] if is_word(out, "out") => Ok(Heading::Cost(Site::over(tokens))),
        _ => Ok(Heading::Variable(Box::new(grid::single_variable(tokens)?))),
    }
}
