//! Guards the code that is Rust's own inside a macro. There a variable is a mere handle: `a == b`
//! compiles, and gives a constant. Only rustc knows the types, so each such comparison gets a call
//! that is a warning or an error for handles, and nothing for any other type.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::Parser;
use syn::spanned::Spanned;
use syn::visit_mut::{self, VisitMut};
use syn::{BinOp, Block, Expr, ExprBinary, ExprMethodCall, RangeLimits};

use crate::tokens::bare;

/// What becomes of the truth of a comparison.
#[derive(Clone, Copy, PartialEq)]
pub enum Truth {
    /// It may be picking among variables, so handles draw a warning.
    Test,
    /// It is named or counted as a part of the rule, so handles are an error.
    Value,
}

impl Truth {
    /// The method of `Compared` to call. A warning or an error shows at `span`.
    pub fn method(self, span: Span) -> Ident {
        let name = match self {
            Self::Test => "for_test",
            Self::Value => "for_value",
        };
        Ident::new(name, span)
    }
}

pub fn in_expression(core: &TokenTree, expr: &Expr, truth: Truth) -> TokenStream {
    let mut guarded = expr.clone();
    Guard::new(core, truth).visit_expr_mut(&mut guarded);
    guarded.into_token_stream()
}

/// Statements that syn cannot parse are left for rustc to report.
pub fn in_statements(core: &TokenTree, tokens: &TokenStream) -> TokenStream {
    let Ok(mut statements) = Block::parse_within.parse2(tokens.clone()) else {
        return tokens.clone();
    };
    for statement in &mut statements {
        Guard::new(core, Truth::Test).visit_stmt_mut(statement);
    }
    quote!(#(#statements)*)
}

/// What follows the `in` of a loop.
pub fn in_loop_values(core: &TokenTree, values: &Expr) -> TokenStream {
    let mut guarded = values.clone();
    Guard::new(core, Truth::Test).visit_expr_mut(&mut guarded);
    guard_range(core, &mut guarded);
    guarded.into_token_stream()
}

/// Whether its tokens leave open that an operand holds variables.
pub fn may_be_handles(operand: &Expr) -> bool {
    match bare(operand) {
        Expr::Lit(_) | Expr::Binary(_) | Expr::Cast(_) => false,
        // A variant or a constant cannot hold one.
        Expr::Path(path) => (path.path.segments.last())
            .is_some_and(|last| !last.ident.to_string().starts_with(char::is_uppercase)),
        _ => true,
    }
}

/// Whether this is `.sum()` on what is plainly an iterator.
pub fn is_iterator_sum(call: &ExprMethodCall) -> bool {
    let mut receivers = std::iter::successors(Some(call), |call| match &*call.receiver {
        Expr::MethodCall(inner) => Some(inner),
        _ => None,
    });
    call.method == "sum"
        && call.args.is_empty()
        && receivers.any(|call| call.method == "iter" || call.method == "into_iter")
}

/// A range at the root of a chain of methods gets a clear error if an end is a variable.
fn guard_range(core: &TokenTree, values: &mut Expr) {
    match values {
        Expr::Paren(inner) => guard_range(core, &mut inner.expr),
        Expr::MethodCall(call) => guard_range(core, &mut call.receiver),
        Expr::Range(range) => {
            let (Some(start), Some(end)) = (&range.start, &range.end) else {
                return;
            };
            let span = Span::mixed_site().located_at(end.span());
            let function = match range.limits {
                RangeLimits::HalfOpen(_) => Ident::new("range", span),
                RangeLimits::Closed(_) => Ident::new("range_inclusive", span),
            };
            // As an argument, an end in parentheses would draw a lint.
            let (start, end) = (without_parentheses(start), without_parentheses(end));
            let call = quote_spanned!(span=> #core::__private::#function(#start, #end));
            *values = Expr::Verbatim(call);
        }
        _ => {}
    }
}

fn without_parentheses(expr: &Expr) -> &Expr {
    match expr {
        Expr::Paren(inner) => without_parentheses(&inner.expr),
        _ => expr,
    }
}

struct Guard<'a> {
    core: &'a TokenTree,
    truth: Truth,
    is_in_closure: bool,
}

impl<'a> Guard<'a> {
    fn new(core: &'a TokenTree, truth: Truth) -> Self {
        Self {
            core,
            truth,
            is_in_closure: false,
        }
    }

    fn with(&mut self, truth: Truth, is_in_closure: bool, visit: impl FnOnce(&mut Self)) {
        let outer = (self.truth, self.is_in_closure);
        (self.truth, self.is_in_closure) = (truth, is_in_closure);
        visit(self);
        (self.truth, self.is_in_closure) = outer;
    }

    fn comparison(&self, binary: &ExprBinary) -> Expr {
        let ExprBinary {
            left, op, right, ..
        } = binary;
        let (core, check) = (self.core, self.truth.method(op.span()));
        Expr::Verbatim(quote_spanned! {Span::mixed_site().located_at(op.span())=>
            (match (&(#left), &(#right)) {
                (__left, __right) => {
                    #[allow(unused_imports)]
                    use #core::__private::probes::*;
                    #[allow(unused_mut)]
                    let mut __compared = #core::__private::Compared::of(__left, __right);
                    __compared.#check();
                    *__left #op *__right
                }
            })
        })
    }
}

impl VisitMut for Guard<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Const(_) => return,
            Expr::Repeat(repeat) => return self.visit_expr_mut(&mut repeat.expr),
            Expr::Closure(closure) => {
                return self.with(Truth::Test, true, |guard| {
                    guard.visit_expr_mut(&mut closure.body);
                });
            }
            Expr::MethodCall(call) => {
                if let Some((items, test)) = counted_filter(call) {
                    self.visit_expr_mut(items);
                    return self.with(Truth::Value, true, |guard| guard.visit_expr_mut(test));
                }
            }
            _ => {}
        }
        let is_suspect = matches!(expr, Expr::Binary(binary)
            if matches!(binary.op, BinOp::Eq(_) | BinOp::Ne(_))
                && may_be_handles(&binary.left)
                && may_be_handles(&binary.right));
        visit_mut::visit_expr_mut(self, expr);
        match expr {
            Expr::Binary(binary) if is_suspect => *expr = self.comparison(binary),
            Expr::MethodCall(call) if is_iterator_sum(call) => {
                if let Some(turbofish) = &call.turbofish {
                    let (core, total, items) = (self.core, turbofish.args.first(), &call.receiver);
                    let span = Span::mixed_site().located_at(call.method.span());
                    let call = quote_spanned!(span=> #core::__private::sum_of::<#total, _>(#items));
                    *expr = Expr::Verbatim(call);
                }
            }
            _ => {}
        }
    }

    fn visit_local_init_mut(&mut self, init: &mut syn::LocalInit) {
        let truth = match self.is_in_closure {
            true => self.truth,
            false => Truth::Value,
        };
        self.with(truth, self.is_in_closure, |guard| {
            visit_mut::visit_local_init_mut(guard, init);
        });
    }

    // What follows is evaluated at compile time, where there are no variables.

    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_pat_mut(&mut self, _: &mut syn::Pat) {}

    fn visit_generic_argument_mut(&mut self, _: &mut syn::GenericArgument) {}
}

/// The `items` and the `test` of `items.filter(|..| test).count()`.
fn counted_filter(call: &mut ExprMethodCall) -> Option<(&mut Expr, &mut Expr)> {
    let Expr::MethodCall(filter) = &mut *call.receiver else {
        return None;
    };
    match filter.args.first_mut()? {
        Expr::Closure(closure) if call.method == "count" && filter.method == "filter" => {
            Some((&mut filter.receiver, &mut closure.body))
        }
        _ => None,
    }
}
