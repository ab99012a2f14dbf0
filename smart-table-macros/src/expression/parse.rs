//! Tokens to a tree. Each function takes the operators of one precedence, from loosest to tightest.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::{Expr, Result};

use super::blocks::{Arm, Braces, IfChain, for_loop, if_chain};
use super::hints;
use super::operators::{binary, masked, range_sign};
use super::tree::{AGGREGATES, Block, Expression, Kind, Member, Test, Turn};
use crate::diagnostic::Site;
use crate::parse::connectives::{self, foreign_connective};
use crate::parse::entry::{operator, relation};
use crate::tokens::{is_braced, is_punct, is_word, split_commas, starts_with, stream, text};

const OPERATORS: &str = "write one of `==`, `!=`, `<`, `<=`, `>`, `>=`, `in` and `not in`";

/// All that a macro was given.
pub fn whole(tokens: &[TokenTree]) -> Result<Expression> {
    match tokens {
        [rest @ .., end] if is_punct(end, ';') || is_punct(end, ',') => whole(rest),
        [word, colon, next, ..]
            if is_word(word, "vars") && is_punct(colon, ':') && !is_punct(next, ':') =>
        {
            Err(Site::over(&tokens[..2]).error(
                "an expression has no header",
                "leave it out, or write `rule!`",
            ))
        }
        _ => {
            connectives::refuse_separators(&masked(tokens), "an expression is one formula")?;
            logic(tokens)
        }
    }
}

fn node(kind: Kind, tokens: &[TokenTree]) -> Expression {
    Expression {
        kind,
        site: Site::over(tokens),
    }
}

fn boxed(
    parse: fn(&[TokenTree]) -> Result<Expression>,
    tokens: &[TokenTree],
) -> Result<Box<Expression>> {
    parse(tokens).map(Box::new)
}

fn logic(tokens: &[TokenTree]) -> Result<Expression> {
    let masked = masked(tokens);
    connectives::refuse_long_arrow(&masked)?;
    let operands = |connective| -> Result<Option<Vec<Expression>>> {
        let parts = connectives::split(&masked, connective)?;
        parts
            .map(|parts| parts.into_iter().map(|part| logic(&tokens[part])).collect())
            .transpose()
    };
    let kind = if let Some(sides) = operands("<=>")? {
        let [left, right] = sides
            .try_into()
            .map_err(|_| connectives::chained_iff(Site::over(tokens)))?;
        Kind::Iff(Box::new(left), Box::new(right))
    } else if let Some(mut premises) = operands("=>")? {
        let conclusion = premises.pop();
        let negated = |premise: Expression| Expression {
            site: premise.site,
            kind: Kind::Not(Box::new(premise)),
        };
        Kind::Or(
            premises
                .into_iter()
                .map(negated)
                .chain(conclusion)
                .collect(),
        )
    } else if let Some(alternatives) = operands("||")? {
        Kind::Or(alternatives)
    } else if let Some(parts) = operands("&&")? {
        Kind::And(parts)
    } else {
        return comparison(tokens, &masked);
    };
    Ok(node(kind, tokens))
}

fn comparison(tokens: &[TokenTree], masked: &[TokenTree]) -> Result<Expression> {
    let Some(sign) = operator(masked) else {
        return arithmetic(tokens);
    };
    let (left, right) = (&tokens[..sign.start], &tokens[sign.end..]);
    let is_set = matches!(tokens[sign.start], TokenTree::Ident(_));
    let is_chained = operator(&masked[sign.end..]).is_some();
    let is_arrow = sign.start > 0 && starts_with(&masked[sign.start - 1..], "->");
    if is_chained || is_arrow {
        if let Some(error) = (0..masked.len()).find_map(|at| foreign_connective(masked, at)) {
            return Err(error);
        }
        let second = operator(&masked[sign.end..]).map(|at| sign.end + at.start..sign.end + at.end);
        return Err(hints::chained_comparison(tokens, sign, second));
    }
    if left.is_empty() || right.is_empty() {
        let help = "write something like `x + y <= 12` or `x in [1, 4]`";
        return Err(
            Site::over(&tokens[sign]).error("this operator needs an operand on each side", help)
        );
    }
    if !is_set {
        if sign.len() == 1 && is_punct(&tokens[sign.start], '=') {
            return Err(
                Site::over(&tokens[sign]).error("`=` assigns, and does not compare", "write `==`")
            );
        }
        let relation = relation(&tokens[sign], OPERATORS)?;
        if range_sign(&self::masked(right)).is_some() || inside(right, Delimiter::Bracket).is_some()
        {
            let set = text(&stream(right));
            return Err(Site::over(right).error(
                format!("`{set}` is a set, not a value"),
                format!("write `in {set}` or `not in {set}`"),
            ));
        }
        return Ok(node(
            Kind::Compare(
                boxed(arithmetic, left)?,
                relation,
                boxed(arithmetic, right)?,
            ),
            tokens,
        ));
    }
    let is_in = node(Kind::In(boxed(arithmetic, left)?, set(right)?), tokens);
    Ok(match sign.len() {
        1 => is_in,
        _ => node(Kind::Not(Box::new(is_in)), tokens),
    })
}

/// What is inside `tokens`, if they are one pair of such brackets.
fn inside(tokens: &[TokenTree], brackets: Delimiter) -> Option<Vec<TokenTree>> {
    match tokens {
        [TokenTree::Group(group)] if group.delimiter() == brackets => {
            Some(Vec::from_iter(group.stream()))
        }
        _ => None,
    }
}

fn set(tokens: &[TokenTree]) -> Result<Vec<Member>> {
    if let Some(inner) = inside(tokens, Delimiter::Parenthesis) {
        return set(&inner);
    }
    if let Some(list) = inside(tokens, Delimiter::Bracket)
        .filter(|list| !list.iter().any(|token| is_punct(token, ';')))
    {
        let member = |tokens| range(tokens).unwrap_or_else(|| logic(tokens).map(Member::Value));
        return split_commas(&list).into_iter().map(member).collect();
    }
    if let Some(list) = inside(tokens, Delimiter::Brace).filter(|list| split_commas(list).len() > 1)
    {
        let help = format!("write `[{}]`", text(&stream(&list)));
        return Err(Site::over(tokens).error("a set is written in square brackets", help));
    }
    let member = range(tokens).unwrap_or_else(|| collection(tokens).map(Member::Set));
    Ok(vec![member?])
}

/// A leaf, unless a variable may pick it, as in `rooms[talk]`.
fn collection(tokens: &[TokenTree]) -> Result<Expression> {
    let place = match tokens {
        [sign, rest @ ..] if is_punct(sign, '&') && !rest.is_empty() => rest,
        _ => tokens,
    };
    match arithmetic(place) {
        Ok(picked) if picked.is_lookup() => Ok(picked),
        _ => leaf(tokens),
    }
}

fn range(tokens: &[TokenTree]) -> Option<Result<Member>> {
    let sign = range_sign(&masked(tokens))?;
    let end = |tokens: &[TokenTree]| (!tokens.is_empty()).then(|| arithmetic(tokens)).transpose();
    let ends = end(&tokens[..sign.start]).and_then(|low| Ok((low, end(&tokens[sign.end..])?)));
    Some(ends.map(|(low, high)| Member::Range {
        low,
        high,
        includes_high: sign.len() == 3,
    }))
}

fn arithmetic(tokens: &[TokenTree]) -> Result<Expression> {
    let masked = masked(tokens);
    if range_sign(&masked).is_some() || !binary(&masked, "|^&<>").is_empty() {
        return leaf(tokens);
    }
    for signs in ["+-", "*/%"] {
        let cuts = binary(&masked, signs);
        let Some(&first) = cuts.first() else { continue };
        let mut rest = Vec::new();
        for (&cut, &end) in cuts.iter().zip(cuts[1..].iter().chain([&tokens.len()])) {
            match &tokens[cut..end] {
                [TokenTree::Punct(sign), operand @ ..] if !operand.is_empty() => {
                    rest.push((sign.clone(), arithmetic(operand)?))
                }
                _ => return leaf(tokens),
            }
        }
        return Ok(node(
            Kind::Chain(boxed(arithmetic, &tokens[..first])?, rest),
            tokens,
        ));
    }
    if let Some(at) = masked.iter().position(|token| is_word(token, "as")) {
        let operand =
            inside(&tokens[..at], Delimiter::Parenthesis).and_then(|inner| logic(&inner).ok());
        return match operand.filter(|operand| {
            operand.is_condition()
                && !matches!(operand.kind, Kind::Not(_))
                && tokens.len() == at + 2
        }) {
            Some(condition) => Ok(node(
                Kind::Cast(Box::new(condition), Box::new(rust(tokens)?)),
                tokens,
            )),
            None => leaf(tokens),
        };
    }
    match tokens {
        [sign, rest @ ..] if is_punct(sign, '-') && !rest.is_empty() => {
            Ok(node(Kind::Negate(boxed(arithmetic, rest)?), tokens))
        }
        [sign, rest @ ..] if is_punct(sign, '!') && !rest.is_empty() => {
            Ok(node(Kind::Not(boxed(arithmetic, rest)?), tokens))
        }
        [TokenTree::Punct(sign), ..] if sign.as_char() != ':' => leaf(tokens),
        _ => postfix(tokens),
    }
}

/// A method, an index or a field, and otherwise what these apply to.
fn postfix(tokens: &[TokenTree]) -> Result<Expression> {
    let kind = match tokens {
        [receiver @ .., dot, TokenTree::Ident(name), arguments]
            if is_punct(dot, '.')
                && !receiver.is_empty()
                && inside(std::slice::from_ref(arguments), Delimiter::Parenthesis).is_some() =>
        {
            match name == "contains" {
                true => contains(receiver, arguments, tokens)?,
                false => method(receiver, name, arguments)?,
            }
        }
        [list @ .., before, brackets]
            if !is_punct(before, '!')
                && inside(std::slice::from_ref(brackets), Delimiter::Bracket).is_some() =>
        {
            index(&tokens[..=list.len()], brackets)?
        }
        [item @ .., dot, field]
            if is_punct(dot, '.') && !item.is_empty() && !is_word(field, "await") =>
        {
            let item = postfix(item)?;
            item.is_lookup()
                .then(|| Kind::Field(Box::new(item), field.clone()))
        }
        _ => return primary(tokens),
    };
    kind.map_or_else(|| leaf(tokens), |kind| Ok(node(kind, tokens)))
}

/// `None` for a method that is Rust's own.
fn method(receiver: &[TokenTree], name: &Ident, arguments: &TokenTree) -> Result<Option<Kind>> {
    let arguments =
        inside(std::slice::from_ref(arguments), Delimiter::Parenthesis).unwrap_or_default();
    let argument = match (
        name.to_string().as_str(),
        split_commas(&arguments).as_slice(),
    ) {
        ("as_int", []) => return Ok(Some(Kind::AsInt(boxed(postfix, receiver)?, name.clone()))),
        ("abs", []) => None,
        ("min" | "max" | "pow", [argument]) if !is_punct(&argument[0], '|') => {
            Some(logic(argument)?)
        }
        _ => return Ok(None),
    };
    let (receiver, call) = (postfix(receiver)?, (name.clone(), argument));
    Ok(Some(match receiver.kind {
        Kind::Methods(first, mut calls) => {
            calls.push(call);
            Kind::Methods(first, calls)
        }
        _ => Kind::Methods(Box::new(receiver), vec![call]),
    }))
}

/// `None` if the argument can be no variable: it is neither a name nor borrowed.
fn contains(set: &[TokenTree], argument: &TokenTree, whole: &[TokenTree]) -> Result<Option<Kind>> {
    let argument =
        inside(std::slice::from_ref(argument), Delimiter::Parenthesis).unwrap_or_default();
    let (item, is_borrowed) = match split_commas(&argument).as_slice() {
        [[sign, rest @ ..]] if is_punct(sign, '&') => (arithmetic(rest), true),
        [name @ [TokenTree::Ident(_)]] => (leaf(name), false),
        _ => return Ok(None),
    };
    let Ok(item) = item else { return Ok(None) };
    Ok(Some(Kind::Contains {
        set: boxed(collection, set)?,
        item: Box::new(item),
        is_borrowed,
        whole: Box::new(rust(whole)?),
    }))
}

/// `None` if the index can hold no variable, and nor can what picks the list.
fn index(list: &[TokenTree], brackets: &TokenTree) -> Result<Option<Kind>> {
    let index = inside(std::slice::from_ref(brackets), Delimiter::Bracket).unwrap_or_default();
    let list = match postfix(list) {
        Ok(picked) if picked.is_lookup() => picked,
        _ if matches!(index.as_slice(), [TokenTree::Literal(_)]) => return Ok(None),
        _ => leaf(list)?,
    };
    if index.is_empty() || range_sign(&masked(&index)).is_some() {
        return Ok(None);
    }
    Ok(Some(Kind::Index {
        list: Box::new(list),
        index: boxed(logic, &index)?,
    }))
}

fn primary(tokens: &[TokenTree]) -> Result<Expression> {
    if let Some(inner) = inside(tokens, Delimiter::Parenthesis)
        && !inner.is_empty()
        && !masked(&inner).iter().any(|token| is_punct(token, ','))
    {
        return Ok(node(logic(&inner)?.kind, tokens));
    }
    if let [TokenTree::Ident(name), arguments] = tokens
        && let Some(inner) = inside(std::slice::from_ref(arguments), Delimiter::Parenthesis)
        && AGGREGATES.iter().any(|aggregate| name == aggregate)
        && inner.first().is_some_and(|first| is_word(first, "for"))
    {
        return Ok(node(Kind::Aggregate(name.clone(), turns(&inner)?), tokens));
    }
    match if_chain(tokens).filter(|chain| chain.len == tokens.len()) {
        Some(chain) => choice(chain, tokens),
        None => leaf(tokens),
    }
}

/// An `if` that is a value. From an arm that has none, because it panics or returns, it is a leaf.
fn choice(chain: IfChain, tokens: &[TokenTree]) -> Result<Expression> {
    let IfChain {
        mut arms,
        otherwise,
        ..
    } = chain;
    let last = arms.len() - 1;
    let Some(otherwise) = otherwise else {
        let help = "add `else { .. }`, or for a condition write `test => consequence`";
        let word = &tokens[arms[last].start];
        return Err(Site::of(word).error("this `if` has no `else`", help));
    };
    let diverges = |at: usize| arms[at].then.diverges() || at == last && otherwise.diverges();
    if diverges(0) {
        return leaf(tokens);
    }
    let block = |braces: Braces| {
        let (tail, statements) = (logic(&braces.tail)?, braces.statements);
        Ok::<_, syn::Error>(Block { statements, tail })
    };
    let ends_run = |&at: &usize| arms[0].is_if_let() || arms[at].is_if_let() || diverges(at);
    let otherwise = Box::new(match (1..=last).find(ends_run) {
        Some(end) => {
            let tail = primary(&tokens[arms[end].start..])?;
            arms.truncate(end);
            let statements = TokenStream::new();
            Block { statements, tail }
        }
        None => block(otherwise)?,
    });
    let kind = if arms[0].is_if_let() {
        let Arm { test, then, .. } = arms.remove(0);
        Kind::IfLet(let_test(test)?, Box::new(block(then)?), otherwise)
    } else {
        let arms = (arms.into_iter()).map(|arm| Ok((logic(arm.test)?, block(arm.then)?)));
        Kind::If(arms.collect::<Result<_>>()?, otherwise)
    };
    Ok(node(kind, tokens))
}

fn let_test(tokens: &[TokenTree]) -> Result<Box<Expr>> {
    let test = Expr::parse_without_eager_brace.parse2(stream(tokens));
    test.map(Box::new)
}

/// The inside of an aggregate or of a loop: loops and filters, and then perhaps an item.
fn turns(mut tokens: &[TokenTree]) -> Result<Vec<Turn>> {
    let mut turns = Vec::new();
    while let Some(first) = tokens.first() {
        let len = if is_punct(first, ',') {
            1
        } else if is_word(first, "for") {
            let for_loop = for_loop(tokens)?;
            turns.push(Turn::For(Box::new(for_loop.head), body(for_loop.body)?));
            for_loop.len
        } else if let Some(chain) = if_chain(tokens).filter(|chain| filtering_arms(chain) > 0) {
            let len = chain.len;
            turns.push(filter(chain, &tokens[..len])?);
            len
        } else {
            turns.push(Turn::Item(whole(tokens)?));
            tokens.len()
        };
        tokens = &tokens[len..];
    }
    Ok(turns)
}

/// How many of an `if`'s arms pick turns. The last of them gives no item or several, and the arms
/// after it are one value.
fn filtering_arms(chain: &IfChain) -> usize {
    let gives_one = |braces: &Braces| {
        !braces.diverges()
            && !is_word(&braces.tail[0], "for")
            && if_chain(&braces.tail).is_none_or(|inner| filtering_arms(&inner) == 0)
    };
    if !chain.otherwise.as_ref().is_some_and(gives_one) {
        return chain.arms.len();
    }
    let last = chain.arms.iter().rposition(|arm| !gives_one(&arm.then));
    last.map_or(0, |last| last + 1)
}

fn filter(chain: IfChain, tokens: &[TokenTree]) -> Result<Turn> {
    let count = filtering_arms(&chain);
    let otherwise = match chain.arms.get(count) {
        Some(value) => Some(turns(&tokens[value.start..])?),
        None => chain.otherwise.map(body).transpose()?,
    };
    let arms = chain.arms.into_iter().take(count).map(|arm| {
        let test = match arm.is_if_let() {
            true => Test::Let(let_test(arm.test)?),
            false => Test::Condition(Box::new(logic(arm.test)?)),
        };
        Ok((test, body(arm.then)?))
    });
    Ok(Turn::Filter(arms.collect::<Result<_>>()?, otherwise))
}

fn body(braces: Braces) -> Result<Vec<Turn>> {
    let Braces {
        statements,
        tail,
        site,
    } = braces;
    let leaves = |token: &TokenTree| {
        ["continue", "break", "return"]
            .iter()
            .any(|exit| is_word(token, exit))
    };
    if tail.is_empty() && !statements.clone().into_iter().any(|token| leaves(&token)) {
        return Err(site.error(
            "this block gives nothing",
            "end it with an expression, with no `;` after it",
        ));
    }
    let mut body = Vec::new();
    for tokens in Vec::from_iter(statements).split_inclusive(|token| is_punct(token, ';')) {
        body.extend(statement(tokens)?);
    }
    match tail.first().is_some_and(leaves) {
        true => body.push(Turn::Rust(stream(&tail))),
        false => body.extend(turns(&tail)?),
    }
    Ok(body)
}

/// Tokens up to a `;`. Blocks that need no `;` of their own may stand before a `let`.
fn statement(tokens: &[TokenTree]) -> Result<Vec<Turn>> {
    let as_written = Ok(vec![Turn::Rust(stream(tokens))]);
    let starts =
        |at: &usize| is_word(&tokens[*at], "let") && tokens[..*at].last().is_none_or(is_braced);
    let Some(start) = (0..tokens.len()).find(starts) else {
        return as_written;
    };
    let [_, TokenTree::Ident(name), sign, value @ .., _] = &tokens[start..] else {
        return as_written;
    };
    if !is_punct(sign, '=') || name.to_string().starts_with(char::is_uppercase) {
        return as_written;
    }
    // The branches of an `if` may be of any type here, such as two slices.
    let value = match syn::parse2(stream(value)) {
        Ok(Expr::Closure(_) | Expr::If(_) | Expr::Cast(_)) => return as_written,
        _ => logic(value)?,
    };
    match value.kind {
        Kind::Rust(_) => as_written,
        _ => Ok(vec![
            Turn::Rust(stream(&tokens[..start])),
            Turn::Let(name.clone(), value),
        ]),
    }
}

fn leaf(tokens: &[TokenTree]) -> Result<Expression> {
    Ok(node(Kind::Rust(rust(tokens)?), tokens))
}

fn rust(tokens: &[TokenTree]) -> Result<Expr> {
    syn::parse2(stream(tokens)).map_err(|_| {
        let connective = (0..tokens.len()).find_map(|at| foreign_connective(tokens, at));
        connective.unwrap_or_else(|| match tokens {
            [] => Site::over(tokens).error("this says nothing", "write something like `x + y <= 12`"),
            _ => Site::over(tokens).error(
                format!("`{}` is not an expression", text(&stream(tokens))),
                "write Rust, with `in`, `not in`, `=>`, `<=>` and loops such as `sum(for i in 0..n { x[i] })` added",
            ),
        })
    })
}
