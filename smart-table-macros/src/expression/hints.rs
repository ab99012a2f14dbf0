//! Leaves that are valid Rust, but that no one means as such in an expression on variables. Left to
//! rustc, they would draw an error about handles, or compare handles and give a constant.

use std::ops::Range;

use proc_macro2::TokenTree;
use syn::{BinOp, Expr, Result};

use super::tree::AGGREGATES;
use crate::diagnostic::Site;
use crate::handles::is_iterator_sum;
use crate::tokens::{stream, text};

/// Refuses a leaf anywhere in an expression.
pub fn check_leaf(leaf: &Expr) -> Result<()> {
    match leaf {
        Expr::ForLoop(for_loop) => Err(Site::of(&for_loop.for_token).error(
            "a loop needs something around it that says how to combine its turns",
            format!(
                "write `all(for ..)`, with one of {}",
                AGGREGATES.map(|name| format!("`{name}`")).join(", ")
            ),
        )),
        _ => Ok(()),
    }
}

/// Refuses a leaf whose type nothing around it decides.
pub fn check_operand(leaf: &Expr) -> Result<()> {
    match leaf {
        Expr::MethodCall(call) if is_iterator_sum(call) && call.turbofish.is_none() => {
            let ours = match &*call.receiver {
                Expr::MethodCall(items) if items.method == "iter" => {
                    format!("sum(&{})", text(&items.receiver))
                }
                Expr::MethodCall(map) if map.method == "map" && map.args.len() == 1 => {
                    match &map.args[0] {
                        Expr::Closure(item) => format!(
                            "sum(for {} in {} {{ {} }})",
                            text(&item.inputs),
                            text(&map.receiver),
                            text(&item.body)
                        ),
                        _ => format!("sum(for v in {} {{ v }})", text(map)),
                    }
                }
                items => format!("sum(for v in {} {{ v }})", text(items)),
            };
            Err(Site::of(&call.method).error(
                "`.sum()` is Rust's own, and cannot add variables up",
                format!("write `{ours}`, or for constants `.sum::<i64>()`"),
            ))
        }
        _ => Ok(()),
    }
}

/// The error for `a < b < c`, whose operators are at `first` and `second`.
pub fn chained_comparison(
    tokens: &[TokenTree],
    first: Range<usize>,
    second: Option<Range<usize>>,
) -> syn::Error {
    let help = second.map_or("join two comparisons with `&&`".into(), |second| {
        let [left, before, middle, after, right] = [
            0..first.start,
            first.clone(),
            first.end..second.start,
            second.clone(),
            second.end..tokens.len(),
        ]
        .map(|part| text(&stream(&tokens[part])));
        let range = match (&*before, &*after) {
            ("<=", "<=") => format!("`{middle} in {left}..={right}`, or "),
            ("<=", "<") => format!("`{middle} in {left}..{right}`, or "),
            (">=", ">=") => format!("`{middle} in {right}..={left}`, or "),
            _ => String::new(),
        };
        format!("write {range}`{left} {before} {middle} && {middle} {after} {right}`")
    });
    Site::over(tokens).error("comparisons cannot be chained", help)
}

/// Refuses a leaf that stands where a condition on variables is expected.
pub fn check_condition(leaf: &Expr) -> Result<()> {
    match leaf {
        Expr::MethodCall(call) if call.method == "any" || call.method == "all" => {
            let Some(Expr::Closure(closure)) = call.args.first() else {
                return Ok(());
            };
            let (name, pattern, values) =
                (&call.method, text(&closure.inputs), text(&call.receiver));
            Err(Site::of(name).error(
                format!("`.{name}(..)` is Rust's own, and cannot see the values of variables"),
                format!("write `{name}(for {pattern} in {values} {{ .. }})`"),
            ))
        }
        Expr::Binary(binary) => {
            let ours = match binary.op {
                BinOp::BitAnd(_) => "&&",
                BinOp::BitOr(_) => "||",
                BinOp::BitXor(_) => "!=",
                _ => return Ok(()),
            };
            let problem = format!("`{}` does not join conditions", text(&binary.op));
            Err(Site::of(&binary.op).error(problem, format!("write `{ours}`")))
        }
        _ => Ok(()),
    }
}
