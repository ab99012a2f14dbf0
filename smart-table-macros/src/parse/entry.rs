//! One entry: `>= y + 2` in a grid, `x >= y + 2` elsewhere.

use std::ops::Range;

use proc_macro2::{Delimiter, TokenTree};
use smart_table_rules::Relation;
use syn::{BinOp, Expr, Result};

use crate::ast::{Entry, Subject, Test};
use crate::diagnostic::Site;
use crate::tokens::{
    is_joint, is_punct, is_word, parenthesized, starts_qualified_path, starts_with, stream, text,
    top_level,
};

const OPERATORS: &str = "write one of `==`, `!=`, `<`, `<=`, `>`, `>=`, `in` and `not in`";

/// An entry in the cell of a grid. `None` is a star.
pub fn cell(column: usize, tokens: &[TokenTree]) -> Result<Option<Entry>> {
    let site = Site::over(tokens);
    let test = match tokens {
        [star] if is_punct(star, '*') || is_word(star, "_") => return Ok(None),
        [sign] if is_punct(sign, '-') || is_punct(sign, '?') => {
            return Err(site.error(
                format!("`{sign}` is not an entry"),
                "write `*` for any value",
            ));
        }
        [bang, TokenTree::Literal(_)] if is_punct(bang, '!') => {
            let help = format!("write `!= {}`", tokens[1]);
            return Err(site.error("unknown operator `!`", help));
        }
        _ => match operator(tokens) {
            Some(symbols) if symbols.start == 0 => test(tokens, symbols)?,
            _ => Test::Compare(Relation::Eq, lone_value(tokens)?),
        },
    };
    let subject = Subject::Column(column);
    Ok(Some(Entry {
        subject,
        test,
        site,
    }))
}

/// A cell without an operator.
fn lone_value(tokens: &[TokenTree]) -> Result<Expr> {
    let (site, written) = (Site::over(tokens), || text(&stream(tokens)));
    match syn::parse2(stream(tokens)) {
        Ok(Expr::Range(_) | Expr::Array(_)) => Err(site.error(
            format!("`{}` is a set, not a value", written()),
            format!("write `in {}`", written()),
        )),
        Ok(value) => Ok(value),
        Err(_) => Err(unknown_word(tokens, 0).unwrap_or_else(|| {
            let help = "write a value such as `3`, a comparison such as `< y + 2`, or `in [1, 4]`";
            site.error(format!("`{}` is not an entry", written()), help)
        })),
    }
}

/// An entry that names its subject.
pub fn written(tokens: &[TokenTree]) -> Result<Entry> {
    if let Some(inner) = parenthesized(tokens).filter(|inner| !inner.is_empty()) {
        return written(&inner);
    }
    let site = Site::over(tokens);
    let (subject, test) = match operator(tokens) {
        Some(symbols) if symbols.start == 0 => {
            let help = "name the variable first, as in `x >= 2`";
            return Err(site.error("this entry does not say which variable it is about", help));
        }
        Some(symbols) => (operand(&tokens[..symbols.start])?, test(tokens, symbols)?),
        None => {
            let negated = is_punct(&tokens[0], '!');
            let subject = syn::parse2(stream(&tokens[usize::from(negated)..])).map_err(|_| {
                let unknown = (1..tokens.len()).find_map(|at| unknown_word(tokens, at));
                let help = "write an entry such as `x == 3`, and leave out a variable that is free";
                unknown.unwrap_or_else(|| site.error("this is not an entry", help))
            })?;
            (subject, Test::Is(!negated))
        }
    };
    let subject = Subject::Written(subject);
    Ok(Entry {
        subject,
        test,
        site,
    })
}

/// The error for a word or sign at `at` that stands where an operator should.
fn unknown_word(tokens: &[TokenTree], at: usize) -> Option<syn::Error> {
    let followed_by_value = !matches!(tokens.get(at + 1)?, TokenTree::Punct(_));
    let is_operator = match &tokens[at] {
        TokenTree::Ident(_) => followed_by_value,
        TokenTree::Punct(sign) => !"-.:".contains(sign.as_char()),
        _ => false,
    };
    let problem = format!("unknown operator `{}`", tokens[at]);
    is_operator.then(|| Site::over(&tokens[at..=at]).error(problem, OPERATORS))
}

/// Where the first comparison, `in` or `not in` is, be it misspelt.
pub fn operator(tokens: &[TokenTree]) -> Option<Range<usize>> {
    let is_sign = |at: usize| {
        tokens
            .get(at)
            .is_some_and(|t| "<>=!".chars().any(|c| is_punct(t, c)))
    };
    let mut resume = 0;
    for start in top_level(tokens) {
        let before_in = tokens
            .get(start + 1)
            .is_some_and(|next| is_word(next, "in"));
        if is_word(&tokens[start], "in") {
            return Some(start..start + 1);
        } else if before_in && (is_word(&tokens[start], "not") || is_punct(&tokens[start], '!')) {
            return Some(start..start + 2);
        }
        let ends_range = start > 0 && is_punct(&tokens[start - 1], '.');
        if start < resume || ends_range || !is_sign(start) {
            continue;
        }
        let mut end = start + 1;
        while is_joint(&tokens[end - 1])
            && is_sign(end)
            && !is_punct(&tokens[end], '!')
            && !starts_qualified_path(tokens, end)
        {
            end += 1;
        }
        let signs = &tokens[start..end];
        let shift = start > 0 && (starts_with(signs, "<<") || starts_with(signs, ">>"));
        let not = signs.len() == 1 && is_punct(&signs[0], '!');
        if !shift && !not {
            return Some(start..end);
        }
        resume = end;
    }
    None
}

/// The comparison that `symbols` spell.
pub fn relation(symbols: &[TokenTree], help: &str) -> Result<Relation> {
    let symbol: String = symbols.iter().map(ToString::to_string).collect();
    let help = match symbol.as_str() {
        "=" | "==" => return Ok(Relation::Eq),
        "!=" => return Ok(Relation::Ne),
        "<" => return Ok(Relation::Lt),
        "<=" => return Ok(Relation::Le),
        ">" => return Ok(Relation::Gt),
        ">=" => return Ok(Relation::Ge),
        "=>" => "write `>=`",
        "=<" => "write `<=`",
        "<>" | "!==" => "write `!=`",
        "===" => "write `==`",
        "!in" => "write `not in`",
        _ => help,
    };
    Err(Site::over(symbols).error(format!("unknown operator `{symbol}`"), help))
}

/// The operator at `symbols` with what follows it.
fn test(tokens: &[TokenTree], symbols: Range<usize>) -> Result<Test> {
    let (symbols, rest) = (&tokens[symbols.clone()], &tokens[symbols.end..]);
    let is_set = matches!(symbols[0], TokenTree::Ident(_));
    let relation = if is_set {
        None
    } else {
        Some(relation(symbols, OPERATORS)?)
    };
    if rest.is_empty() {
        let help = "add what to compare with, as in `< 3` or `in [1, 4]`";
        return Err(Site::over(symbols).error("nothing follows this operator", help));
    }
    let second_operator = operator(rest).is_some_and(|second| second.start > 0);
    let connective = top_level(rest)
        .skip(1)
        .any(|at| starts_with(&rest[at..], "&&") || starts_with(&rest[at..], "||"));
    let has_condition = rest
        .iter()
        .any(|token| is_word(token, "if") || is_word(token, "match"));
    if (second_operator || connective) && !has_condition {
        return Err(Site::over(tokens).error(
            "an entry is a single comparison",
            "separate entries that must all hold by commas, and give each alternative its own row",
        ));
    }
    let site = Site::over(rest);
    if let [TokenTree::Group(braces)] = rest
        && is_set
        && braces.delimiter() == Delimiter::Brace
        && syn::parse2::<Expr>(stream(rest)).is_err()
    {
        let help = format!("write `[{}]`", text(&braces.stream()));
        return Err(site.error("a set is written in square brackets", help));
    }
    Ok(match (relation, operand(rest)?) {
        (Some(_), set @ (Expr::Range(_) | Expr::Array(_))) => {
            let help = format!("write `in {0}` or `not in {0}`", text(&set));
            return Err(site.error(format!("`{}` is a set, not a value", text(&set)), help));
        }
        (Some(_), value) if is_pattern(&value) => {
            let written = text(&value);
            let members = written.replace('|', ", ");
            let help = format!("write `in [{members}]`, or put the bitwise or in parentheses");
            return Err(site.error(format!("`{written}` is one number, not a choice"), help));
        }
        (Some(relation), value) => Test::Compare(relation, value),
        (None, set) => Test::In {
            negated: symbols.len() == 2,
            set,
        },
    })
}

/// Literals joined by `|`, as in the arm of a `match`.
fn is_pattern(value: &Expr) -> bool {
    let is_part = |part: &Expr| matches!(part, Expr::Lit(_)) || is_pattern(part);
    matches!(value, Expr::Binary(or)
        if matches!(or.op, BinOp::BitOr(_)) && is_part(&or.left) && is_part(&or.right))
}

fn operand(tokens: &[TokenTree]) -> Result<Expr> {
    syn::parse2(stream(tokens)).map_err(|_| {
        Site::over(tokens).error(
            format!("`{}` is not an expression", text(&stream(tokens))),
            "write a constant, or a variable plus or minus a constant",
        )
    })
}
